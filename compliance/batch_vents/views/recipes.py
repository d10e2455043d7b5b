"""Copying a recipe, and the episode form's running result."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from calculations.inputs import Missing
from compliance.batch_vents import calculation_inputs
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import Episode
from compliance.production.copying import copy_recipe
from compliance.production.models import Recipe
from compliance.records import views
from compliance.records.changes import Rejected, change
from compliance.records.forms import Editor
from compliance.records.kinds import kind_of
from compliance.records.validation import field_problems
from compliance.tenancy.roles import WRITERS, MemberRequest

NOT_IN_THE_RESULT = ("vent", "recipe", "name", "documentation")


class CopyForm(forms.Form):
    name = forms.CharField(
        label="Name of the copy",
        max_length=150,
        help_text=(
            "The copy gets the recipe's equipment, steps and routings. It starts out of production, so no "
            "result changes yet."
        ),
    )


@views.form_view
def copy_page(request: MemberRequest, pk: int) -> HttpResponse:
    request.actor.require(WRITERS)
    recipe = views.find(Recipe, pk)
    form = CopyForm(views.posted(request))
    if form.is_valid():
        try:
            with change(request.actor) as edits:
                twin = copy_recipe(edits, recipe, form.cleaned_data["name"])
        except Rejected as rejected:
            form.add_error("name", str(rejected))
        else:
            by_a_change = " with a process change" if recipe.regulation.has(BatchVents) else ""
            messages.success(
                request, f"Copied {recipe}. Edit {twin}, and bring it into production{by_a_change}."
            )
            return redirect(twin)
    context = views.about(request, recipe) | {"form": form, "title": f"Copy {recipe}", "verb": "Copy"}
    return render(request, "forms/page.html", context)


def result_of(episode: Episode, concentrations: Any, flow_readings: Any) -> dict[str, Any]:
    try:
        estimate = calculation_inputs.estimate(episode, concentrations, flow_readings)
    except ValidationError as error:
        return {"faults": error.messages}
    except Missing as missing:
        return {"faults": [missing.cause]}
    return {"estimate": estimate, "working": [estimate.step.as_json()], "place": episode.place}


def episode_page(request: MemberRequest, episode: Episode) -> dict[str, Any]:
    return result_of(episode, list(episode.concentrations.all()), list(episode.flow_readings.all()))


@require_POST
def preview(request: MemberRequest) -> HttpResponse:
    """The result of the episode form as it stands. Stores nothing."""
    editor = Editor(views.blank(request, kind_of(Episode)), request.POST)
    for name in NOT_IN_THE_RESULT:
        editor.form.fields[name].required = False
    editor.form.fields["type"].required = False
    episode = editor.record
    assert isinstance(episode, Episode)
    context: dict[str, Any]
    if not editor.is_valid():
        context = {"faults": [message for _, message in editor.errors]}
    elif lacking := [
        name for name in (episode.lacking() if episode.type else ["type"]) if name not in NOT_IN_THE_RESULT
    ]:
        context = {"lacking": [editor.form[name].label.lower() for name in lacking]}
    elif problems := [
        p for parts in editor.parts().values() for part in parts for p in field_problems(part, skip="episode")
    ]:
        context = {"faults": [problem.message for problem in problems]}
    else:
        context = result_of(episode, **editor.parts())
    return render(request, "batch_vents/episode_result.html", context)
