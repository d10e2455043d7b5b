"""A batch vent's determinations: one for each span of days in which its inputs are constant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.dispatch import Signal

from calculations.figures import written
from compliance.audit.calculated import in_force
from compliance.batch_vents.calculation_inputs import Description, Reader, digest_of
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, Determination, Episode, PlannedProduction
from compliance.batch_vents.models.vents import INCOMPLETE, status_name
from compliance.history.documents import Encoded, canonical, decoded
from compliance.plant.models import Chemical, ImpurityStatement, Mixture, Source, UnitOperation
from compliance.production.models import Product, Recipe, RecipeEquipment
from compliance.records.changes import Change, Edit
from compliance.records.dates.days import Day, Shelf
from compliance.results.stored import Revision, StoredResult

redetermined = Signal()
"""Sent in the worker with `change` and the vents' `revisions`."""
CHEMICALS_OF_AN_EPISODE = (
    *("mixture__components__chemical", "concentrations__chemical", "calibration_gas"),
    *("composition__chemical", "recipe__charges__chemical"),
)
IN_THE_TRAIN = "unit_operation__recipe_equipment__recipe"
"""From a vent, the recipes that have its unit operation as a like vessel or as downstream equipment."""


class Determinations(StoredResult[Determination]):
    model = Determination
    subject = "vent"
    calculation = "jjj.determination"
    depends_on = {
        BatchVent: [("pk", "pk")],
        Episode: [("pk", "vent_id")],
        Recipe: [("unit_operation", "unit_operation_id"), (IN_THE_TRAIN, "pk")],
        RecipeEquipment: [("unit_operation", "equipment_id")],
        PlannedProduction: [("unit_operation", "unit_operation_id")],
        Product: [
            ("unit_operation__recipes__product", "pk"),
            ("unit_operation__production_plan__product", "pk"),
        ],
        Source: [("unit_operation__process_unit__source", "pk")],
        ImpurityStatement: [("unit_operation__process_unit__source", "source_id")],
        Mixture: [("episodes__mixture", "pk")],
        Chemical: [(f"episodes__{path}", "pk") for path in CHEMICALS_OF_AN_EPISODE],
    }
    also_reached_by = {
        BatchVent: [
            ("unit_operation__recipe_equipment__equipment", "unit_operation_id"),
            (f"{IN_THE_TRAIN}__unit_operation", "unit_operation_id"),
        ],
        UnitOperation: [
            (f"{IN_THE_TRAIN}__unit_operation", "pk"),
            (f"{IN_THE_TRAIN}__equipment__equipment", "pk"),
        ],
        RecipeEquipment: [(IN_THE_TRAIN, "recipe_id")],
        Episode: [(IN_THE_TRAIN, "recipe_id")],
        Product: [(f"{IN_THE_TRAIN}__product", "pk")],
        Mixture: [(f"{IN_THE_TRAIN}__episodes__mixture", "pk")],
        Chemical: [(f"{IN_THE_TRAIN}__episodes__{path}", "pk") for path in CHEMICALS_OF_AN_EPISODE],
    }

    def read(self, subjects: Sequence[BatchVent], shelf: Shelf, since: date) -> Iterator[Determination]:
        reader = Reader(subjects, shelf)

        def on(vent: BatchVent, day: Day) -> Determination:
            description = reader.describe(vent, day)
            return Determination(
                vent=vent,
                process_change_id=max(day.causes, default=None),
                inputs=description.encoded,
                records=description.records,
            )

        return (
            description
            for vent in subjects
            for description in self.in_spans(vent.first_day, shelf, partial(on, vent))
        )

    def calculate(self, result: Determination) -> Determination:
        description = Description(decoded(result.inputs), result.records, result.regulation[BatchVents])
        return self.fill(result, description.calculate())

    def established(self) -> Q:
        complete = Determination.objects.filter(vent=OuterRef("pk")).exclude(status=INCOMPLETE)
        return Q(Exists(complete), confirmed=True)

    def identity(self, result: Determination) -> tuple[Any, ...]:
        return (result.process_change_id,)

    def digest(self, result: Determination) -> str:
        return digest_of(Encoded(canonical(result.inputs)))

    def columns(self, outputs: dict[str, Any]) -> dict[str, Any]:
        return {"status": status_name(outputs), "annual_emissions_kg": outputs.get("annual_emissions_kg")}

    def headline(self, result: Determination) -> str:
        if result.annual_emissions_kg is None:
            return result.status
        return f"{result.status}, at {written(result.annual_emissions_kg, result.thresholds.annual_kg)} kg/yr"

    def follow(self, edits: Change, revisions: Sequence[Revision[Determination]]) -> None:
        redetermined.send(None, change=edits, revisions=revisions)


DETERMINATIONS = Determinations()


def vents_reached_by(edits: Sequence[Edit]) -> list[Any]:
    return [vent for vent in DETERMINATIONS.reached_by(edits) if not vent.retired_at]


def histories(vents: Iterable[BatchVent]) -> dict[int, list[Determination]]:
    """Each vent's determinations in the order of their days, without their large documents."""
    found, by_key = defaultdict(list), {vent.pk: vent for vent in vents}
    for determination in DETERMINATIONS.in_force(by_key):
        determination.vent = by_key[determination.vent_id]
        found[determination.vent_id].append(determination)
    return found


def last_complete(history: Sequence[Determination], day: date) -> Determination | None:
    return in_force([determination for determination in history if determination.complete], day)


def confirm(edits: Change, vent: BatchVent) -> None:
    """End a vent's setting up: from now on an edit with no date counts from today."""
    vent.confirmed = True
    edits.save(vent, action="confirmed")
