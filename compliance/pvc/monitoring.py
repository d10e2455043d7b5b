"""When gas goes to a device, and what the shared monitoring needs to know of the subpart."""

from collections.abc import Iterator, Sequence

from compliance.control import feeds, regimes
from compliance.control.feeds import Feed, Point, Stream, Timing
from compliance.control.models import ControlDevice
from compliance.monitoring import procedures, reach
from compliance.monitoring.procedures import Citations, Procedure
from compliance.monitoring.whole_batches import LOOK_BACK_DAYS
from compliance.pvc import devices
from compliance.pvc.descriptions import vents_to
from compliance.pvc.judging import judge
from compliance.pvc.models import BlockElection, PvcEpisode, PvcVent
from compliance.records.rules import Rule


@feeds.provider(Rule.PVC)
def process_vents(devices: Sequence[ControlDevice]) -> Iterator[feeds.Routed]:
    return ((device.pk, feed) for device in devices for feed in _feeds(device))


def _feeds(device: ControlDevice) -> Iterator[Feed]:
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
        consequence="A deviation is a day with an average past its limit, or without its required data.",
        look_back_days=LOOK_BACK_DAYS,
    )
)
reach.follow(PvcVent, "device", "later_devices", "first_day", "last_day", "retired_at")
reach.follow(PvcEpisode, "name", "starts_after", "duration", "retired_at", reach=reach.of_its_recipe)
reach.follow(BlockElection, "first_day", "last_day", "retired_at", reach=reach.of_its_device)
