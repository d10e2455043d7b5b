from compliance.emissions.inventory.models import FacilityCodes, PointCodes
from compliance.emissions.models.amounts import OpeningBalance, ReleasedChemical
from compliance.emissions.models.closings import ClosedMonth
from compliance.emissions.models.control import CondenserExit, PartialControl, StatedEfficiency
from compliance.emissions.models.ledger import KeptBatch, PointMonth, StaleMonths
from compliance.emissions.site_points.models import (
    EmissionEstimate,
    MonthlyAmount,
    OperatingMonth,
    OtherSource,
    TankDescription,
)
from compliance.emissions.stacks.models import DeviceDischarge, PointDischarge, Stack
