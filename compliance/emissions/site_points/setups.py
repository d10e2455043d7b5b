"""How a point's emissions are found, on days on which its records stay the same."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from calculations import catalog
from calculations.inputs import Missing
from calculations.mixtures import Role
from calculations.trace import Result, Step
from compliance.control.models import ControlDevice
from compliance.emissions.lines import Method
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Substance
from compliance.emissions.site_points.models import EmissionEstimate
from compliance.plant.models import Chemical
from compliance.records.kinds import add_url
from compliance.records.models import Record

if TYPE_CHECKING:
    from compliance.emissions.site_points.usage import Usage

Kilograms = Mapping[Substance, float]
NO_POLLUTANTS = (Role.WATER, Role.GAS, Role.SOLID)


class Lacking(Missing):
    """A record that the emissions need, with the address of the form that gives it."""

    def __init__(self, cause: str, url: str) -> None:
        super().__init__(cause)
        self.url = url


def estimate_url(point: Point) -> str:
    return add_url(EmissionEstimate, site=point.site, point=point.label)


class Control(NamedTuple):
    """What a point's gas passes through."""

    devices: Sequence[ControlDevice] = ()
    """In order."""
    percent: float | None = None
    """A reduction that is stated for this point. A lower tested one overrules it."""
    basis: str = ""
    capture_percent: float = 100
    recovery_device: ControlDevice | None = None
    """One that comes before the place where the gas was sampled, and so earns nothing more."""
    monitored: Sequence[ControlDevice] = ()
    """Those whose monitoring shows that an uncontrolled stream is still as it was sampled."""
    is_unrated: bool = False
    """Whether it has control with no device, for which no reduction is on record."""

    @property
    def last_device(self) -> ControlDevice | None:
        return self.devices[-1] if self.devices else self.recovery_device


@dataclass(frozen=True)
class Flow:
    """Some of what a point gives off on some days."""

    inlet: Kilograms | None
    """Before the control. None if only what leaves it was measured."""
    trace: Sequence[Step]
    control: Control = field(default_factory=Control)
    outlet: Kilograms | None = None
    """What was measured after the control, while that was working."""
    is_final: bool = False
    """Whether its masses are what was really emitted, whatever the control did."""

    @property
    def gas(self) -> Kilograms:
        """As far upstream as it is known."""
        return (self.outlet or {}) if self.inlet is None else self.inlet


@dataclass(frozen=True)
class Setup:
    how: str
    method: Method
    needs: Sequence[str]
    """The figures of a month that it asks its `Usage` for."""
    flows: Callable[["Usage"], Iterable[Flow | Lacking]]
    records: Sequence[Record]
    amounts: Sequence[str] = ()
    """The pollutants whose masses are entered each month."""
    worst_case: str = ""
    """If its figures are only an upper bound, a sentence that says why."""


def by_substance(amounts: Iterable[Mapping[str, Any]], chemicals: Iterable[Chemical]) -> Kilograms:
    """From a calculation's output `chemicals`."""
    named = {chemical.name: chemical for chemical in chemicals}
    return {Substance.of(named[amount["name"]]): amount["kg"] for amount in amounts}


def sampled(gas: Mapping[Chemical, float], flow_scmm: float, hours: float) -> tuple[Kilograms, list[Step]]:
    """What a stream carries in some hours, given each chemical's ppmv."""
    counted = {chemical: ppmv for chemical, ppmv in gas.items() if chemical.role not in NO_POLLUTANTS}
    if not (counted and hours):
        return {}, []
    components = [chemical.as_substance() | {"ppmv": float(ppmv)} for chemical, ppmv in counted.items()]
    result: Result = catalog.run(
        "emissions.sampled", {"gas": components, "flow_scmm": flow_scmm, "hours": hours}
    )
    return by_substance(result.outputs["chemicals"], counted), result.trace
