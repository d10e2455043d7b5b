"""Reading the records into the inputs of the calculations."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, cast

from django.core.exceptions import ValidationError

from calculations import VERSION
from calculations.inputs import Missing
from calculations.jjj import determination, episodes
from calculations.jjj.provisions import Citations
from calculations.jjj.vapor import Basis
from calculations.mixtures import Role
from calculations.trace import Result
from calculations.years import DAY
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, Episode, PlannedProduction
from compliance.batch_vents.models.episodes import INPUTS, OVER_LIQUID
from compliance.history.documents import Encoded, canonical, digest
from compliance.plant.hap_definitions import Definitions, HapDefinition, definition_at
from compliance.plant.models import Chemical, ImpurityStatement, Mixture, Source, UnitOperation
from compliance.production.balance_inputs import balance_of, fields_to_blame
from compliance.production.models import Product, Recipe, RecipeEquipment
from compliance.production.steps import Steps
from compliance.production.trains import Run, Trains
from compliance.records import regulations
from compliance.records.dates.days import Day, Shelf
from compliance.records.refusals import blaming

AMENDED = "thresholds_amended_on"
"""An input only once the rule's thresholds have been amended, so that an amendment makes a new result."""


@dataclass(frozen=True)
class Description:
    """All that a vent's determination depends on, and the records that it was read from."""

    inputs: dict[str, Any]
    records: list[tuple[str, int]]
    rule: BatchVents

    @cached_property
    def encoded(self) -> Encoded:
        return Encoded(canonical(self.inputs))

    @property
    def digest(self) -> str:
        return digest_of(self.encoded)

    def calculate(self) -> Result:
        inputs = dict(self.inputs)
        provisions = self.rule.on(date.fromisoformat(inputs.pop(AMENDED, date.min.isoformat())))
        return determination.determination(determination.Vent.parse(inputs), provisions)


def digest_of(inputs: Encoded) -> str:
    return digest(Encoded(f"[{VERSION},{inputs}]"))


def describe(vents: Sequence[BatchVent], on: date | None = None) -> dict[int, Description]:
    """Describe vents as their records have them on a day, by default their site's today."""
    shelf = Shelf()
    reader = Reader(stored := shelf.load(BatchVent, pk__in=[vent.pk for vent in vents]), shelf)
    return {vent.pk: reader.describe(vent, Day(on or vent.place.today(), shelf)) for vent in stored}


def _grouped(rows: Iterable[Any], attribute: str) -> dict[int, list[Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, attribute)].append(row)
    return groups


class Reader:
    """Reads vents' records of all days, in the same few queries however many there are."""

    def __init__(self, vents: Sequence[BatchVent], shelf: Shelf) -> None:
        operations = {vent.unit_operation_id for vent in vents}
        self.trains = Trains(shelf, operations)
        self.plan = _grouped(
            shelf.load(PlannedProduction, unit_operation__in=operations), "unit_operation_id"
        )
        self.steps = Steps(Episode, self.trains)
        self.definitions = Definitions([vent.source for vent in vents], shelf)

    def describe(self, stored: BatchVent, day: Day) -> Description:
        vent, definition = day(stored), self.definitions.on(stored.source, day)
        rule = vent.regulation[BatchVents]
        runs = [run for run in self.trains.runs(vent.unit_operation_id, day) if run.recipe.in_production]
        cycles = [(run, self.steps.of(run, day, vent)) for run in runs]
        recipes, steps = [run.recipe for run in runs], [step for _, own in cycles for step in own]
        members = [own for run in runs for own in day.serving(self.trains.equipment[run.recipe.pk])]
        mixtures = {step.mixture_id: step.mixture for step in steps if step.mixture}
        liquids = {key: mixture.as_inputs(definition) for key, mixture in mixtures.items()}
        mixed = vent.determination_basis == vent.DeterminationBasis.EXPECTED_MIX
        plan = day.serving(self.plan[vent.unit_operation_id]) if mixed else []
        chemicals = {chemical.id: chemical for episode in steps for chemical in _chemicals(episode)}.values()
        inputs = {
            "source_kind": _source_kind(vent.source) if rule.styrenics else "ordinary",
            "option": vent.option,
            "determination_basis": vent.determination_basis,
            "basis": vent.basis,
            "batches_per_year": vent.batches_per_year,
            "production_plan": [
                {"product": str(share.product), "batches_per_year": share.batches_per_year} for share in plan
            ],
            "recipes": _distinct((run, _recipe(run, own, liquids, definition)) for run, own in cycles),
            "halogen_atoms": {
                chemical.name: chemical.halogen_atoms
                for chemical in chemicals
                if chemical.role in (Role.HAP, Role.ORGANIC)
            },
        }
        if amended_on := rule.amended_from(day.day):
            inputs[AMENDED] = amended_on.isoformat()
        day.until = min(
            [day.until, *(start - DAY for start in rule.thresholds.change_days if start > day.day)]
        )
        used = {
            Source: [vent.source.pk],
            BatchVent: [vent.pk],
            Product: [recipe.product_id for recipe in recipes],
            PlannedProduction: [share.pk for share in plan],
            Recipe: [recipe.pk for recipe in recipes],
            RecipeEquipment: [member.pk for member in members],
            UnitOperation: [
                key for own in members for key in (own.recipe.unit_operation_id, own.equipment_id)
            ],
            Episode: [step.pk for step in steps],
            Mixture: [step.mixture_id for step in steps if step.mixture_id],
            Chemical: [chemical.pk for chemical in chemicals],
            ImpurityStatement: [statement.pk for statement in definition.statements_on(chemicals)],
        }
        records = [(model._meta.label_lower, key) for model in used for key in dict.fromkeys(used[model])]
        return Description(inputs, records, rule)


def _distinct(cycles: Iterable[tuple[Run, dict[str, Any]]]) -> list[dict[str, Any]]:
    """Each recipe once, and again for any vessels whose batches are not the same as its own vessel's."""
    found: list[tuple[dict[str, Any], list[UnitOperation]]] = []
    by_recipe: dict[int, list[tuple[dict[str, Any], list[UnitOperation]]]] = defaultdict(list)
    for run, cycle in cycles:
        alike = by_recipe[run.recipe.pk]
        if not (vessels := next((vessels for other, vessels in alike if other == cycle), None)):
            alike.append((cycle, vessels := []))
            found.append((cycle, vessels))
        vessels.append(run.vessel)
    named: dict[str, dict[str, Any]] = {}
    for cycle, vessels in found:
        if cycle is not by_recipe[cycle["id"]][0][0]:
            cycle["vessel_ids"] = [vessel.pk for vessel in vessels]
        if cycle["name"] in named:  # Downstream equipment may also have a namesake of its own.
            cycle["name"] += f" from {' or '.join(map(str, vessels))}"
        named[cycle["name"]] = cycle
    return list(named.values())


def _recipe(
    run: Run, steps: Sequence[Episode], liquids: dict[Any, dict[str, Any]], definition: HapDefinition
) -> dict[str, Any]:
    recipe = run.recipe
    return {
        "id": recipe.pk,
        "name": recipe.name,
        "product": recipe.product.name,
        "product_id": recipe.product_id,
        "hap_charged_kg": run.hap_charged,
        "material_charged_kg": run.material_charged,
        "episodes": [_inputs(step, definition, liquids.get(step.mixture_id)) for step in steps],
    }


def _chemicals(episode: Episode) -> list[Chemical]:
    return [*episode.chemicals, *(line.chemical for line in episode.concentrations.all())]


def _source_kind(source: Source) -> determination.SourceKind:
    if source.thermoplastic == Source.Thermoplastic.ASA_AMSAN:
        return "asa_amsan"
    new_batch_san = (source.thermoplastic, source.age) == (Source.Thermoplastic.SAN, Source.Age.NEW)
    return "new_batch_san" if new_batch_san else "ordinary"


def _inputs(
    episode: Episode, definition: HapDefinition, liquid: dict[str, Any] | None = None
) -> dict[str, Any]:
    """The inputs of a `calculations.jjj.episodes.Episode`. `liquid` spares reading a mixture again."""
    inputs, method = episode.as_inputs(INPUTS[episode.type]), episode.type
    if episode.has_no_equation or episode.composition.all():
        inputs.pop("emissions_kg", None)
        inputs["balance"] = balance_of(episode, definition).as_inputs()
        method = Episode.Type.ENGINEERING_ASSESSMENT.value
    elif method in OVER_LIQUID and (contents := episode.liquid):
        inputs |= liquid or contents.as_inputs(definition)
    gas: dict[int | None, list[dict[str, Any]]] = defaultdict(list)
    for line in episode.concentrations.all():
        gas[line.point].append(definition.sampled(line.chemical, line.concentration))
    flows = {reading.point: reading.flow for reading in episode.flow_readings.all()}

    stated = {}
    if episode.type == Episode.Type.GRAB_SAMPLES:
        # A flow reading with no sample counts in Eq. 14 only.
        inputs["points"] = [{"gas": gas[n], "flow_scmm": flows[n]} for n in sorted(flows) if n in gas]
    elif episode.type == Episode.Type.INTEGRATED_SAMPLE:
        inputs["gas"] = gas[None]
    else:
        stated = {component["name"]: component["ppmv"] for component in gas[None]}
    if inputs.get("sampling_method") == Episode.SamplingMethod.M25A:
        inputs["method_25a"] = episode.calibration()
    return {
        "name": episode.name,
        "method": method,
        "inputs": inputs,
        "hours": episode.duration and episode.duration / 60,
        "flow_scmm": episode.flow,
        "flow_readings_scmm": list(flows.values()),
        "ppmv": stated,
        "documentation": episode.documentation,
    }


def cites_of(episode: Episode) -> Citations:
    """A form that is still being filled in may have no vent."""
    return episode.vent.cites if episode.parent else BatchVents.first_of(regulations.in_use()).cites


def basis_of(episode: Episode) -> Basis:
    return cast(Basis, episode.vent.basis) if episode.parent else "hap"


def estimate(episode: Episode, definition: HapDefinition) -> episodes.Estimate:
    """One episode's result. Raises a `Refusal`, or `ValidationError` for lines that do not fit together."""
    episode.check_balance()
    _check_lines(episode)
    given = episodes.Episode.parse(_inputs(episode, definition))
    return episodes.estimate(given, basis_of(episode), cites_of(episode))


def check_episode(episode: Episode) -> None:
    """Refuse an episode that has no answer. One that waits on a chemical's constants may be stored.

    So may one that awaits approval while its recipe is out of production, as a copy's does.
    """
    if episode.ground == Episode.Ground.APPROVAL and not (episode.approval or episode.recipe.in_production):
        episode = copy(episode)
        episode.approval = "Pending"
    with blaming(**fields_to_blame(episode) | INPUTS[episode.type]), suppress(Missing):
        estimate(episode, definition_at(episode.vent.source))


def _check_lines(episode: Episode) -> None:
    concentrations, readings = list(episode.concentrations.all()), list(episode.flow_readings.all())
    sampled = {concentration.point for concentration in concentrations}
    measured = {reading.point for reading in readings}
    if len(measured) < len(readings):
        raise ValidationError("Two flow readings have the same point number.")
    if len({(line.point, line.chemical_id) for line in concentrations}) < len(concentrations):
        raise ValidationError("A chemical has two concentrations at the same point.")
    if readings and episode.flow is not None:
        raise ValidationError({"flow": "Give the average flow or the flow readings, not both."})
    if episode.type == Episode.Type.GRAB_SAMPLES:
        if not sampled or None in sampled:
            raise ValidationError("Grab samples need concentrations, each with the number of its point.")
        if unmatched := sorted(point for point in sampled - measured if point):
            raise ValidationError(f"Point {unmatched[0]} has a sample but no flow reading.")
    elif sampled - {None}:
        raise ValidationError("Only grab samples have concentrations at numbered points.")
    elif episode.type == Episode.Type.INTEGRATED_SAMPLE:
        if not concentrations:
            raise ValidationError("An integrated sample needs the concentration of at least one chemical.")
        if episode.flow is None and not readings:
            raise ValidationError({"flow": "An integrated sample needs the average flow, or flow readings."})
