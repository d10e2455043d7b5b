"""A recipe's timeline, an episode's result, and that result as its form is filled in."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from calculations import units
from calculations.figures import written
from compliance.plant.models import Chemical
from compliance.production import timeline
from compliance.production.balances import Balances
from compliance.production.models import Recipe
from compliance.production.models.episodes import EmissionEpisode
from compliance.production.step_results import StepResult, Totals, by_mass, result_of
from compliance.production.timeline import Row, Timeline, clock_time
from compliance.records import views
from compliance.records.dates.days import Day, hold_lines
from compliance.records.forms import Editor
from compliance.records.kinds import kind_of
from compliance.records.sections import Section
from compliance.records.validation import field_problems
from compliance.tenancy.roles import MemberRequest

NONE = "–"
LEAST_BAR_PERCENT = 1.0


class Columns:
    """The columns of figures that a recipe's tables share, in its site's unit of mass."""

    def __init__(self, timelines: Sequence[Timeline], unit: str) -> None:
        self.unit = unit
        masses = {chemical: kg for own in reversed(timelines) for chemical, kg in own.masses.items()}
        self.chemicals = [chemical for chemical, _ in by_mass(masses)]
        self.unclassified = Totals.of(masses).unclassified

    def figure(self, kg: float | None) -> str:
        return NONE if kg is None else written(units.MASS.from_base(kg, self.unit), digits=3)

    def cells(self, masses: dict[Chemical, float], *, is_whole: bool = True) -> list[str]:
        totals, least = Totals.of(masses), "" if is_whole else "≥ "
        return [
            *(least + self.figure(masses[own]) if own in masses else NONE for own in self.chemicals),
            least + self.figure(totals.hap_kg),
            ("≥ " if totals.unclassified else least) + self.figure(totals.voc_kg),
        ]

    def of_a_batch(self, own: Timeline) -> dict[str, Any]:
        return {
            "vessel": own.start.vessel,
            "rows": [self._of_a_step(row, own.minutes) for row in own.rows],
            "cells": self.cells(own.masses, is_whole=own.is_whole),
            "determined": self.figure(own.determined_kg),
            "lasts": clock_time(own.minutes) if own.minutes else "",
        }

    def _of_a_step(self, row: Row, batch_minutes: float) -> dict[str, Any]:
        result, shown = row.result, {}
        if row.minutes:
            width = max(100 * row.minutes / batch_minutes, LEAST_BAR_PERCENT)
            shown = {
                "left": f"{min(100 * row.starts_min / batch_minutes, 100 - width):.2f}",
                "width": f"{width:.2f}",
                "times": f"{clock_time(row.starts_min)} to {clock_time(row.ends_min)}",
            }
        return shown | {
            "result": result,
            "charges": [(charge, f"{self.figure(kg)} {self.unit}") for charge, kg in row.charges],
            "cells": self.cells(dict(result.emissions.chemicals)),
            "determined": self.figure(result.determined.step.value if result.determined else None),
        }


def recipe_section(recipe: Recipe) -> Section | None:
    found = timeline.timelines(recipe, recipe.place.today())
    results = [row.result for own in found for row in own.rows]
    if not results:
        return None
    columns = Columns(found, units.MASS.usual(recipe.place.units))
    counts = dict.fromkeys(result.determined.counts for result in results if result.determined)
    context = {
        "columns": columns,
        "width": len(columns.chemicals) + 2,
        "batches": [columns.of_a_batch(own) for own in found],
        "counts": " or ".join(counts),
        "faults": dict.fromkeys(fault for own in found for fault in own.faults),
        "differences": timeline.differences(found),
    }
    return Section("production/timeline.html", context)


def _shown(result: StepResult) -> dict[str, Any]:
    determined, emissions = result.determined, result.emissions
    findings = [*(determined.findings if determined else ()), *emissions.findings]
    return {
        "result": result,
        "place": result.step.place,
        "findings": list(dict.fromkeys(findings)),
        "working": [determined.step.as_json()] if determined else [],
        "balance": [step.as_json() for step in emissions.trace],
    }


def episode_page(request: MemberRequest, episode: EmissionEpisode) -> dict[str, Any]:
    day = Day(episode.place.today())
    return _shown(result_of(day(day.shelf.get(type(episode), episode.pk)), Balances(day.shelf), day))


@require_POST
def preview(request: MemberRequest, model: type[EmissionEpisode], needs_vent: bool = True) -> HttpResponse:
    """The result of an episode's form as it stands. Stores nothing."""
    editor = Editor(views.blank(request, kind_of(model)), request.POST)
    for field in editor.form.fields.values():
        field.required = False
    return render(request, "production/episode_result.html", _previewed(editor, needs_vent))


def _previewed(editor: Editor, needs_vent: bool) -> dict[str, Any]:
    episode = editor.record
    assert isinstance(episode, EmissionEpisode)
    if not editor.is_valid():
        return {"faults": [message for _, message in editor.errors]}
    lacking = episode.lacking() if episode.equation else [editor.kind.variants[0].switch]
    lacking += [episode.belongs_to] if needs_vent and not episode.parent else []
    lacking += ["recipe"] if episode.from_charges and not episode.recipe_id else []
    if labels := [editor.form[name].label.lower() for name in lacking if name != "documentation"]:
        return {"lacking": labels}
    for name, parts in editor.parts().items():
        hold_lines(episode, name, parts := [] if name == "vessel_values" else parts)
        if problems := [problem for part in parts for problem in field_problems(part, skip="episode")]:
            return {"faults": [problem.message for problem in problems]}
    episode.documentation = episode.documentation or "To come."
    day = Day(episode.place.today())
    if episode.from_charges:
        episode.recipe = day.shelf.get(Recipe, episode.recipe_id)
    return _shown(result_of(episode, Balances(day.shelf), day))
