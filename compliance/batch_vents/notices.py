"""The notices that vents give rise to: a changed group, and a limitation nearly or wholly used."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from calculations.figures import compare
from calculations.years import DAY, long_date
from compliance.batch_vents import determinations
from compliance.batch_vents.findings import WARNING_SHARE
from compliance.batch_vents.models import BatchVent, Determination, Limitation
from compliance.batch_vents.status import vent_statuses
from compliance.jobs import queue
from compliance.obligations import notices
from compliance.plant.idling import unless_idle
from compliance.production import trains
from compliance.production.models import Batch, BatchCount, OpeningMass, Recipe, RecipeEquipment
from compliance.records.changes import Change, Edit, change, edited
from compliance.records.current import current
from compliance.requirements.model import State
from compliance.results.stored import Revision
from compliance.tenancy.roles import Actor


def announce_groups(change: Change, revisions: Sequence[Revision[Determination]], **signal: Any) -> None:
    """An upgrade announces its own corrections."""
    for revision in revisions:
        vent = revision.subject
        if not vent.confirmed or vent.retired_at or revision.by_upgrade:
            continue
        for day, old, new in _regroupings(revision):
            key = f"group:{new.pk}" if new in revision.made else f"group:{new.pk}:{old.pk}"
            name = f"{vent} is {new.status} from {long_date(day)}"
            body = f"It was {old.status}. {_cause(revision, day, old, new)}"
            notices.post(change, key, vent.source, name, body, vent)


def _regroupings(revision: Revision[Determination]) -> Iterator[tuple[date, Determination, Determination]]:
    """The first day of each run of days whose group is no longer what it was, with both determinations."""
    last = None
    for day in sorted({determination.effective_on for determination in (*revision.before, *revision.after)}):
        old = determinations.last_complete(revision.before, day)
        new = determinations.in_force(revision.after, day)
        if old and new and new.complete:
            if old.group != new.group and (old.group, new.group) != last:
                yield day, old, new
            last = old.group, new.group


def _cause(revision: Revision[Determination], day: date, old: Determination, new: Determination) -> str:
    """A change at the plant leaves the day before it with another group. A correction does not."""
    eve = determinations.last_complete(revision.after, day - DAY)
    if eve and eve.group != new.group:
        if new.process_change:
            return f"The cause is the process change “{new.process_change}”."
        return "No process change is on record for this."
    if old.process_change and old.effective_on == day and new.effective_on < day:
        return f"The process change “{old.process_change}” no longer changes it on that day."
    return "The records were corrected. A correction is no process change, and gives no time to comply."


def queue_mass_check(edits: Sequence[Edit], **signal: Any) -> None:
    charging = (Batch, BatchCount, OpeningMass, Recipe)
    operations = {edit.record.unit_operation_id for edit in edits if isinstance(edit.record, charging)}
    recipes = {
        edit.record.recipe_id
        for edit in edits
        if isinstance(edit.record, (Batch, BatchCount, RecipeEquipment))
    }
    if recipes := recipes | {recipe.pk for recipe in edited(edits, Recipe)}:
        operations |= trains.operations_of(recipes)
    operations |= {limitation.vent.unit_operation_id for limitation in edited(edits, Limitation)}
    for vent in _limited(unit_operation__in=operations) if operations else ():
        if not queue.waiting(check_mass, vent):
            queue.enqueue(check_mass, vent, f"Check the mass input of {vent}", vent=vent.pk)


def _limited(**filters: Any) -> list[BatchVent]:
    return current(BatchVent, pk__in=Limitation.objects.values("vent"), **filters)


def check_mass(*, vent: int) -> None:
    _announce_mass(_limited(id=vent))


@unless_idle
def check_all_masses(**signal: Any) -> None:
    """A count is spread over its days, so the mass can grow with no edit."""
    _announce_mass(_limited())


def _announce_mass(vents: list[BatchVent]) -> None:
    with change(Actor.system()) as edits:
        for status in vent_statuses(vents):
            # A late entry can still take last year over its limitation.
            for year, shares in ((status.mass_input, (1, WARNING_SHARE)), (status.last_year, (1,))):
                if not year or year.state is State.DOES_NOT_APPLY:
                    continue
                if share := next((share for share in shares if compare(year.usage.share, share) >= 0), None):
                    key = f"mass:{year.limitation.pk}:{year.usage.year.start}:{share:.0%}"
                    name = f"{status.vent} has reached {share:.0%} of its mass input limitation"
                    body = f"In the operating year {year.usage.year}, {year.in_words}."
                    notices.post(edits, key, status.vent.source, name, body, status.vent)
