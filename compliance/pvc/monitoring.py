"""When gas goes to a device, and how its operating day is judged: by 3-hour blocks, §63.11925(e)(4)(ii)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from calculations import intervals
from calculations.averages import Average
from calculations.intervals import Interval
from calculations.pvc import blocks
from calculations.trace import Finding, Severity
from compliance.control import feeds, regimes
from compliance.control.feeds import Feed, Point, Stream, Timing
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring import procedures, reach
from compliance.monitoring.procedures import Citations, Judged, Monitored, OperatingDay, Procedure
from compliance.pvc import devices
from compliance.pvc.descriptions import vents_to
from compliance.pvc.models import PvcEpisode, PvcVent
from compliance.records.rules import Rule


@feeds.provider(Rule.PVC)
def process_vents(device: ControlDevice) -> Iterator[Feed]:
    vents = {each.pk: each for each in vents_to(device)}
    points = {
        key: Point(vent, vent.get_type_display(), vent.unit_operation.name) for key, vent in vents.items()
    }
    yield from (Stream(points[key], vent.days) for key, vent in vents.items() if vent.type != vent.Type.BATCH)
    for each in PvcEpisode.everything.filter(vent__in=vents):
        point, days = points[each.vent_id], vents[each.vent_id].days
        yield Timing(
            point, days, each.recipe_id, each.name, each.starts_after, each.duration, each.retired_at
        )


def judge(day: OperatingDay, one: Monitored) -> Iterator[Judged]:
    """An episode with its own limit has its own averages, §63.11935(d)(3). No upset is left out."""
    rest = intervals.union([*day.batch, *day.continuous])
    named = {each.name.casefold(): each.name for each in day.episodes if each.name}
    for key, name in named.items():
        spans = (each.span for each in day.episodes if each.name.casefold() == key)
        if key in one.levels and (flow := intervals.overlap(day.batch, spans)):
            yield _judged(day, one, flow, name)
            rest = intervals.without(rest, flow)
    others = (each.span for each in day.episodes if not each.name or each.name.casefold() not in one.levels)
    if rest := intervals.union([*rest, *intervals.overlap(day.batch, others)]):
        yield _judged(day, one, rest)


def _judged(day: OperatingDay, one: Monitored, flow: list[Interval], episode: str = "") -> Judged:
    level, zone = one.level(episode), day.device.place.zone
    minimum, maximum = (level, None) if one.parameter.bound == Parameter.Bound.MINIMUM else (None, level)
    found = blocks.blocks_of(
        flow=flow, outages=one.outages, times=one.minutes, values=one.values, minimum=minimum, maximum=maximum
    )
    monitored = intervals.without(flow, one.outages)

    def average(block: Mapping[str, Any]) -> Average:
        start = block["start"]
        end = day.length if start == (blocks.BLOCKS - 1) * blocks.BLOCK else start + blocks.BLOCK
        opens, closes = (datetime.fromtimestamp(day.start + 60 * each, zone) for each in (start, end))
        spans = [(max(a, start), min(b, end)) for a, b in monitored if a < end and start < b]
        return Average(
            over=f"{opens:%H:%M} to {closes:%H:%M}" + (episode and f", {episode}"),
            spans=spans,
            value=block["average"],
            readings=block["readings"],
            level=level,
            past_level=block["past_limit"],
            needed=block["needed"],
            available=block["available"],
            counted_in="15-minute periods",
            insufficient_data=bool(block["gaps"]),
            gaps=block["gaps"],
            more={"flow_minutes": [list(each) for each in spans]} if block["past_limit"] else {},
        )

    averages = [average(each) for each in found]
    limits, name = [] if level is None else [level], one.parameter.name
    message = "Its monitor was out for all of the flow, so nothing shows that the limit was met."
    blind = Finding("monitor_out", Severity.WARNING, message, "§63.11890(c)(2)")
    return Judged(
        averages,
        lambda: [
            replace(step, title=f"{name}, {each.over}")
            for step, each in zip(
                blocks.block_steps(found, limits, one.parameter.unit), averages, strict=True
            )
        ],
        [] if found else [blind],
    )


regimes.register(devices.REGIME)
procedures.register(
    Procedure(
        Rule.PVC,
        judge,
        Citations(
            excursion="§63.11890(d)",
            report="§63.11985(b)(4)(i)",
            bypass="§63.11985(b)(9)",
            seals="§63.11930(c)(2)",
            regeneration="§63.11940(d)",
        ),
        excursion="deviation",
        consequence="Each is a day with a 3-hour block past its limit, or with required data not collected.",
    )
)
reach.follow(PvcVent, "device", "later_devices", "first_day", "last_day", "retired_at")
reach.follow(PvcEpisode, "name", "starts_after", "duration", "retired_at", reach=reach.of_its_recipe)
