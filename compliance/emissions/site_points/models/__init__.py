from compliance.emissions.site_points.models.estimates import (
    EmissionEstimate,
    EstimatedPollutant,
    OtherSource,
    TankDescription,
    TankFitting,
)
from compliance.emissions.site_points.models.months import MonthlyAmount, OperatingMonth

__all__ = [
    "EmissionEstimate",
    "EstimatedPollutant",
    "MonthlyAmount",
    "OperatingMonth",
    "OtherSource",
    "TankDescription",
    "TankFitting",
]
