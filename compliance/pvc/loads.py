"""The hourly HAP load to a device: how it is written, a stand-by's, and the highest of the logged batches."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from typing import NamedTuple

from django.db.models import QuerySet

from calculations import units
from calculations.figures import compare
from calculations.pvc.profile import actual_load, lay_out, steady_load
from calculations.years import Span, common, spans_from
from compliance.control.models import ControlDevice
from compliance.production.models import Batch
from compliance.pvc import calculation_inputs
from compliance.pvc.models import ProfileResult
from compliance.pvc.source_records import SourceRecords
from compliance.records import display
from compliance.records.models import Record
from compliance.tenancy.models import Place


class Load(NamedTuple):
    """One part of an hour's: an episode of a batch, or a steady vent of a profile's result."""

    record: Record
    name: str
    kg_per_h: float


class Peak(NamedTuple):
    """The worst-case hour of the batches that were really made."""

    load_kg_per_h: float
    starts: str
    profiled_kg_per_h: float
    loads: Callable[[], Iterator[Load]]
    """Looks up what makes the load."""

    @property
    def is_over(self) -> bool:
        return compare(self.load_kg_per_h, self.profiled_kg_per_h) > 0


def rate(kg_per_h: float, place: Place, *thresholds: float) -> str:
    """A load in words, with enough digits to tell it from each threshold that it does not equal."""
    unequal = [threshold for threshold in thresholds if compare(kg_per_h, threshold)]
    return display.amount(kg_per_h, units.MASS_RATE, place.units, unequal)


def short_of_what_it_takes_over(
    records: SourceRecords, device: ControlDevice, kg_per_h: float | None, day: date
) -> str:
    """Says so if a stand-by's load is under that of each device that it could stand in for.

    No record says which of them it does stand in for, so the least of their loads is asked.
    """
    if kg_per_h is None or not records.stands_by(device, day):
        return ""
    span = Span(day, day)
    sent = [
        (actual_load(result.outputs), main)
        for main in records.in_use(span)
        if records.vents_during(span, main) and (result := records.highest_profile(span, main))
    ]
    least, main = min(sent, key=lambda pair: pair[0], default=(0, None))
    if compare(kg_per_h, least) >= 0:
        return ""
    return (
        f"Its load of {rate(kg_per_h, device.place, least)} is under the "
        f"{rate(least, device.place, kg_per_h)} that the vents of {main} could send to a stand-by."
    )


def logged_peaks(records: SourceRecords, device: ControlDevice, span: Span) -> Iterator[tuple[Span, Peak]]:
    """The peak between each change in the device's profiles and the next."""
    own = [profile for profile in records.profiles if profile.device_id == device.pk]
    revised = (result.effective_on for profile in own for result in records.histories[profile.pk][1:])
    changed = (*revised, *(profile.first_day for profile in own))
    for part in spans_from(sorted({span.start, *filter(span.holds, changed)})):
        if peak := _peak(records, device, days := common(part, span)):
            yield days, peak


def logged_peak(records: SourceRecords, device: ControlDevice, span: Span) -> Peak | None:
    peaks = (peak for _, peak in logged_peaks(records, device, span))
    return max(peaks, key=lambda peak: (peak.is_over, peak.load_kg_per_h), default=None)


def left_out_of_the_peak(records: SourceRecords, device: ControlDevice, span: Span) -> str:
    """Says so if some of a span's batches cannot be held against the profile."""
    recipes = [
        recipe
        for _, result in records.profiles_during(span, device)
        if result
        for recipe in result.outputs.get("recipes", ())
    ]
    if not (untimed := calculation_inputs.untimed_batches(recipes, span)):
        return ""
    return (
        f"The log has no time of day for {untimed:,} of the batches that vent to {device}. Their load is in "
        "no hour, and has not been compared with the profile."
    )


def _peak(records: SourceRecords, device: ControlDevice, span: Span) -> Peak | None:
    """The worst hour of a span's batches, each taken to have the episodes of the highest profile."""
    if not (result := records.highest_profile(span, device)) or not result.outputs["episodes"]:
        return None
    recipes = result.outputs["recipes"]
    origin, batches = calculation_inputs.logged_batches(recipes, span, device)
    if not batches:
        return None
    layout = lay_out(result.outputs["episodes"], batches)
    worst = layout.timeline.worst()
    starts = calculation_inputs.hour_named(origin.isoformat(), worst.start_h, device.place)
    in_the_hour = [(int(layout.batch[n]), int(layout.episode[n])) for n in worst.episodes]
    loads = partial(_loads, result, calculation_inputs.batch_log(recipes, span), in_the_hour)
    return Peak(
        worst.load_kg_per_h + steady_load(result.outputs), starts, result.outputs["load_kg_per_h"], loads
    )


def _loads(result: ProfileResult, log: QuerySet[Batch], places: list[tuple[int, int]]) -> Iterator[Load]:
    """`places` has each episode's batch in the log, and its place among the profile's episodes."""
    keys = list(log.values_list("pk", flat=True))
    batches = Batch.objects.in_bulk([keys[batch] for batch, _ in places])
    for place, number in sorted(places):
        batch, episode = batches[keys[place]], result.outputs["episodes"][number]
        yield Load(batch, f"Batch {batch.name}: {episode['name']}", episode["load_kg_per_h"])
    yield from (Load(result, vent["name"], vent["load_kg_per_h"]) for vent in result.outputs["steady_vents"])
