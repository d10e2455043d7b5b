"""Whether a unit's inspections, notices and repairs were in time, and a vessel's maintenance in bounds."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils.text import capfirst

from calculations.days import Days
from calculations.inspections.duties import ROOFS, VENT_SYSTEMS, WASTE_UNITS, Design, Duty
from calculations.inspections.repairs import Deadline
from calculations.inspections.schedule import Turn
from calculations.years import DAY, Span, common, long_date
from compliance.inspections import maintenance
from compliance.inspections.logbook import Logbook, observed_on, told
from compliance.inspections.models import PROCEDURES, MaintenancePeriod, UnitInspection
from compliance.records.models import Record
from compliance.requirements.model import Remedy, Requirement, State, met_if

DEADLINES = {
    "notice": "Notice to the agency",
    "attempt": "First attempt at repair",
    "repair": "Repair",
    "refill": "Repair of a refilled unit",
}
"""Titles, by the key that a deadline and its requirement share."""
EVERY_DAY = Days(Span(date.min, date.max))


class Need(NamedTuple):
    """A unit that a point's control implies, and that must so be on record."""

    noun: str
    designs: Sequence[Design]
    citation: str

    def judged(
        self, point: Record, days: Days, units: Sequence[Record], remedy: Remedy | None = None
    ) -> Requirement:
        title = "Inspected and monitored units are on record"
        requirement = partial(Requirement, point, "inspected_units", title, self.citation, days)
        if units:
            return requirement(State.MET, "Each unit that its control implies is on record.", evidence=units)
        detail = f"The inspection or monitoring of its {self.noun} is not on record."
        return requirement(State.UNDETERMINED, detail, remedy)


def needs_of_a_stream(citation: str, *, vented: bool, treated: bool) -> Iterator[Need]:
    yield Need("waste management units", (*WASTE_UNITS, *ROOFS), citation)
    if vented:
        yield Need("closed vent system", VENT_SYSTEMS, citation)
    if treated:
        yield Need("treatment process", (Design.TREATMENT,), citation)


def of_the_unit(book: Logbook, span: Span) -> Iterator[Requirement]:
    for duty in book.turns:
        yield from _schedule(book, duty, span)
    for inspection in book.inspections:
        for deadline in book.deadlines(inspection):
            yield from _deadline(book, inspection, deadline)


def _schedule(book: Logbook, duty: Duty, span: Span) -> Iterator[Requirement]:
    """A day is met by an inspection made by then, so that no later one alters it."""
    unit, turns, name = book.unit, book.turns[duty], PROCEDURES[duty.procedure]
    if duty.frequency.months is None and duty.frequency.first_within_days is None:
        return  # Only an event calls for it.
    serving, today = Days(common(book.span, span)), unit.place.today()
    requirement = partial(
        Requirement, unit, f"inspection_{duty.procedure}", f"{name} at {unit.point}", duty.citation
    )
    made = [inspection for inspection in book.made(duty) if inspection.inspected_on <= span.end]
    for turn in (turn for turn in turns if turn.overdue and turn.due < today):
        late = serving & turn.overdue
        remedy = Remedy.add(
            f"Log that inspection of {book}", unit.inspections.model, unit=unit, procedure=duty.procedure
        )
        if _may_precede_the_records(book, duty, turn):
            detail = "None is on record in time, but one may have been made before the records start."
            yield requirement(late, State.UNDETERMINED, detail, remedy)
        else:
            yield requirement(late, State.NOT_MET, f"None is on record by {long_date(turn.due)}.", remedy)
    if duty.frequency.by_calendar:
        days = (inspection.inspected_on for inspection in made)
        kept = Days(*(Span(day, _period(duty, day).end) for day in days))
    else:
        kept = Days(Span(made[0].inspected_on, date.max)) if made else Days()
    earlier = sum(inspection.inspected_on < span.start for inspection in made)
    evidence = made[max(earlier - 1, 0) :]
    yield requirement(serving & kept, State.MET, f"It was made in time: {duty.when}.", evidence=evidence)
    yield requirement(
        serving - kept, State.NOT_YET_DUE, f"Its deadline had not passed. It is due {duty.when}."
    )


def _period(duty: Duty, day: date) -> Span:
    """The calendar year or half that holds a day."""
    months = duty.frequency.months or 12
    start = date(day.year, (day.month - 1) // months * months + 1, 1)
    return Span(start, start + relativedelta(months=months) - DAY)


def _may_precede_the_records(book: Logbook, duty: Duty, turn: Turn) -> bool:
    """Whether an inspection on a day for which the records do not answer could have met it."""
    start = book.unit.source.records_start
    if book.span.start >= start:
        return False
    if turn.lapses:
        return _period(duty, turn.due).start < start
    return turn.due <= start or not any(inspection.inspected_on < turn.due for inspection in book.made(duty))


def _deadline(book: Logbook, inspection: UnitInspection, deadline: Deadline) -> Iterator[Requirement]:
    """The words of a lapse still hold once the work is done, so that doing it late alters no report."""
    unit, due, done = book.unit, deadline.due, deadline.met
    title = f"{DEADLINES[deadline.key]} at {unit.point}"
    what = capfirst(f"{deadline.what} {told(inspection, deadline)}")

    def requirement(own: Days, state: State, detail: str, remedy: Remedy | None = None) -> Requirement:
        days = own & Days(book.recorded)
        return Requirement(
            unit, deadline.key, title, deadline.citation, days, state, detail, remedy, [inspection]
        )

    if deadline.in_doubt:
        detail = f"{what} may be overdue: no record shows whether {unit} was refilled or stayed empty."
        label = f"Enter on “{inspection}” when {book} was refilled, or a day on which it was still empty"
        yield requirement(deadline.in_doubt, State.UNDETERMINED, detail, Remedy.edit(label, inspection))
    if deadline.key == "notice":  # Nobody can tell before its event that a notice is late.
        if not (event := observed_on(inspection)):
            return
        on_time = late = Days(event)
    else:
        on_time, late = Days(done) if done else Days(), deadline.overdue
        since = inspection.refilled_on if deadline.key == "refill" else None
        waiting = Days(Span(since or inspection.inspected_on, (done or date.max) - DAY))
        yield requirement(waiting, State.NOT_YET_DUE, f"{what} was not yet due.")
    state = state_of(book, inspection, deadline)
    if state is State.MET:
        yield requirement(on_time, state, f"{what} was in time.")
    elif due and state.is_open:
        remedy = Remedy.edit(f"Enter its day on “{inspection}”", inspection)
        yield requirement(late, state, f"{what} is not on record by {long_date(due)}.", remedy)


def state_of(book: Logbook, inspection: UnitInspection, deadline: Deadline) -> State:
    """Judge a notice or a repair. The lack of one that was due before the records start shows nothing."""
    due, done, today = deadline.due or date.max, deadline.met, book.unit.place.today()
    if deadline.in_doubt:
        return State.UNDETERMINED
    if done and not deadline.overdue:
        return State.MET
    if due >= today or (deadline.key == "notice" and (observed_on(inspection) or date.max) > today):
        return State.NOT_YET_DUE
    unknown = not done and due < book.unit.source.records_start
    return State.UNDETERMINED if unknown else State.NOT_MET


def of_the_maintenance(
    point: Record, periods: Sequence[MaintenancePeriod], span: Span, counted: Days = EVERY_DAY
) -> Iterator[Requirement]:
    for day, within in maintenance.days_within_the_limit(span, periods, counted):
        side = "no more" if within else "more"
        yield Requirement(
            point,
            "routine_maintenance",
            "Hours of planned routine maintenance",
            maintenance.CITATION,
            Days(day),
            met_if(within),
            f"Its device had been down for {side} than {maintenance.MOST_HOURS} hours of {day.year}.",
            evidence=[period for period in periods if maintenance.hours_in(Span(day, day), period)],
        )
