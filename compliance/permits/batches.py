"""Limits on one batch, and how many more batches fit under a total."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from calculations.figures import NOISE, written
from calculations.units import MASS
from calculations.years import Span
from compliance.emissions import batches as ledger_batches
from compliance.permits import days
from compliance.permits.coverage import Coverage
from compliance.permits.days import Highest
from compliance.permits.lots import Lots
from compliance.permits.models.limits import OF_A_BATCH, PermitLimit
from compliance.permits.readings import Lack, Reading
from compliance.plant.models import UnitOperation
from compliance.production.models import Batch, BatchCount, Recipe
from compliance.records import display
from compliance.requirements.model import Remedy


def readings(coverage: Coverage, span: Span) -> Iterator[Reading]:
    found = _charged(coverage, span) if coverage.limit.throughput else _emitted(coverage, span)
    steady = [point for point in coverage.points if point in coverage.emissions.steady.points]
    remedy = Remedy.edit(f"Name only batch vents in {coverage.limit.citation}", coverage.limit)
    unbatched = [Lack(f"{point} has no batches.", remedy) for point in steady if coverage.limit.points]

    def highest(day: date) -> Highest:
        own = [*found[day], Highest(0, math.inf if unbatched else 0, unbatched)]
        lacks = [lack for batch in own for lack in batch.lacks]
        largest = max(own, key=lambda batch: batch.least)
        return Highest(largest.least, max(batch.most for batch in own), lacks, largest.parts)

    return days.readings(coverage, span, highest, "The largest of the batches that started on the day")


def _emitted(coverage: Coverage, span: Span) -> dict[date, list[Highest]]:
    found = defaultdict(list)
    for day, lots in Lots(coverage).by_day(span).items():
        for lot in lots:
            by_point = defaultdict[str, float](float)
            for venting in lot.ventings:
                by_point[venting.point.label] += venting.least
            found[day].append(Highest(*lot.emitted, lot.lacks, list(by_point.items())))
    return found


def _charged(coverage: Coverage, span: Span) -> dict[date, list[Highest]]:
    name, found = OF_A_BATCH[coverage.limit.throughput], defaultdict(list)
    logs = (ledger_batches.logged(point, month) for point in coverage.points for month in span.months())
    for entry in dict.fromkeys(entry for log in logs for entry in log if entry.batches):
        own = _of_an_entry(entry, name, coverage.limit)
        for day in entry.span.days():
            found[day].append(own)
    return found


def _of_an_entry(entry: Batch | BatchCount, name: str, limit: PermitLimit) -> Highest:
    if (kg := entry.mass(name)) is None:
        remedy = Remedy.edit(f"Enter the {limit.counts}", entry)
        return Highest(0, math.inf, [Lack(f"A batch has no {limit.counts} on record.", remedy)])
    if entry.batches > 1 and entry.typed(name) is not None:
        remedy = Remedy.add("Log the batches one by one", Batch, unit_operation=entry.unit_operation_id)
        return Highest(
            kg / entry.batches, kg, [Lack("A batch count gives only the sum of its batches.", remedy)]
        )
    return Highest(kg / entry.batches, kg / entry.batches, [])


class Fit(NamedTuple):
    recipe: Recipe
    vessel: UnitOperation
    limit: PermitLimit
    per_batch: float
    """What one batch counts for. Infinite if its episodes are not complete."""
    batches: int | None
    at_most: bool
    """Whether the total so far has a gap."""

    @property
    def per_batch_in_words(self) -> str:
        if math.isinf(self.per_batch):
            return "Not known"
        return (
            written(self.per_batch)
            if self.limit.is_a_count
            else display.amount(self.per_batch, MASS, self.limit.site.units)
        )

    @property
    def in_words(self) -> str:
        if self.batches is None:
            return "not known"
        return f"{'at most ' if self.at_most and self.batches else ''}{self.batches:,}"


def fits(coverage: Coverage, so_far: Reading, day: date) -> Iterator[Fit]:
    """Of each recipe in production that counts towards the limit, as it stands on the day."""
    room, at_most = max(so_far.headroom, 0), math.isinf(so_far.most)
    for making in coverage.emissions.makings(day, tuple(coverage.points)):
        if per_batch := coverage.of_a_batch(making).most:
            count = None if math.isinf(per_batch) and room else math.floor(room / per_batch * (1 + NOISE))
            yield Fit(making.recipe, making.vessel, so_far.limit, per_batch, count, at_most)
