"""What was made in each month, for limits on throughput."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from math import fsum
from typing import Literal, NamedTuple

from calculations.days import Days
from calculations.years import Span, common, long_date
from compliance.emissions import batch_log
from compliance.emissions.lines import Gap, month_of, whole_months
from compliance.emissions.points import Point, key_of
from compliance.plant.models import Site, Source, UnitOperation
from compliance.production.batch_log import Charge, charges
from compliance.production.features import MassesCharged
from compliance.production.models import BatchCount, Recipe, RecipeEquipment
from compliance.records.kinds import add_url, kind_of

Measure = Literal["batches", "hap_kg", "material_kg", "product_kg"]
LACKING = {"hap_kg": "HAP charged", "material_kg": "material charged", "product_kg": "yield"}


class Row(NamedTuple):
    """A mass is None if any of the batches has none on record."""

    month: date
    operation_id: int
    recipe_id: int
    batches: float
    hap_kg: float | None
    material_kg: float | None
    product_kg: float | None


class Amount(NamedTuple):
    value: float
    gaps: tuple[Gap, ...]

    @property
    def at_least(self) -> bool:
        return bool(self.gaps)


@dataclass
class Throughput:
    rows: list[Row]
    gaps: list[Gap]
    """Each has the key of a unit operation, or of a point that has none."""

    def total(self, measure: Measure, span: Span | None = None) -> Amount:
        span = whole_months(span) if span else Span(date.min, date.max)
        rows = [row for row in self.rows if span.holds(row.month)]
        gaps = [gap for gap in self.gaps if span.holds(gap.month)]
        for row in (row for row in rows if getattr(row, measure) is None):
            key, what = f"{UnitOperation._meta.label_lower}:{row.operation_id}", LACKING[measure]
            url = kind_of(Recipe).url("edit", pk=row.recipe_id)
            gaps.append(Gap(key, row.month, f"Some batches have no {what} on record.", url))
        return Amount(fsum(getattr(row, measure) or 0 for row in rows), tuple(gaps))


def made(site: Site, span: Span, points: Iterable[Point] | None = None) -> Throughput:
    """In the unit operations of some points, or of the site. A batch counts once, where it first is."""
    span = common(whole_months(span), Span(date.min, month_of(site.today()).end))
    operations, gaps = kind_of(UnitOperation).queryset().filter(process_unit__source__site=site), list[Gap]()
    chosen = list(points or ())
    if points is None:
        members = RecipeEquipment.everything.values("equipment")
        operations = operations.filter(retired_at=None)
        operations = operations.filter(pk__in=Recipe.everything.values("unit_operation")) | operations.filter(
            pk__in=members
        )
    else:
        operations = operations.filter(pk__in=[point.operation.pk for point in chosen if point.operation])
        for point in (point for point in chosen if not point.operation):
            gaps += (Gap(point.key, month, f"{point} has no batch log.") for month in span.months())
    by_key = {operation.pk: operation for operation in operations.order_by("pk")}
    if not by_key or span.length < 1:
        return Throughput([], gaps)
    serving = (
        None
        if points is None
        else {key: [own for own in chosen if own.operation == one] for key, one in by_key.items()}
    )
    for key, days in batch_log.Log(by_key.values(), span, chosen).unlogged().items():
        in_service = Days.union(point.days for point in serving[key]) if serving else days
        gaps += batch_log.gaps(key_of(by_key[key]), by_key[key], days & in_service)
        gaps += _before_the_records(by_key[key], span, serving[key] if serving else None)
    return Throughput(_rows(by_key, span), gaps)


def _before_the_records(operation: UnitOperation, span: Span, points: list[Point] | None) -> Iterable[Gap]:
    """Batch counts are throughput's opening balances."""
    source: Source = operation.source
    own = points or [Point(operation, "", source.site, source, records_start=source.records_start)]
    earlier = Days.union(point.earlier_days for point in own) & Days(span)
    if earlier:
        earlier -= Days(*(count.span for count in BatchCount.objects.filter(unit_operation=operation)))
    what = f"No batch count of {operation} covers the days before {long_date(source.records_start)}."
    for days in earlier.spans:
        for month in days.months():
            first, last = common(days, month_of(month))
            url = add_url(BatchCount, unit_operation=operation, first_day=first, last_day=last)
            yield Gap(key_of(operation), month, what, url)


def _rows(operations: dict[int, UnitOperation], span: Span) -> list[Row]:
    alike: dict[tuple[date, int, int], dict[int, list[Charge]]] = defaultdict(lambda: defaultdict(list))
    for key, own in sorted(charges(operations, span.start).items()):
        for charge in (charge for charge in own if charge.batches and charge.day <= span.end):
            alike[charge.day.replace(day=1), charge.recipe_id, charge.vessel_id][key].append(charge)
    rows = []
    for (month, recipe, vessel), by_operation in sorted(alike.items()):
        key = (
            vessel
            if vessel in by_operation
            else max(by_operation, key=lambda key: _batches(by_operation[key]))
        )
        own, has_charges = by_operation[key], operations[key].regulation.has(MassesCharged)
        hap, material = (
            fsum(getattr(one, name) for one in own) if has_charges else None for name in ("hap", "material")
        )
        yields = [charge.product_kg for charge in own if charge.product_kg is not None]
        product = fsum(yields) if len(yields) == len(own) else None
        rows.append(Row(month, key, recipe, _batches(own), hap, material, product))
    return rows


def _batches(own: Iterable[Charge]) -> float:
    return fsum(charge.batches for charge in own)
