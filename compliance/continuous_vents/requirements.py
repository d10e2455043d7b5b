"""One thing that a rule asks of a vent, and whether the records show it done."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple
from urllib.parse import urlencode

from calculations.trace import Finding, Severity, Step
from calculations.years import long_date
from compliance.control.models import ControlDevice
from compliance.records.kinds import kind_of
from compliance.records.models import Record


class State(StrEnum):
    """The worst first."""

    FAILED = "Not met"
    UNKNOWN = "Not shown"
    AHEAD = "Not yet due"
    MET = "Met"

    @property
    def tone(self) -> str:
        return {State.FAILED: "error", State.MET: "good"}.get(self, "warning")


class Remedy(NamedTuple):
    """The page that would settle a requirement: a record's own, or the form that adds one."""

    label: str
    target: Record | type[Record]
    given: dict[str, Any] = {}

    @property
    def url(self) -> str:
        if isinstance(self.target, Record):
            return self.target.get_absolute_url()
        return f"{kind_of(self.target).url('add')}?{urlencode(self.given)}"


@dataclass(frozen=True)
class Requirement:
    title: str
    citation: str
    state: State
    detail: str
    remedy: Remedy | None = field(default=None, compare=False)
    trace: Sequence[Step] = field(default=(), compare=False)
    records: Sequence[Record] = field(default=(), compare=False)
    """What shows it."""
    untested: tuple[ControlDevice, date] | None = None
    """A device whose test is awaited, and when that is due."""

    @property
    def working(self) -> list[dict[str, Any]]:
        return [step.as_json() for step in self.trace]

    @property
    def finding(self) -> Finding | None:
        if self.state is State.MET:
            return None
        severity = Severity.ERROR if self.state is State.FAILED else Severity.WARNING
        return Finding("requirement", severity, self.detail, self.citation)

    def due_from(self, compliance_date: date, day: date) -> "Requirement":
        """Before its compliance date, what a vent lacks is no failure."""
        if day >= compliance_date or self.state in (State.MET, State.AHEAD):
            return self
        detail = f"{self.detail} The compliance date is {long_date(compliance_date)}."
        return replace(self, state=State.AHEAD, detail=detail)


def met_if(condition: bool) -> State:
    return State.MET if condition else State.FAILED


def worst(requirements: Sequence[Requirement]) -> State:
    return min((each.state for each in requirements), key=list(State).index, default=State.MET)
