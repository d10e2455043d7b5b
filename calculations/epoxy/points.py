"""One emission point's HAP for a year, by the method that §63.525 gives its type."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

from pydantic import Field

from calculations.epoxy import assessment, continuous_vents, equations, measured_episodes, storage_tanks
from calculations.epoxy.standards import KG_PER_LB
from calculations.epoxy.vapor import ByHap, added
from calculations.inputs import Inputs, Missing, NotNegative, Refusal
from calculations.tanks.factors import refuse_unsupported
from calculations.trace import Figure, Finding, Result, Severity, Step

Percent = Annotated[NotNegative, Field(le=100)]
Key = Annotated[int, Field(strict=True, ge=0, lt=2**63)]

UNCONTROLLED = ("none", "uncredited")
METHODS: dict[str, Callable[[dict[str, Any]], Result]] = {
    "displacement": lambda given: equations.vapor_displacement(equations.VaporDisplacement.parse(given)),
    "purge": lambda given: equations.purge(equations.Purge.parse(given)),
    "heating": lambda given: equations.heating(equations.Heating.parse(given)),
    "assessment": lambda given: assessment.assessment(assessment.Assessment.parse(given)),
    "measured": lambda given: measured_episodes.episode_test(measured_episodes.EpisodeTest.parse(given)),
}


class Recipe(Inputs):
    id: Key
    name: str
    batches_per_year: NotNegative | None = None
    product_kg_per_batch: NotNegative | None = None
    lacking: str = ""
    """What keeps its episodes in one of its unit operations from being known."""


class Episode(Inputs):
    name: str
    recipe: Key
    vessel: Key | None = None
    share_percent: Percent = 100
    """For a recipe that runs in several vessels: one of them, and its share of the recipe's batches."""
    method: Literal["displacement", "purge", "heating", "assessment", "measured"]
    inputs: dict[str, Any] | None = None
    """Those of the method's own calculation. None until a measured episode has been tested."""


class Load(Inputs):
    name: str
    kg_per_year: NotNegative
    percent_emitted: Percent = 100


class Point(Inputs):
    id: Key
    name: str
    type: Literal["continuous_vent", "batch_vent", "assessed_vent", "storage_tank", "wastewater"]
    device: Literal["none", "recovery", "control", "uncredited"] = "none"
    """An uncredited device is not used to comply, so the emissions are those at its inlet."""
    efficiency_percent: Percent | None = None
    """Of the device, for emissions that are calculated and not measured."""
    inputs: dict[str, Any] | None = None
    """Those of `epoxy.three_run_test` or `epoxy.storage_tank`."""
    episodes: list[Episode] = []
    loads: list[Load] = []
    dioxin_test: dict[str, Any] | None = None


@dataclass(frozen=True)
class Emissions:
    """Masses in kg; of a batch or of a year, as the function that gives them says."""

    by_hap: ByHap
    uncontrolled: float | None
    """None where a device's inlet was not sampled."""
    steps: Sequence[Step]
    findings: Sequence[Finding] = ()
    episodes: Sequence[dict[str, Any]] = field(default_factory=list)

    @property
    def total(self) -> float:
        return sum(self.by_hap.values())


def annual(point: Point, recipes: Mapping[int, Recipe], hours_per_year: float | None) -> Emissions:
    """Raises `Refusal` where the point's description gives no figure."""
    match point.type:
        case "continuous_vent":
            return _continuous(point, hours_per_year)
        case "batch_vent":
            return _batch(point, recipes)
        case "storage_tank":
            tank = storage_tanks.storage_tank(storage_tanks.StorageTank.parse(point.inputs))
            refuse_unsupported(tank.findings)
            by_hap, before = tank.outputs["by_hap_kg_per_year"], tank.outputs["uncontrolled_kg_per_year"]
            return _through_the_device(point, Emissions(by_hap, before, tank.trace, tank.findings), "kg/yr")
    return _stated(point)


def _through_the_device(point: Point, calculated: Emissions, unit: str) -> Emissions:
    if point.device in UNCONTROLLED:
        return calculated
    if point.efficiency_percent is None:
        raise Missing(
            "Calculated emissions go to a device, whose efficiency for this point is not on record."
        )
    by_hap = added([calculated.by_hap], 1 - point.efficiency_percent / 100)
    step = Step(
        "After the device",
        "§63.9(h)(2)(i)(F)",
        "E × (1 − efficiency / 100)",
        [Figure("E", calculated.total, unit), Figure("Efficiency", point.efficiency_percent, "%", (100,))],
        Figure("E", sum(by_hap.values()), unit),
    )
    # §63.523(b)(1): a vent's uncontrolled emissions are those past the last recovery device.
    recovered = point.device == "recovery" and point.type != "storage_tank"
    before = step.value if recovered else calculated.uncontrolled
    return replace(calculated, by_hap=by_hap, uncontrolled=before, steps=[*calculated.steps, step])


def _as_credited(point: Point, test: dict[str, Any]) -> dict[str, Any]:
    """A test's inputs, with each run's inlet in place of its outlet if the device earns no reduction."""
    runs = test.get("runs")
    if point.device != "uncredited" or not isinstance(runs, list):
        return test
    if not all(isinstance(run, dict) and run.get("inlet") for run in runs):
        raise Missing("Its device is not used to comply, and the test did not sample that device's inlet.")
    return test | {"runs": [run | {"outlet": run["inlet"], "inlet": None} for run in runs]}


def _measured(point: Point, result: Result, by_hap: ByHap, inlet: float | None) -> Emissions:
    if not result.outputs["valid"]:
        faults = " ".join(
            finding.message for finding in result.findings if finding.severity is Severity.ERROR
        )
        raise Refusal(f"The latest test does not count. {faults}")
    before = inlet if point.device == "control" else sum(by_hap.values())
    return Emissions(by_hap, before, result.trace, result.findings)


def _continuous(point: Point, hours: float | None) -> Emissions:
    if point.inputs is None:
        raise Missing("No completed three-run test is on record.")
    if hours is None:
        raise Missing("The source's operating hours are not on record.")
    test = continuous_vents.three_run_test(
        continuous_vents.ThreeRunTest.parse(_as_credited(point, point.inputs))
    )
    hourly = _measured(
        point, test, test.outputs["by_hap_kg_per_hour"], test.outputs["uncontrolled_kg_per_hour"]
    )
    step = Step(
        "Emissions in a year",
        "§63.525(b)(1)",
        "Rate × the source's operating hours",
        [Figure("Rate", hourly.total, "kg/h"), Figure("Hours", hours, "h/yr")],
        Figure("E", hourly.total * hours, "kg/yr"),
        note="Over a year's production, this is the average emission rate over the average production rate.",
    )
    before = None if hourly.uncontrolled is None else hourly.uncontrolled * hours
    return Emissions(added([hourly.by_hap], hours), before, [*hourly.steps, step], hourly.findings)


def _episode(point: Point, episode: Episode) -> Emissions:
    if episode.inputs is None:
        raise Missing("No completed test has a run of it.")
    is_measured = episode.method == "measured"
    result = METHODS[episode.method](_as_credited(point, episode.inputs) if is_measured else episode.inputs)
    if result.outputs.get("awaits_approval"):
        raise Missing(assessment.PENDING)
    kg, by_hap = result.outputs["emissions_kg"], result.outputs["by_hap_kg"]
    if is_measured:
        return _measured(point, result, by_hap, result.outputs["uncontrolled_kg"])
    return _through_the_device(point, Emissions(by_hap, kg, result.trace, result.findings), "kg")


def _batch(point: Point, recipes: Mapping[int, Recipe]) -> Emissions:
    if not point.episodes:
        raise Missing("No emission episode is on record.")
    yearly, before, steps, findings, rows = [], [], [], [], []
    for episode in point.episodes:
        recipe = recipes[episode.recipe]
        place = f"{recipe.name}, {episode.name}"
        if (batches := recipe.batches_per_year) is None:
            raise Missing(f"The batches a year of {recipe.name} are not on record.")
        batches *= episode.share_percent / 100
        try:
            per_batch = _episode(point, episode)
        except Refusal as refusal:
            raise Refusal(f"{place}: {refusal.cause}") from None
        figures = [Figure("E", per_batch.total, "kg"), Figure("Batches", batches, "a year")]
        result = Figure("E", per_batch.total * batches, "kg/yr")
        steps.append(Step(place, "§63.525(h)(1)", "E × batches", figures, result, per_batch.steps))
        yearly.append(added([per_batch.by_hap], batches))
        before.append(None if per_batch.uncontrolled is None else per_batch.uncontrolled * batches)
        findings += [finding.at(place) for finding in per_batch.findings]
        rows.append(
            {"name": episode.name, "recipe": recipe.name, "method": episode.method}
            | {"lb_per_batch": per_batch.total / KG_PER_LB, "lb_per_year": steps[-1].value / KG_PER_LB}
        )
    uncontrolled = None if None in before else sum(filter(None, before))
    return Emissions(added(yearly), uncontrolled, steps, findings, rows)


def _stated(point: Point) -> Emissions:
    if not point.loads:
        raise Missing("No HAP is listed for it.")
    wastewater = point.type == "wastewater"
    steps = [
        Step(
            load.name,
            "§63.525(a)(2)" if wastewater else "§63.526(a)(1)(i)",
            "HAP discharged to the drain system × the percent emitted" if wastewater else "As assessed",
            [Figure("Discharged", load.kg_per_year, "kg/yr"), Figure("Emitted", load.percent_emitted, "%")]
            if wastewater
            else [],
            Figure("E", load.kg_per_year * load.percent_emitted / 100, "kg/yr"),
            note="The percent is the owner or operator's, by part 63, appendix C." if wastewater else "",
        )
        for load in point.loads
    ]
    by_hap = added({step.title: step.value} for step in steps)
    return Emissions(by_hap, sum(load.kg_per_year for load in point.loads), steps)
