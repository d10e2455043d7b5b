"""The vent page, its charts, and what the dashboard shows of vents."""

from collections.abc import Sequence
from typing import Any

from django.http import Http404, HttpResponse
from django.views.decorators.http import require_safe

from calculations.figures import written, written_pair
from calculations.jjj.mass_input_limit import batches_under
from calculations.units import MASS
from calculations.years import spans_from
from compliance.batch_vents import charts, determinations, limitations
from compliance.batch_vents.findings import findings
from compliance.batch_vents.models import BatchVent, Determination, Episode, Limitation
from compliance.batch_vents.status import VentStatus, vent_statuses
from compliance.obligations import dashboard
from compliance.plant.models import Source
from compliance.production.steps import Steps
from compliance.production.trains import Trains
from compliance.production.views import LogPage
from compliance.records import display, views
from compliance.records.current import current
from compliance.records.dates.days import Day
from compliance.records.kinds import kind_of
from compliance.records.sections import Section
from compliance.tenancy.roles import MemberRequest


def why(determination: Determination | None) -> str:
    """The reason for a vent's group, in one sentence."""
    if determination is None or "annual_emissions_kg" not in determination.outputs:
        lack = "An input is missing or cannot be used, so the vent has no group."
        return str(determination.outputs.get("exemption", lack)) if determination else lack
    outputs, thresholds = determination.outputs, determination.thresholds
    emissions = f"Annual emissions of {written(outputs['annual_emissions_kg'], thresholds.annual_kg)} kg are"
    if not determination.is_vent:
        return (
            f"{emissions} not above {thresholds.vent_kg:,} kg, so the stream has no group and no duties, "
            f"{determination.vent.cites.definitions}. It is checked again whenever its inputs change."
        )
    under, over = ("below", "not below") if thresholds.group_inclusive else ("not above", "above")
    if outputs["below_minimum_level"]:
        return f"{emissions} {under} the level of {thresholds.group_kg:,} kg, so the flow does not matter."
    cutoff, flow = written_pair(outputs["cutoff_flow_scmm"], outputs["annual_average_flow_scmm"])
    relation = "at or above" if outputs["group"] == 1 else "below"
    return (
        f"{emissions} {over} {thresholds.group_kg:,} kg, and the cutoff flow of {cutoff} scmm is {relation} "
        f"the annual average flow of {flow} scmm."
    )


def vent_page(request: MemberRequest, vent: BatchVent) -> dict[str, Any]:
    (status,) = vent_statuses([vent])
    shown = status.determination or status.upcoming
    outputs, history = shown.outputs if shown else {}, status.history
    return {
        "status": status,
        "determination": shown,
        "why": why(shown),
        "findings": findings(status),
        "cycles": _cycles(vent, outputs),
        "in_force": [
            (determination, display.days_in_words(days), days.start > status.on)
            for determination, days in zip(
                history, spans_from([d.effective_on for d in history]), strict=False
            )
        ][::-1],
        "batches_left": batches_left(status),
        "may_propose": "limitation" in outputs and outputs["group"] == 2,
    }


def _cycles(vent: BatchVent, outputs: dict[str, Any]) -> list[dict[str, Any]]:
    """Each recipe with its episodes at this vent, and their results in the determination that is shown."""
    day = Day(vent.place.today())
    steps = Steps(Episode, trains := Trains(day.shelf, [vent.unit_operation_id]))
    cycles = []
    for recipe in sorted(trains.recipes_at(vent.unit_operation_id), key=lambda recipe: recipe.name):
        vessels = (vent.unit_operation_id, *(start.vessel.pk for start in trains.starts(recipe, day)))
        runs = [
            run for vessel in vessels if (run := trains.run(recipe.pk, vessel, vent.unit_operation_id, day))
        ]
        results = [own for own in outputs.get("recipes", []) if own["id"] == recipe.pk]
        members = (own.equipment_id for own in trains.equipment[recipe.pk] if not own.retired_at)
        if recipe.retired_at or vent.unit_operation_id not in (recipe.unit_operation_id, *members):
            continue
        # Of the batches of several sizes that downstream equipment receives, the one that counts is shown.
        result: dict[str, Any] = max(results, key=lambda own: own["batches_per_year"] is not None, default={})
        by_name = {episode["name"]: episode for episode in result.get("episodes", [])}
        planned = [
            step for step in steps.stored[recipe.pk] if step.vent_id == vent.pk and not step.retired_at
        ]
        own = sorted(
            {*planned, *(step for run in runs for step in steps.of(run, day, vent))},
            key=lambda step: step.order,
        )
        cycle = {
            "recipe": recipe,
            "result": result,
            "episodes": [(step, by_name.get(step.name, {})) for step in own],
            "unresolved": next(filter(None, (steps.unresolved(run, day) for run in runs)), None),
        }
        cycles.append(cycle)
    return cycles


def batches_left(status: VentStatus) -> list[tuple[str, int]]:
    """Of each recipe alone, within both the limitation and the ceiling that it protects."""
    if not (status.limitation and (year := status.mass_input)):
        return []
    left = []
    for recipe in status.outputs.get("recipes", []):
        if charged_kg := recipe[f"{status.limitation.counts}_charged_kg"]:
            batches = year.usage.batches_left(charged_kg)
            if year.ceiling_kg and (cycle_kg := recipe["cycle_emissions_kg"]):
                room_kg = year.ceiling_kg - year.emissions_kg
                batches = min(batches, max(batches_under(ceiling_kg=room_kg, cycle_emissions_kg=cycle_kg), 0))
            left.append((recipe["name"], batches))
    return left


def limitations_used(page: LogPage) -> Section:
    vents = [
        (status, batches_left(status))
        for status in vent_statuses(current(BatchVent, unit_operation__in=page.operations))
        if status.mass_input and status.is_limited
    ]
    return Section("batch_vents/limitations_used.html", {"vents": vents})


def proposed_limitation(request: MemberRequest) -> dict[str, Any]:
    """Start the limitation form from the largest that the vent's upcoming or present determination allows."""
    vent = views.blank(request, kind_of(Limitation)).parent
    if not isinstance(vent, BatchVent):
        return {}
    (status,) = vent_statuses([vent])
    lacks_one = status.needs_limitation and not status.limitation
    wanted_for = (None if lacks_one else status.upcoming, status.determination)
    if not (
        basis := next(
            (
                determination
                for determination in wanted_for
                if determination and "limitation" in determination.outputs
            ),
            None,
        )
    ):
        return {}
    unit = MASS.usual(vent.place.units)
    offers = {counts: limitations.proposal(basis.outputs, counts, unit) for counts in Limitation.Counts}
    offers = {counts: offer for counts, offer in offers.items() if offer}
    if not offers:
        return {}
    wanted = request.GET.get("counts") or vent.limitations.values_list("counts", flat=True).first()
    counts = next((offer for offer in offers if offer == wanted), next(iter(offers)))
    return {
        "counts": counts,
        "limit": offers[counts],
        "effective_on": basis.effective_on
        if basis.process_change_id or not vent.limitations.exists()
        else max(basis.effective_on, vent.place.today()),
        "determination": basis,
        "offers": [(basis, display.grouped(str(offer))) for basis, offer in offers.items()],
        "working": [step for step in basis.trace if step.get("key") == f"limit_{counts}"],
    }


@views.form_view
def confirm(request: MemberRequest, pk: int) -> HttpResponse:
    explanation = str(BatchVent._meta.get_field("confirmed").help_text)
    explanation = f"Confirm that every recipe and episode of this vent is entered. {explanation}"
    vent = views.find(BatchVent, pk)
    return views.confirm(
        request, vent, determinations.confirm, verb="Confirm", explanation=explanation, dated=False
    )


@require_safe
def chart(request: MemberRequest, pk: int, name: str) -> HttpResponse:
    (status,) = vent_statuses([views.find(BatchVent, pk)])
    year = {"mass-input": status.mass_input, "last-year": status.last_year}.get(name)
    if year:
        svg = charts.mass_input(year)
    elif name == "boundary" and "annual_emissions_kg" in status.outputs:
        svg = charts.boundary(status)
    else:
        raise Http404
    return HttpResponse(svg, content_type="image/svg+xml")


def panel(sources: Sequence[Source]) -> dashboard.Panel:
    everyone = vent_statuses(current(BatchVent, unit_operation__process_unit__source__in=sources))
    alerts = [
        dashboard.Alert(finding.at(status.vent.name), status.vent.get_absolute_url())
        for status in everyone
        for finding in findings(status)
        if finding.key != "incomplete"  # The vent's requirements say that.
    ]
    shown = [status for status in everyone if status.on <= (status.vent.shut_down_on or status.on)]
    by_source = [(source, [status for status in shown if status.vent.source == source]) for source in sources]
    context = {"by_source": by_source}
    busy = any(status.recalculating for status in everyone)
    return dashboard.Panel("batch_vents/panel.html", context, alerts, points=len(shown), busy=busy)
