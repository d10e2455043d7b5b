from compliance.emissions.models.ledger import PointMonth, StaleMonths
