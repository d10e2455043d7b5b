"""Batch vents and aggregate streams, from their determinations, routings, tests and the batch log."""

from collections import defaultdict
from datetime import date
from itertools import chain
from typing import Any

from calculations.figures import written
from calculations.inputs import SMALLEST_KG, Missing
from calculations.trace import Finding
from calculations.years import long_date
from compliance.averaging.models import AveragedPoint, StreamTest
from compliance.averaging.plan_records import PlanRecords
from compliance.averaging.setups.base import (
    Emissions,
    Fact,
    Occasion,
    Setup,
    Usage,
    Working,
    percent,
    sampled,
)
from compliance.batch_vents import determinations
from compliance.batch_vents.models import Determination
from compliance.batch_vents.models.vents import cycle_in
from compliance.continuous_vents.models import VentRoute
from compliance.control import cycles
from compliance.control.calculation_inputs import points
from compliance.control.models import AggregateStream, PerformanceTest, Routing, VentRouting
from compliance.records.models import Record

GROUP_FIGURES = {
    "annual_emissions_kg": ("annual emissions", "kg/yr", [11_800]),
    "annual_average_flow_scmm": ("annual average flow", "scmm", []),
    "cutoff_flow_scmm": ("cutoff flow", "scmm", []),
}


def _determined(occasion: Occasion, vent_id: int) -> tuple[Determination, int, Fact]:
    status, day = occasion.plan_records.batch_vents[vent_id], occasion.day
    found = determinations.in_force(status.history, day)
    if not (found and found.group):
        raise Missing(f"{status.vent} has no group determination, §63.1332(m)(6)(i).")
    figures = [
        f"{name} {written(value, limits)} {unit}"
        for key, (name, unit, limits) in GROUP_FIGURES.items()
        if (value := found.outputs.get(key)) is not None
    ]
    told = f"Group {found.group}: {found.outputs.get('exemption') or '; '.join(figures)}"
    return found, 1 if status.timeline.keeps_group_1_duties(day) else found.group, (status.vent.name, told)


def determined_group(occasion: Occasion) -> int:
    """The group of a vent or a stream, apart from any Group 1 duties that it keeps."""
    vents = occasion.plan_records.batch_vents_of(occasion.point)
    return min(_determined(occasion, vent.pk)[0].group or 1 for vent in vents)


def batch_vent(occasion: Occasion) -> Setup:
    plan_records, vent, day = occasion.plan_records, occasion.point.batch_vent, occasion.day
    assert vent is not None
    determination, group, told = _determined(occasion, vent.pk)
    if stream := plan_records.equipment.stream_of(vent, day):
        raise Missing(f"It is part of the aggregate stream {stream}. Average the stream in its place.")
    if joined := plan_records.equipment.combination_of(vent, day):
        raise Missing(f"It joins the continuous vent {joined.continuous_vent}. Average that in its place.")
    if determination.outputs["basis"] != plan_records.plan.basis:
        raise Missing(f"The average counts {plan_records.plan.get_basis_display()}, and this vent does not.")
    keys, known = cycles.episode_keys(determination), dict[str, dict[str, Any]]()
    portions, findings = list[cycles.Portion](), dict[Finding, None]()
    removed_kg = defaultdict[tuple[int, int, str], float](float)
    for recipe in determination.outputs["recipes"]:
        if (cycle_kg := recipe["cycle_emissions_kg"]) is None:
            continue
        own = list(cycles.portions(plan_records.equipment, vent, recipe, keys[recipe["name"]], day))
        untested = [occasion.untested(part.device) for part in own if part.device and part.untested]
        findings |= {finding: None for _, finding in untested}
        episodes = [portion.as_inputs(untested[0][0] if untested else None, None) for portion in own]
        known[recipe["name"]] = {"name": recipe["name"], "cycle_emissions_kg": cycle_kg, "episodes": episodes}
        portions += own
        for portion in own:
            if portion.device and portion.efficiency and "vessel_ids" not in recipe:
                key = portion.device.pk, recipe["id"], portion.name
                removed_kg[key] += portion.kg * portion.efficiency.percent / 100

    def emit(working: Working, usage: Usage) -> Emissions:
        made = _planned(determination) if occasion.projected else _logged(occasion, usage, determination)
        if any(batches and key not in known for key, batches in made.items()):
            raise Missing("A recipe was made whose emissions at this vent are not known.")
        recipes = [
            {"name": recipe["name"], "batches": made[key], "cycle_emissions_kg": recipe["cycle_emissions_kg"]}
            | {"reduction_percent": _reduction(working, recipe)}
            for key, recipe in known.items()
            if made.get(key)
        ]
        working.figures["batches"] = sum(made.values())
        return working.run("jjj.averaging_batches", {"recipes": recipes})

    facts = [
        (
            f"Cycle of {recipe['name']}",
            f"{written(recipe['cycle_emissions_kg'])} kg, "
            f"reduced by {percent(_reduction(Working(), recipe))}",
        )
        for recipe in known.values()
    ]
    devices = occasion.with_scrubbers([portion.device for portion in portions if portion.device])
    efficiencies = filter(None, (portion.efficiency for portion in portions))
    tests = [efficiency.test.test for efficiency in efficiencies if efficiency.test]
    records = [vent, determination, *(portion.routing for portion in portions), *tests]
    awaiting = [*dict.fromkeys(portion.device for portion in portions if portion.device and portion.untested)]
    return Setup(
        group, [told], facts, records, emit, devices, list(findings), untested=awaiting, removed_kg=removed_kg
    )


def _reduction(working: Working, recipe: dict[str, Any]) -> float:
    if recipe["cycle_emissions_kg"] < SMALLEST_KG or not any(
        episode["control_efficiency_percent"] for episode in recipe["episodes"]
    ):
        return 0
    # Its finding, that 90 percent is not reached, is what an average allows.
    result = working.quietly("jjj.cycle_reduction", {"episodes": recipe["episodes"]})
    working.steps += result.trace
    return min(float(result.outputs["reduction_percent"]), 100)


def _planned(determination: Determination) -> dict[str, float]:
    planned = (recipe for recipe in determination.outputs["recipes"] if recipe["batches_per_year"])
    if not (made := {recipe["name"]: recipe["batches_per_year"] / 12 for recipe in planned}):
        raise Missing("Its determination plans no batches.")
    return made


def _logged(occasion: Occasion, usage: Usage, determination: Determination) -> dict[str, float]:
    """By the determination's name for each recipe. One that it lacks has no name."""
    vent = occasion.point.batch_vent
    assert vent is not None
    records, log = occasion.plan_records, occasion.plan_records.charges[vent.unit_operation_id]
    start = records.source.records_start
    if not usage.idle and usage.span.start < start and not any(charge.day < start for charge in log):
        raise Missing(
            f"The records start on {long_date(start)}, within this month. Log or count the batches of "
            f"{vent.unit_operation} before that day too."
        )
    if not usage.idle and (
        gap := records.unlogged(occasion.point, records.plan.calendar.containing(occasion.day))
    ):
        raise Missing(
            f"The batch log of {vent.unit_operation} has nothing for {gap}. If none were made, enter a batch "
            "count of zero."
        )
    made = defaultdict[str, float](float)
    for charge in sorted((own for own in log if usage.span.holds(own.day)), key=lambda own: own[:5]):
        cycle = cycle_in(determination.outputs, charge.recipe_id, charge.vessel_id)
        made[cycle["name"] if cycle else ""] += charge.batches
    return dict(made)


def aggregate_stream(occasion: Occasion) -> Setup:
    """A stream is Group 1 if any of its vents is, §63.1322(b)."""
    records, point, day = occasion.plan_records, occasion.point, occasion.day
    stream = next(stream for stream in records.equipment.streams if stream.pk == point.stream_id)
    if not stream.serves_on(day):
        raise Missing(f"The stream is not in service on {long_date(day)}.")
    members = [_determined(occasion, member.vent_id) for member in stream.members.all()]
    tested_on, test, runs = occasion.representative(
        (tested[0], tested) for tested in _tests(occasion, stream)
    )
    device, reduction, findings = stream.device, 0.0, []
    if not device.serves_on(day):
        devices, efficiency = [], None
    elif efficiency := records.equipment.efficiency(device, max(day, tested_on)):
        devices, reduction = [device], efficiency.percent
        if efficiency.test and efficiency.test.test.completed_on:
            occasion.must_not_reach_past_its_control(efficiency.test.test.completed_on)
    else:
        devices, (reduction, finding) = [device], occasion.untested(device)
        findings.append(finding)

    emit, facts = sampled(occasion, test, tested_on, runs, reduction, aggregate=True)
    shown_by = efficiency.test.test if efficiency and efficiency.test else None
    return Setup(
        min(group for _, group, _ in members),
        [told for *_, told in members],
        facts,
        [stream, test, shown_by, *(member for member, *_ in members)],
        emit,
        occasion.with_scrubbers(devices),
        findings,
        constants=runs,
        untested=[] if efficiency else devices,
    )


def _tests(occasion: Occasion, stream: AggregateStream) -> list[tuple[date, Record, list[dict[str, Any]]]]:
    """Each test that sampled the stream ahead of its device, with its runs."""
    records = occasion.plan_records
    found: list[tuple[date, Record, list[dict[str, Any]]]] = [
        (test.tested_on, test, test.runs(occasion.definition)) for test in occasion.own(StreamTest)
    ]
    shared = False
    for tested in records.equipment.tests_of(stream.device, date.max):
        if tested.counts and tested.test.completed_on and tested.test.type == PerformanceTest.Type.AGGREGATE:
            if _shares_its_device(records, stream, max(tested.test.completed_on, stream.first_day)):
                shared = True
                continue
            inlets = [(run.name, points(run, "inlet", tested.definition)) for run in tested.runs]
            runs = [_mean(name, samples) for name, samples in inlets if samples]
            found += [(tested.test.completed_on, tested.test, runs)] if runs else []
    if shared and not found:
        raise Missing(f"{stream.device} took other gas too in its test. Add a stream test of {stream} alone.")
    return found


def _shares_its_device(records: PlanRecords, stream: AggregateStream, day: date) -> bool:
    equipment, members = records.equipment, {member.vent_id for member in stream.members.all()}
    joined = stream.continuous_vent.casefold()
    routed = (own for own in equipment.routed_steps if own.vent.pk not in members)
    routes = chain(*records.continuous_vents.routes.values())
    others: list[AggregateStream | Routing | VentRouting | VentRoute | AveragedPoint] = [
        *(other for other in equipment.streams if other != stream),
        *(own.route for own in routed if own.days.holds(day)),
        *(route for route in routes if route.vent.name.casefold() != joined),
        *(point for point in records.points if not point.linked),
    ]
    return any(other.device_id == stream.device_id and other.serves_on(day) for other in others)


def _mean(name: str, samples: list[dict[str, Any]]) -> dict[str, Any]:
    """A run's grab samples as one, weighted by flow so that the mass stays the same."""
    total = sum(sample["flow_scmm"] for sample in samples)
    gas: dict[str, dict[str, Any]] = {}
    for sample in samples:
        for compound in sample["gas"]:
            share = sample["flow_scmm"] / total if total else 0
            gas.setdefault(compound["name"], compound | {"ppmv": 0.0})["ppmv"] += compound["ppmv"] * share
    return {"name": name, "flow_scmm": total / len(samples), "gas": list(gas.values())}
