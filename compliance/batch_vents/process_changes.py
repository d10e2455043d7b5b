"""Trying a process change and applying it, §63.1323(i). Both make the same edits, under the same checks."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from django.utils import timezone

from calculations.years import DAY, Span, long_date
from compliance.batch_vents import amendments, determinations, limitations, outcomes, proposals
from compliance.batch_vents.calculation_inputs import Description, describe
from compliance.batch_vents.models import BatchVent, Determination, ProcessChange, SuspectedChange
from compliance.batch_vents.models.vents import vents_of
from compliance.batch_vents.outcomes import Effect, Outcome
from compliance.batch_vents.timelines import timelines
from compliance.jobs import queue
from compliance.plant.models import Source
from compliance.records.changes import Change, Rejected, Stale, rehearsal, reject
from compliance.records.current import current
from compliance.records.previews import run_preview
from compliance.records.query_cache import shared
from compliance.tenancy.roles import Actor


class Trial(NamedTuple):
    """The moment in which a process change's edits are made, before they are undone."""

    process_change: ProcessChange
    descriptions: dict[int, Description]
    """Of the vents that it bears on."""


class Unseen(Stale):
    """What a process change would do is no longer what the user was shown."""

    def __init__(self, process_change: ProcessChange) -> None:
        super().__init__(process_change, process_change.version)
        self.args = (f"What “{process_change}” would do has changed since you saw it. Nothing was applied.",)


def outcome_of(process_change: ProcessChange, look: Callable[[Trial], None] = lambda trial: None) -> Outcome:
    """What it does, or would do if applied now. Trying stores nothing; `look` sees the changed records."""
    if process_change.applied_at:
        return _outcome_of_applied(process_change)
    return run_preview(partial(_outcome_of_trial, process_change, look))


def _outcome_of_trial(process_change: ProcessChange, look: Callable[[Trial], None]) -> Outcome:
    day = process_change.starts_on
    try:
        with rehearsal():
            made = proposals.carry_out(Change(Actor.system()), process_change)
            suspected = process_change.suspected_changes.filter(retired_at=None)
            suspected_at = set(suspected.values_list("vent", flat=True))
            reached = {vent.pk for vent in determinations.vents_reached_by(made)}
            vents = _in_service(process_change, suspected_at | reached)
            before, after = describe(vents, day - DAY), describe(vents, day)
            outcome = Outcome(starts_on=day, steps=list(amendments.edits_in_words(process_change)))
            look(Trial(process_change, after))
    except Rejected as rejected:
        return Outcome(obstacles=[f"{problem.row}: {problem.message}" for problem in rejected.problems])

    vents = current(BatchVent, pk__in=after)
    without, adopted = describe(vents, day), limitations.adopted(vents)
    for key, timeline in timelines(vents).items():
        if without[key].digest == after[key].digest and key not in suspected_at:
            continue
        old, new, vent = before[key].calculate().outputs, after[key].calculate(), timeline.vent
        if not old["complete"] and (earlier := determinations.last_complete(timeline.history, day - DAY)):
            old = earlier.outputs
        gaps = [finding for finding in new.findings if finding.key == "incomplete"]
        outcome.obstacles += [f"{vent} would be incomplete. {gap}" for gap in gaps]
        if not old["complete"]:
            outcome.obstacles.append(f"{vent} has no determination to change. Finish describing it first.")
        outcome.effects.append(outcomes.effect_on(timeline, adopted[key], old, new.outputs, day))
    return outcome


def _in_service(process_change: ProcessChange, keys: set[int]) -> list[BatchVent]:
    """A vent that starts up later is added with the change already made."""
    days = process_change.starts_on - DAY, process_change.starts_on
    vents = current(BatchVent, pk__in=keys)
    return [vent for vent in vents if all(vent.in_service_during(Span(day, day)) for day in days)]


def _outcome_of_applied(process_change: ProcessChange) -> Outcome:
    if process_change.retired_at:
        return Outcome(starts_on=process_change.starts_on)
    vents = current(BatchVent)
    return Outcome(
        starts_on=process_change.starts_on,
        steps=list(amendments.edits_in_words(process_change)),
        effects=outcomes.applied_effects(_applied(), vents)[process_change],
        recalculating=bool(queue.unfinished(vents)),
    )


def apply(edits: Change, process_change: ProcessChange, *, seen: str = "") -> None:
    """Make the proposed edits, in force from start-up. `seen` is the digest of the outcome that was shown."""
    stored = ProcessChange.everything.get(pk=process_change.pk)
    if stored.applied_at:
        raise reject(process_change, "This process change has already been applied.")
    if stored.version != process_change.version:
        raise Stale(stored, process_change.version)
    outcome = outcome_of(process_change)
    if seen and seen != outcome.digest:
        raise Unseen(process_change)
    if outcome.obstacles:
        raise reject(process_change, " ".join(outcome.obstacles))
    if not (outcome.steps or outcome.effects):
        raise reject(process_change, "Propose at least one edit first.")
    proposals.carry_out(edits, process_change)
    for vent in current(BatchVent, pk__in=[effect.vent_id for effect in outcome.effects], confirmed=False):
        determinations.confirm(edits, vent)
    process_change.applied_at, process_change.outcome = timezone.now(), outcome.model_dump(mode="json")
    edits.save(process_change, action="applied")


def start_from(edits: Change, suspected_change: SuspectedChange) -> ProcessChange:
    """Draft the process change that would account for a suspected one."""
    if suspected_change.process_change or suspected_change.dismissal:
        raise reject(suspected_change, "This suspected process change has already been answered.")
    suspected_change.process_change = edits.save(
        ProcessChange(
            source=suspected_change.vent.source,
            name=f"Change at {suspected_change.vent}"[:100]
            + f" on {long_date(suspected_change.first_day)} (no. {suspected_change.pk})",
            description=f"{suspected_change.name}.",
            starts_on=suspected_change.first_day,
        )
    )
    edits.save(suspected_change)
    return suspected_change.process_change


def _applied() -> list[ProcessChange]:
    return list(ProcessChange.objects.exclude(applied_at=None).order_by("starts_on", "pk"))


@shared
def applied_at(source: Source) -> list[tuple[ProcessChange, Effect]]:
    """Every effect on a source's vents. A shared mixture can bring one from another source's change."""
    if not (applied := _applied()):
        return []
    effects = outcomes.applied_effects(applied, vents_of(source))
    return [(process_change, effect) for process_change in applied for effect in effects[process_change]]


def additions(source: Source) -> Iterator[tuple[BatchVent, Determination | None]]:
    """The vents added since the source's records start, each with its determination at start-up."""
    added = [vent for vent in vents_of(source) if vent.first_day > source.records_start]
    histories = determinations.histories(added)
    return ((vent, determinations.in_force(histories[vent.pk], vent.first_day)) for vent in added)
