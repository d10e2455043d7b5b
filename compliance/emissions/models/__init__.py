from compliance.emissions.models.amounts import OpeningBalance, ReleasedChemical
from compliance.emissions.models.closings import ClosedMonth
from compliance.emissions.models.control import CondenserExit, PartialControl, StatedEfficiency
from compliance.emissions.models.ledger import PointMonth, StaleMonths
