"""The pages of vents, episodes and emission profiles."""

from collections.abc import Mapping
from typing import Any

from django.http import Http404, HttpResponse
from django.views.decorators.http import require_safe

from calculations import catalog, units
from calculations.pvc.profile import actual_load
from calculations.pvc.worst_hour import MOST_IN_A_TRACE
from calculations.years import DAY, Span
from compliance.audit import provenance
from compliance.audit.calculated import in_force
from compliance.jobs import queue
from compliance.monitoring.models.logs import lasting
from compliance.pvc import calculation_inputs, charts, results
from compliance.pvc.calculation_inputs import hour_named
from compliance.pvc.loads import left_out_of_the_peak, logged_peak, rate
from compliance.pvc.models import ProfileResult, PvcProfile, PvcTest, PvcVent
from compliance.pvc.source_records import records_of
from compliance.records import display, views
from compliance.records.current import current
from compliance.records.kinds import add_url, kind_of
from compliance.records.states import state_of
from compliance.tenancy.models import Place
from compliance.tenancy.roles import MemberRequest

RECENT = 90 * DAY
PIXELS_PER_INCH = 96


def vent_page(request: MemberRequest, vent: PvcVent) -> dict[str, Any]:
    context: dict[str, Any] = {
        "profiles": current(PvcProfile, device=vent.device),
        "add_profile": add_url(PvcProfile, device=vent.device_id),
    }
    if vent.type != PvcVent.Type.BATCH:
        result = catalog.run("pvc.stream_load", calculation_inputs.vent_inputs(vent))
        context["load"] = rate(result.outputs["load_kg_per_h"], vent.place)
        context["steps"] = [step.as_json() for step in result.trace]
    return context


def episode_rows(outputs: Mapping[str, Any], place: Place) -> list[list[str]]:
    """For each episode of a result: its name, recipe, vent, duration, HAP emitted and hourly load."""
    rows = []
    for episode in outputs["episodes"]:
        named = episode["name"], outputs["recipes"][episode["recipe"]]["name"], episode["vent"]
        emitted = display.amount(episode["emissions_kg"], units.MASS, place.units)
        rows.append([*named, lasting(60 * episode["hours"]), emitted, rate(episode["load_kg_per_h"], place)])
    return rows


def hour_rows(outputs: Mapping[str, Any], place: Place) -> list[list[str]]:
    """The worst-case hour's episodes as in `episode_rows`, with when each starts; then the steady vents."""
    rows, hour = episode_rows(outputs, place), outputs["worst_hour"]
    members = hour["episodes"] if hour else []
    found = [
        [*row[:3], hour_named(outputs["origin"], member["start_h"], place), *row[3:]]
        for member in members[:MOST_IN_A_TRACE]
        for row in [rows[member["episode"]]]
    ]
    if rest := members[MOST_IN_A_TRACE:]:
        load = sum(outputs["episodes"][placed["episode"]]["load_kg_per_h"] for placed in rest)
        found.append([f"{len(rest):,} more", *["–"] * 5, rate(load, place)])
    steady = outputs["steady_vents"]
    return found + [
        ["Continuous", "–", vent["name"], *["–"] * 3, rate(vent["load_kg_per_h"], place)] for vent in steady
    ]


def part_rows(result: ProfileResult) -> list[list[str]]:
    """The loads that add up to a profile by equipment or by capture."""
    return [[part["title"], rate(part["result"]["value"], result.place)] for part in result.trace[0]["steps"]]


def _shown(result: ProfileResult) -> dict[str, Any]:
    outputs, place = result.outputs, result.place
    context: dict[str, Any] = {"result": result, "findings": result.found}
    if not outputs:
        return context
    if hour := outputs["worst_hour"]:
        context["hour_starts"] = hour_named(outputs["origin"], hour["start_h"], place)
        context["chart_height"] = round(PIXELS_PER_INCH * charts.height_inches(outputs))
    if outputs["method"] == PvcProfile.Method.PROCESS:
        context |= {"hour": hour_rows(outputs, place), "hour_load": rate(actual_load(outputs), place)}
    else:
        context["parts"] = part_rows(result)
    return context | {"load": rate(outputs["load_kg_per_h"], place), "episodes": episode_rows(outputs, place)}


def profile_page(request: MemberRequest, profile: PvcProfile) -> dict[str, Any]:
    today, records = profile.place.today(), records_of(profile.device.source)
    result = in_force(results.histories([profile])[profile.pk], today)
    context: dict[str, Any] = {
        "recalculating": bool(queue.unfinished([profile])),
        "vents": records.vents_through(profile.device, profile.days),
        "add_vent": add_url(PvcVent, device=profile.device_id),
        "plan_test": add_url(PvcTest, device=profile.device_id, profile=profile.pk),
    }
    is_current = not profile.retired_at and profile.serves_on(today)
    recent = Span(today - RECENT, today)
    context["untimed"] = is_current and left_out_of_the_peak(records, profile.device, recent)
    if is_current and (peak := logged_peak(records, profile.device, recent)):
        context["peak"] = peak
        context["peak_load"] = rate(peak.load_kg_per_h, profile.place, peak.profiled_kg_per_h)
    return context | (_shown(result) if result else {})


def result_page(request: MemberRequest, result: ProfileResult) -> dict[str, Any]:
    return _shown(result) | {
        "inputs": provenance.inputs_of(result),
        "facts": display.facts(
            kind_of(result), state_of(result), result.place.zone, without=["load_kg_per_h"]
        ),
    }


def proposed_profile(request: MemberRequest) -> dict[str, Any]:
    device = views.blank(request, kind_of(PvcProfile)).parent
    return {"first_day": getattr(device, "first_day", None)}


@require_safe
def chart(request: MemberRequest, pk: int) -> HttpResponse:
    result = views.find(ProfileResult, pk)
    if not result.outputs.get("worst_hour"):
        raise Http404
    return HttpResponse(charts.profile(result), content_type="image/svg+xml")
