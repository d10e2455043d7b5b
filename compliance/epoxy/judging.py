"""An operating day by §63.526: over 24 hours at a liquid resin source, and by batch at a wet strength one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from django.db.models import prefetch_related_objects

from calculations import intervals
from calculations.averages import Average
from calculations.epoxy.monitors import Monitor, data_step
from calculations.epoxy.rolling import RollingAverages
from calculations.intervals import Interval
from calculations.trace import Step
from calculations.years import DAY
from compliance.control.models import ControlDevice, Parameter
from compliance.epoxy import levels
from compliance.epoxy.models import ExcursionAccount, ResinPoint
from compliance.monitoring.calculation_inputs import (
    Excuse,
    Judged,
    Monitored,
    OperatingDay,
)
from compliance.monitoring.models import DeviceDay
from compliance.monitoring.operating_days import OperatingDays, monitored_days
from compliance.monitoring.whole_batches import ends_in, overlong
from compliance.records import display
from compliance.requirements.model import State


def judge(day: OperatingDay, one: Monitored) -> Iterator[Judged]:
    parameter = one.parameter
    is_minimum = parameter.bound == Parameter.Bound.MINIMUM
    level = levels.held_to(parameter, one.levels)
    monitor = Monitor(one.minutes, one.values, one.outages, level, is_minimum, parameter.unit)
    operating = intervals.union([*day.batch, *day.continuous])
    whole = monitor.day(intervals.overlap(operating, [(0, day.length)]))
    by_batch = levels.is_by_batch(parameter, _resin(day))
    batches = list(_unit_operations(day, one, monitor)) if by_batch else []
    findings = list(overlong(day, batches, "§63.527(b)"))
    if by_batch and not intervals.overlap(day.continuous, [(0, day.length)]):
        whole = whole._replace(
            over="The day's data", value=None, level=None, past_level=False, data_only=True
        )
    judged = Judged(
        [whole, *batches],
        lambda: [
            *([] if whole.data_only else [monitor.average_step(whole, "§63.527(a)(1)")]),
            *(monitor.average_step(batch, "§63.527(b)") for batch in batches),
            data_step(whole),
        ],
        findings,
    )
    yield judged if by_batch or whole.past_level else _over_any_24_hours(judged, day, one, monitor)


def _resin(day: OperatingDay) -> str | None:
    source = day.device.source
    prefetch_related_objects([source], "compliance_bases")  # Once for all the days that are judged together.
    return next((basis.resin for basis in source.compliance_bases.all() if not basis.retired_at), None)


def _unit_operations(day: OperatingDay, one: Monitored, monitor: Monitor) -> Iterator[Average]:
    """Each batch's venting from one unit operation, against that operation's level."""
    clock, batches = (
        OperatingDays(day.device.source),
        defaultdict[tuple[str, int | None, int], list[Interval]](list),
    )
    for episode in day.episodes:
        if episode.timing and isinstance(point := episode.timing.point.record, ResinPoint):
            operation = point.unit_operation_on(
                max(episode.timing.days.start, day.device.source.records_start)
            )
            key = f"Batch {episode.batch} in {episode.timing.point.location}", operation
        elif episode.batch:
            key = f"Batch {episode.batch}", None
        else:
            began = clock.local(day.start + 60 * episode.span[0])
            key = f"Venting from {display.moment(began, clock.zone)}", None
        batches[*key, episode.use].append(episode.span)
    for (name, operation, _), spans in batches.items():
        if ends_in(day, spans):
            # A recorded period of venting may be from any unit operation.
            level = (
                levels.held_to(one.parameter, one.levels, operation)
                if operation
                else one.parameter.strictest(one.levels.values())
            )
            average = replace(monitor, level=level).average(name, intervals.overlap(spans, day.batch))
            yield average._replace(more={**average.more, "began": min(spans)[0]})


def _over_any_24_hours(daily: Judged, day: OperatingDay, one: Monitored, monitor: Monitor) -> Judged:
    """Add the worst 24 hours to a day whose own average is within the level."""
    clock, yesterday = OperatingDays(day.device.source), day.day - DAY
    then = {scope: level.value for scope, level in one.parameter.levels_on(yesterday).items()}
    before = replace(monitor, level=levels.held_to(one.parameter, then))
    rolling = RollingAverages(
        monitor,
        intervals.union([*day.batch, *day.continuous]),
        day.length,
        before if monitored_days(day.device).holds(yesterday) else None,
        (day.start - clock.start(yesterday)) / 60,
    )
    citation = "§63.526(b)(7)" if _resin(day) == "wsr" else "§63.526(a)"

    def ending(end: float) -> str:
        return display.moment(clock.local(day.start + 60 * end), clock.zone)

    def working() -> list[Step]:
        steps = list(daily.working())
        if shown := rolling.excursion or rolling.worst:
            steps.append(monitor.average_step(rolling.average(shown.end, ending(shown.end)), citation))
        return steps

    averages, findings = list(daily.averages), list(daily.findings)
    if window := rolling.excursion:
        averages.append(rolling.average(window.end, ending(window.end)))
    elif not intervals.overlap(averages[0].spans, one.unloaded) and (
        end := rolling.first_reaching(one.unloaded)
    ):
        # The day itself is loaded. This average awaits the day before, and so leaves the day undetermined.
        averages.append(rolling.average(end, ending(end))._replace(past_level=False))
    elif (window := rolling.doubtful) and not averages[0].insufficient_data:
        findings.append(rolling.doubt(window, ending(window.end), citation))
    return daily._replace(averages=averages, working=working, findings=findings)


def lacks_data(day: DeviceDay) -> bool:
    return any(result["insufficient_data"] for result in day.results)


def excuses(device: ControlDevice, excursions: Sequence[DeviceDay]) -> dict[date, Excuse]:
    """§63.526(c), as each day's account claims it."""
    days = {day.day: day for day in excursions}
    reason = "Its account excuses it as a startup, shutdown or malfunction, §63.526(c)."
    return {
        account.day: Excuse(State.DOES_NOT_APPLY, reason, evidence=[account])
        for account in ExcursionAccount.objects.filter(device=device, day__in=list(days))
        if account.excuses(only_past_levels=not lacks_data(days[account.day]))
    }
