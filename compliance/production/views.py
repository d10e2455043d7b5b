"""Logging a day's batches in one form."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.db.models import F, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils.text import capfirst

from calculations.units import MASS
from calculations.years import DAY, long_date
from compliance.plant.models import UnitOperation
from compliance.production.models import Batch, Recipe, RecipeEquipment
from compliance.production.models.recipes import CHARGES, reaching
from compliance.records import confirming, views
from compliance.records.changes import Rejected
from compliance.records.current import grouped_under
from compliance.records.forms import DayField, errors_of
from compliance.records.kinds import kind_of
from compliance.records.sections import sections_of
from compliance.records.widgets import QuantityFormField
from compliance.tenancy.roles import MemberRequest

BLANK_LINES, MOST_LINES = 4, 100
MOST_RECIPES = 100
"""With more than this to choose from, the page first asks for a unit operation."""
LATEST_BATCHES = 8
FIELD_OF = {"started": "time", "unit_operation": "recipe"}


class LogPage(NamedTuple):
    """The subject of the sections that rule areas add above the form."""

    operations: Sequence[int]
    """The unit operations that were chosen or just logged."""


class Start(NamedTuple):
    """A recipe, and a vessel that it runs in."""

    recipe: Recipe
    vessel: UnitOperation


class DayForm(forms.Form):
    day = DayField(label="Day they started", help_text="A batch counts on the day that it starts.")

    def __init__(self, *args: Any, today: date, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"initial": {"day": today - DAY}})
        self.today = today

    def clean_day(self) -> date:
        day: date = self.cleaned_data["day"]
        if day > self.today:
            raise forms.ValidationError("This is in the future.")
        return day


class BatchLine(forms.Form):
    recipe = forms.ChoiceField()
    name = forms.CharField(label="Batch number", max_length=100, widget=forms.TextInput({"class": "short"}))
    time = forms.TimeField(label="Start time", widget=forms.TimeInput({"type": "time"}))

    def __init__(self, *args: Any, recipes: dict[str, Start], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.recipes = recipes
        by_vessel = defaultdict(list)
        for key, (recipe, vessel) in recipes.items():
            by_vessel[vessel].append((key, f"{recipe} ({vessel})"))
        choices: list[tuple[str, Any]] = [(vessel.full_name, own) for vessel, own in by_vessel.items()]
        only = next(iter(recipes)) if len(recipes) == 1 else None
        self.fields["recipe"] = forms.ChoiceField(
            choices=choices if only else [("", ""), *choices], initial=only
        )
        offered = [start.recipe for start in recipes.values()]
        charges = CHARGES if any(recipe.gives_charges for recipe in offered) else ()
        for name in ("product_yield", *charges) if offered else ():
            label = capfirst(str(kind_of(Batch).field(name).verbose_name))
            self.fields[name] = field = QuantityFormField(dimension=MASS, label=label, required=False)
            field.widget.usual_unit = MASS.usual(offered[0].place.units)

    def batch(self, day: date) -> Batch:
        values = dict(self.cleaned_data)
        (recipe, vessel), started = (
            self.recipes[values.pop("recipe")],
            datetime.combine(day, values.pop("time")),
        )
        return Batch(unit_operation=vessel, recipe=recipe, started=started, **values)


BatchLines = forms.formset_factory(BatchLine, extra=BLANK_LINES, max_num=MOST_LINES, validate_max=True)


def _keys(request: MemberRequest, name: str) -> list[int]:
    given = request.GET.getlist(name)[:MOST_LINES]
    return [int(key) for key in given if key.isascii() and key.isdecimal() and len(key) < 19]


def _store(request: MemberRequest, day_form: DayForm, lines: Any) -> list[Batch]:
    """All of the batches or none. A refusal is put at its line."""
    day = day_form.cleaned_data["day"]
    if not (filled := [(line, line.batch(day)) for line in lines if line.has_changed()]):
        day_form.add_error(None, "Fill in a line for at least one batch.")
        return []
    try:
        confirming.save_all(request, batches := [batch for _, batch in filled])
    except Rejected as rejected:
        for row, name, message in rejected.problems:
            form = next((line for line, batch in filled if batch is row), day_form)
            form.add_error(field if (field := FIELD_OF.get(name, name)) in form.fields else None, message)
        return []
    messages.success(request, f"Logged {len(batches)} batch{pluralize(batches, 'es')} for {long_date(day)}.")
    return batches


def _operations() -> Iterable[Mapping[str, Any]]:
    """Those with a recipe, as plain values: there may be hundreds."""
    making = UnitOperation.objects.filter(
        Q(pk__in=Recipe.objects.values("unit_operation"))
        | Q(pk__in=RecipeEquipment.objects.values("equipment"))
    )
    named = making.values("pk", "name", unit=F("process_unit__name"), source=F("process_unit__source__name"))
    return named.order_by("source", "unit", "name")


def _starts(chosen: Sequence[int]) -> dict[str, Start]:
    """By the form's value for each. With unit operations `chosen`, those whose batches reach one of them."""
    offered = kind_of(Recipe).queryset().filter(reaching(chosen) if chosen else Q(), retired_at=None)
    members = grouped_under(RecipeEquipment, "recipe", recipes := list(offered))
    found: dict[str, Start] = {}
    for recipe in recipes:
        own = {str(recipe.pk): Start(recipe, recipe.unit_operation)}
        is_fed = not chosen
        for member in members[recipe.pk]:
            if member.is_a_vessel:
                own[f"{recipe.pk}-{member.equipment_id}"] = Start(recipe, member.equipment)
            elif member.equipment_id in chosen:
                is_fed = True
        found |= {key: start for key, start in own.items() if is_fed or start.vessel.pk in chosen}
    return dict(sorted(found.items(), key=lambda item: (item[1].vessel.name, item[1].recipe.name)))


def _charged(batches: Sequence[Batch]) -> list[int]:
    """The vessels of some batches, and the equipment downstream of them."""
    stages = RecipeEquipment.objects.filter(
        recipe__in={batch.recipe_id for batch in batches}, role=RecipeEquipment.Role.DOWNSTREAM
    )
    return sorted(
        {*(batch.unit_operation_id for batch in batches), *stages.values_list("equipment", flat=True)}
    )


@views.form_view
def log_page(request: MemberRequest) -> HttpResponse:
    """`?unit_operation=` narrows the form; `?logged=` names those whose sections to show after saving."""
    chosen = _keys(request, "unit_operation")
    if not chosen and Recipe.objects.count() > MOST_RECIPES:
        return render(request, "production/log_batches.html", {"operations": _operations()})

    recipes = _starts(chosen)
    vessels = {start.vessel for start in recipes.values()}
    within = {"unit_operation__in": {*chosen, *(vessel.pk for vessel in vessels)}} if chosen else {}
    places = (start.recipe.place for start in recipes.values())
    today = max((place.today() for place in places), default=request.organization.today())
    day_form = DayForm(views.posted(request), today=today)
    lines = BatchLines(views.posted(request), prefix="batches", form_kwargs={"recipes": recipes})
    unconfirmed = None
    try:
        if all([day_form.is_valid(), lines.is_valid()]) and (batches := _store(request, day_form, lines)):
            query = {"unit_operation": chosen, "logged": _charged(batches)}
            return redirect(f"{request.path}?{urlencode(query, doseq=True)}")
    except confirming.Unconfirmed as asking:
        unconfirmed = asking

    errors = errors_of(day_form) + [("", str(error)) for error in lines.non_form_errors()]
    for number, line in enumerate(lines, start=1):
        errors += errors_of(line, f"Line {number}: ")
    shown = _keys(request, "logged") or chosen
    context = {
        "has_recipes": bool(recipes),
        "day_form": day_form,
        "lines": lines,
        "errors": errors,
        "unconfirmed": unconfirmed,
        "sections": sections_of(LogPage(shown)),
        "latest": kind_of(Batch).queryset().filter(retired_at=None, **within)[:LATEST_BATCHES],
    }
    return render(request, "production/log_batches.html", context)
