"""A condenser whose outlet is in equilibrium with its own condensate, §63.1257(d)(3)(i)(B)."""

from collections.abc import Sequence
from math import exp, fsum

from calculations.emissions.vented import Several, summed, totals
from calculations.figures import written_pair
from calculations.inputs import Inputs, NotNegative, Positive, Refusal
from calculations.mixtures import ATMOSPHERE_KPA, ORGANICS, Kelvin, Role, Volatile, range_findings
from calculations.trace import Figure, Result, Step

CITATION = "§63.1257(d)(3)(i)(B)"
CONDENSABLE = (*ORGANICS, Role.WATER)
"""Anything else passes through with the noncondensable gas, hydrogen chloride too."""
LEAST_VOLATILITY = 1e-15
"""Stands for a vapor pressure of zero, which would divide."""
BISECTIONS = 48
WIDEST_LOG_RATIO = 50.0


class Condenser:
    """At one exit temperature and pressure, for the chemicals of one stream.

    The organics form one ideal liquid. Water forms a liquid of its own, unless it is miscible with them.
    """

    def __init__(
        self, chemicals: Sequence[Volatile], temperature_k: float, pressure_kpa: float, *, miscible: bool
    ) -> None:
        self.chemicals, self.temperature_k, self.pressure_kpa = chemicals, temperature_k, pressure_kpa
        self.volatilities = {
            place: max(chemical.pure_pressure_kpa(temperature_k) / pressure_kpa, LEAST_VOLATILITY)
            for place, chemical in enumerate(chemicals)
            if chemical.role in CONDENSABLE
        }
        """By place among the chemicals: K = P°/P."""
        apart = [place for place in self.volatilities if chemicals[place].role is Role.WATER and not miscible]
        if len(apart) > 1:
            raise Refusal("Water is listed twice.")
        self.water = apart[0] if apart else None
        self.dissolving = [place for place in self.volatilities if place != self.water]

    def outlet_kmol(self, inlet_kmol: Sequence[float], noncondensable_kmol: float) -> list[float]:
        """With r moles of condensate for each of outlet gas, a chemical leaves as z·K / (r + K)."""
        passing = (kmol for place, kmol in enumerate(inlet_kmol) if place not in self.volatilities)
        carrier = noncondensable_kmol + fsum(passing)
        organics = [(inlet_kmol[place], self.volatilities[place]) for place in self.dissolving]
        water, water_k = (
            (0.0, 0.0) if self.water is None else (inlet_kmol[self.water], self.volatilities[self.water])
        )
        ratio = _condensate_ratio(organics, carrier, water, water_k)
        outlet = list(inlet_kmol)
        for place in self.dissolving:
            outlet[place] *= self.volatilities[place] / (ratio + self.volatilities[place])
        if self.water is not None:
            dry = carrier + fsum(outlet[place] for place in self.dissolving)
            outlet[self.water] = _water_carried(water, water_k, dry)
        return outlet

    def check_condenses(self, inlet_kmol: Sequence[float], field: str) -> None:
        """Refuse a condenser that is so warm that any condensate would boil, even with no carrier gas."""
        vapor = [inlet_kmol[place] if place in self.volatilities else 0 for place in range(len(inlet_kmol))]
        if any(vapor) and self.outlet_kmol(vapor, 0) == vapor:
            raise Refusal("The condensate would boil at this exit temperature and pressure.", field)

    def check_holds_back(self, inlet_kmol: Sequence[float], field: str) -> None:
        """Behind a boiling vessel, all of the vapor must be able to condense. Otherwise it boils away."""
        liquid = fsum(inlet_kmol[place] for place in self.dissolving)
        share = fsum(inlet_kmol[place] * self.volatilities[place] for place in self.dissolving) / (
            liquid or 1
        )
        if self.water is not None and inlet_kmol[self.water]:
            share += self.volatilities[self.water]
        if share >= 1:
            bubble, pressure = written_pair(share * self.pressure_kpa, self.pressure_kpa)
            raise Refusal(
                f"The condensate would boil at this exit temperature: its vapor pressure is {bubble} kPa, "
                f"and the condenser is at {pressure} kPa.",
                field,
            )

    def steps(self, inlet_kg: Sequence[float] | None, outlet_kg: Sequence[float]) -> list[Step]:
        """One for each chemical. A boiling vessel has no inlet mass: that depends on the heat put in."""
        steps = []
        for place, (chemical, kg) in enumerate(zip(self.chemicals, outlet_kg, strict=True)):
            figures = [] if inlet_kg is None else [Figure("In", inlet_kg[place], "kg")]
            formula = "Ei = In"
            if place in self.volatilities:
                figures.append(Figure("P°", chemical.pure_pressure_kpa(self.temperature_k), "kPa"))
                own = "P°" if place == self.water else "xi × P°"
                formula = f"Ei = n × {own} / (P − ΣPi) × MW, and at most what entered"
            steps.append(
                Step(
                    f"{chemical.name} leaving the condenser",
                    CITATION,
                    formula,
                    figures,
                    Figure("Ei", kg, "kg"),
                )
            )
        return steps


def _water_carried(water: float, volatility: float, dry_gas: float) -> float:
    saturating = water if volatility >= 1 else dry_gas * volatility / (1 - volatility)
    return saturating if saturating < water else water  # Quicker than `min`, in the bisection.


def _condensate_ratio(
    organics: Sequence[tuple[float, float]], carrier: float, water: float, water_k: float
) -> float:
    """The r at which the condensate's mole fractions add up to one. Zero if the gas is above its dew point.

    `organics` has each one's moles at the inlet and its volatility.
    """

    def is_enough(ratio: float) -> bool:
        vapor = saturated_at = 0.0
        for kmol, volatility in organics:
            vapor += kmol * volatility / (ratio + volatility)
            saturated_at += kmol / (ratio + volatility)
        dry = carrier + vapor
        return dry + _water_carried(water, water_k, dry) >= saturated_at

    if is_enough(0):
        return 0.0
    low, high = -WIDEST_LOG_RATIO, WIDEST_LOG_RATIO
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(exp(middle)) else (middle, high)
    return exp(high)


class Entering(Volatile):
    kg: NotNegative


class Outlet(Inputs):
    gas: Several[Entering]
    noncondensable_kmol: NotNegative
    temperature_k: Kelvin
    """At the exit."""
    pressure_kpa: Positive = ATMOSPHERE_KPA
    inlet_temperature_k: Kelvin | None = None
    miscible: bool = False


def outlet(given: Outlet) -> Result:
    """What leaves a condenser, and the percent of the organics' mass that it removes."""
    condenser = Condenser(given.gas, given.temperature_k, given.pressure_kpa, miscible=given.miscible)
    outlet_kg = inlet_kg = [chemical.kg for chemical in given.gas]
    is_colder = given.inlet_temperature_k is not None and given.inlet_temperature_k < given.temperature_k
    if not is_colder:
        inlet_kmol = [chemical.kg / chemical.molecular_weight for chemical in given.gas]
        condenser.check_condenses(inlet_kmol, "temperature_k")
        leaving = condenser.outlet_kmol(inlet_kmol, given.noncondensable_kmol)
        passed = [out / kmol if kmol else 0 for kmol, out in zip(inlet_kmol, leaving, strict=True)]
        outlet_kg = [kg * share for kg, share in zip(inlet_kg, passed, strict=True)]
    outputs, entered = totals(given.gas, outlet_kg), totals(given.gas, inlet_kg)["organic_kg"]
    outputs["removal_percent"] = 100 * (1 - outputs["organic_kg"] / entered) if entered else None
    figures = [
        Figure("n", given.noncondensable_kmol, "kmol"),
        Figure("T", given.temperature_k, "K"),
        Figure("P", given.pressure_kpa, "kPa"),
    ]
    note = "The gas is colder than the exit, and passes unchanged." if is_colder else ""
    step = summed("Outlet of the condenser", figures, condenser.steps(inlet_kg, outlet_kg), note)
    condensable = [chemical for chemical in given.gas if chemical.role in CONDENSABLE]
    return Result(outputs, [step], range_findings(condensable, given.temperature_k, given.temperature_k))
