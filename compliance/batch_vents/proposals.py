"""The edits that a process change proposes: storing them, and carrying them out."""

from collections.abc import Iterator
from copy import copy
from typing import Any

from compliance.batch_vents import amendments
from compliance.batch_vents.models import BatchVent, Episode, PlannedProduction, ProcessChange, ProposedEdit
from compliance.plant.models import Mixture
from compliance.production.models import Recipe, RecipeEquipment
from compliance.records import merging
from compliance.records.changes import Change, Edit, rehearsal, reject
from compliance.records.dates.days import for_editing
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Record
from compliance.records.states import state_of, stored_parts, with_parts

CHANGEABLE: tuple[type[Record], ...] = (
    BatchVent,
    PlannedProduction,
    Recipe,
    RecipeEquipment,
    Episode,
    Mixture,
)
ADDABLE: tuple[type[Record], ...] = (PlannedProduction, RecipeEquipment, Episode)
"""A new recipe is entered as not in production, and a new vent with its own start-up date."""


def changeable_kinds() -> dict[str, Kind]:
    return {kind.slug: kind for kind in map(kind_of, CHANGEABLE)}


def propose(
    edits: Change,
    process_change: ProcessChange,
    kind: Kind,
    record: Record | None,
    values: dict[str, Any] | None,
) -> ProposedEdit:
    """Propose setting values on a record, or on a new one, or with no values retiring it.

    The values join those already proposed for the record. One that could not be carried out is refused.
    """
    process_change.refresh_from_db()
    if process_change.applied_at:
        raise reject(process_change, "This process change has been applied. Amend it instead.")
    _check(process_change, kind, record, values)
    proposal = proposed_for(process_change, record) or ProposedEdit(
        process_change=process_change, record_type=kind.slug, record_id=record.pk if record else None
    )
    if values and proposal.values:
        values = _joined(proposal, values)
    if values == {}:
        edits.retire(proposal)
        return proposal
    verb = "Add" if record is None else "Retire" if values is None else "Change"
    proposal.name, proposal.values = (
        f"{verb} {kind.noun} {record.full_name if record else ''}".strip(),
        values,
    )
    edits.save(proposal)
    with rehearsal():
        _carry_out_proposals(edits, process_change)
    return proposal


def amend(
    edits: Change,
    process_change: ProcessChange,
    kind: Kind,
    record: Record | None,
    values: dict[str, Any] | None,
) -> None:
    """Make one more edit, as `propose` takes it, part of a change that has been applied."""
    process_change.refresh_from_db()
    if not process_change.applied_at:
        raise reject(process_change, "This process change has not been applied. Propose the edit instead.")
    _check(process_change, kind, record, values)
    amendments.require_reason(edits, process_change)
    edit = ProposedEdit(
        process_change=process_change,
        name=str(record or f"The new {kind.noun}"),
        record_type=kind.slug,
        record_id=record.pk if record else None,
        values=values,
    )
    with amendments.on_behalf_of(process_change, edits) as own:
        _make(own, edit)


def _check(
    process_change: ProcessChange, kind: Kind, record: Record | None, values: dict[str, Any] | None
) -> None:
    if process_change.retired_at:
        raise reject(process_change, "This process change is closed to further edits.")
    if record is None and kind.model not in ADDABLE:
        raise reject(
            process_change, f"A process change cannot add a {kind.noun}. Add it first, then change it here."
        )
    if values is None and (record is None or isinstance(record, BatchVent)):
        raise reject(process_change, "To take a vent out of service, give its last day in service.")
    if values is None and not kind.leaves_service:
        raise reject(process_change, f"A process change cannot retire a {kind.noun}. Change what uses it.")
    if values == {}:
        raise reject(process_change, "Nothing differs from the record as it stands.")


def proposed_for(process_change: ProcessChange, record: Record | None) -> ProposedEdit | None:
    """The edit of a record that awaits the change's applying."""
    if record is None or process_change.applied_at:
        return None
    return process_change.proposals.filter(record_type=kind_of(record).slug, record_id=record.pk).first()


def _joined(proposal: ProposedEdit, values: dict[str, Any]) -> dict[str, Any]:
    """Setting a field back to the record's own value takes it out of the proposal."""
    joined = copy(proposal)
    joined.values = proposal.values | values
    record, parts = filled(joined)
    own = for_editing(target(proposal), proposal.process_change.starts_on)
    proposed = state_of(record, stored_parts(record) | parts)
    differing = merging.differing(kind_of(record), state_of(own), proposed)
    return {name: value for name, value in joined.values.items() if name in differing or name not in values}


def withdraw(edits: Change, proposal: ProposedEdit) -> None:
    if ProcessChange.everything.get(pk=proposal.process_change_id).applied_at:
        raise reject(proposal, "Its process change has been applied. Take the edit back there.")
    edits.retire(proposal)


def target(proposal: ProposedEdit) -> Record:
    kind = changeable_kinds()[proposal.record_type]
    record: Record = (
        with_parts(kind.queryset()).get(pk=proposal.record_id) if proposal.record_id else kind.model()
    )
    return record


def filled(proposal: ProposedEdit) -> tuple[Record, dict[str, Any]]:
    """The proposal's record with the proposed values in it, and its proposed lines."""
    from compliance.records.serializers import serializer_class  # DRF would slow the start of every command.

    record = for_editing(target(proposal), proposal.process_change.starts_on)
    serializer = serializer_class(kind_of(record))(
        data=proposal.values, partial=True, context={"record": record}
    )
    if not serializer.is_valid():
        raise reject(proposal, f"{proposal}: {' '.join(_messages(serializer.errors))}")
    serializer.validated_data.pop("version", None)
    return record, serializer.fill(record)


def _messages(errors: Any, place: str = "") -> Iterator[str]:
    if isinstance(errors, dict):
        for name, inner in errors.items():
            yield from _messages(inner, f"{name}: ")
    elif isinstance(errors, list):
        for inner in errors:
            yield from _messages(inner, place)
    else:
        yield f"{place}{errors}"


def carry_out(edits: Change, process_change: ProcessChange) -> list[Edit]:
    """Make the change's edits, with every check that any edit has, and give them."""
    amendments.check_start_up(process_change)
    with amendments.on_behalf_of(process_change, edits) as own:
        amendments.adopt_suspected_edits(own, process_change)
    return own.edits + _carry_out_proposals(edits, process_change)


def _carry_out_proposals(edits: Change, process_change: ProcessChange) -> list[Edit]:
    with amendments.on_behalf_of(process_change, edits) as own:
        for proposal in process_change.proposals.all():
            _make(own, proposal)
    return own.edits


def _make(edits: Change, proposal: ProposedEdit) -> None:
    if proposal.values is None:
        edits.retire(target(proposal))
    else:
        edits.save(*filled(proposal))
