"""Continuous process vents, from their evaluations, routes and their devices' tests."""

from collections.abc import Iterable

from calculations.figures import written
from calculations.inputs import Missing
from calculations.trace import Finding, Severity
from calculations.years import long_date
from compliance.averaging.setups.base import (
    Fact,
    Occasion,
    Setup,
    Terms,
    Usage,
    Working,
    percent,
    stream_facts,
)
from compliance.continuous_vents.models import VentEvaluation, VentRoute
from compliance.continuous_vents.timelines import Stage

TRE_FIGURES = {
    "tre_index": ("TRE index", ""),
    "flow_scmm": ("Flow", "scmm"),
    "hap_ppmv": ("Organic HAP", "ppmv"),
    "heating_value_mj_per_scm": ("Net heating value", "MJ/scm"),
    "toc_kg_per_h": ("TOC emission rate", "kg/h"),
    "hap_kg_per_h": ("Organic HAP emission rate", "kg/h"),
}


def continuous_vent(occasion: Occasion) -> Setup:
    dossier, vent, day = occasion.dossier, occasion.point.continuous_vent, occasion.day
    assert vent is not None
    vents = dossier.continuous_vents
    timeline, stage = vents.timelines[vent.pk], _measured(occasion)
    runs = [{"name": "Stream", "flow_scmm": stage.outputs["dry_flow_scmm"], "gas": stage.outputs["gas"]}]
    route, recovery = vents.route_on(vent, day), vents.route_on(vent, day, controls=False)
    reduction, findings, shown_by = 0.0, [], None
    if route and route.use != VentRoute.Use.CONTROL:
        message = f"{route.device} recovers product, and so is assigned no percent reduction."
        findings.append(Finding("recovery", Severity.NOTE, message, "§63.1332(g)(2)(iii)(B)(2)"))
    elif route and (efficiency := dossier.equipment.efficiency(route.device, day)):
        reduction, shown_by = efficiency.percent, efficiency.test.test if efficiency.test else None
    elif route:
        reduction, finding = occasion.untested(route.device)
        findings.append(finding)

    def emit(working: Working, usage: Usage) -> Terms:
        inputs = {"runs": runs, "hours": usage.need("hours"), "basis": str(dossier.plan.basis)}
        return working.run("jjj.averaging_vent", inputs) | {"reduction_percent": reduction}

    tested = ("Test", f"{stage.evaluation} ({long_date(stage.evaluation.determined_on)})")
    return Setup(
        1 if stage.group == "1" or timeline.keeps_group_1_duties(day) else 2,
        _group_facts(stage, timeline.regime.tre_thresholds),
        [tested, *stream_facts(runs), ("Reduction", percent(reduction))],
        [vent, stage.evaluation, stage.determination, route, recovery, shown_by],
        emit,
        occasion.with_scrubbers([each.device for each in (recovery, route) if each]),
        findings,
    )


def _measured(occasion: Occasion) -> Stage:
    """A process change on record ends the last test's values too, until the vent is evaluated again."""
    dossier, point = occasion.dossier, occasion.point
    timeline = dossier.continuous_vents.timelines[point.continuous_vent_id or 0]
    stages, changes = (
        [(each.start, each) for each in timeline.stages],
        [each.made_on for each in timeline.changes],
    )
    stage = dossier.representative(point, stages, occasion.day, changes)
    if not stage.group:
        raise Missing("It has no group determination, §63.1332(m)(1)(i).")
    assessed = stage.evaluation.method == VentEvaluation.Method.ASSESSMENT and not occasion.projected
    if assessed or not stage.outputs.get("gas") or stage.outputs.get("dry_flow_scmm") is None:
        raise Missing("Its flow and concentrations must be measured, §63.1332(g)(2)(ii)(A).")
    return stage


def _group_facts(stage: Stage, thresholds: Iterable[float]) -> list[Fact]:
    figures = [
        (name, f"{written(value, thresholds if key == 'tre_index' else ())} {unit}".strip())
        for key, (name, unit) in TRE_FIGURES.items()
        if (value := stage.outputs.get(key)) is not None
    ]
    return [("Determination", stage.outputs["reason"]), *figures]
