"""Where the batch log shows that the demonstration is not of what the source really made."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import Count

from calculations.days import Days
from calculations.epoxy import demonstration as calculation
from calculations.figures import written
from calculations.years import DAY, Span
from compliance.epoxy.models import RecipeOutput, ResinEpisode, ResinPoint
from compliance.epoxy.requirements.doubts import Doubt
from compliance.epoxy.requirements.limits import in_doubt
from compliance.epoxy.requirements.quarters import periods_of
from compliance.epoxy.source_records import SourceRecords, Stretch, records_of
from compliance.plant.models import Source
from compliance.production import trains
from compliance.production.models import Batch, BatchCount, Recipe
from compliance.records.kinds import kind_of
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement

AS_LOGGED = "With the batches logged in the 12 months to the period's end"


def production_as_logged(scope: Scope) -> Iterator[Requirement]:
    records = records_of(scope.source)
    limits = ((stretch, stretch.standards.limit) for stretch in records.stretches(scope.span))
    unfailed = [(stretch, limit) for stretch, limit in limits if limit and limit.complies is not False]
    if not (unfailed and records.basis):
        return
    made = _days_made(scope)
    years = dict(_years(scope)) if records.basis.resin == "wsr" else {}
    for stretch, limit in unfailed:
        for doubt in (
            *_uncounted(records, stretch, made),
            *_not_normal(stretch, years if limit.complies else {}),
        ):
            yield from in_doubt(records, stretch, limit, doubt).due_from(scope.source.compliance_date)


def year_to(day: date) -> Span:
    return Span(day - relativedelta(years=1) + DAY, day)


def logged(source: Source, span: Span) -> Counter[int]:
    """The batches of each recipe."""
    return _by_recipe(_logged_by_vessel(source, span))


def _logged_by_vessel(source: Source, span: Span) -> Counter[tuple[int, int]]:
    """By recipe and vessel. A count goes by its last day."""
    here = {"unit_operation__process_unit__source": source}
    batches = Batch.objects.filter(day__range=span, **here).order_by()
    made = batches.values_list("recipe", "unit_operation").annotate(Count("pk"))
    found = Counter({(recipe, vessel): count for recipe, vessel, count in made})
    for count in BatchCount.objects.filter(last_day__range=span, **here):
        found[count.recipe_id, count.unit_operation_id] += count.batches
    return found


def _by_recipe(made: Counter[tuple[int, int]]) -> Counter[int]:
    found: Counter[int] = Counter()
    for (recipe, _), batches in made.items():
        found[recipe] += batches
    return found


def _as_logged(given: dict[str, Any], made: Counter[tuple[int, int]]) -> dict[str, Any]:
    """A demonstration's inputs, with the batches that were made and the vessels that made them."""
    batches = _by_recipe(made)

    def shared(episode: dict[str, Any]) -> dict[str, Any]:
        if "vessel" not in episode or not (total := batches[episode["recipe"]]):
            return episode
        return episode | {"share_percent": 100 * made[episode["recipe"], episode["vessel"]] / total}

    return given | {
        "recipes": [recipe | {"batches_per_year": batches[recipe["id"]]} for recipe in given["recipes"]],
        "points": [point | {"episodes": list(map(shared, point["episodes"]))} for point in given["points"]],
    }


def _days_made(scope: Scope) -> dict[Recipe, Days]:
    own = Recipe.everything.filter(unit_operation__process_unit__source=scope.source)
    recipes, made = own.select_related("unit_operation").in_bulk(), defaultdict[int, list[Span | date]](list)
    # With a subquery in place of the list, SQLite reads every source's batches of these days.
    operations = list(
        {recipe.unit_operation_id for recipe in recipes.values()} | trains.operations_of(recipes)
    )
    batches = Batch.objects.filter(day__range=scope.span, unit_operation__in=operations).order_by()
    for key, day in batches.values_list("recipe", "day").distinct():
        made[key].append(day)
    counts = BatchCount.objects.filter(unit_operation__in=operations, batches__gt=0)
    for count in counts.filter(first_day__lte=scope.span.end, last_day__gte=scope.span.start):
        made[count.recipe_id].append(count.span)
    return {recipe: Days(*made[key]) for key, recipe in recipes.items() if key in made}


def _uncounted(records: SourceRecords, stretch: Stretch, made: dict[Recipe, Days]) -> Iterator[Doubt]:
    """Batches of a recipe that had no episodes on their day are neither in the rate nor monitored."""
    vents = [point for point in stretch.standards.snapshot.points if point.type == ResinPoint.Type.BATCH_VENT]
    first_day = stretch.standards.demonstration.effective_on
    vented = {records.points[vent.id].unit_operation_on(first_day) for vent in vents}
    counted = {episode.recipe for vent in vents for episode in vent.venting}
    for recipe, days in made.items():
        if recipe.pk in counted or not days & stretch.days or not any(map(recipe.reaches, vented)):
            continue
        if recipe.in_production:
            remedy = Remedy.add("Add the recipe's emission episodes", ResinEpisode, recipe=recipe)
        else:
            remedy = Remedy.edit("Put the recipe in production for those days", recipe)
        detail = (
            f"{recipe.unit_operation} ran batches of a recipe that was not in production or had no emission "
            "episodes. They are not in the emission rate, and their venting was not monitored."
        )
        yield Doubt(detail, remedy, f"It is {recipe.name}.", days=days)


def _years(scope: Scope) -> Iterator[tuple[Span, Counter[tuple[int, int]]]]:
    """Each reporting period, with the batches of the 12 months to its end, once the records are that old."""
    for period in periods_of(scope):
        year = year_to(min(period.end, scope.source.place.today()))
        if scope.source.records_start <= year.start and (batches := _logged_by_vessel(scope.source, year)):
            yield period, batches


def _not_normal(stretch: Stretch, years: dict[Span, Counter[tuple[int, int]]]) -> Iterator[Doubt]:
    """§63.525(h) rests on a normal year. A year of the batch log can show that it no longer is one."""
    for period, batches in years.items():
        if not (days := Days(period) & stretch.days):
            continue
        given = _as_logged(stretch.standards.demonstration.inputs, batches)
        result = calculation.demonstration(calculation.Source.parse(given))
        (rate,) = result.outputs["options"]
        if rate["complies"] is False:
            detail = (
                f"{AS_LOGGED}, in place of the normal "
                f"year's, the source comes to {written(rate['value'], [rate['limit']])} lb per million lb."
            )
            label = "Log any batches that are missing, or bring the recipes' batches a year up to date"
            yield Doubt(detail, Remedy(label, kind_of(RecipeOutput).url()), days=days)
