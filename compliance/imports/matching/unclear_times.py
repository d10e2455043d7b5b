"""Times with no offset in the hour of a change of the clocks: what settles them, or else the question."""

from datetime import datetime, time, tzinfo
from itertools import pairwise

from compliance.imports import hooks
from compliance.imports.answers import Answers
from compliance.imports.cells import TIME_UNKNOWN, RowReader
from compliance.imports.faults import Question, Remarks
from compliance.imports.layouts import identity
from compliance.imports.lines import Given, Line, Skip
from compliance.imports.sheets import Sheet
from compliance.records import clock_changes
from compliance.records.clock_changes import AFTER, BEFORE
from compliance.records.kinds import Kind

DAY_ALONE = (
    "Only its day counts here, so the time was stored as unknown. Add its zone, such as CDT, to keep it."
)


class UnclearTimes:
    """It serves the rows of one kind."""

    def __init__(self, kind: Kind, answers: Answers, remarks: Remarks) -> None:
        self.kind, self.remarks = kind, remarks
        self._told = {about.casefold(): answer for about, answer in answers.meanings.items()}
        self._orders: dict[tuple[int, str, tzinfo], dict[int, str]] = {}

    def settle(self, line: Line, given: Given, name: str, zone: tzinfo) -> None:
        """Make one of a row's values an instant. Raises `Skip` if that needs an answer."""
        local = given[name].replace(tzinfo=zone)
        subject = f"{line.sheet.table.title}:{line.number} {local:%Y-%m-%d %H:%M}"
        choices, cause = clock_changes.choices(local), clock_changes.cause(local)
        if (key := (id(line.sheet), name, zone)) not in self._orders:
            self._orders[key] = clocks_by_order(self._column(line.sheet, name, zone))
        for clock, why in (
            (self._told.get(subject.casefold()), "as you asked"),
            (self._orders[key].get(line.number), "as the order of the rows shows"),
            (self._on_record(given, name, local), "as is on record"),
        ):
            if clock in choices:
                message = f"{cause} It was read as {choices[clock]}, {why}."
                self.remarks.note(line.remark(self.kind.model, name, message))
                given[name] = clock_changes.instant(local, clock)
                return
        if TIME_UNKNOWN in self.kind.fields and not hooks.needs_times(given[self.kind.model.belongs_to]):
            self.remarks.note(line.remark(self.kind.model, name, f"{cause} {DAY_ALONE}"))
            given[name], given[TIME_UNKNOWN] = datetime.combine(local, time.min, zone), True
            return
        remark = line.remark(self.kind.model, name, f"{cause} Which is it?")
        self.remarks.ask(Question(remark, "meanings", choices, subject))
        raise Skip

    def _column(self, sheet: Sheet, name: str, zone: tzinfo) -> list[tuple[int, datetime]]:
        """The times with no offset that a sheet gives a field, each with its row's number."""
        reader = RowReader(sheet, unsaid := Remarks(), only=(self.kind.model, name))
        rows = ((number, reader.read(number, cells)[0]) for number, cells in sheet.rows(unsaid))
        times = ((number, values[self.kind.model].get(name)) for number, values in rows)
        return [(number, at.replace(tzinfo=zone)) for number, at in times if at and not at.tzinfo]

    def _on_record(self, given: Given, name: str, local: datetime) -> str:
        """The clock of the row's stored record, so that a log that is loaded again asks nothing again."""
        key = {
            f"{field}__iexact" if isinstance(value, str) else field: value
            for field in identity(self.kind)
            if not isinstance(value := given.get(field), datetime) or (field != name and value.tzinfo)
        }
        clocks = {clock_changes.instant(local, clock): clock for clock in (BEFORE, AFTER)}
        stored = set(
            self.kind.model.everything.filter(**key, **{f"{name}__in": clocks}).values_list(name, flat=True)
        )
        return clocks[stored.pop()] if len(stored) == 1 else ""


def clocks_by_order(times: list[tuple[int, datetime]]) -> dict[int, str]:
    """By row, the clock of each time in a repeated hour that a column in order runs through twice."""
    if all(clock_changes.is_unclear(at) for _, at in times[:1] + times[-1:]):
        return {}  # Nothing shows whether the newest comes first.
    times = times if times[0][1] <= times[-1][1] else times[::-1]
    turns = {}
    for place, ((_, earlier), (_, later)) in enumerate(pairwise(times), start=1):
        if later < earlier:
            within = clock_changes.is_repeated(earlier) and clock_changes.is_repeated(later)
            if not within or earlier.date() != later.date() or later.date() in turns:
                return {}
            turns[later.date()] = place
    return {
        number: BEFORE if place < turns[at.date()] else AFTER
        for place, (number, at) in enumerate(times)
        if at.date() in turns and clock_changes.is_repeated(at)
    }
