"""What each unit operation was charged, day by day, and the rules that keep the log from counting twice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Count, Sum
from django.dispatch import receiver

from calculations.years import Span, long_date
from compliance.batch_vents.models import Batch, BatchCount
from compliance.plant.models import Site
from compliance.records.changes import Change, Edit, changed
from compliance.records.kinds import Problem, kind_of


class Charge(NamedTuple):
    day: date
    recipe_id: int
    batches: float
    hap: float
    material: float


def charges(operations: Iterable[int], since: date) -> dict[int, list[Charge]]:
    """Each unit operation's charges from a day on. A count is spread evenly over its days."""
    operations = set(operations)
    found = defaultdict(list)
    batches = Batch.objects.filter(unit_operation__in=operations, day__gte=since).order_by()
    days = batches.values_list("unit_operation", "day", "recipe")
    for operation, *charge in days.annotate(Count("pk"), Sum("hap_charged"), Sum("material_charged")):
        found[operation].append(Charge(*charge))
    for count in BatchCount.objects.filter(unit_operation__in=operations, last_day__gte=since):
        each_day = [
            total / count.span.length for total in (count.batches, count.hap_charged, count.material_charged)
        ]
        found[count.unit_operation_id] += [
            Charge(day, count.recipe_id, *each_day) for day in count.span.days() if day >= since
        ]
    return found


def by_day(log: Iterable[Charge]) -> dict[date, dict[str, float]]:
    totals: dict[date, dict[str, float]] = {}
    for charge in log:
        day = totals.setdefault(charge.day, {"hap": 0.0, "material": 0.0})
        day["hap"] += charge.hap
        day["material"] += charge.material
    return totals


def months_unlogged(log: Iterable[Charge], span: Span) -> list[date]:
    """The first day of each calendar month that reaches into the span and has no entry at all."""
    logged = {(charge.day.year, charge.day.month) for charge in log}
    return [month for month in span.months() if (month.year, month.month) not in logged]


def _counts_of(entries: Sequence[Batch] | Sequence[BatchCount]) -> dict[int, list[BatchCount]]:
    counts = defaultdict(list)
    for count in BatchCount.objects.filter(recipe__in={entry.recipe_id for entry in entries}).select_related(
        "recipe"
    ):
        counts[count.recipe_id].append(count)
    return counts


def check_batches(batches: Sequence[Batch]) -> Iterator[Problem]:
    counts = _counts_of(batches)
    for batch in batches:
        if covering := next(
            (count for count in counts[batch.recipe_id] if count.span.holds(batch.day)), None
        ):
            yield Problem(batch, "started", f"This day is already covered by the batch count “{covering}”.")


def check_counts(new: Sequence[BatchCount]) -> Iterator[Problem]:
    counts = _counts_of(new)
    for count in new:
        for other in counts[count.recipe_id]:
            if other != count and other.first_day <= count.last_day and count.first_day <= other.last_day:
                yield Problem(count, "first_day", f"These days overlap the batch count “{other}”.")
        if batch := Batch.objects.filter(recipe=count.recipe_id, day__range=count.span).first():
            message = (
                f"Batch {batch} of this recipe is logged on {long_date(batch.day)}, and would count twice."
            )
            yield Problem(count, "first_day", message)


@receiver(changed)
def follow_the_time_zone(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    """A batch keeps its instant when its site's time zone changes, and so may change its day."""
    for edit in edits:
        if isinstance(site := edit.record, Site) and edit.before and edit.touches("time_zone"):
            logged = (
                kind_of(Batch)
                .queryset()
                .filter(unit_operation__process_unit__source__site=site, retired_at=None)
            )
            change.save_all(
                [each for each in logged.iterator() if each.started.astimezone(site.zone).date() != each.day]
            )
