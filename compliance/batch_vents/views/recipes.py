"""Copying a recipe."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from compliance.batch_vents.features import BatchVents
from compliance.production.copying import approvals_of, copy_recipe
from compliance.production.models import Recipe
from compliance.records import views
from compliance.records.changes import Rejected, change
from compliance.tenancy.roles import WRITERS, MemberRequest


class CopyForm(forms.Form):
    name = forms.CharField(
        label="Name of the copy",
        max_length=150,
        help_text=(
            "The copy gets the recipe's equipment, steps and routings. It starts out of production, so no "
            "result changes yet."
        ),
    )
    keep_approvals = forms.BooleanField(label="The agency's approval covers the copy too", required=False)

    def __init__(self, *args: Any, approvals: list[str]) -> None:
        super().__init__(*args)
        self.fields["keep_approvals"].help_text = (
            f"Some steps rest on: {'; '.join(approvals)}. Unless that covers this grade too, the copy's "
            "steps await an approval of their own."
        )
        if not approvals:
            del self.fields["keep_approvals"]


@views.form_view
def copy_page(request: MemberRequest, pk: int) -> HttpResponse:
    request.actor.require(WRITERS)
    recipe = views.find(Recipe, pk)
    form = CopyForm(views.posted(request), approvals=approvals_of(recipe))
    if form.is_valid():
        try:
            with change(request.actor) as edits:
                twin = copy_recipe(edits, recipe, **form.cleaned_data)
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
