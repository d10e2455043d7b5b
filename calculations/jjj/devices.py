"""§63.1324(c): the kinds of control device, and the parameters that each must monitor."""

from typing import Literal, NamedTuple

Bound = Literal["minimum", "maximum"]

LARGE_BOILER_MW = 44
"""§63.1324(c)(3) and §63.1325(b)(1): at this design heat input, a boiler is neither monitored nor tested."""

COMBUSTION = ("thermal_incinerator", "catalytic_incinerator", "flare", "boiler")
RECOVERY = ("absorber", "condenser", "carbon_adsorber")


class Measure(NamedTuple):
    name: str
    paragraph: str
    bound: Bound | None
    """Which way its level limits it. None where it has no level."""
    unit: str = ""
    """The unit to propose. "temperature" stands for the site's scale."""
    continuous: bool = True
    """Whether it has continuous records and daily averages, §63.1326(e)(1)."""


MEASURES = {
    "firebox_temperature": Measure("Firebox temperature", "(c)(1)(i) or (c)(3)", "minimum", "temperature"),
    "bed_inlet_temperature": Measure("Temperature before the bed", "(c)(1)(ii)", "minimum", "temperature"),
    "bed_temperature_rise": Measure(
        "Temperature rise across the bed", "(c)(1)(ii)", "minimum", "temperature"
    ),
    "pilot_flame": Measure("Pilot flame", "(c)(2)", None, continuous=False),
    "effluent_ph": Measure("Effluent pH", "(c)(4)(i)", "minimum"),
    "liquid_gas_ratio": Measure("Liquid-to-gas ratio", "(c)(4)(ii)", "minimum"),
    "liquid_temperature": Measure("Scrubbing liquid temperature", "(c)(5)", "maximum", "temperature"),
    "specific_gravity": Measure("Specific gravity", "(c)(5)", "maximum"),
    "exit_temperature": Measure("Exit temperature", "(c)(6)", "maximum", "temperature"),
    "regeneration_flow": Measure("Regeneration flow or pressure", "(c)(7)", "minimum", continuous=False),
    "bed_temperature": Measure(
        "Bed temperature after regeneration", "(c)(7)", "maximum", "temperature", continuous=False
    ),
    "organic_concentration": Measure("Outlet organic concentration", "(c)(8)", "maximum", "ppmv"),
}
ORGANIC_MONITOR = "organic_concentration"
"""§63.1324(c)(8): it can stand in for all the parameters of a recovery device."""

MONITORED = {
    "thermal_incinerator": ("firebox_temperature",),
    "catalytic_incinerator": ("bed_inlet_temperature", "bed_temperature_rise"),
    "flare": ("pilot_flame",),
    "boiler": ("firebox_temperature",),
    "halogen_scrubber": ("effluent_ph", "liquid_gas_ratio"),
    "absorber": ("liquid_temperature", "specific_gravity"),
    "condenser": ("exit_temperature",),
    "carbon_adsorber": ("regeneration_flow", "bed_temperature"),
    "other": (),
}
