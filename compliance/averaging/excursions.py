"""§63.1332(f) and (l): how many of a point's operating hours were hours of excursion."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from calculations import intervals
from calculations.intervals import Interval
from calculations.years import Span
from compliance.averaging.models import AveragedPoint, AveragingEntry
from compliance.averaging.setups.base import Occasion, Usage
from compliance.control.models import ControlDevice
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.venting import Venting
from compliance.records.models import Record

HOUR = 3600


@dataclass
class Hours:
    operating: float
    excursion: float = 0
    """Less what an approval under paragraph (l) restores."""
    records: list[Record] = field(default_factory=list)


def hours_of(occasion: Occasion, devices: Sequence[ControlDevice], usage: Usage) -> Hours:
    """An excursion takes its whole operating day: for a batch vent, its own controlled venting that day."""
    dossier, point, span = occasion.dossier, occasion.point, usage.span
    clock, keys = OperatingDays(dossier.source), {each.pk for each in devices}
    flowing = [clock.seconds(span)]
    entered = getattr(usage.activity, "hours", None) is not None
    hours = Hours(usage.need("hours") if entered else intervals.length(flowing) / HOUR)
    if occasion.projected:
        return hours
    found = [each for each in dossier.excursions if each.device_id in keys and span.holds(each.day)]
    others = usage.activity.excursion_hours if isinstance(usage.activity, AveragingEntry) else None
    if (found or others) and point.type == AveragedPoint.Type.BATCH_VENT:
        vented = [each for device in devices for each in _vented(point, Venting(device, span))]
        flowing = intervals.overlap(flowing, vented) or flowing
        hours.operating = intervals.length(flowing) / HOUR
    by_day: dict[date, float] = {
        each.day: intervals.length(intervals.overlap(flowing, [clock.seconds(Span(each.day, each.day))]))
        / HOUR
        for each in found
    }
    if others:
        for day in span.days():
            by_day[day] = by_day.get(day, 0) + others / usage.days_averaged
    hours.records += found
    for day, lost in sorted(by_day.items()):
        allowance = dossier.allowance(point, day)
        hours.excursion += lost * (100 - allowance.percent) / 100 if allowance else lost
        hours.records += [allowance] if allowance else []
    hours.excursion = min(hours.excursion, hours.operating)
    return hours


def _vented(point: AveragedPoint, venting: Venting) -> list[Interval]:
    """Other vents' batches would thin out this one's share. A recorded period names no vent, and counts."""
    own = [e.span for e in venting.episodes if not e.timing or e.timing.point.record == point.batch_vent]
    return intervals.overlap(venting.batch, own)
