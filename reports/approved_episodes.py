"""Entering an approved request on its episode, where the determination reads it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from compliance.batch_vents.models import Episode
from compliance.plant.idling import unless_idle
from compliance.records.changes import Change, Edit, Rejected, change, edited
from compliance.records.current import current
from compliance.tenancy.roles import Actor
from reports.models import ApprovalRequest

FROM_A_REQUEST = "Request in a Precompliance Report: "
"""It opens an approval that was entered here. One that a user typed is never replaced."""


def follow_the_answers(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    keys = {request.episode_id for request in edited(edits, ApprovalRequest)}
    for edit in edits:
        if isinstance(edit.record, ApprovalRequest) and edit.before and edit.before["episode"]:
            keys.add(edit.before["episode"]["id"])
    if not change.carried_over:
        _enter(change.actor, filter(None, keys))


@unless_idle
def follow_the_clock(**signal: Any) -> None:
    """A request that gets no answer is deemed approved."""
    unanswered = ApprovalRequest.objects.filter(decision="", episode__isnull=False).exclude(report_key="")
    _enter(Actor.system(), unanswered.values_list("episode", flat=True))


def _enter(actor: Actor, keys: Iterable[int]) -> None:
    if not (chosen := list(keys)):
        return
    for episode in current(Episode, pk__in=chosen, ground=Episode.Ground.APPROVAL):
        is_typed = episode.approval and not episode.approval.startswith(FROM_A_REQUEST)
        if not is_typed and (approval := _approval_of(episode)) != episode.approval:
            episode.approval = approval
            # The answer is recorded even if the episode cannot be saved. Its requirement goes by the request.
            with suppress(Rejected), change(actor, reason="The agency's answer", corrects=True) as edits:
                edits.save(episode)


def _approval_of(episode: Episode) -> str:
    for request in ApprovalRequest.objects.filter(episode=episode).order_by("pk"):
        if request.is_approved:
            return ", ".join(filter(None, (FROM_A_REQUEST + request.state, request.reference)))[:300]
    return ""
