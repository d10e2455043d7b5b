"""Judging an operating day by its daily averages, or by a storage vessel's fillings, §63.1334(f)."""

from collections.abc import Iterator

from calculations import intervals
from calculations.averages import Clock
from calculations.figures import written
from calculations.intervals import Interval
from calculations.jjj.excursions import Day
from calculations.jjj.fillings import Filling
from calculations.part65 import excursions
from calculations.trace import Finding, Severity
from calculations.years import long_date
from compliance.control.models import Parameter
from compliance.monitoring.calculation_inputs import Judged, Monitored, OperatingDay
from compliance.monitoring.features import (
    DailyAverages,
)
from compliance.monitoring.judging import UPSET
from compliance.monitoring.models.logs import lasting

KEPT_TO_THE_LIMIT = "The readings of a start-up, shutdown or malfunction kept to the operating limit."


def _average(
    day: OperatingDay, one: Monitored, clock: Clock, episode: str = "", *, continuous: bool = False
) -> Day:
    parameter, cites = one.parameter, day.device.regulation[DailyAverages].cites
    compressed = continuous and parameter.is_compressed_on(day.day)
    return Day(
        clock,
        one.minutes,
        one.values,
        continuous,
        *one.bounds(episode),
        parameter.unit,
        episode,
        compressed,
        cites=cites,
    )


def _batch_cycles(day: OperatingDay, one: Monitored) -> Judged:
    """An episode with a level of its own has its own average. The data are counted over all of them."""
    own = {episode.name.casefold(): episode.name for episode in day.episodes if episode.name}
    own = {key: name for key, name in own.items() if key in one.levels}
    vented = {
        name: intervals.overlap(
            day.batch, (episode.span for episode in day.episodes if episode.name.casefold() == key)
        )
        for key, name in own.items()
    }
    episodes = [
        _average(day, one, day.clock(spans, one.outages, day.upsets), name)
        for name, spans in vented.items()
        if spans
    ]
    others = (episode.span for episode in day.episodes if episode.name.casefold() not in own)
    rest = intervals.overlap(day.batch, others) if own else day.batch
    left_out = [*day.upsets, *intervals.without(day.batch, rest)] if own else day.upsets
    whole = _average(day, one, day.clock(day.batch, one.outages, left_out))
    return Judged(
        [whole.summary()._replace(data_only=not rest), *(episode.summary() for episode in episodes)],
        lambda: [step for average in (whole, *episodes) for step in average.result().trace],
        list(dict.fromkeys(_during_upsets(day, one, {"": rest, **vented}))) if day.upsets else (),
    )


def _during_upsets(day: OperatingDay, one: Monitored, vented: dict[str, list[Interval]]) -> Iterator[Finding]:
    """The rule takes an upset's readings out of the average, but its limits apply at all times.

    `vented` is by the episode whose operating limit applies. The findings are public, and name none.
    """
    rule = day.device.regulation[DailyAverages]
    for episode, spans in vented.items():
        clock = day.clock(intervals.overlap(spans, day.upsets), one.outages)
        if (level := one.level(episode)) is None or not clock.monitored:
            continue
        upset = _average(day, one, clock, episode)
        if upset.average is None:
            if not upset.available:
                message = "No reading is on record for venting during a start-up, shutdown or malfunction."
                yield Finding(UPSET, Severity.WARNING, message, rule.at_all_times)
        elif upset.past_level:
            whole = _average(day, one, day.clock(spans, one.outages), episode)
            yield _past_the_limit(rule, one.parameter, level, upset, whole)
        else:
            yield Finding(UPSET, Severity.NOTE, KEPT_TO_THE_LIMIT, rule.at_all_times)


def _past_the_limit(
    rule: DailyAverages, parameter: Parameter, level: float, upset: Day, whole: Day
) -> Finding:
    """An operating limit binds a day's average, §63.1324(a)(2), and no shorter one."""

    def average(of: Day) -> str:
        assert of.average is not None
        return f"{written(of.average, [level], digits=5)} {parameter.unit}".strip()

    side = "below" if parameter.bound == Parameter.Bound.MINIMUM else "above"
    limit = f"{parameter.bound} {level:,.10g} {parameter.unit}".strip()
    found = (
        f"In {lasting(intervals.length(upset.clock.monitored))} of venting during a start-up, shutdown or "
        f"malfunction, the readings averaged {average(upset)}, {side} the {limit}. They are left out of the "
        f"daily average. With them it would be {average(whole)}"
    )
    if whole.past_level:
        message = f"{found}, so they are a failure to report under {rule.failure_records}(ii)."
        return Finding(UPSET, Severity.ERROR, message, rule.at_all_times)
    message = f"{found}, which keeps to the limit, {rule.operating_limit}."
    return Finding(UPSET, Severity.NOTE, message, rule.at_all_times)


def _fillings(day: OperatingDay, one: Monitored) -> Iterator[Filling]:
    """The fillings of storage vessels that end in the day."""
    for span in dict.fromkeys(episode.span for episode in day.episodes if 0 < episode.span[1] <= day.length):
        started = day.local(span[0])
        yield Filling(
            f"Filling from {long_date(started.date())}, {started:%H:%M}",
            span,
            day.device.filling_interval,
            one.minutes,
            one.values,
            one.outages,
            *one.bounds(),
            one.parameter.unit,
        )


def judge(day: OperatingDay, one: Monitored) -> Iterator[Judged]:
    """A device that takes both batch vents and a stream is judged both ways."""
    if day.by_fillings:
        if fillings := list(_fillings(day, one)):
            cites, averages = day.device.regulation[DailyAverages].cites, [own.summary() for own in fillings]
            yield Judged(averages, lambda: [filling.step(cites) for filling in fillings])
    elif day.batch:
        yield _batch_cycles(day, one)
    if day.continuous and not day.by_fillings:  # Fillings look back to days that may have had a stream.
        stream = _average(day, one, day.clock(day.continuous, one.outages), continuous=True)
        yield Judged([stream.summary()], lambda: stream.result().trace)


def judge_stream_without_upsets(day: OperatingDay, one: Monitored) -> Iterator[Judged]:
    """§65.156(d)(1) has only streams, and leaves an upset's readings out of their averages."""
    clock = day.clock(day.continuous, one.outages, day.upsets)
    stream = excursions.Day(clock, one.minutes, one.values, True, *one.bounds(), one.parameter.unit)
    yield Judged([stream.summary()], stream.working)
