"""The units in which permits word their limits. A permit's ton is 2,000 lb."""

from calculations.units import Dimension, Unit

PERMITTED_MASS = Dimension(
    "a permitted mass",
    (
        Unit("kg", "kg", "kgs,kilograms"),
        Unit("lb", "lb", "lbs,lbm,pounds"),
        Unit("ton", "short_ton", "tons,short ton,short tons"),
        Unit("tonne", "metric_ton", "tonnes,metric ton,metric tons"),
        Unit("tpy", "short_ton", "ton/yr,tons/yr,tons/year,tons per year"),
        Unit("lb/hr", "lb", "lb/h,lbs/hr,lb/hour,pph"),
        Unit("kg/h", "kg", "kg/hr"),
    ),
    us="ton",
    si="kg",
    advice="A ton is 2,000 lb.",
)
YEARLY, HOURLY = {"tpy": "ton"}, {"lb/hr": "lb", "kg/h": "kg"}
"""The spellings that also name a period, each with its unit of mass."""
