"""How an operating day is judged: by 3-hour blocks, or by batches' operating blocks, §63.11925(e)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db.models import prefetch_related_objects

from calculations import intervals
from calculations.averages import Average
from calculations.intervals import Interval
from calculations.pvc import blocks
from calculations.trace import Finding, Severity, Step
from compliance.monitoring.calculation_inputs import Judged, Monitored, OperatingDay
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.venting import Episode
from compliance.monitoring.whole_batches import ends_in, overlong

PERIODS = "15-minute periods"
BLIND = Finding(
    "monitor_out",
    Severity.WARNING,
    "Its monitor was out for all of the flow, so nothing shows that the limit was met.",
    "§63.11890(c)(2)",
)


def judge(day: OperatingDay, one: Monitored) -> Iterator[Judged]:
    """No upset is left out."""
    batches, today = _elected(day), [(0.0, day.length)]
    others = [episode for episode in day.episodes if episode.batch_key not in batches]
    for episode, flow in _by_limit(day, one, others, day.continuous):
        if flow := intervals.overlap(flow, today):
            yield _three_hour_blocks(day, one, flow, episode)
    spans = (episode.span for episodes in batches.values() for episode in episodes)
    if batches and (flow := intervals.overlap(intervals.overlap(spans, day.batch), today)):
        yield _operating_blocks(day, one, flow, batches)


def _elected(day: OperatingDay) -> dict[tuple[str, int], list[Episode]]:
    """The batches whose venting began under an election of operating blocks, and with no steady flow."""
    prefetch_related_objects([day.device], "block_elections")  # Once for all the days judged together.
    if not (
        elections := [election for election in day.device.block_elections.all() if not election.retired_at]
    ):
        return {}
    clock, batches = OperatingDays(day.device.source), defaultdict(list)
    for vented in (episode for episode in day.episodes if episode.batch):
        batches[vented.batch_key].append(vented)
    elected = {}
    for key, episodes in batches.items():
        began = min(episode.span[0] for episode in episodes)
        steady = any(start <= began < end for start, end in day.continuous)
        if not steady and any(
            election.days.holds(clock.day_containing(day.start + 60 * began)) for election in elections
        ):
            elected[key] = episodes
    return elected


def _by_limit(
    day: OperatingDay, one: Monitored, episodes: Sequence[Episode], steady: Sequence[Interval] = ()
) -> Iterator[tuple[str, list[Interval]]]:
    """The flow of each episode that has its own limit, §63.11935(d)(3); and then all the rest, unnamed."""
    names, spans = {"": ""}, defaultdict[str, list[Interval]](list)
    for episode in episodes:
        key = episode.name.casefold() if episode.name.casefold() in one.levels else ""
        names.setdefault(key, episode.name)
        spans[key].append(episode.span)
    rest = intervals.overlap(spans.pop("", []), day.batch)
    for key, own in spans.items():
        if flow := intervals.overlap(own, day.batch):
            yield names[key], flow
            steady = intervals.without(steady, flow)
    if rest := intervals.union([*rest, *steady]):
        yield "", rest


def _average(over: str, spans: list[Interval], level: float | None, block: Mapping[str, Any]) -> Average:
    return Average(
        over=over,
        spans=spans,
        value=block["average"],
        readings=block["readings"],
        level=level,
        past_level=block["past_limit"],
        needed=block["needed"],
        available=block["available"],
        counted_in=PERIODS,
        insufficient_data=bool(block["gaps"]),
        gaps=block["gaps"],
        more={"flow_minutes": [list(span) for span in spans]} if block["past_limit"] else {},
    )


def _working(one: Monitored, averages: list[Average], found: list[dict[str, Any]]) -> list[Step]:
    name, unit = one.parameter.name, one.parameter.unit
    return [
        blocks.block_step(
            f"{name}, {average.over}", block, [] if average.level is None else [average.level], unit
        )
        for average, block in zip(averages, found, strict=True)
    ]


def _three_hour_blocks(day: OperatingDay, one: Monitored, flow: list[Interval], episode: str) -> Judged:
    minimum, maximum = one.bounds(episode)
    found = blocks.blocks_of(
        flow=flow, outages=one.outages, times=one.minutes, values=one.values, minimum=minimum, maximum=maximum
    )
    monitored, zone, averages = intervals.without(flow, one.outages), day.device.place.zone, []
    for block in found:
        start = block["start"]
        end = day.length if start == (blocks.BLOCKS - 1) * blocks.BLOCK else start + blocks.BLOCK
        opens, closes = (datetime.fromtimestamp(day.start + 60 * minute, zone) for minute in (start, end))
        over = f"{opens:%H:%M} to {closes:%H:%M}" + (episode and f", {episode}")
        spans = [(max(a, start), min(b, end)) for a, b in monitored if a < end and start < b]
        averages.append(_average(over, spans, one.level(episode), block))
    return Judged(averages, lambda: _working(one, averages, found), [] if found else [BLIND])


def _operating_blocks(
    day: OperatingDay, one: Monitored, flow: list[Interval], batches: Mapping[tuple[str, int], list[Episode]]
) -> Judged:
    """A batch is averaged on the day it ends. Data not collected count on their own day, and once."""
    averages, found = [], []
    for (name, _), episodes in batches.items():
        planned = [episode.span for episode in episodes]
        for episode, own in _by_limit(day, one, episodes) if ends_in(day, planned) else ():
            monitored = intervals.without(own, one.outages)
            hours = blocks.hourly_averages(monitored=monitored, times=one.minutes, values=one.values)
            block = blocks.block_of(hours, *one.bounds(episode)) | _data(one, own) | {"gaps": []}
            over = f"Operating block of batch {name}" + (episode and f", {episode}")
            average = _average(over, monitored, one.level(episode), block)
            averages.append(average._replace(more={**average.more, "began": min(planned)[0]}))
            found.append(block)
    data = blocks.block_of([], None, None) | _data(one, flow)
    return Judged(
        [
            _average("The day's data", intervals.without(flow, one.outages), None, data)._replace(
                data_only=True
            ),
            *averages,
        ],
        lambda: _working(one, averages, found),
        [*overlong(day, averages, "§63.12005"), *([] if data["needed"] else [BLIND])],
    )


def _data(one: Monitored, flow: list[Interval]) -> dict[str, Any]:
    needed, recorded = blocks.data_needed(
        flow=flow, outages=one.outages, times=one.minutes, values=one.values
    )
    gaps = blocks.gaps_in(intervals.without(flow, one.outages), needed - recorded)
    return {"needed": len(needed), "available": len(recorded), "gaps": gaps}
