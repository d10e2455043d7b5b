"""Reading the records into the inputs of the calculations."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError

from calculations import VERSION, catalog
from calculations.inputs import Refusal
from calculations.jjj.process_sections import SectionLimit
from calculations.part65.determination import Evaluation
from calculations.part65.runs import mean_of, measure
from calculations.trace import Finding, Result, Severity
from compliance.continuous_vents.features import tre_vents_of
from compliance.continuous_vents.models import (
    CombustionHeat,
    EvaluationRun,
    MassPerProductTest,
    ReferencingSubpart,
    SectionTest,
    TreCoefficients,
    TreEquation,
    VentEvaluation,
    VentRoute,
)
from compliance.continuous_vents.models.evaluations import INCOMPLETE
from compliance.continuous_vents.models.vents import regulated_by
from compliance.history.documents import digest
from compliance.plant.hap_definitions import LISTED, Definitions, HapDefinition, definition_on
from compliance.plant.models import Chemical, Source
from compliance.records.dates.days import Day, Shelf
from compliance.records.models import Record

Method = VentEvaluation.Method


@dataclass(frozen=True)
class Description:
    """All that an evaluation's determination depends on, and the records that it was read from."""

    inputs: dict[str, Any]
    records: list[tuple[str, int]]
    effective_on: str

    @property
    def digest(self) -> str:
        return digest([VERSION, self.inputs, self.effective_on])

    def calculate(self) -> Result:
        """Incomplete, where a later edit of another record has left the inputs with no answer."""
        try:
            if "regulated_by" not in self.inputs:
                raise Refusal("The source's referencing subpart is not on record. It decides the equations.")
            return catalog.run("part65.determination", self.inputs)
        except Refusal as refusal:
            reason = "An input is missing, so the vent has no group."
            outputs = {"complete": False, "group": None, "status": INCOMPLETE, "reason": reason}
            return Result(outputs, [], [Finding("incomplete", Severity.ERROR, refusal.cause)])


class Reader:
    """Reads evaluations' records in the same few queries however many there are."""

    def __init__(self, evaluations: Sequence[VentEvaluation], shelf: Shelf) -> None:
        self.definitions = Definitions([evaluation.vent.source for evaluation in evaluations], shelf)
        self.subparts = {subpart.source_id: subpart for subpart in ReferencingSubpart.objects.all()}
        self.heats = {heat.chemical_id: heat for heat in CombustionHeat.objects.all()}
        self.replaced, self.equations = list(TreCoefficients.objects.all()), list(TreEquation.objects.all())

    def describe(self, evaluation: VentEvaluation, day: Day) -> Description:
        definition, evaluation = self.definitions.on(evaluation.vent.source, day), day(evaluation)
        source = evaluation.vent.source
        subpart = self.subparts.get(source.pk)
        rule = subpart.as_inputs() if subpart else {}
        if tre_vents_of(source.regulation).fixes_the_equations:
            asa_amsan = source.thermoplastic == Source.Thermoplastic.ASA_AMSAN
            rule = {"regulated_by": regulated_by(source), "source": str(source.age), "asa_amsan": asa_amsan}
        if rule.get("regulated_by") == "part_60":
            definition = LISTED  # It counts TOC, and defines no organic HAP.
        own = [row for row in self.replaced if _age_of(row) == rule.get("source")]
        coefficients = {row.row: {"values": row.values, "source": row.reference} for row in own}
        inputs = rule | _evaluation(evaluation, self.heats, definition) | {"coefficients": coefficients}
        chemicals = [sample.chemical for sample in evaluation.samples.all()]
        used: list[Record | None] = [source, subpart, evaluation.vent, evaluation.process_change, evaluation]
        heats = (self.heats.get(chemical.pk) for chemical in chemicals)
        used += [evaluation.calibration_gas, *chemicals, *heats, *own]
        used += definition.statements_on(filter(None, (evaluation.calibration_gas, *chemicals)))
        if self.equations and rule.get("regulated_by") == "part_60":
            inputs["equations"] = {str(equation.number): equation.as_inputs() for equation in self.equations}
            used += self.equations
        records = [(record._meta.label_lower, record.pk) for record in dict.fromkeys(used) if record]
        return Description(inputs, records, evaluation.effective_on.isoformat())


def describe(evaluations: Sequence[VentEvaluation]) -> dict[int, Description]:
    """The inputs of each evaluation on its first day, by its key."""
    shelf = Shelf()
    reader = Reader(evaluations, shelf)
    return {
        evaluation.pk: reader.describe(evaluation, Day(evaluation.effective_on, shelf))
        for evaluation in evaluations
    }


def _age_of(replacement: TreCoefficients) -> str | None:
    """None for a part 60 row, as for a part 60 source."""
    return next((age for age in Source.Age.values if replacement.row.startswith(age)), None)


def compound(chemical: Chemical, ppmv: float, heat: CombustionHeat | None = None) -> dict[str, Any]:
    burning = {"net_heat_kcal_per_mol": heat.net_heat, "heat_source": heat.reference} if heat else {}
    return chemical.as_substance() | {"ppmv": float(ppmv), "halogen_atoms": chemical.halogen_atoms} | burning


def _evaluation(
    evaluation: VentEvaluation, heats: Mapping[int, CombustionHeat], definition: HapDefinition
) -> dict[str, Any]:
    gas: dict[int, dict[int | None, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    for sample in evaluation.samples.all():
        gas[sample.run or 1][sample.grab].append(
            compound(sample.chemical, sample.concentration, heats.get(sample.chemical_id))
            | definition.reading(sample.chemical)
        )
    runs = dict(_numbered_runs(evaluation))
    calibration = evaluation.calibration_gas
    return {
        "method": str(evaluation.method),
        "runs": [
            _run(number, runs.get(number, EvaluationRun())) | {"samples": list(gas[number].values())}
            for number in sorted(runs.keys() | gas.keys())
        ],
        "designated": evaluation.designated or evaluation.method == Method.NONE,
        "halogenated": {"halogenated": True, "none": False}.get(evaluation.halogens),
        "steam_jet": evaluation.steam_jet,
        "wet_flow": evaluation.wet_flow,
        "recovery_efficiency_percent": evaluation.recovery_efficiency,
        "after_process_change": evaluation.process_change_id is not None,
        "method_25a": calibration
        and {
            "calibration_gas": calibration.name,
            "calibration_role": definition.role(calibration),
            "share_percent": evaluation.calibration_share,
            "span_ppmv": evaluation.span,
            "high_level_response": evaluation.high_level_response,
            "zero_standard_deviation": evaluation.zero_deviation,
        },
    }


def _numbered_runs(evaluation: VentEvaluation) -> list[tuple[int, EvaluationRun]]:
    """Runs of which none has a number are numbered in the order of their lines."""
    runs = list(evaluation.runs.all())
    return [(run.run or 1, run) for run in runs] if any(run.run for run in runs) else list(enumerate(runs, 1))


def _run(number: int, run: EvaluationRun) -> dict[str, Any]:
    return {
        "name": f"Run {number}",
        "minutes": run.duration,
        "flow_scmm": run.flow,
        "moisture_percent": run.moisture,
    }


def check_evaluation(evaluation: VentEvaluation) -> None:
    """Refuse one that contradicts itself. One that only lacks an input may be stored, and is incomplete."""
    numbers = [number for number, _ in _numbered_runs(evaluation)]
    if twice := next((number for number in numbers if numbers.count(number) > 1), None):
        raise ValidationError(f"Two lines are both run {twice}. Give each run a number of its own.")
    if len(numbers) > 1 and {sample.run for sample in evaluation.samples.all()} == {None}:
        raise ValidationError(f"There are {len(numbers)} runs. Give each concentration its run's number.")
    samples = {(sample.run or 1, sample.grab) for sample in evaluation.samples.all()}
    if mixed := next((run for run, grab in samples if grab and (run, None) in samples), None):
        raise ValidationError(f"In run {mixed}, number every grab sample, or none for an integrated sample.")
    try:
        catalog.run(
            "part65.determination",
            {"regulated_by": "jjj", "source": "new"} | _evaluation(evaluation, {}, LISTED),
        )
    except Refusal as refusal:
        raise ValidationError(f"{refusal.cause.removesuffix('.')}.") from None


def measured_stream(evaluation: VentEvaluation) -> tuple[float, dict[Chemical, float]] | None:
    """The mean dry flow in scmm, and each chemical's mean ppmv. None if the evaluation lacks either."""
    given = Evaluation.parse({"regulated_by": "jjj", "source": "new"} | _evaluation(evaluation, {}, LISTED))
    measured = [measure(run, given, given.regime) for run in given.runs]
    mean = mean_of(given.runs, measured) if measured else None
    if not (mean and mean.gas) or mean.dry_flow_scmm is None:
        return None
    chemicals = {sample.chemical.name: sample.chemical for sample in evaluation.samples.all()}
    return mean.dry_flow_scmm, {chemicals[compound.name]: compound.ppmv for compound in mean.gas}


def halogens_before_combustion(route: VentRoute, on: date) -> Result:
    day = Day(on)
    gas = [compound(day(line.chemical), line.concentration) for line in route.scrubbed_gas.all()]
    inputs = {
        "regulated_by": regulated_by(day(route.vent.source)),
        "gas": gas,
        "flow_scmm": route.scrubbed_flow,
    }
    return catalog.run("part65.scrubber_before", inputs)


def result_or_refusal(calculate: Callable[..., Result], *args: Any, **options: Any) -> Result | Refusal:
    try:
        return calculate(*args, **options)
    except Refusal as refusal:
        return refusal


def mass_per_product(test: MassPerProductTest) -> Result:
    return catalog.run("jjj.mass_per_product", _rates(test))


def section_emissions(test: SectionTest, limit: SectionLimit, *, applicability: bool) -> Result:
    """Against a section's limit, or with `applicability` against the threshold of §63.1316(b)(1)(i)."""
    if test.method == SectionTest.Method.ASSESSMENT:
        return catalog.run("jjj.section_assessment", {"kg_per_mg": test.assessed_rate})
    inputs = _rates(test) | {"paragraph": limit.paragraph, "applicability": applicability}
    if test.calibration_gas:
        inputs["method_25a"] = {
            "calibration_gas": test.calibration_gas.name,
            "largest_hap": test.largest_hap,
            "high_level_response": test.high_level_response,
            "zero_standard_deviation": test.zero_deviation,
        }
    return catalog.run("jjj.section_emissions", inputs)


def _rates(test: MassPerProductTest | SectionTest) -> dict[str, Any]:
    """By the chemicals and the definition of organic HAP of the test's own day."""
    vents: dict[int, dict[str, Any]] = {}
    day = Day(test.tested_on)
    definition = definition_on(test.source, day)
    for line in test.outlets.all():
        outlet = vents.setdefault(line.vent_id, {"name": line.vent.name, "gas": [], "flow_scmm": line.flow})
        if outlet["flow_scmm"] != line.flow:
            raise Refusal(f"The lines of {line.vent} give different flows.")
        if any(other["name"] == line.chemical.name for other in outlet["gas"]):
            raise Refusal(f"{line.chemical} is listed twice for {line.vent}.")
        outlet["gas"].append(definition.sampled(day(line.chemical), line.concentration))
    if not vents:
        raise Refusal("Give the outlet of each continuous vent.")
    return {
        "polymer_kg": test.polymer,
        "hours": test.duration and test.duration / 60,
        "basis": str(test.basis),
        "vents": list(vents.values()),
    }
