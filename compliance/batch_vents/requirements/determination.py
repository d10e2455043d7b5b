"""§63.1323(a): each day of a vent has a group determination that the rule accepts."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache, partial

from calculations.days import Days
from calculations.figures import written
from calculations.jjj import assessment, measurement
from calculations.trace import Finding
from calculations.years import Span
from compliance.batch_vents.models import BatchVent, Determination, Episode, PlannedProduction
from compliance.batch_vents.requirements.reading import statuses_in
from compliance.batch_vents.status import VentStatus
from compliance.plant.models import Chemical
from compliance.production import trains
from compliance.production.models import Recipe
from compliance.production.models.recipes import reaching
from compliance.production.steps import Steps, Unresolved
from compliance.records.dates.days import Day
from compliance.records.kinds import kind_of
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.tenancy.current import org_url

KEY, TITLE = "group_determination", "Group determination"
BROKEN_CONDITIONS = {
    measurement.FLOW_READINGS: (
        "an episode has fewer flow readings than one every 15 minutes",
        "Enter the episode's flow readings, one for every 15 minutes",
    ),
    assessment.GROUNDS["highest_episode_test"]: (
        "an engineering assessment rests on a test that was not of the cycle's highest-emitting episode",
        "Enter a test of the highest-emitting episode, or estimate the assessed episode in another way",
    ),
    assessment.GROUNDS["approval"]: (
        "an episode's engineering assessment awaits the Administrator's approval",
        "Ask for approval in a Precompliance Report, or enter on the episode one that you already have",
    ),
}
"""By paragraph: what is wrong, and what would settle it."""

Episodes = Callable[[], Sequence[Episode]]


def requirement_of(vent: BatchVent, days: Days) -> partial[Requirement]:
    return partial(Requirement, vent, KEY, TITLE, f"{vent.cites.determination}(a)", days)


def _broken(vent: BatchVent, gap: Finding) -> tuple[str, str]:
    return BROKEN_CONDITIONS[gap.citation.removeprefix(vent.cites.determination)]


def confirmation(vent: BatchVent) -> Remedy:
    return Remedy(f"Confirm the description of {vent}", org_url("batchvent-confirm", pk=vent.pk))


def group_determinations(scope: Scope) -> Iterator[Requirement]:
    own = statuses_in(scope)
    recipes = Recipe.everything.filter(reaching(status.vent.unit_operation_id for status in own))
    episodes = cache(lambda: list(kind_of(Episode).queryset().filter(recipe__in=recipes).order_by("pk")))
    for status in own:
        for requirement in (*_of_each_day(status, scope, episodes), *_of_suspected_changes(status, scope)):
            yield from requirement.due_from(scope.source.compliance_date)


def _of_each_day(status: VentStatus, scope: Scope, episodes: Episodes) -> Iterator[Requirement]:
    vent = status.vent
    if not status.stages:
        remedy = Remedy(f"Wait for the calculation of {vent}", vent.get_absolute_url())
        yield requirement_of(vent, status.days_in_service)(
            State.UNDETERMINED, "The determination has not been calculated yet.", remedy
        )
    for stage in status.stages:
        if days := Days(stage.span) & scope.days:
            yield _of_a_determination(vent, stage.determination, days, episodes)


def _of_a_determination(
    vent: BatchVent, determination: Determination, days: Days, episodes: Episodes
) -> Requirement:
    judged, outputs = partial(requirement_of(vent, days), evidence=[determination]), determination.outputs
    if not determination.complete:
        gaps = [finding for finding in determination.found if finding.key == "incomplete"]
        broken = [f"{_broken(vent, gap)[0]}, {gap.citation}" for gap in gaps if gap.citation]
        cause = "; ".join(dict.fromkeys(broken)) or "an input is missing or cannot be used"
        return judged(
            State.UNDETERMINED,
            f"The vent has no group, because {cause}.",
            _remedy(vent, determination, gaps[0], episodes),
            confidential_detail=" ".join(map(str, gaps)),
        )
    if "exemption" in outputs:
        return judged(State.DOES_NOT_APPLY, outputs["exemption"])
    if not vent.confirmed:
        detail = "The vent's description has not been confirmed as complete, so an episode may be missing."
        return judged(State.UNDETERMINED, detail, confirmation(vent))
    if extrapolated := _extrapolations(determination):
        return judged(
            State.UNDETERMINED,
            "The vent's emissions rest on constants that are used outside their range.",
            Remedy("Give the chemical constants that cover that temperature", kind_of(Chemical).url()),
            confidential_detail=" ".join(map(str, extrapolated)),
        )
    thresholds = determination.thresholds
    emitted = written(outputs["annual_emissions_kg"], thresholds.annual_kg)
    if not determination.is_vent:
        detail = (
            f"The stream emits {emitted} kg/yr at planned production. At {thresholds.vent_kg:,} kg/yr or "
            f"less it is not a batch process vent, {vent.cites.definitions}."
        )
        return judged(State.DOES_NOT_APPLY, detail)
    return judged(State.MET, f"The vent is {determination.status}, at {emitted} kg/yr.")


def _extrapolations(determination: Determination) -> list[Finding]:
    """None matters at a vent that meets the Group 1 requirements whichever its group, §63.1323(a)(3)."""
    if determination.is_vent and determination.outputs["option"] == BatchVent.Option.CONTROL:
        return []
    return [finding for finding in determination.found if finding.key == "vapor_pressure_range"]


def _remedy(vent: BatchVent, determination: Determination, gap: Finding, episodes: Episodes) -> Remedy:
    """For a determination's first gap, whose place is an episode, a recipe or the vent as a whole."""
    outputs = determination.outputs
    for recipe in outputs["recipes"]:
        if gap.place == recipe["name"]:
            if problem := _unresolved(vent, recipe["id"], determination.effective_on):
                return Remedy.edit(
                    f"Give a step's vent or its values for {vent.unit_operation}", problem.step
                )
            label = f"Enter the episodes of each recipe that decides the group of {vent}"
            return Remedy.add(label, Episode, vent=vent, recipe=recipe["id"])
        for episode in episodes() if gap.place.startswith(recipe["name"]) else ():
            used = [episode._meta.label_lower, episode.pk] in determination.records
            if (
                used
                and episode.recipe_id == recipe["id"]
                and gap.place == f"{recipe['name']}, {episode.name}"
            ):
                if gap.citation:
                    return Remedy.edit(_broken(vent, gap)[1], episode)
                return Remedy(
                    "Complete the episode, its mixture or its chemicals", episode.get_absolute_url()
                )
    operation = vent.unit_operation
    if not outputs["recipes"]:
        return Remedy.add(f"Enter a recipe of {operation}", Recipe, unit_operation=operation)
    if any(recipe["batches_per_year"] is not None for recipe in outputs["recipes"]):
        return Remedy(f"Enter the input that the page of {vent} names", vent.get_absolute_url())
    if outputs["determination_basis"] == BatchVent.DeterminationBasis.EXPECTED_MIX:
        return Remedy.add(
            f"Enter the planned production of {operation}", PlannedProduction, unit_operation=operation
        )
    return Remedy.edit(f"Enter the batches a year of {vent}", vent)


def _unresolved(vent: BatchVent, recipe: int, on: date) -> Unresolved | None:
    """Why a recipe that has steps has none at a vent of its train, if that is the cause."""
    if not trains.operations_of([recipe]):
        return None
    day = Day(on)
    steps = Steps(Episode, trains.Trains(day.shelf, [vent.unit_operation_id]))
    runs = (run for run in steps.trains.runs(vent.unit_operation_id, day) if run.recipe.pk == recipe)
    return next(filter(None, (steps.unresolved(run, day) for run in runs)), None)


def _of_suspected_changes(status: VentStatus, scope: Scope) -> Iterator[Requirement]:
    for suspected_change in status.suspected_changes:
        if not (days := status.days_in_service & Days(Span(suspected_change.first_day, scope.span.end))):
            continue
        seen = "The batch log" if suspected_change.recipe_id else "An edit of the records"
        yield requirement_of(status.vent, days)(
            State.UNDETERMINED,
            f"{seen} suggests a process change, {suspected_change.citation}, and none is on record for it.",
            Remedy("Record the process change, or say why it is none", suspected_change.get_absolute_url()),
            evidence=[suspected_change],
            confidential_detail=f"{suspected_change}.",
        )
