"""§63.1323(b)(9) and Eq. 8: the partial pressure and molecular weight of the vapor that counts."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeVar

from calculations.jjj.organic_hap import exclusion_steps
from calculations.jjj.provisions import Citations
from calculations.mixtures import Component, Role, Substance
from calculations.trace import Figure, Step
from calculations.vapor import InVessel, Law

Basis = Literal["hap", "toc"]
COUNTED_ROLES = {"hap": {Role.HAP}, "toc": {Role.HAP, Role.ORGANIC}}
BASIS_NAMES = {"hap": "organic HAP", "toc": "TOC"}
PARAGRAPHS = {
    Law.RAOULT: "(i)",
    Law.HENRY: "(ii)",
    Law.RAOULT_WITH_ACTIVITY: "(iii)",
    Law.SEPARATE_PHASE: "(iii)(C)",
}

S = TypeVar("S", bound=Substance)


def counted(components: Sequence[S], basis: Basis) -> list[S]:
    return [component for component in components if component.role in COUNTED_ROLES[basis]]


def left_out(components: Sequence[Substance], basis: Basis, cites: Citations) -> list[Step]:
    """Why each listed HAP that is not counted is not. TOC counts them all."""
    return exclusion_steps(components, cites.definitions, cites.hap_table) if basis == "hap" else []


class Vapor(NamedTuple):
    """The counted organics in the saturated vapor at one temperature."""

    temperature_k: float
    pressure_kpa: float
    molecular_weight: float


class OverLiquid(InVessel):
    """The inputs that all the estimating equations share."""

    basis: Basis = "hap"

    @property
    def organics(self) -> list[Component]:
        return self.present(COUNTED_ROLES[self.basis])

    def vapor(self, temperature_k: float) -> Vapor:
        organics, method = self.organics, self.partial_pressure_method
        pressures = [component.partial_pressure_kpa(temperature_k, method) for component in organics]
        molecular_weight = weighted_molecular_weight(
            partial_pressures_kpa=pressures,
            molecular_weights=[component.molecular_weight for component in organics],
        )
        return Vapor(temperature_k, sum(pressures), molecular_weight)

    def working(self, vapor: Vapor, cites: Citations) -> list[Step]:
        """The steps that give a vapor's pressure and molecular weight."""
        organics = self.organics
        pressures = [
            self.partial_pressure_step(
                organic, vapor.temperature_k, f"{cites.determination}(b)(9){PARAGRAPHS[self.law_of(organic)]}"
            )
            for organic in organics
        ]
        by_mass = f"Eq. {cites.equation(8)} weights by mass, as printed, not by mole."
        return [
            *left_out(self.liquid, self.basis, cites),
            *pressures,
            Step(
                f"Molecular weight of the {BASIS_NAMES[self.basis]} in the vapor",
                cites.determined_by("(b)(4)(i)(D)", 8),
                "MW = Σ(mi × MWi) / Σmi, with mi ∝ Pi × MWi",
                [
                    Figure(f"MW of {component.name}", component.molecular_weight, "kg/kmol")
                    for component in organics
                ],
                Figure("MW", vapor.molecular_weight, "kg/kmol"),
                reading=by_mass if len(organics) > 1 else "",
            ),
        ]


def weighted_molecular_weight(
    *, partial_pressures_kpa: Sequence[float], molecular_weights: Sequence[float]
) -> float:
    """Eq. 8: Σ(m·MW) / Σm in kg/kmol, each mass m in proportion to partial pressure × MW.

    A vapor with nothing that counts has no molecular weight; zero keeps its emissions zero.

    >>> weighted_molecular_weight(partial_pressures_kpa=[1, 1], molecular_weights=[50, 150])
    125.0
    """
    masses = [p * weight for p, weight in zip(partial_pressures_kpa, molecular_weights, strict=True)]
    if not (total := sum(masses)):
        return 0.0
    return sum(mass * weight for mass, weight in zip(masses, molecular_weights, strict=True)) / total
