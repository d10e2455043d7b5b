"""For the rules that average over a whole batch, which belongs to the day on which it ends."""

from collections.abc import Iterable, Iterator

from calculations import intervals
from calculations.averages import Average
from calculations.intervals import Interval
from calculations.trace import Finding, Severity
from calculations.years import DAY
from compliance.control.gas_sources import fed_through
from compliance.monitoring.calculation_inputs import OperatingDay
from compliance.monitoring.models import ExcludedPeriod
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.venting import overlapping

LOOK_BACK_DAYS = 2


def ends_in(day: OperatingDay, planned: list[Interval]) -> bool:
    """A batch cut short by non-operation ends with its last venting: its planned day may have none."""
    if not (vented := intervals.overlap(planned, day.batch)):
        return False
    if (last_vented := vented[-1][1]) < (end := max(end for _, end in planned)):
        idle = ExcludedPeriod.objects.filter(
            device__in=fed_through(day.device), kind=ExcludedPeriod.Kind.NON_OPERATION
        )
        stops = [
            period.seconds
            for period in overlapping(idle, (day.start + 60 * last_vented, day.start + 60 * end))
        ]
        later = intervals.without(planned, [((a - day.start) / 60, (b - day.start) / 60) for a, b in stops])
        end = max([last_vented, *(end for _, end in later)])
    return 0 < end <= day.length


def overlong(day: OperatingDay, batches: Iterable[Average], citation: str) -> Iterator[Finding]:
    """Each average has the minute at which its batch's venting "began"."""
    since = (OperatingDays(day.device.source).start(day.day - LOOK_BACK_DAYS * DAY) - day.start) / 60
    for average in batches:
        if average.more["began"] < since:
            message = (
                f"{average.over} began over two days earlier; its average leaves out the time before that."
            )
            yield Finding("long_batch", Severity.WARNING, message, citation)
