"""The HAP in the saturated vapor over a liquid, as §63.525(e)(1) uses it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from calculations.figures import written_pair
from calculations.inputs import Refusal
from calculations.mixtures import HAP_ROLES, Component, Role, check_henry_at, range_findings
from calculations.trace import Figure, Finding, Step
from calculations.vapor import InVessel

ByHap = dict[str, float]
"""An amount of each HAP, by its name."""


def added(amounts: Iterable[Mapping[str, float]], times: float = 1) -> ByHap:
    """
    >>> added([{"methanol": 1}, {"methanol": 2, "toluene": 4}], times=0.5)
    {'methanol': 1.5, 'toluene': 2.0}
    """
    total: ByHap = defaultdict(float)
    for by_name in amounts:
        for name, amount in by_name.items():
            total[name] += amount * times
    return dict(total)


class OverLiquid(InVessel):
    def weighted_pressures(self, temperature_k: float, roles: Collection[Role] = HAP_ROLES) -> ByHap:
        """Pi × MWi, to which each HAP's mass in the vapor is proportional."""
        check_henry_at(self.present(roles), temperature_k)
        method = self.partial_pressure_method
        return added(
            {
                component.name: component.partial_pressure_kpa(temperature_k, method)
                * component.molecular_weight
            }
            for component in self.present(roles)
        )

    def refuse_boiling(self, temperature_k: float, pressure_kpa: float, field: str) -> None:
        total = self.pressure_of(list(Role), temperature_k)
        if total >= pressure_kpa:
            vapor, vessel = written_pair(total, pressure_kpa)
            raise Refusal(
                f"The liquid boils at this temperature: its partial pressures add up to {vapor} kPa, "
                f"and the vessel is at {vessel} kPa.",
                field,
            )

    def out_of_range(
        self, coldest_k: float, hottest_k: float, roles: Collection[Role] = HAP_ROLES
    ) -> list[Finding]:
        return range_findings(self.present(roles), coldest_k, hottest_k)

    def working(self, temperature_k: float, roles: Collection[Role] = HAP_ROLES) -> list[Step]:
        return [self._partial_pressure(component, temperature_k) for component in self.present(roles)]

    def _partial_pressure(self, component: Component, temperature_k: float) -> Step:
        """Raoult's law is always shown with its activity coefficient, which is 1 unless one is given."""
        shown = component.model_copy(update={"activity_coefficient": component.activity_coefficient or 1})
        step = self.partial_pressure_step(shown, temperature_k, "§63.525(e)(1)")
        return replace(step, inputs=[*step.inputs, Figure("MW", component.molecular_weight, "kg/kmol")])
