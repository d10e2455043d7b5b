"""A subpart W source's demonstrations: one for each span of days in which its inputs are constant."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q

from calculations import VERSION
from calculations.figures import written
from calculations.years import Span, spans_from
from compliance.control.models import ControlDevice
from compliance.epoxy.calculation_inputs import SourceOnDay, StoredSource
from compliance.epoxy.models import (
    ComplianceBasis,
    Demonstration,
    RecipeOutput,
    ResinEpisode,
    ResinPoint,
    StackRun,
    StackTest,
)
from compliance.history.documents import digest
from compliance.plant.models import Chemical, Mixture, ProcessUnit, Source, UnitOperation
from compliance.production.models import Recipe, RecipeEquipment
from compliance.records.changes import Change
from compliance.records.dates.days import Day, Shelf
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.results.stored import ANY, StoredResult


class Demonstrations(StoredResult[Demonstration]):
    model = Demonstration
    subject = "source"
    calculation = "epoxy.demonstration"
    among = Q(compliance_bases__isnull=False)
    depends_on = {
        Source: [("pk", "pk")],
        **{key: [("pk", "source_id")] for key in (ComplianceBasis, ResinPoint, ProcessUnit, ControlDevice)},
        **{key: [("pk", "point.source_id")] for key in (ResinEpisode, StackTest)},
        StackRun: [("pk", "test.point.source_id")],
        UnitOperation: [("process_units", "process_unit_id")],
        Recipe: [("process_units", "unit_operation.process_unit_id")],
        RecipeEquipment: [("process_units", "recipe.unit_operation.process_unit_id")],
        RecipeOutput: [("process_units", "recipe.unit_operation.process_unit_id")],
        Mixture: ANY,
        Chemical: ANY,
    }

    def read(self, subjects: Sequence[Source], shelf: Shelf, since: date) -> Iterator[Demonstration]:
        def on(stored: StoredSource, day: Day) -> Demonstration:
            return SourceOnDay(stored, day).demonstration()

        sources = [StoredSource(basis, shelf) for basis in shelf.load(ComplianceBasis, source__in=subjects)]
        return (
            demonstration
            for stored in sources
            for demonstration in self.in_spans(stored.basis.source.records_start, shelf, partial(on, stored))
        )

    def established(self) -> Q:
        confirmed = ComplianceBasis.objects.filter(source=OuterRef("pk"), confirmed=True)
        return Q(Exists(confirmed), Exists(Demonstration.objects.filter(source=OuterRef("pk"))))

    def line(self, subject: Source) -> Record:
        return basis_of(subject) or subject

    def digest(self, result: Demonstration) -> str:
        return digest([VERSION, result.inputs, result.particulars])

    def columns(self, outputs: dict[str, Any]) -> dict[str, Any]:
        return {"lb_per_year": outputs["lb_per_year"]}

    def headline(self, result: Demonstration) -> str:
        if result.lb_per_year is None:
            return "Incomplete"
        judged = [
            f"{written(option['value'], [option['limit']])} {option['unit']} against "
            f"{written(option['limit'])}, which {'complies' if option['complies'] else 'does not comply'}"
            for option in result.outputs["options"]
            if option["value"] is not None
        ]
        return "; ".join([f"{written(result.lb_per_year)} lb of HAP a year", *judged])


DEMONSTRATIONS = Demonstrations()


class EffectivePeriod(NamedTuple):
    days: Span
    demonstration: Demonstration


def effective_periods(source: Source) -> list[EffectivePeriod]:
    """The demonstrations that are in force on some day, in order. The first also covers all earlier days."""
    in_force = list(DEMONSTRATIONS.in_force([source]))
    starts = [date.min, *(later.effective_on for later in in_force[1:])]
    return list(map(EffectivePeriod, spans_from(starts), in_force))


def basis_of(source: Source) -> ComplianceBasis | None:
    return kind_of(ComplianceBasis).queryset().filter(source=source, retired_at=None).first()


def confirm(edits: Change, basis: ComplianceBasis) -> None:
    """End a source's setting up: from now on an edit with no date leaves its past alone."""
    basis.confirmed = True
    edits.save(basis, action="confirmed")
