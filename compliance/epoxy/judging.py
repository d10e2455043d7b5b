"""An operating day by §63.526: over 24 hours at a liquid resin source, and by batch at a wet strength one."""

from collections import defaultdict
from collections.abc import Iterator

from django.db.models import prefetch_related_objects

from calculations import intervals
from calculations.averages import Average
from calculations.epoxy.excursions import Monitor, data_step
from calculations.intervals import Interval
from calculations.trace import Finding, Severity
from calculations.years import DAY
from compliance.control.feeds import fed_through
from compliance.control.models import Parameter
from compliance.epoxy.devices import SORBENT
from compliance.monitoring.models import ExcludedPeriod
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.procedures import Citations, Judged, Monitored, OperatingDay, Procedure, register
from compliance.monitoring.venting import overlapping
from compliance.records import display
from compliance.records.rules import Rule

LOOK_BACK_DAYS = 2


def judge(day: OperatingDay, one: Monitored) -> Iterator[Judged]:
    parameter = one.parameter
    is_minimum = parameter.bound == Parameter.Bound.MINIMUM
    monitor = Monitor(one.minutes, one.values, one.outages, one.level(), is_minimum, parameter.unit)
    operating = intervals.union([*day.batch, *day.continuous])
    whole = monitor.day(intervals.overlap(operating, [(0, day.length)]))
    by_batch = parameter.measures not in SORBENT and _resin(day) == "wsr"
    batches = list(_unit_operations(day, monitor)) if by_batch else []
    findings = list(_overlong(day, batches))
    if by_batch and not intervals.overlap(day.continuous, [(0, day.length)]):
        whole = whole._replace(
            over="The day's data", value=None, level=None, past_level=False, data_only=True
        )
    elif not whole.past_level:
        findings += _rolling(day, monitor, operating)
    yield Judged(
        [whole, *batches],
        lambda: [
            *([] if whole.data_only else [monitor.average_step(whole, "§63.527(a)(1)")]),
            *(monitor.average_step(each, "§63.527(b)") for each in batches),
            data_step(whole),
        ],
        findings,
    )


def _resin(day: OperatingDay) -> str | None:
    source = day.device.source
    prefetch_related_objects([source], "compliance_bases")  # Once for all the days that are judged together.
    return next((each.resin for each in source.compliance_bases.all() if not each.retired_at), None)


def _unit_operations(day: OperatingDay, monitor: Monitor) -> Iterator[Average]:
    """Each batch's venting from one unit operation, on the day in which it ends."""
    clock, batches = OperatingDays(day.device.source), defaultdict[str, list[Interval]](list)
    for each in day.episodes:
        if each.batch:
            name = (
                f"Batch {each.batch} in {each.timing.point.location}"
                if each.timing
                else f"Batch {each.batch}"
            )
        else:
            name = f"Venting from {display.moment(clock.local(day.start + 60 * each.span[0]), clock.zone)}"
        batches[name].append(each.span)
    for name, spans in batches.items():
        vented = intervals.overlap(spans, day.batch)
        if vented and _ends_in(day, spans, vented[-1][1]):
            average = monitor.average(name, vented)
            yield average._replace(more={**average.more, "began": min(spans)[0]})


def _ends_in(day: OperatingDay, planned: list[Interval], last_vented: float) -> bool:
    """A batch cut short by non-operation ends with its last venting: its planned day may have none."""
    if last_vented < (end := max(end for _, end in planned)):
        idle = ExcludedPeriod.objects.filter(
            device__in=fed_through(day.device), kind=ExcludedPeriod.Kind.NON_OPERATION
        )
        stops = [
            each.seconds for each in overlapping(idle, (day.start + 60 * last_vented, day.start + 60 * end))
        ]
        later = intervals.without(planned, [((a - day.start) / 60, (b - day.start) / 60) for a, b in stops])
        end = max([last_vented, *(end for _, end in later)])
    return 0 < end <= day.length


def _overlong(day: OperatingDay, batches: list[Average]) -> Iterator[Finding]:
    since = (OperatingDays(day.device.source).start(day.day - LOOK_BACK_DAYS * DAY) - day.start) / 60
    for each in batches:
        if each.more["began"] < since:
            message = f"{each.over} began over two days earlier; its average leaves out the time before that."
            yield Finding("long_batch", Severity.WARNING, message, "§63.527(b)")


def _rolling(day: OperatingDay, monitor: Monitor, operating: list[Interval]) -> Iterator[Finding]:
    worst = monitor.worst_24_hours(operating, day.length)
    if not worst or not monitor.passes(worst[1]):
        return
    clock = OperatingDays(day.device.source)
    yesterday = (clock.start(day.day - DAY) - day.start) / 60, 0
    if not monitor.average("", intervals.overlap(operating, [yesterday])).past_level:
        ending = display.moment(clock.local(day.start + 60 * worst[0]), clock.zone)
        yield monitor.rolling_finding(
            worst[1], ending, "§63.526(b)" if _resin(day) == "wsr" else "§63.526(a)"
        )


register(
    Procedure(
        Rule.W,
        judge,
        Citations(excursion="§63.526", report="§63.528(a)(1), (2)", pilot_flame="§63.526(a)(5), (b)(5)"),
        consequence="Each is a violation of the emission standard unless it is excused, §63.527(e).",
        look_back_days=LOOK_BACK_DAYS,
    )
)
