"""A vent's batch cycles, split by where each episode's emissions go."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from calculations.inputs import SMALLEST_KG
from calculations.trace import Result
from compliance.batch_vents.models import BatchVent, Determination, Episode
from compliance.control.equipment import Efficiency, Equipment, SetAside
from compliance.control.models import ControlDevice, Routing, VentRouting
from compliance.control.models.statements import RoutingStatement
from compliance.control.results import Tested


@dataclass(frozen=True)
class Portion:
    name: str
    kg: float
    device: ControlDevice | None = None
    efficiency: Efficiency | None = None
    routing: Routing | VentRouting | None = None
    episodes: Sequence[Episode] = ()
    """The routed ones that it is made of. A continuous flow has none."""
    unrouted: bool = False
    """Whether no record says where any of its episode goes. It gets no credit, but shows no failure."""

    @property
    def untested(self) -> bool:
        return self.device is not None and self.efficiency is None

    @property
    def tested(self) -> Tested | None:
        """The test that its efficiency comes from."""
        return self.efficiency.test if self.efficiency else None

    def as_inputs(
        self, untested_percent: float | None, unrouted_percent: float | None = None
    ) -> dict[str, Any]:
        percent = self.efficiency.percent if self.efficiency else untested_percent if self.device else None
        percent = unrouted_percent if self.unrouted else percent
        name = f"{self.name}, to {self.device}" if self.device else self.name
        return {"name": name, "emissions_kg": self.kg, "control_efficiency_percent": percent}


@dataclass
class Reduction:
    """Eq. 26 or Eq. 50, as shown by the tests on record and as it would be at best."""

    name: str
    portions: Sequence[Portion]
    equation: Callable[[list[dict[str, Any]]], Result]
    """It is given the inputs of the portions."""
    recipe_id: int | None = None
    set_aside: Sequence[SetAside] = ()
    statements: Sequence[RoutingStatement] = ()
    """Those by which the routing of its vents is complete."""

    @cached_property
    def shown(self) -> Result:
        """The reduction when an untested device gets no credit."""
        return self._calculate(None)

    @cached_property
    def as_routed(self) -> Result:
        """The reduction when an untested device is taken as perfect."""
        return self._calculate(100) if any(portion.untested for portion in self.portions) else self.shown

    @cached_property
    def at_best(self) -> Result:
        """The reduction when an episode that has no routing is taken as perfectly controlled too."""
        return self._calculate(100, 100) if self.unrouted else self.as_routed

    @property
    def unrouted(self) -> list[Portion]:
        return [portion for portion in self.portions if portion.unrouted and portion.kg]

    @property
    def emits(self) -> bool:
        return sum(portion.kg for portion in self.portions) >= SMALLEST_KG

    @property
    def is_routed(self) -> bool:
        """Whether the records say where any of its gas goes."""
        return bool(self.set_aside or self.statements) or any(portion.device for portion in self.portions)

    @property
    def is_shown(self) -> bool:
        """Whether the figure by the routings and tests on record awaits no test, or is enough without."""
        is_tested = not any(portion.untested for portion in self.portions)
        return self.is_routed and (is_tested or self.shown.outputs["complies"])

    @property
    def falls_short(self) -> bool:
        return self.is_routed and not self.at_best.outputs["complies"]

    @property
    def percent(self) -> float | None:
        return self.shown.outputs["reduction_percent"] if self.is_shown else None

    @property
    def working(self) -> list[dict[str, Any]]:
        """Empty while it awaits a test that could show it to comply."""
        if self.is_shown:
            return [replace(step, title=f"{step.title}: {self.name}").as_json() for step in self.shown.trace]
        steps = self.at_best.trace if self.falls_short else []
        return [replace(step, title=f"{step.title}, at best: {self.name}").as_json() for step in steps]

    def _calculate(self, untested_percent: float | None, unrouted_percent: float | None = None) -> Result:
        return self.equation(
            [portion.as_inputs(untested_percent, unrouted_percent) for portion in self.portions]
        )


def episode_keys(determination: Determination) -> dict[str, list[int]]:
    """The episodes that a determination read, by its name for each recipe. Their keys outlast a renaming."""
    keys = [pk for label, pk in determination.records if label == Episode._meta.label_lower]
    now = {
        pk: (recipe, name)
        for pk, recipe, name in Episode.everything.filter(pk__in=keys).values_list("pk", "recipe", "name")
    }
    by_name = {place: pk for pk, place in now.items()}
    found = {}
    for recipe in determination.outputs["recipes"]:
        own = [pk for pk in keys if now[pk][0] == recipe["id"]]  # In the order of the outputs.
        named = [by_name.get((recipe["id"], episode["name"]), 0) for episode in recipe["episodes"]]
        found[recipe["name"]] = own if len(own) == len(named) else named
    return found


def portions(
    equipment: Equipment,
    vent: BatchVent,
    recipe: dict[str, Any],
    keys: list[int],
    day: date,
    *,
    is_complete: bool = False,
) -> Iterator[Portion]:
    """One batch of a recipe, as a determination's outputs have it. `is_complete` is of the vent's routing."""
    for episode, key in zip(recipe["episodes"], keys, strict=True):
        routings, name, kg = equipment.routings_of(vent, key, day), episode["name"], episode["emissions_kg"]
        for routing in routings:
            efficiency = equipment.efficiency(routing.device, day, routing.resolved)
            yield Portion(
                name, kg * routing.share / 100, routing.device, efficiency, routing.route, [routing.resolved]
            )
        if (rest := round(100 - sum(routing.share for routing in routings), 9)) > 0:
            unrouted = not (is_complete or routings or equipment.set_aside(vent, [key], day))
            yield Portion(name, kg * rest / 100, unrouted=unrouted)
