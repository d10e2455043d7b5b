"""§63.11925(g) and §63.11945(c)(3): what reaches a control device in its worst-case hour."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from calculations.figures import compare
from calculations.inputs import Inputs, Missing, NotNegative, Positive, Refusal
from calculations.mixtures import ATMOSPHERE_KPA, GAS_CONSTANT, HAP_ROLES, Gas
from calculations.pvc import episodes, worst_hour
from calculations.pvc.worst_hour import Hours, Timeline
from calculations.trace import Figure, Finding, Result, Severity, Step

STANDARD_K = 293.15
MOST_EPISODES = 1_000_000
CITATIONS = {
    "process": "§63.11945(c)(3)(i)",
    "equipment": "§63.11945(c)(3)(ii)",
    "capture": "§63.11945(c)(3)(iii)",
}


class Stream(Inputs):
    """A steady flow of gas."""

    name: str
    flow_scmm: NotNegative
    gas: Gas
    basis: str = ""


class Recipe(Inputs):
    id: int = 0
    name: str
    unit_operation: str = ""
    vessel_id: int | None = None
    """For a recipe that is given once for each of its vessels, the caller's own number for that vessel."""
    hours_in_vessel: NotNegative | None = None
    """Until its last episode there ends, if it goes on to other equipment."""
    episodes: Annotated[list[episodes.Episode], Field(min_length=1)]


class Event(Inputs):
    """Emissions that a piece of equipment is made to give, for a profile by equipment."""

    name: str
    emissions_kg: NotNegative
    hours: Positive


class Profile(Inputs):
    method: Literal["process", "equipment", "capture"]
    recipes: list[Recipe] = []
    """Each with its episodes that vent to the device."""
    batches: list[tuple[Annotated[int, Field(strict=True, ge=0)], Hours]] = []
    """For each, the place of its recipe in that list, and the hour at which it starts."""
    origin: str = ""
    """The time of hour 0, where the batches are real ones."""
    untimed_batches: Annotated[int, Field(strict=True, ge=0)] = 0
    """How many more were made, at hours that are not known."""
    lacking: str = ""
    """What keeps some recipe's episodes from being known."""
    steady_vents: list[Stream] = []
    events: list[Event] = []
    capacity: Stream | None = None
    """The most flow, and the richest gas, that the capture and control system can take."""


class Layout(NamedTuple):
    """Every episode of every batch."""

    timeline: Timeline
    batch: NDArray[np.int64]
    episode: NDArray[np.int64]
    """Its place among the `episodes` of a profile's outputs."""


def lay_out(rows: Sequence[Mapping[str, Any]], batches: Sequence[Sequence[float]]) -> Layout:
    """Put the `episodes` of a profile's outputs on the timeline of some batches."""
    recipes, starts = np.array(batches, dtype=float).reshape(-1, 2).T
    if sum(int((recipes == row["recipe"]).sum()) for row in rows) > MOST_EPISODES:
        raise Refusal(f"The schedule has more than {MOST_EPISODES:,} episodes. Shorten it.", "batches")
    own = [np.nonzero(recipes == row["recipe"])[0] for row in rows]
    batch, episode = (
        np.concatenate(own),
        np.repeat(np.arange(len(rows)), [len(batches_of_recipe) for batches_of_recipe in own]),
    )

    def column(name: str) -> NDArray[np.float64]:
        return np.array([row[name] for row in rows], dtype=float)[episode]

    timeline = Timeline(
        starts_h=starts[batch] + column("starts_after_h"),
        hours=column("hours"),
        loads_kg_per_h=column("load_kg_per_h"),
    )
    return Layout(timeline, batch, episode)


def stream_step(stream: Stream, citation: str = "§63.11925(g)(2)") -> Step:
    hap = [compound for compound in stream.gas if compound.role in HAP_ROLES]
    kmol_per_h = 60 * stream.flow_scmm * ATMOSPHERE_KPA / (GAS_CONSTANT * STANDARD_K)
    inputs = [Figure("Q", stream.flow_scmm, "scmm")]
    for compound in hap:
        inputs.append(Figure(f"C of {compound.name}", compound.ppmv, "ppmv"))
        inputs.append(Figure(f"MW of {compound.name}", compound.molecular_weight, "kg/kmol"))
    return Step(
        stream.name,
        citation,
        "L = 60 × Q × 101.325 / (8.314 × 293.15) × ΣCi·MWi / 10⁶",
        inputs,
        Figure(
            "L", kmol_per_h * sum(compound.ppmv * compound.molecular_weight for compound in hap) / 1e6, "kg/h"
        ),
        note=stream.basis and f"Basis: {stream.basis}",
    )


def stream_load(given: Stream) -> Result:
    """The HAP that a continuous or miscellaneous vent carries."""
    step = stream_step(given)
    return Result({"load_kg_per_h": step.value}, [step])


def emission_profile(given: Profile) -> Result:
    """The highest hourly HAP load to a control device: by process, by equipment, or by capture limit."""
    if given.lacking:
        raise Missing(given.lacking, "recipes")
    rows, workings, findings = _estimates(given)
    steady = [stream_step(vent) for vent in given.steady_vents]
    outputs: dict[str, Any] = {
        "method": given.method,
        "origin": given.origin,
        "recipes": [
            recipe.model_dump(exclude={"episodes", "hours_in_vessel"}, exclude_none=True)
            for recipe in given.recipes
        ],
        "episodes": rows,
        "steady_vents": [{"name": load.title, "load_kg_per_h": load.value} for load in steady],
        "worst_hour": None,
    }
    actual = list(steady)
    if given.batches:
        outputs["worst_hour"], hour = _worst_hour(given, rows)
        actual.insert(0, hour)
    if given.method == "process":
        if given.untimed_batches:
            raise Missing(
                f"The log has no time of day for {given.untimed_batches:,} of these batches, so the worst "
                "hour is not known. Enter their start times, or give other days or a planned schedule.",
                "batches",
            )
        if given.recipes and not given.batches:
            raise Missing("No batch is on the schedule.", "batches")
        if not actual:
            raise Missing("No episode and no continuous vent goes to the device.", "recipes")
        parts = actual
        findings += _schedule_findings(given)
    elif given.method == "equipment":
        if not given.events:
            raise Missing("A profile by equipment needs at least one emission event.", "events")
        loads = (
            worst_hour.load_step(event.name, emissions_kg=event.emissions_kg, hours=event.hours)
            for event in given.events
        )
        parts = [*(replace(load, citation=CITATIONS["equipment"]) for load in loads), *steady]
    elif given.capacity is None:
        raise Missing("Give the greatest flow and concentrations that the system can take.", "capacity")
    else:
        parts = [stream_step(given.capacity, CITATIONS["capture"])]
    step = Step(
        "Highest hourly HAP load",
        CITATIONS[given.method],
        "The sum of the loads that coincide",
        [Figure(part.title, part.value, "kg/h") for part in parts],
        Figure("Load", sum(part.value for part in parts), "kg/h"),
        parts,
    )
    if given.method != "process":
        findings += _shortfall(given, step.value, outputs)
    return Result({"load_kg_per_h": step.value, **outputs}, [step, *workings], findings)


def _estimates(given: Profile) -> tuple[list[dict[str, Any]], list[Step], list[Finding]]:
    rows, workings, findings = [], [], []
    for number, recipe in enumerate(given.recipes):
        steps = []
        for episode in recipe.episodes:
            place = f"{episode.name} of {recipe.name}"
            try:
                result = episodes.estimate(episode)
            except Refusal as refusal:
                raise type(refusal)(f"{place}: {refusal}", "recipes") from None
            kg = result.outputs["emissions_kg"]
            rows.append(
                episode.model_dump(exclude={"inputs"})
                | {"recipe": number, "emissions_kg": kg}
                | {"load_kg_per_h": worst_hour.load_kg_per_h(emissions_kg=kg, hours=episode.hours)}
            )
            steps += result.trace
            findings += [finding.at(place) for finding in result.findings]
        workings.append(
            Step(
                f"One batch of {recipe.name}" + (recipe.unit_operation and f" in {recipe.unit_operation}"),
                "§63.11925(g)(1)(ii)",
                "The sum of its episodes",
                [],
                Figure("E", sum(step.value for step in steps), "kg"),
                steps,
            )
        )
    return rows, workings, findings


def _worst_hour(given: Profile, rows: list[dict[str, Any]]) -> tuple[dict[str, Any], Step]:
    if any(recipe >= len(given.recipes) for recipe, _ in given.batches):
        raise Refusal("A batch names a recipe that is not in the list.", "batches")
    layout = lay_out(rows, given.batches)
    worst = layout.timeline.worst()
    held = sorted(worst.episodes, key=lambda n: layout.timeline.starts[n])
    members = [
        {
            "batch": int(layout.batch[n]),
            "episode": int(layout.episode[n]),
            "start_h": int(layout.timeline.starts[n]) / worst_hour.HOUR,
        }
        for n in held
    ]
    loads = [
        worst_hour.load_step(
            f"{row['name']} of {given.recipes[row['recipe']].name}" + (row["vent"] and f", {row['vent']}"),
            emissions_kg=row["emissions_kg"],
            hours=row["hours"],
        )
        for row in (rows[layout.episode[n]] for n in held[: worst_hour.MOST_IN_A_TRACE])
    ]
    return worst._asdict() | {"episodes": members}, worst_hour.hour_step(worst, len(layout.batch), loads)


def _schedule_findings(given: Profile) -> Iterator[Finding]:
    scheduled = {recipe for recipe, _ in given.batches}
    for number, recipe in enumerate(given.recipes):
        if number not in scheduled:
            message = "It vents to the device but is not on the schedule, which must hold every process."
            place = recipe.name + (recipe.unit_operation and f" in {recipe.unit_operation}")
            yield Finding("unscheduled", Severity.ERROR, message, CITATIONS["process"], place)
    lengths = [
        max(episode.starts_after_h + episode.hours for episode in recipe.episodes)
        if recipe.hours_in_vessel is None
        else recipe.hours_in_vessel
        for recipe in given.recipes
    ]
    busy_until: dict[str, float] = {}
    crowded = set()
    for number, start in sorted(given.batches, key=lambda batch: batch[1]):
        if operation := given.recipes[number].unit_operation:
            if compare(start, busy_until.get(operation, 0)) < 0:
                crowded.add(operation)
            busy_until[operation] = start + lengths[number]
    for operation in sorted(crowded):
        message = "A batch starts before the last one has finished venting. Check the schedule."
        yield Finding("overlapping_batches", Severity.WARNING, message, CITATIONS["process"], operation)


def steady_load(outputs: Mapping[str, Any]) -> float:
    """The kg/h of a profile's continuous and miscellaneous vents."""
    return math.fsum(vent["load_kg_per_h"] for vent in outputs["steady_vents"])


def actual_load(outputs: Mapping[str, Any]) -> float:
    """The kg/h of the vents themselves, which a profile by equipment or by capture overstates by design.

    With no schedule, the largest single episode is still a floor under it.
    """
    hours = [outputs["worst_hour"]] if outputs["worst_hour"] else outputs["episodes"]
    return float(max((hour["load_kg_per_h"] for hour in hours), default=0)) + steady_load(outputs)


def _shortfall(given: Profile, load: float, outputs: Mapping[str, Any]) -> Iterator[Finding]:
    if compare(load, actual_load(outputs)) < 0:
        by_equipment = given.method == "equipment"
        message = "The episodes and vents on record give a higher load than this profile does. " + (
            "It must meet or exceed the highest load of actual processing."
            if by_equipment
            else "Check that the system can capture them."
        )
        severity = Severity.ERROR if by_equipment else Severity.WARNING
        yield Finding("under_actual", severity, message, CITATIONS[given.method])
