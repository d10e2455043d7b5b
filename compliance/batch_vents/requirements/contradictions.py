"""Where the batch log or the charges contradict a vent's description, its determination shows nothing."""

from collections.abc import Iterator
from datetime import date

from calculations.days import Days
from calculations.figures import written
from calculations.years import Span
from compliance.batch_vents import mass_inputs
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.models.vents import vents_of
from compliance.batch_vents.requirements.determination import requirement_of
from compliance.batch_vents.requirements.reading import operating_years, statuses_in
from compliance.batch_vents.stages import Stage, most_allowed_for_kg
from compliance.batch_vents.status import VentStatus
from compliance.production import batch_log, cycles
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State


def production_beyond_the_plan(scope: Scope) -> Iterator[Requirement]:
    """No limitation holds a small stream, or a vent at design capacity, to its planned production."""
    for status in statuses_in(scope):
        for stage in status.stages:
            if (kg := most_allowed_for_kg(stage.determination)) and (days := Days(stage.span) & scope.days):
                yield from _outgrown(status, stage, days, kg)


def _outgrown(status: VentStatus, stage: Stage, days: Days, most_kg: float) -> Iterator[Requirement]:
    """Only batches from the days on which the vent had this status count."""
    vent, determination = status.vent, stage.determination
    alike = Days(
        *(other.span for other in status.stages if other.determination.status == determination.status)
    )
    assumed = (
        f"Group 2 at design capacity, {vent.cites.control}(h)"
        if determination.is_vent
        else f"not a batch process vent, {vent.cites.definitions}"
    )
    for year in operating_years(vent.source, Span(days.first, days.last)):
        emitted = [
            emission._replace(kg=emission.most_kg)
            for emission in status.emissions_during(year)
            if emission.day in alike
        ]
        if over := mass_inputs.days_reaching(emitted, most_kg, year.end, strictly=True) & days:
            yield requirement_of(vent, over)(
                State.UNDETERMINED,
                f"As described it is {assumed}, but the batches logged in the operating year {year} "
                f"emitted more than {written(most_kg)} kg.",
                Remedy.edit(f"Enter the production that {vent.unit_operation} really has", vent),
                evidence=[determination],
            )


def more_emitted_than_charged(scope: Scope) -> Iterator[Requirement]:
    """An edit of a step, a recipe or a mixture cannot bring this about, but one of a chemical can."""
    statuses = statuses_in(scope)
    outputs = (stage.determination.outputs for status in statuses for stage in status.stages)
    suspects = frozenset(
        cycle["id"]
        for own in outputs
        for cycle in own["recipes"]
        if (cycle["cycle_emissions_kg"] or 0) > cycle["hap_charged_kg"]
    )
    for found in cycles.overdrawn_at(scope.source, suspects) if statuses else ():
        for status in (status for status in statuses if status.vent.pk in found.vents):
            if days := found.days & status.days_in_service & scope.days:
                yield requirement_of(status.vent, days)(
                    State.UNDETERMINED, cycles.OVERDRAWN, found.remedy, confidential_detail=found.message
                )


def batches_with_no_vent(scope: Scope) -> Iterator[Requirement]:
    """Batches after the last day of a unit operation's last vent would count against nothing."""
    vents = vents_of(scope.source)
    unvented = {
        vent: days
        for vent in scope.among(vents)
        if vent.shut_down_on and (days := _days_without_a_vent(vent, vents) & scope.days)
    }
    if not unvented:
        return
    logs = batch_log.charges([vent.unit_operation_id for vent in unvented], scope.span.start)
    for vent, days in unvented.items():
        if made_on := Days(*{charge.day for charge in logs[vent.unit_operation_id] if charge.batches}) & days:
            yield requirement_of(vent, made_on)(
                State.UNDETERMINED,
                f"{vent.unit_operation} has batches logged after the vent's last day in service, "
                "and no other vent.",
                Remedy.edit(
                    f"Correct the last day in service of {vent}, or enter the vent that replaced it", vent
                ),
            )


def _days_without_a_vent(vent: BatchVent, at_source: list[BatchVent]) -> Days:
    own = (other for other in at_source if other.unit_operation_id == vent.unit_operation_id)
    served = Days(*(Span(other.first_day, other.shut_down_on or date.max) for other in own))
    return Days(Span(vent.shut_down_on or date.max, date.max)) - served
