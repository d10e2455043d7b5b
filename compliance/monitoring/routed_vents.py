"""The operating days that are affected by a change to a batch vent that is routed to the device.

A routing that states no purpose is monitored only while its vent must be controlled.
"""

from collections.abc import Sequence
from datetime import date
from typing import Any

from calculations.jjj import process_changes
from calculations.years import DAY, Span
from compliance.batch_vents.models import BatchVent, Determination, Episode, SuspectedChange
from compliance.control.models import Combination
from compliance.monitoring import days
from compliance.monitoring.affected_days import EVERY_DAY, Target
from compliance.obligations.models import Obligation
from compliance.records.changes import Edit
from compliance.records.states import State


def _if_it_takes(target: Target, vent_id: int) -> Span | None:
    return EVERY_DAY if vent_id in target.vents_with_no_purpose else None


def of_episode(target: Target, episode: Episode, state: State) -> Span | None:
    is_routed = episode.pk in target.episodes or episode.recipe_id in target.recipes_routed_whole
    return EVERY_DAY if is_routed else None


def of_vent(target: Target, vent: BatchVent, state: State) -> Span | None:
    """A like vessel's steps leave by its only vent, so any of its vents bears on the others."""
    has_a_sibling = vent.unit_operation_id in target.operations_routed_whole
    return EVERY_DAY if has_a_sibling else _if_it_takes(target, vent.pk)


def of_determination(target: Target, determination: Determination, state: State) -> Span | None:
    """An operating day can start on the eve of its first day."""
    since = Span(date.fromisoformat(state["effective_on"]) - DAY, date.max)
    return since if _if_it_takes(target, determination.vent_id) else None


def of_its_vent(target: Target, record: SuspectedChange | Combination, state: State) -> Span | None:
    return _if_it_takes(target, record.vent_id)


def follow_notices_of_group_2(edits: Sequence[Edit], **signal: Any) -> None:
    """A vent keeps its Group 1 duties until the agency is told, which closes an obligation."""
    for edit in edits:
        notice = edit.record
        if not (
            isinstance(notice, Obligation) and notice.key.startswith(process_changes.Kind.GROUP_2_NOTICE)
        ):
            continue
        if edit.before and edit.touches("closed_on"):
            for device in days.current_devices(source=notice.source_id):
                if span := _if_it_takes(Target(device), int(notice.key.split(":")[1])):
                    days.request(device, [span])
