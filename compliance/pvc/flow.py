"""The days on which gas went through a vent or to a device, and those of which the records cannot tell."""

from typing import NamedTuple

from calculations import intervals
from calculations.days import Days
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.monitoring.models import VentingPeriod
from compliance.monitoring.venting import Venting
from compliance.production import log_gaps
from compliance.production.models import Batch
from compliance.pvc import batch_episodes
from compliance.pvc.models import PvcVent
from compliance.pvc.source_records import SourceRecords
from compliance.requirements.model import Remedy


class Flow(NamedTuple):
    known: Days
    unknown: list[tuple[Days, Remedy]]
    """Other days that may have had flow, with the record that would tell."""

    @property
    def possible(self) -> Days:
        return Days.union([self.known, *(days for days, _ in self.unknown)])


def of_device(records: SourceRecords, device: ControlDevice, days: Days) -> Flow:
    if not days:
        return Flow(days, [])
    span = Span(days.first, days.last)
    venting = Venting(device, span)
    known = _days_of(venting, venting.vented) & days
    label = f"Enter the venting periods of {device} for the batches that were only counted"
    unknown = [((Days(*venting.unknown) & days) - known, Remedy.add(label, VentingPeriod, device=device))]
    routes = [r for r in records.routes if device.pk in r.device_ids and r.vent.type == PvcVent.Type.BATCH]
    gaps = log_gaps.unlogged(records.source, (route.vent.unit_operation_id for route in routes), span)
    for vent, served, _ in routes:
        if gap := (gaps[vent.unit_operation_id] & Days(served) & days) - known:
            unknown.append((gap, log_gaps.remedy(vent.unit_operation, gap)))
    return Flow(known, unknown)


def days_of_vent(vent: PvcVent, days: Days) -> Days:
    """The days, among those given, on which the records show that a vent had flow."""
    span = Span(days.first, days.last)
    if vent.type != PvcVent.Type.BATCH:
        venting = Venting(vent.device, span)
        return _days_of(venting, venting.continuous) & days
    venting_from = {
        (own.episode.recipe_id, own.vessel_id)
        for own in batch_episodes.by_vent([vent])[vent.pk]
        if not own.episode.retired_at
    }
    made = Batch.objects.filter(recipe__in={recipe for recipe, _ in venting_from}, day__range=span).order_by()
    logged = made.values_list("recipe", "unit_operation", "day").distinct()
    return Days(*(day for recipe, vessel, day in logged if (recipe, vessel) in venting_from)) & days


def _days_of(venting: Venting, flowing: list[intervals.Interval]) -> Days:
    day_of = venting.days.day_containing
    within = intervals.overlap(flowing, [venting.seconds])
    return Days(*(Span(day_of(start), day_of(max(start, end - 1))) for start, end in within))
