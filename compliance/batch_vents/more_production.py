"""Trying a higher production rate, which is a process change, §63.1323(i)(1)(i)."""

from datetime import date
from itertools import count
from typing import Any

from calculations.years import long_date
from compliance.batch_vents import proposals
from compliance.batch_vents.models import BatchVent, PlannedProduction, ProcessChange
from compliance.records.changes import Change, reject
from compliance.records.dates.days import Day, Shelf
from compliance.records.kinds import kind_of

LEAST_PERCENT, MOST_PERCENT = 0.01, 10_000


def try_more(
    edits: Change, vent: BatchVent, *, percent: float, starts_on: date, whole_process_unit: bool
) -> ProcessChange:
    """Draft the change that raises each count of batches at the vent's unit operation or process unit."""
    operation = vent.unit_operation
    where = operation.process_unit if whole_process_unit else operation
    within: dict[str, Any] = {
        "unit_operation__process_unit" if whole_process_unit else "unit_operation": where
    }
    shelf = Shelf()
    start_up = Day(starts_on, shelf)
    counted: list[BatchVent | PlannedProduction] = [
        other
        for other in start_up.serving(shelf.load(BatchVent, by="name", **within))
        # Making more within the design capacity does not raise it, unless that is what is being asked.
        if other.batches_per_year and (other == vent or other.option != BatchVent.Option.DESIGN_CAPACITY)
        if starts_on <= (other.shut_down_on or date.max)
    ]
    plan = start_up.serving(shelf.load(PlannedProduction, **within))
    counted += [share for share in plan if share.batches_per_year]
    if not counted:
        raise reject(vent, f"No batches a year are on record at {where} for that day, so none can be raised.")

    process_change = edits.save(
        ProcessChange(
            source=vent.source,
            name=_unused_name(f"{percent:g}% more production at {where}"[:140], vent),
            description=f"Production at {where} rises by {percent:g}% from {long_date(starts_on)}.",
            starts_on=starts_on,
        )
    )
    for record in counted:
        batches = round(record.batches_per_year * (100 + percent) / 100, 6)
        if batches != record.batches_per_year:
            proposals.propose(edits, process_change, kind_of(record), record, {"batches_per_year": batches})
    return process_change


def _unused_name(name: str, vent: BatchVent) -> str:
    taken = set(ProcessChange.objects.filter(source=vent.source).values_list("name", flat=True))
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(name for name in names if name not in taken)
