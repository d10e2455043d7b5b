"""The episodes that go through each batch vent, on the days when they do."""

from collections import defaultdict
from collections.abc import Collection
from copy import copy
from typing import NamedTuple

from calculations.years import Span
from compliance.production.steps import in_trains
from compliance.pvc import service
from compliance.pvc.models import PvcEpisode, PvcVent
from compliance.records.dates.days import Shelf, set_values

TIMING = ("starts_after", "duration")


class Vented(NamedTuple):
    days: Span
    episode: PvcEpisode
    """With its timing of those days."""
    vessel_id: int
    """Where its batches start."""


def by_vent(vents: Collection[PvcVent]) -> dict[int, list[Vented]]:
    found = defaultdict(list)
    trains = in_trains(PvcEpisode, {vent.unit_operation_id for vent in vents})
    for days, run, step in (venting for own in trains.values() for venting in own):
        found[step.vent_id].append(Vented(days, step, run.vessel.pk))
    vessels = {vent.pk: vent.unit_operation_id for vent in vents}
    for episode in PvcEpisode.everything.filter(service.NOT_VOID, vent__in=vents).exclude(recipe__in=trains):
        for days, values in service.spans(episode, *TIMING):
            then = set_values(copy(episode), values, Shelf())
            found[episode.vent_id].append(Vented(days, then, vessels[episode.vent_id]))
    return found
