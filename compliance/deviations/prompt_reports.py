"""Whether a deviation was reported promptly, as a permit defines that, §70.6(a)(3)(iii)(B).

A time that is not on record could be any of its day, and the day of discovery any since the deviation began.
A report is on time, or late, only if it is so for all of those.
"""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from dateutil.rrule import DAILY, FR, MO, TH, TU, WE, rrule

from calculations.days import Days
from calculations.years import DAY, long_date
from compliance.deviations.deviation import Deviation
from compliance.deviations.models import DeviationRecord, clock_time
from compliance.permits.models import Permit
from compliance.requirements.model import Remedy, Requirement, State

KEY_PREFIX, CITATION = "prompt_report_of_", "§70.6(a)(3)(iii)(B)"
ROOM_FOR_HOLIDAYS = timedelta(days=7)
"""Ventbook knows no agency's holidays, so it admits no lateness by working days until this much later."""
LAST_MINUTE = time(23, 59)
Said = DeviationRecord.PromptReport


class Window(NamedTuple):
    """The earliest and the latest that a moment can have been."""

    earliest: datetime
    latest: datetime

    @classmethod
    def of(cls, day: date, at: time | None, zone: tzinfo) -> "Window":
        edges = (time.min, LAST_MINUTE) if at is None else (at.replace(second=0),) * 2
        return cls(*(datetime.combine(day, edge, zone).astimezone(UTC) for edge in edges))


def deadline(start: Window, within: int, clock: str, zone: tzinfo) -> Window:
    """The last moment for a report. Days are counted from the day after the start."""
    if clock == Permit.Clock.HOURS:
        return Window(*(edge + timedelta(hours=within) for edge in start))
    day = start.earliest.astimezone(zone).date()
    if clock == Permit.Clock.DAYS:
        first = last = day + timedelta(days=within)
    else:
        first = rrule(DAILY, dtstart=day + DAY, byweekday=(MO, TU, WE, TH, FR))[within - 1].date()
        last = first + ROOM_FOR_HOLIDAYS
    return Window(Window.of(first, None, zone).latest, Window.of(last, None, zone).latest)


def allowed(permit: Permit) -> str:
    unit = permit.get_prompt_report_clock_display()
    return f"{permit.prompt_report_within} {unit[:-1] if permit.prompt_report_within == 1 else unit}"


def is_of_a_prompt_report(requirement: Requirement) -> bool:
    return requirement.key.startswith(KEY_PREFIX)


def obligation_key(deviation: Deviation) -> str:
    return f"prompt_report:{deviation.key}"


class PromptReport:
    """The report that one permit requires of one deviation."""

    def __init__(self, deviation: Deviation, permit: Permit, known_from: date, agreed: date | None) -> None:
        """The deviation cannot have been found before `known_from`. `agreed` is a date on the calendar."""
        assert permit.prompt_report_within
        self.deviation, self.permit, zone = deviation, permit, deviation.site.zone
        found = [
            Window.of(record.discovered_on, clock_time(record.discovered_time), zone)
            for record in deviation.records
            if record.discovered_on and record.discovered_on >= deviation.span.start
        ]
        self.is_discovery_known = bool(found or agreed)
        start = min(found, default=None) or Window.of(
            known_from, deviation.start_time if known_from == deviation.span.start else None, zone
        )
        self.deadline = deadline(start, permit.prompt_report_within, permit.prompt_report_clock, zone)
        self.due_by_the_permit = self.deadline.earliest.astimezone(zone).date()
        if agreed:
            self.deadline = Window(*[Window.of(agreed, None, zone).latest] * 2)
        self.due = agreed or self.due_by_the_permit
        self.said = next((record for record in deviation.records if record.prompt_report), None)

    @property
    def is_required(self) -> bool:
        return not (self.said and self.said.prompt_report == Said.NOT_REQUIRED)

    def requirement(self) -> Requirement:
        """Judged on the day that it falls due, so a period that ends sooner knows nothing of it."""
        deviation, (state, detail, needed) = self.deviation, self._judged()
        day = min(self.due, deviation.site.today())
        return Requirement(
            deviation.subject,
            KEY_PREFIX + deviation.requirement.key,
            "Prompt report of a deviation",
            CITATION,
            Days(day),
            state,
            f"{deviation.requirement.title}, {long_date(deviation.span.start)}: {detail}",
            Remedy(needed, deviation.form_url) if needed else None,
            evidence=deviation.records,
        )

    @property
    def state(self) -> State:
        return self._judged()[0]

    @property
    def in_words(self) -> str:
        return self._judged()[1]

    @property
    def needed(self) -> str:
        return self._judged()[2]

    def _judged(self) -> tuple[State, str, str]:
        """The state, what the records show, and what would settle it."""
        said, told, zone = self.said, self.deviation.reported, self.deviation.site.zone
        due, is_past = long_date(self.due), self.due < self.deviation.site.today()
        if said and not self.is_required:
            return State.DOES_NOT_APPLY, f"No prompt report was required. {said.prompt_report_reason}", ""
        if not (told and told.reported_on):
            if not is_past:
                return State.NOT_YET_DUE, f"A prompt report is due by {due}.", "Record the report"
            if said and said.prompt_report == Said.MISSED:
                return State.NOT_MET, "No prompt report was sent in the time that the permit allows.", ""
            needed = "Record the prompt report, or that none was sent or required"
            return State.UNDETERMINED, "No prompt report is on record.", needed
        sent, on = Window.of(told.reported_on, clock_time(told.reported_time), zone), told.reported_on
        reported = f"Reported on {long_date(on)}"
        within = f"the {allowed(self.permit)} that the permit allows"
        if said and said.prompt_report == Said.MISSED:
            return State.NOT_MET, f"{reported}, later than {within}.", ""
        if said:
            return State.MET, f"{reported}, on time. {said.prompt_report_reason}", ""
        if sent.latest <= self.deadline.earliest:
            return State.MET, f"{reported}, on time.", ""
        if not self.is_discovery_known:
            unknown = "The day of its discovery is not on record."
            return State.UNDETERMINED, f"{reported}. {unknown}", "Give the day on which it was discovered"
        if sent.earliest > self.deadline.latest:
            return State.NOT_MET, f"{reported}, later than {within}.", ""
        if self.permit.prompt_report_clock == Permit.Clock.HOURS:
            needed = "Give the times of the discovery and of the report"
            return State.UNDETERMINED, f"{reported}. The days alone do not show it within {within}.", needed
        needed = "Say whether the prompt report was on time"
        return State.UNDETERMINED, f"{reported}. It was due by {due}, unless holidays moved that.", needed
