"""The operating year in which a source's records start: what is known of its days before them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from calculations.days import Days
from calculations.jjj.mass_input import Opening, Usage
from calculations.years import DAY, Span, common, long_date
from compliance.batch_vents.models import Limitation
from compliance.plant.models import Source, UnitOperation
from compliance.production import batch_log
from compliance.production.log_gaps import LONGEST_PAUSE
from compliance.production.models import Batch, BatchCount, OpeningMass
from compliance.records import views
from compliance.records.kinds import Problem, kind_of
from compliance.requirements.model import Remedy
from compliance.tenancy.roles import MemberRequest

ByYear = dict[tuple[int, date], OpeningMass]
"""By unit operation and the first day of the operating year."""


def on_record(operations: Iterable[int]) -> ByYear:
    found = OpeningMass.objects.filter(unit_operation__in=operations)
    return {(mass.unit_operation_id, mass.first_day): mass for mass in found}


def opening(operation: UnitOperation, year: Span, log: Sequence[batch_log.Charge], masses: ByYear) -> Opening:
    recorded_from = _first_day_recorded(operation, year, log)
    if (mass := masses.get((operation.pk, year.start))) is None:
        return Opening(recorded_from)
    return Opening(max(recorded_from, mass.last_day + DAY), mass.last_day, mass.charged_kg)


def _first_day_recorded(operation: UnitOperation, year: Span, log: Sequence[batch_log.Charge]) -> date:
    """The log counts from before the records start if it reaches back with no gap.

    Lots received from one vessel do not show that the others' were logged, so they never extend it.
    """
    source = operation.source
    starts_up = source.age == Source.Age.NEW and source.compliance_date >= source.records_start
    if starts_up or source.records_start <= year.start:
        return year.start
    logged = Days(*{charge.day for charge in log if year.start <= charge.day < source.records_start})
    if not logged or any(charge.vessel_id != operation.pk for charge in log):
        return source.records_start
    silences = Days(Span(logged.first, source.records_start - DAY)) - logged
    has_gap = any(span.length > LONGEST_PAUSE.days for span in silences.spans)
    return source.records_start if has_gap else logged.first


def lack(usage: Usage) -> str:
    """For a year whose mass is not `complete`."""
    counted = {limit.counts for limit in usage.limits}
    what = " or ".join(label for counts, label in Limitation.Counts.choices if counts in counted)
    return f"The {what} charged from {usage.unrecorded} is not on record."


def remedy(operation: UnitOperation, entered: OpeningMass | None) -> Remedy:
    if entered:
        return Remedy.edit(f"Complete the opening mass of {operation}", entered)
    return Remedy.add(f"Enter the opening mass of {operation}", OpeningMass, unit_operation=operation)


def check(masses: Sequence[OpeningMass]) -> Iterator[Problem]:
    for mass in masses:
        batches = Batch.objects.filter(unit_operation=mass.unit_operation_id, day__range=mass.span)
        counts = BatchCount.objects.filter(
            unit_operation=mass.unit_operation_id, first_day__lte=mass.last_day, last_day__gte=mass.first_day
        )
        logged = [*batches.values_list("day", flat=True).order_by("day")[:1]]
        logged += [common(count.span, mass.span).start for count in counts]
        if logged:
            message = (
                f"The batch log has an entry for {long_date(min(logged))}, which would count twice. "
                "End the opening mass before that day."
            )
            yield Problem(mass, "last_day", message)


def proposed_days(request: MemberRequest) -> dict[str, Any]:
    """Start the form with the days that the unit operation's records lack."""
    operation = views.blank(request, kind_of(OpeningMass)).parent
    if not isinstance(operation, UnitOperation):
        return {}
    year = operation.source.operating_year(operation.source.records_start)
    log = batch_log.charges([operation.pk], year.start)[operation.pk]
    last_day = _first_day_recorded(operation, year, log) - DAY
    return {"first_day": year.start, "last_day": last_day} if last_day >= year.start else {}


def may_need_one(operation: UnitOperation) -> bool:
    source = operation.source
    return source.operating_year(source.records_start).start < source.records_start
