"""Which of a site's emission points have no batches, and on which days each is in service."""

from collections.abc import Iterator
from datetime import date

from calculations.days import Days
from calculations.years import Span
from compliance.averaging.models import AveragedPoint, VesselDescription
from compliance.continuous_vents.models import ContinuousVent
from compliance.control.models import ContinuousEmission
from compliance.emissions.points import Point, key_of
from compliance.emissions.site_points.models import OtherSource
from compliance.epoxy.models import ResinPoint
from compliance.plant.models import Site, Source
from compliance.plant.models.sources import source_of
from compliance.points.models import VesselOrStream
from compliance.pvc import service
from compliance.pvc.models import PvcVent
from compliance.records.current import current, current_under
from compliance.records.dates.spans import own_values
from compliance.records.kinds import kind_of
from compliance.records.models import Record

PROVIDER = "site"
MODELS: tuple[type[Record], ...] = (
    ContinuousVent,
    ContinuousEmission,
    PvcVent,
    ResinPoint,
    VesselOrStream,
    AveragedPoint,
    OtherSource,
)
VENT, TANK, WASTEWATER = "continuous vent", "storage tank", "wastewater stream"
NOUNS = {
    "continuous_vent": VENT,
    "assessed_vent": "process vent",
    "process_section": "process sections",
    "storage_vessel": TANK,
    "fixed_roof": TANK,
    "internal_roof": TANK,
    "external_roof": TANK,
    "wastewater": WASTEWATER,
    "tank": TANK,
}
"""By the `type` of a record of any of the `MODELS`."""
FUGITIVE_TYPES = ("wastewater", "leaks", "fugitive", "cooling_tower", "loading")


def at(site: Site) -> Iterator[Point]:
    for vent in current(ContinuousVent, process_unit__source__site=site):
        days = Days(Span(vent.started_on or date.min, vent.shut_down_on or date.max))
        yield Point(vent, VENT, site, vent.source, days=days, unit=vent.process_unit)
    for rated in current(ContinuousEmission, source__site=site):
        yield Point(rated, VENT, site, rated.source, days=Days(rated.days))
    yield from _pvc_vents(site)
    yield from _resin_points(site)
    yield from _vessels_and_streams(site)
    for other in current(OtherSource, site=site):
        has_had_a_device = other.device_id or "device" in other.dated_values
        sources = frozenset(map(key_of, current(Source, site=site) if has_had_a_device else ()))
        unit, noun = other.process_unit, NOUNS.get(other.type) or other.get_type_display().lower()
        yield Point(
            other,
            noun,
            site,
            unit.source if unit else None,
            days=Days(other.days),
            unit=unit,
            depends_on=sources,
        )


def is_fugitive(point: Point) -> bool:
    """Whether a point of its kind emits through no confined air stream, unless the gas is captured."""
    return not point.steady or getattr(point.record, "type", "") in FUGITIVE_TYPES


def _pvc_vents(site: Site) -> Iterator[Point]:
    if not PvcVent.everything.exists():  # Most sites have none, and this is far cheaper than the joins.
        return
    vents = (
        kind_of(PvcVent).queryset().filter(service.NOT_VOID, unit_operation__process_unit__source__site=site)
    )
    for vent in vents:
        spans = (
            span
            for span, values in service.spans(vent, "type")
            if values.get("type", vent.type) != vent.Type.BATCH
        )
        if (days := Days(*spans) & Days(vent.days)).spans:
            noun = "miscellaneous vent" if vent.type == vent.Type.MISCELLANEOUS else VENT
            yield Point(vent, noun, site, vent.source, vent.unit_operation, days)


def _resin_points(site: Site) -> Iterator[Point]:
    if not ResinPoint.everything.exists():
        return
    for point in kind_of(ResinPoint).queryset().filter(source__site=site):
        if spans := {
            span: then.type for span, then in own_values(point) if then.type != point.Type.BATCH_VENT
        }:
            noun = NOUNS[spans[max(spans)]]
            yield Point(point, noun, site, point.source, point.unit_operation, Days(*spans))


def _vessels_and_streams(site: Site) -> Iterator[Point]:
    """A source's records that have one tag are one point, whether in an emissions average or not.

    Joining or leaving an average neither builds a point nor removes it. So one that only an average has is in
    service on all days, or from its first description if it is a vessel.
    """
    types = (*VesselOrStream.Type.values, AveragedPoint.Type.PROCESS_SECTION)
    members = sorted(current(AveragedPoint, plan__source__site=site, type__in=types), key=lambda own: own.pk)
    built = {
        vessel.point_id: vessel.first_day
        for vessel in sorted(
            current_under(VesselDescription, "point", members), key=lambda own: own.first_day, reverse=True
        )
    }

    def take_those_of(record: VesselOrStream | AveragedPoint) -> list[AveragedPoint]:
        source = source_of(record)
        twins = [own for own in members if own.plan.source == source and own.has_the_tag_of(record)]
        members[:] = [own for own in members if own not in twins]
        return twins

    for point in current(VesselOrStream, process_unit__source__site=site):
        days = Days(point.days, *(member.span for member in take_those_of(point)))
        yield Point(point, NOUNS[point.type], site, point.source, days=days, unit=point.process_unit)
    while members:
        first, *_ = twins = take_those_of(members[0])
        start = min(min(built.get(member.pk, date.min), member.first_day) for member in twins)
        yield Point(first, NOUNS[first.type], site, first.plan.source, days=Days(Span(start, date.max)))
