"""One unit's inspections against its schedule, and each defect against its deadlines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from dateutil.relativedelta import relativedelta

from calculations.days import Days
from calculations.inspections import repairs, schedule
from calculations.inspections.duties import GAPS, Design, Duty, Procedure
from calculations.inspections.repairs import Deadline, Defect, Delay, Repair
from calculations.inspections.schedule import Turn
from calculations.years import DAY, Span, long_date
from compliance.inspections.models import Unit, UnitInspection

LONGEST_INTERVAL = relativedelta(years=10, days=1)


@dataclass
class Logbook:
    unit: Unit
    inspections: Sequence[UnitInspection]
    """The earliest first."""
    span: Span
    """The days on which the unit must be inspected."""
    recorded: Span
    """Its point's days under inspection for which the records answer. A defect outlives its unit."""

    def __str__(self) -> str:
        return f"{self.unit} of {self.unit.point}"

    @cached_property
    def turns(self) -> dict[Duty, list[Turn]]:
        return {duty: self._turns(duty) for duty in self.unit.duties}

    def _turns(self, duty: Duty) -> list[Turn]:
        unit, span = self.unit, self.span
        days = Span(span.start, min(span.end, max(unit.place.today(), span.start) + LONGEST_INTERVAL))
        made = [inspection.inspected_on for inspection in self.made(duty)]
        turns = schedule.turns(duty.frequency, days, made, known_from=self.recorded.start)
        for inspection in self.inspections:
            if inspection.procedure == duty.procedure and inspection.defect == Defect.UNSAFE:
                turns = [self._put_off(turn, inspection) for turn in turns]
        return turns

    def made(self, duty: Duty) -> list[UnitInspection]:
        """The inspections that count toward a duty's schedule."""
        return self._made(duty.procedure, since=self.unit.first_day if self.unit.restart else date.min)

    def _made(self, procedure: str, since: date) -> list[UnitInspection]:
        own = (inspection for inspection in self.inspections if inspection.procedure == procedure)
        return [
            inspection
            for inspection in own
            if inspection.defect != Defect.UNSAFE and inspection.inspected_on >= since
        ]

    def _put_off(self, turn: Turn, unsafe: UnitInspection) -> Turn:
        """§63.120(b)(7): a measurement that is due while the roof is unsafe waits, but is still owed."""
        repair = self.repair_of(unsafe)
        if not (repair and (until := repair.due[0]) and unsafe.inspected_on <= turn.due < until):
            return turn
        made = turn.made or min(repair.measured, default=None)
        return Turn(until, "It was put off, since the roof was unsafe.", made)

    def waiting(self, duty: Duty) -> list[Turn]:
        """A duty's turns that are overdue, and its next one."""
        unmet, today = [turn for turn in self.turns[duty] if not turn.made], self.unit.place.today()
        return unmet[: sum(deadline.due < today for deadline in unmet) + 1]

    def repair_of(self, inspection: UnitInspection) -> Repair | None:
        if not (rule := inspection.repair_rule):
            return None
        unsafe, day = inspection.defect == Defect.UNSAFE, inspection.inspected_on
        return Repair(
            rule=rule,
            found_on=day,
            attempted_on=inspection.attempted_on,
            repaired_on=inspection.repaired_on,
            emptied_on=inspection.empty_from if rule.emptying_serves else None,
            refilled_on=inspection.refilled_on,
            last_known_empty=inspection.last_known_empty,
            measured=tuple(
                later.inspected_on for later in self._made(inspection.procedure, since=day) if unsafe
            ),
            delay=Delay(inspection.delay) if inspection.delay else None,
            delayed_on=inspection.delayed_on,
            shutdown_ended_on=inspection.shutdown_ended_on,
        )

    def notice(
        self, procedure: Procedure, day: date | None, of: UnitInspection | None = None
    ) -> Deadline | None:
        """§63.133 asks for no notice of a wastewater tank's inspections."""
        if self.unit.holds_wastewater or (of and of.defect == Defect.UNSAFE):
            return None
        given_on, unplanned = (of.notified_on, bool(of.unplanned)) if of else (None, False)
        return repairs.notice(
            Design(self.unit.design), procedure, day, given_on=given_on, unplanned=unplanned
        )

    def deadlines(self, inspection: UnitInspection) -> list[Deadline]:
        """An inspection's deadlines, up to the last day on which the point is inspected."""
        repair, today = self.repair_of(inspection), self.unit.place.today()
        may_be_refilled = Days(Span(self.recorded.start, min(today, self.unit.days.end, self.recorded.end)))
        found = (
            deadline._replace(in_doubt=deadline.in_doubt & may_be_refilled)
            for deadline in (*self._notices(inspection), *(repair.deadlines() if repair else ()))
        )
        return [own for own in found if own.in_doubt or (own.due or today) <= self.recorded.end]

    def _notices(self, inspection: UnitInspection) -> Iterator[Deadline]:
        """With no refilling on record, a notice is in doubt unless it is in time for the earliest one."""
        procedure, observed = Procedure(inspection.procedure), observed_on(inspection)
        known = None if observed else inspection.last_known_empty
        notice = self.notice(procedure, observed, inspection)
        if not notice or (observed or known or inspection.inspected_on) < self.recorded.start:
            return
        if known and (earliest := self.notice(procedure, known, inspection)) and earliest.overdue:
            notice = notice._replace(in_doubt=Days(Span(known + DAY, date.max)))
        yield notice


def told(inspection: UnitInspection, deadline: Deadline) -> str:
    """Which inspection a deadline is of, to follow its noun."""
    day, part = long_date(inspection.inspected_on), f" ({inspection.part})" if inspection.part else ""
    if deadline.key != "notice":
        return f"for the defect found on {day}{part}"
    return f"of {day}{part}" if inspection.procedure in GAPS else f"after the inspection of {day}{part}"


def observed_on(inspection: UnitInspection) -> date | None:
    """The day of what the agency may come to watch."""
    return inspection.inspected_on if inspection.procedure in GAPS else inspection.refilled_on
