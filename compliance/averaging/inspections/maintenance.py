"""§63.119(e)(3): the hours in which a vessel's device was down for planned routine maintenance."""

from collections.abc import Iterator
from datetime import date

from calculations import intervals
from calculations.figures import compare, written
from calculations.trace import Finding, Severity
from calculations.years import Span, common, long_date
from compliance.averaging.dossier import Dossier
from compliance.averaging.models import AveragedPoint, RoutineMaintenance

MOST_HOURS = 240
CITATION = "§63.119(e)(3)"


def hours_in(span: Span, *periods: RoutineMaintenance) -> float:
    """Periods that overlap count once."""
    if not periods:
        return 0
    zone = periods[0].place.zone
    start, end = (each.timestamp() for each in span.midnights(zone))
    return intervals.length(intervals.overlap([(start, end)], [each.seconds for each in periods])) / 3600


def excesses(dossier: Dossier, point: AveragedPoint, span: Span) -> Iterator[Finding]:
    """Each calendar year, §63.1311(o), in which maintenance on some days went past the limit."""
    periods = dossier.of(point, RoutineMaintenance)
    for number in range(span.start.year, span.end.year + 1):
        so_far = Span(date(number, 1, 1), min(date(number, 12, 31), span.end))
        hours = hours_in(so_far, *periods)
        if compare(hours, MOST_HOURS) > 0 and hours_in(common(so_far, span), *periods):
            message = (
                f"By {long_date(so_far.end)}, planned routine maintenance of the device of {point} had taken "
                f"{written(hours, [MOST_HOURS])} hours of the year, more than {MOST_HOURS}."
            )
            yield Finding("maintenance_hours", Severity.ERROR, message, CITATION)
