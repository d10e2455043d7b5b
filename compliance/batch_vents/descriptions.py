"""Reading the records into the inputs of the calculations."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Prefetch

from calculations import VERSION
from calculations.inputs import Missing, Refusal
from calculations.jjj import determination, episodes
from calculations.mixtures import Role
from calculations.trace import Result
from compliance.batch_vents.models import (
    BatchVent,
    Concentration,
    Episode,
    FlowReading,
    PlannedProduction,
    Recipe,
)
from compliance.batch_vents.models.episodes import INPUTS, OVER_LIQUID
from compliance.history.documents import digest
from compliance.plant.models import Chemical, Component, Source
from compliance.records.models import Record
from compliance.records.states import with_parts


@dataclass(frozen=True)
class Description:
    """All that a vent's determination depends on, and the records that it was read from."""

    inputs: dict[str, Any]
    records: list[tuple[str, int]]

    @property
    def digest(self) -> str:
        return digest([VERSION, self.inputs])

    def calculate(self) -> Result:
        return determination.determination(determination.Vent.parse(self.inputs))


def describe(vents: Sequence[BatchVent]) -> dict[int, Description]:
    """Describe vents as their records stand now, in the same few queries however many there are."""
    operations = {vent.unit_operation_id for vent in vents}
    recipes = Recipe.objects.filter(unit_operation__in=operations, in_production=True)
    plan = PlannedProduction.objects.filter(unit_operation__in=operations)
    components = Prefetch("mixture__components", Component.objects.select_related("chemical"))
    steps = with_parts(Episode.objects.filter(vent__in=vents, recipe__in=recipes).select_related("mixture"))
    by_operation = _grouped(recipes.select_related("product").order_by("pk"), "unit_operation_id")
    planned = _grouped(plan.select_related("product").order_by("pk"), "unit_operation_id")
    by_vent = _grouped(steps.prefetch_related(components).order_by("pk"), "vent_id")
    return {
        vent.pk: _describe(
            vent, by_operation[vent.unit_operation_id], planned[vent.unit_operation_id], by_vent[vent.pk]
        )
        for vent in vents
    }


def _grouped(rows: Iterable[Any], attribute: str) -> dict[int, list[Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, attribute)].append(row)
    return groups


def _describe(
    vent: BatchVent, recipes: list[Recipe], plan: list[PlannedProduction], steps: list[Episode]
) -> Description:
    if vent.determination_basis != vent.DeterminationBasis.EXPECTED_MIX:
        plan = []
    by_recipe = _grouped(steps, "recipe_id")
    chemicals = list(dict.fromkeys(chemical for episode in steps for chemical in _chemicals(episode)))
    inputs = {
        "source_kind": _source_kind(vent.source),
        "option": vent.option,
        "determination_basis": vent.determination_basis,
        "basis": vent.basis,
        "batches_per_year": vent.batches_per_year,
        "production_plan": [
            {"product": str(each.product), "batches_per_year": each.batches_per_year} for each in plan
        ],
        "recipes": [
            {
                "id": recipe.pk,
                "name": recipe.name,
                "product": recipe.product.name,
                "product_id": recipe.product_id,
                "hap_charged_kg": recipe.hap_charged,
                "material_charged_kg": recipe.material_charged,
                "episodes": [
                    episode_inputs(each, each.concentrations.all(), each.flow_readings.all())
                    for each in by_recipe[recipe.pk]
                ],
            }
            for recipe in recipes
        ],
        "halogen_atoms": {
            each.name: each.halogen_atoms for each in chemicals if each.role in (Role.HAP, Role.ORGANIC)
        },
    }
    mixtures = [episode.mixture for episode in steps if episode.mixture]
    products = [recipe.product for recipe in recipes]
    used: list[Record] = [vent.source, vent, *products, *plan, *recipes, *steps, *mixtures, *chemicals]
    return Description(inputs, [(record._meta.label_lower, record.pk) for record in dict.fromkeys(used)])


def _chemicals(episode: Episode) -> list[Chemical]:
    components = episode.mixture.components.all() if episode.mixture else ()
    return [
        *(each.chemical for each in components),
        *(each.chemical for each in episode.concentrations.all()),
    ]


def _source_kind(source: Source) -> determination.SourceKind:
    if source.thermoplastic == Source.Thermoplastic.ASA_AMSAN:
        return "asa_amsan"
    new_batch_san = (source.thermoplastic, source.age) == (Source.Thermoplastic.SAN, Source.Age.NEW)
    return "new_batch_san" if new_batch_san else "ordinary"


def episode_inputs(
    episode: Episode, concentrations: Iterable[Concentration], readings: Iterable[FlowReading]
) -> dict[str, Any]:
    """The inputs of a `calculations.jjj.episodes.Episode`."""
    values = {name: getattr(episode, field) for name, field in INPUTS[episode.type].items()}
    inputs = {name: value for name, value in values.items() if value not in (None, "")}
    gas: dict[int | None, list[dict[str, Any]]] = defaultdict(list)
    for each in concentrations:
        gas[each.point].append(each.chemical.as_substance() | {"ppmv": each.concentration})
    flows = {reading.point: reading.flow for reading in readings}

    stated = {}
    if episode.type == Episode.Type.GRAB_SAMPLES:
        # A flow reading with no sample counts in Eq. 14 only.
        inputs["points"] = [{"gas": gas[n], "flow_scmm": flows[n]} for n in sorted(flows) if n in gas]
    elif episode.type == Episode.Type.INTEGRATED_SAMPLE:
        inputs["gas"] = gas[None]
    else:
        stated = {component["name"]: component["ppmv"] for component in gas[None]}
    if episode.type in OVER_LIQUID and episode.mixture:
        inputs |= episode.mixture.as_inputs()
    return {
        "name": episode.name,
        "method": episode.type,
        "inputs": inputs,
        "hours": episode.duration and episode.duration / 60,
        "flow_scmm": episode.flow,
        "flow_readings_scmm": list(flows.values()),
        "ppmv": stated,
        "documentation": episode.documentation,
    }


def estimate(
    episode: Episode, concentrations: Sequence[Concentration], readings: Sequence[FlowReading]
) -> episodes.Estimate:
    """One episode's result. Raises `ValidationError` at the field to blame, or `Missing`."""
    _check_lines(episode, concentrations, readings)
    basis: Any = episode.vent.basis if episode.parent else BatchVent.Basis.HAP.value
    try:
        return episodes.estimate(
            episodes.Episode.parse(episode_inputs(episode, concentrations, readings)), basis
        )
    except Missing:
        raise
    except Refusal as refusal:
        field = (INPUTS[episode.type] | {"liquid": "mixture"}).get(refusal.field.split("[")[0])
        raise ValidationError({field: refusal.cause} if field else refusal.cause) from None


def check_episode(episode: Episode) -> None:
    """Refuse an episode that has no answer. One that waits on a chemical's constants may be stored."""
    try:
        estimate(episode, list(episode.concentrations.all()), list(episode.flow_readings.all()))
    except Missing:
        return


def _check_lines(
    episode: Episode, concentrations: Sequence[Concentration], readings: Sequence[FlowReading]
) -> None:
    sampled = {each.point for each in concentrations}
    measured = {each.point for each in readings}
    if len(measured) < len(readings):
        raise ValidationError("Two flow readings have the same point number.")
    if len({(each.point, each.chemical_id) for each in concentrations}) < len(concentrations):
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
