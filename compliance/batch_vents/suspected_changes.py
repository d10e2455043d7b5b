"""Noticing a process change that nobody recorded, §63.1323(i)(1).

An open suspected change stands for as long as the records show its cause. An answered one is kept as it is.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from calculations.figures import compare
from calculations.years import DAY, Span, long_date
from compliance.batch_vents import determinations, limitations
from compliance.batch_vents.models import BatchVent, Determination, Limitation, ProcessChange, SuspectedChange
from compliance.batch_vents.models.vents import status_of
from compliance.batch_vents.timelines import Shift, Timeline, timelines
from compliance.jobs import queue
from compliance.production import batch_log
from compliance.production.models import Batch, BatchCount, Recipe, RecipeEquipment
from compliance.production.models.recipes import reaching
from compliance.production.trains import Trains
from compliance.records.changes import Change, Edit, change, edited
from compliance.records.current import current
from compliance.records.dates import steps
from compliance.records.dates.days import Day, Shelf
from compliance.records.kinds import kind_of
from compliance.results.stored import Revision
from compliance.tenancy.roles import Actor


class Sign(NamedTuple):
    name: str
    citation: str


class Departure(NamedTuple):
    """Days on which making a recipe would go beyond the determination."""

    days: Span
    sign: Sign
    determination: Determination


def departure(recipe: dict[str, Any], determination: Determination) -> Sign | None:
    """How making a recipe goes beyond what a determination assumed, if it does."""
    outputs, changes = determination.outputs, f"{determination.vent.cites.determination}(i)(1)"
    if "exemption" in outputs:
        return None
    used = [determined for determined in outputs["recipes"] if determined["batches_per_year"] is not None]
    citation = f"{changes}(iii)"
    if outputs["determination_basis"] == BatchVent.DeterminationBasis.EXPECTED_MIX:
        used = [
            determined
            for determined in used
            if determined["product_id"] == recipe["product_id"] and determined["batches_per_year"]
        ]
        citation = f"{changes}(ii)(B)"
    if not used:
        return Sign(f"{recipe['product']} is outside the expected mix", f"{changes}(ii)(A)")
    if compare(recipe["hap_charged_kg"], used[0]["hap_charged_kg"]) > 0:
        return Sign(f"{recipe['name']} charges more HAP than the recipe in the determination", citation)
    return None


def queue_screening(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    if not change.checked:
        return  # Values that were accepted have only moved, as in an upgrade.
    since: dict[int, date] = {}
    for operation, day in _unit_operations_reached(edits):
        since[operation] = min(day, since.get(operation, day))
    for vent in current(BatchVent, unit_operation__in=since) if since else ():
        first = since[vent.unit_operation_id].isoformat()
        if all(first < job["since"] for job in queue.waiting(screen_log, vent)):
            queue.enqueue(screen_log, vent, f"Check the batch log against {vent}", vent=vent.pk, since=first)


def _unit_operations_reached(edits: Sequence[Edit]) -> Iterator[tuple[int, date]]:
    """By edits that may bring no new determination, each with the first day of its log that they bear on."""
    logged: dict[int, date] = {}
    entries: list[Batch | BatchCount] = [*edited(edits, Batch), *edited(edits, BatchCount)]
    for entry in entries:
        yield entry.unit_operation_id, entry.span.start
        logged[entry.recipe_id] = min(entry.span.start, logged.get(entry.recipe_id, date.max))
    logged |= {member.recipe_id: date.min for member in edited(edits, RecipeEquipment)}
    yield from ((limitation.vent.unit_operation_id, date.max) for limitation in edited(edits, Limitation))
    for edit in (edit for edit in edits if edit.before):
        record = edit.record
        if isinstance(record, Recipe) and (
            not record.in_production or "in_production" in record.dated_values
        ):
            yield record.unit_operation_id, date.min
            logged[record.pk] = date.min
        if isinstance(record, BatchVent) and edit.touches("confirmed", "shut_down_on"):
            yield record.unit_operation_id, date.min
    members = RecipeEquipment.everything.filter(recipe__in=logged) if logged else ()
    yield from ((member.equipment_id, logged[member.recipe_id]) for member in members)


def screen_log(jobs: Sequence[dict[str, Any]]) -> None:
    since = {job["vent"]: date.fromisoformat(job["since"]) for job in jobs}
    with change(Actor.system()) as edits:
        _screen(edits, since)


def follow_the_determinations(
    change: Change, revisions: Sequence[Revision[Determination]], **signal: Any
) -> None:
    since = {
        vent.pk: min(determination.effective_on for determination in {*before} ^ {*after})
        for vent, before, after, _ in revisions
    }
    _screen(change, since)


def reopen_on_withdrawal(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    """A suspected change is open again once the process change that was to account for it is withdrawn."""
    if withdrawn := [
        process_change for process_change in edited(edits, ProcessChange) if process_change.retired_at
    ]:
        for suspected_change in current(SuspectedChange, process_change__in=withdrawn):
            suspected_change.process_change = None
            change.save(suspected_change)


def _screen(edits: Change, since: Mapping[int, date]) -> None:
    """Bring some vents' suspected changes into line with their determinations and, from a day on, logs."""
    if not (vents := current(BatchVent, pk__in=since, confirmed=True)):
        return
    own, adopted = timelines(vents), limitations.adopted(vents)
    for vent in vents:
        _screen_edits(edits, own[vent.pk], adopted[vent.pk])
    _screen_logs(edits, list(own.values()), since)
    for timeline in own.values():
        _point_at_those_in_force(edits, timeline)


def _screen_edits(edits: Change, timeline: Timeline, adopted: Sequence[Limitation]) -> None:
    """One suspected change for each day on which an edit did what only a process change should."""
    unfounded = [
        suspected for suspected in timeline.suspected_changes if suspected.is_open and not suspected.recipe_id
    ]
    for shift in timeline.shifts:
        if shift.process_change or shift.after.process_change_id or shift.by_amendment:
            continue
        earlier = timeline.suspected_edits(shift.day)
        dismissed = {suspected_change.citation for suspected_change in earlier if suspected_change.dismissal}
        sign = next(_signs(shift, timeline, adopted), None)
        if sign is None or sign.citation in dismissed:
            continue
        if suspected_change := next((suspected for suspected in earlier if suspected.is_open), None):
            unfounded.remove(suspected_change)
        else:
            explanation = (
                f"An edit that took effect on {long_date(shift.day)} did this, and no process change is on "
                "record."
            )
            suspected_change = SuspectedChange(
                vent=timeline.vent, first_day=shift.day, last_day=shift.day, explanation=explanation
            )
        _save(edits, suspected_change, sign, shift.before)
    edits.retire_all(unfounded)


def _signs(shift: Shift, timeline: Timeline, adopted: Sequence[Limitation]) -> Iterator[Sign]:
    """The gravest first."""
    vent, old, new = timeline.vent, shift.before.outputs, shift.after.outputs
    before, after = status_of(old), status_of(new)
    citation = f"{vent.cites.determination}(i)(3)"
    if before.group != after.group:
        yield Sign(f"{vent} went from {shift.before.status} to {shift.after.status}", citation)
    if after.group != 2:
        return
    if before.below_minimum_level != after.below_minimum_level:
        threshold_kg = shift.after.thresholds.group_kg
        yield Sign(f"The annual emissions of {vent} crossed {threshold_kg:,} kg/yr", f"{citation}(ii)")
    limitation = limitations.in_force(timeline.applicable(adopted), shift.day - DAY)
    if limitation and limitations.excess(limitation, new) and not limitations.excess(limitation, old):
        yield Sign(f"The limitation of {vent} has to decrease", f"{citation}(iii)")
    for recipe in new["recipes"]:
        if recipe["batches_per_year"] and (sign := departure(recipe, shift.before)):
            yield sign


def _screen_logs(edits: Change, own: Sequence[Timeline], since: Mapping[int, date]) -> None:
    recipes, shelf = defaultdict(list), Shelf()
    operations = {timeline.vent.unit_operation_id for timeline in own}
    members = RecipeEquipment.everything.filter(equipment__in=operations)
    through = set(members.values_list("recipe", "equipment"))
    trains = Trains(shelf, {operation for _, operation in through})
    for recipe in kind_of(Recipe).queryset().filter(reaching(operations)):  # The log outlives them.
        for operation in (recipe.unit_operation_id, *(own for key, own in through if key == recipe.pk)):
            recipes[operation].append(recipe)
    departures: dict[BatchVent, dict[Recipe, list[Departure]]] = {}
    for timeline in own:
        vent = timeline.vent
        open_from = (
            suspected.first_day
            for suspected in timeline.suspected_changes
            if suspected.is_open and suspected.recipe_id
        )
        days = Span(max(min([since[vent.pk], *open_from]), vent.first_day), vent.shut_down_on or date.max)
        departures[vent] = {
            recipe: list(_departures(recipe, timeline, days, trains))
            for recipe in recipes[vent.unit_operation_id]
        }
    # Most vents allow for all their recipes, and then the log need not be read.
    first_days = [
        (vent.unit_operation_id, found[0].days.start)
        for vent, by_recipe in departures.items()
        for found in by_recipe.values()
        if found
    ]
    logs = batch_log.charges(dict(first_days), min(day for _, day in first_days)) if first_days else {}
    for timeline in own:
        log = logs.get(timeline.vent.unit_operation_id, ())
        for recipe, found in departures[timeline.vent].items():
            made_on = sorted(charge.day for charge in log if charge.recipe_id == recipe.pk and charge.batches)
            _screen_recipe(edits, timeline, recipe, made_on, found)


def _departures(recipe: Recipe, timeline: Timeline, days: Span, trains: Trains) -> Iterator[Departure]:
    history, operation = timeline.history, timeline.vent.unit_operation_id
    if days.start > days.end or days.start == date.max:
        return
    turns = {*steps.days_of(recipe.dated_values), *(determination.effective_on for determination in history)}
    starts = sorted({days.start, *filter(days.holds, turns)})
    for start, end in zip(starts, [*(day - DAY for day in starts[1:]), days.end], strict=True):
        if then := determinations.last_complete(history, start):
            described = next(
                (
                    determined
                    for determined in then.outputs.get("recipes", ())
                    if determined["id"] == recipe.pk
                ),
                None,
            )
            if sign := departure(
                described or _described(recipe, operation, Day(start, trains.shelf), trains), then
            ):
                yield Departure(Span(start, end), sign, then)


def _described(stored: Recipe, operation: int, day: Day, trains: Trains) -> dict[str, Any]:
    """A recipe that a determination does not know, as it would have it: by its largest batch."""
    recipe = day(stored)
    charged = [recipe.hap_charged]
    if recipe.unit_operation_id != operation:
        vessels = {operation, *(start.vessel.pk for start in trains.starts(recipe, day))}
        runs = (trains.run(recipe.pk, vessel, operation, day) for vessel in vessels)
        charged = [run.hap_charged for run in runs if run]
    return {
        "name": recipe.name,
        "product": recipe.product.name,
        "product_id": recipe.product_id,
        "hap_charged_kg": max(filter(None, charged), default=0.0),
    }


def _screen_recipe(
    edits: Change,
    timeline: Timeline,
    recipe: Recipe,
    made_on: Sequence[date],
    departures: Sequence[Departure],
) -> None:
    """One open suspected change for all of a recipe's batches that no determination or answer allows for."""
    earlier = [
        suspected_change
        for suspected_change in timeline.suspected_changes
        if suspected_change.recipe_id == recipe.pk
    ]
    answered = [
        Span(suspected.first_day, suspected.last_day) for suspected in earlier if not suspected.is_open
    ]
    unfounded = [suspected_change for suspected_change in earlier if suspected_change.is_open]
    found = [
        (day, departed)
        for departed in departures
        for day in made_on
        if departed.days.holds(day) and not any(span.holds(day) for span in answered)
    ]
    if found:
        (first_day, first), (last_day, _) = found[0], found[-1]
        explanation = f"The batch log has {recipe}, which the determination did not allow for."
        suspected_change = (
            unfounded.pop()
            if unfounded
            else SuspectedChange(vent=timeline.vent, recipe=recipe, explanation=explanation)
        )
        suspected_change.first_day, suspected_change.last_day = first_day, last_day
        _save(edits, suspected_change, first.sign, first.determination)
    edits.retire_all(unfounded)


def _save(edits: Change, suspected_change: SuspectedChange, sign: Sign, departed_from: Determination) -> None:
    suspected_change.name, suspected_change.citation, suspected_change.determination = *sign, departed_from
    edits.save_all([suspected_change], of_the_past=True)  # The log may name a recipe since retired.


def _point_at_those_in_force(edits: Change, timeline: Timeline) -> None:
    in_force = {determination.pk for determination in timeline.history}
    for suspected_change in timeline.suspected_changes:
        if not suspected_change.retired_at and suspected_change.determination_id not in in_force:
            day = (
                suspected_change.first_day if suspected_change.recipe_id else suspected_change.first_day - DAY
            )
            if departed_from := determinations.in_force(timeline.history, day):
                _save(
                    edits,
                    suspected_change,
                    Sign(suspected_change.name, suspected_change.citation),
                    departed_from,
                )
