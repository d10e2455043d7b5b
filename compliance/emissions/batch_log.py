"""The batch log by month, as each unit operation receives it, and the days of which it says nothing."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from django.db.models import CharField, Count, IntegerField, Sum, Value
from django.db.models.functions import Cast, Substr

from calculations.days import Days
from calculations.years import DAY, Span, common
from compliance.emissions.lines import Gap, month_of
from compliance.emissions.points import Point
from compliance.plant.models import UnitOperation
from compliance.production import log_gaps, received_lots
from compliance.production.log_gaps import LONGEST_PAUSE
from compliance.production.models import Batch, BatchCount
from compliance.records.kinds import add_url

Key = tuple[int, int]
"""A recipe's, and that of the vessel in which its batches start."""


class Made(NamedTuple):
    """A batch, or one day's share of a count."""

    day: date
    batches: float
    started: float | None = None
    """In seconds since 1970."""
    name: str = ""


class Log:
    """Of some unit operations of one site, in some whole months.

    The database counts the batches. Those of a month are read one by one only if their days are asked for.
    """

    def __init__(self, operations: Iterable[UnitOperation], span: Span, points: Iterable[Point] = ()) -> None:
        """No log is owed of a unit operation before the first of its `points` is in service."""
        self._starts: dict[int, date] = {}
        for point in points:
            if point.operation and point.days:
                key = point.operation.pk
                self._starts[key] = min(self._starts.get(key, date.max), point.days.first)
        self.operations, self.span = {own.pk: own for own in operations}, span
        self.totals: dict[int, dict[date, dict[Key, float]]] = defaultdict(lambda: defaultdict(dict))
        """By unit operation and month, the number of batches."""
        self._listed: dict[tuple[int, date, Key], list[Made]] = defaultdict(list)
        self._read: set[date] = set()
        self._first = (span.start - LONGEST_PAUSE).replace(day=1)
        self._logged: dict[int, int] = {}
        """By unit operation, a bit for each day from the first that has an entry."""
        self._count(self.operations)
        for operation, lots in received_lots.received(self.operations, span).items():
            for lot in lots:
                entry, made = lot.entry, Made(lot.day, lot.batches)
                if isinstance(entry, Batch) and not entry.time_unknown:
                    made = made._replace(started=entry.started.timestamp(), name=entry.name)
                self._add(operation, (entry.recipe_id, entry.unit_operation_id), made)

    def _count(self, operations: Collection[int]) -> None:
        """The dates are cut as text, since SQLite would call Python to extract a month from each."""
        self._logged |= dict.fromkeys(operations, 0)
        day, days = Cast("day", CharField()), Span(self._first, self.span.end)
        day_of_month: Any = Cast(Substr(day, 9), IntegerField())
        bit = Value(1).bitleftshift(day_of_month - 1)
        batches = Batch.objects.filter(unit_operation__in=operations, day__range=days).order_by()
        grouped = batches.values_list("unit_operation", "recipe", Substr(day, 1, 7))
        months = {f"{month:%Y-%m}": (month, (month - self._first).days) for month in days.months()}
        for operation, recipe, text, made, bits in grouped.annotate(
            made=Count("*"), bits=Sum(bit, distinct=True, output_field=IntegerField())
        ):
            month, offset = months[text]
            self._logged[operation] |= bits << offset
            if month >= self.span.start:
                self.totals[operation][month][recipe, operation] = made
        counts = BatchCount.objects.filter(
            unit_operation__in=operations, last_day__gte=days.start, first_day__lte=days.end
        )
        for operation, recipe, first, last, made in counts.order_by("first_day").values_list(
            "unit_operation", "recipe", "first_day", "last_day", "batches"
        ):
            whole = Span(first, last)
            own = common(whole, days)
            self._logged[operation] |= (2**own.length - 1) << (own.start - self._first).days
            for one in common(whole, self.span).days() if made else ():
                self._add(operation, (recipe, operation), Made(one, made / whole.length))

    def _add(self, operation: int, key: Key, made: Made) -> None:
        month = made.day.replace(day=1)
        totals = self.totals[operation][month]
        totals[key] = totals.get(key, 0) + made.batches
        self._listed[operation, month, key].append(made)

    def made(self, operation: int, key: Key, days: Span) -> list[Made]:
        """On some days of one month."""
        if (month := days.start.replace(day=1)) not in self._read:
            self._read.add(month)
            batches = Batch.objects.filter(unit_operation__in=self.operations, day__range=month_of(month))
            columns = "unit_operation", "recipe", "day", "started", "time_unknown", "name"
            for vessel, recipe, day, started, unknown, name in batches.values_list(*columns):
                made = Made(day, 1, None if unknown else started.timestamp(), name)
                self._listed[vessel, month, (recipe, vessel)].append(made)
        return [made for made in self._listed[operation, month, key] if days.holds(made.day)]

    def unlogged(self) -> dict[int, Days]:
        """By unit operation, the days missing from its log, or from that of a vessel that feeds it."""
        return log_gaps.with_those_upstream(set(self.operations), self._silences)

    def _silences(self, operations: set[int]) -> dict[int, Days]:
        if others := operations - self._logged.keys():
            self._count(others)
        unknown = UnitOperation.everything.filter(pk__in=operations - self.operations.keys())
        every = self.operations | {own.pk: own for own in unknown.select_related("process_unit__source")}
        today = next(iter(self.operations.values())).place.today()
        starts = {
            key: max(own.source.records_start, self._starts.get(key, date.min)) for key, own in every.items()
        }
        return {key: self._silence(key, starts[key], today) for key in operations}

    def _silence(self, operation: int, records_start: date, today: date) -> Days:
        """A month with no entry, and the days of a long pause.

        A pause is measured no further than each month's end, so that later entries never alter a month. The
        running month has none, since many plants enter their batches when it has ended.
        """
        length, found = (self.span.end - self._first).days + 1, []
        bits = f"{self._logged[operation]:0{length}b}"[::-1]
        # Any month that is wholly in the records is longer than a pause may be.
        opening = (records_start - self._first).days
        shortest = min(LONGEST_PAUSE.days + 1, (month_of(records_start).end - records_start).days + 1)
        for run in _zeros(shortest).finditer(bits, max(opening, 0)):
            pause = Span(self._first + run.start() * DAY, self._first + (run.end() - 1) * DAY)
            for month in map(month_of, common(pause, self.span).months()):
                own, is_over = common(pause, month), month.end < today
                is_whole = own == common(month, Span(records_start, date.max))
                if is_whole or (is_over and own.end - pause.start >= LONGEST_PAUSE):
                    found.append(common(own, Span(date.min, today)))
        return Days(*found)


@cache
def _zeros(least: int) -> re.Pattern[str]:
    return re.compile(f"0{{{least},}}")


def gaps(key: str, operation: UnitOperation, days: Days) -> Iterable[Gap]:
    """One for each month of some unlogged days. `key` is of the point that lacks them."""
    for month in dict.fromkeys(month for span in days.spans for month in span.months()):
        own = days & Days(month_of(month))
        first = common(own.spans[0], operation.source.operating_year(own.first))
        url = add_url(BatchCount, unit_operation=operation, first_day=first.start, last_day=first.end)
        yield Gap(key, month, f"No batches of {operation} are logged for {own}, and no count of zero.", url)
