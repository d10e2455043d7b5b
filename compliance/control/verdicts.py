"""What comes of judging a vent's control on a day."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from enum import StrEnum

from calculations.trace import Finding, Severity
from calculations.years import long_date
from compliance.batch_vents.models import BatchVent, Determination
from compliance.control.cycles import Reduction
from compliance.control.models import AggregateStream, Combination, ControlDevice

TEST_DAYS = timedelta(days=150)
"""§63.1333(a)(5): from the compliance date."""


class State(StrEnum):
    MEETS = "Adequately controlled"
    AVERAGED = "In an emissions average"
    COMBINED = "Under the rules of a continuous vent"
    NOT_YET_DUE = "Control not yet required"
    AWAITS_TEST = "Awaiting its test"
    UNKNOWN = "Control cannot be judged"
    NO_DEVICE = "No control on record"
    UNTESTED = "Control not shown by a test"
    FAILS = "Not adequately controlled"


@dataclass
class Verdict:
    """A finding's message never names a recipe, which may be confidential; its place does."""

    vent: BatchVent
    on: date
    determination: Determination
    free_until: date
    """The last day before control is required."""
    requirement: str = ""
    stream: AggregateStream | None = None
    reductions: list[Reduction] = field(default_factory=list)
    achieved: str = ""
    devices: list[ControlDevice] = field(default_factory=list)
    untested: list[ControlDevice] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)
    unknowns: list[Finding] = field(default_factory=list)
    halogen_kg: float | None = None
    combination: Combination | None = None
    averaged: bool = False
    """Whether it is in an emissions average, and so need reach no reduction of its own."""

    @property
    def test_due(self) -> date:
        return max(self.free_until, self.vent.source.compliance_date) + TEST_DAYS

    @property
    def state(self) -> State:
        if self.combination:
            return State.COMBINED
        if (self.devices or self.averaged) and not (self.faults or self.untested or self.unknowns):
            return State.AVERAGED if self.averaged else State.MEETS
        if self.on <= self.free_until:
            return State.NOT_YET_DUE
        if not (self.devices or self.averaged):
            return State.NO_DEVICE
        if self.faults:
            return State.FAILS
        if self.untested:
            return State.UNTESTED if self.on > self.test_due else State.AWAITS_TEST
        return State.UNKNOWN

    @property
    def tone(self) -> str:
        wrong = self.state in (State.NO_DEVICE, State.UNTESTED, State.FAILS)
        return (
            "good"
            if self.state in (State.MEETS, State.AVERAGED, State.COMBINED)
            else "error"
            if wrong
            else "warning"
        )

    @property
    def lacks_combination(self) -> bool:
        """Whether its option relies on a continuous vent that the records do not name."""
        return self.determination.outputs["option"] == BatchVent.Option.COMBINED and not self.combination

    @property
    def findings(self) -> list[Finding]:
        found = list(self.faults)
        if not (self.devices or self.averaged or self.combination):
            message = "It must be controlled, and nothing of it is routed to a control device."
            if self.lacks_combination:
                message = "No continuous vent is on record for it to join, so it must be controlled."
            found = [Finding("no_control", Severity.ERROR, message, self.requirement)]
        if self.on <= self.free_until:
            ahead = (
                f"Its compliance date is {long_date(max(self.free_until, self.vent.source.compliance_date))}."
            )
            found = [
                replace(each, severity=Severity.WARNING, message=f"{each.message} {ahead}") for each in found
            ]
        late = self.on > self.test_due
        for device in self.untested:
            message = (
                f"No test that counts covers all that is routed to {device}. One "
                f"{'was' if late else 'is'} due "
                f"by {long_date(self.test_due)}."
            )
            found.append(
                Finding("untested", Severity.ERROR if late else Severity.WARNING, message, "§63.1333(a)(5)")
            )
        return found + (self.unknowns if self.devices else [])

    def fail(self, key: str, message: str, citation: str, place: str = "") -> None:
        self.faults.append(Finding(key, Severity.ERROR, message, citation, place))

    def doubt(self, key: str, message: str, citation: str, place: str = "") -> None:
        self.unknowns.append(Finding(key, Severity.WARNING, message, citation, place))
