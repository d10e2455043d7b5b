"""When a source's emission points send gas to its devices."""

from collections.abc import Iterator, Sequence
from datetime import date

from calculations.days import Days
from calculations.epoxy.standards import Option
from calculations.years import Span
from compliance.control import gas_sources
from compliance.control.models import ControlDevice
from compliance.epoxy import demonstrations
from compliance.epoxy.models import Demonstration, ResinPoint
from compliance.epoxy.source_snapshot import SourceSnapshot
from compliance.monitoring import affected_days
from compliance.records.states import State


def emission_points(devices: Sequence[ControlDevice]) -> Iterator[gas_sources.Routed]:
    """Each day goes by the demonstration then in force, so that rerouting a vent leaves its past alone."""
    source = devices[0].source
    records = ResinPoint.everything.filter(source=source).in_bulk()
    for days, demonstration in demonstrations.effective_periods(source):
        for span, voluntary in _by_purpose(days, demonstration.snapshot):
            for routed in (point for point in demonstration.snapshot.points if point.device_id):
                point = gas_sources.Point(records[routed.id], routed.kind, routed.location)
                if routed.type != ResinPoint.Type.BATCH_VENT:
                    yield routed.device_id, gas_sources.Stream(point, span, voluntary=voluntary)
                for episode in routed.venting:
                    timed = episode.recipe, episode.name, episode.starts_after, episode.minutes
                    train = episode.vessel, episode.operation
                    yield routed.device_id, gas_sources.Timing(point, span, *timed, *train, voluntary)


def _by_purpose(days: Span, snapshot: SourceSnapshot) -> list[tuple[Span, bool]]:
    """A wet strength source under subpart H alone need control nothing until the amendments apply."""
    if (snapshot.resin, snapshot.option) != ("wsr", Option.SUBPART_H):
        return [(days, False)]
    limited = Days(Span(snapshot.amended_on, date.max))
    parts = (Days(days) - limited, True), (Days(days) & limited, False)
    return [(span, voluntary) for part, voluntary in parts for span in part.spans]


def from_its_day(target: affected_days.Target, demonstration: Demonstration, state: State) -> Span | None:
    """The days of a device that a new demonstration affects."""
    is_affected = demonstration.source_id == target.device.source_id
    return Span(demonstration.effective_on, date.max) if is_affected else None
