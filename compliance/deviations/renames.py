"""Keeping what staff wrote of a deviation with its emission point or device when that is renamed."""

from collections.abc import Sequence
from typing import Any

from compliance.deviations.models import DeviationRecord
from compliance.plant.models.sources import source_of
from compliance.records.changes import Change, Edit
from compliance.records.kinds import kind_of
from compliance.records.states import with_parts
from compliance.requirements.assessing import is_assessed


def follow_the_names(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    for edit in edits:
        was, now = (edit.before or {}).get("name"), edit.after.get("name")
        if was and was != now and is_assessed(edit.record) and (source := source_of(edit.record)):
            named = kind_of(DeviationRecord).queryset().filter(retired_at=None, source=source, subject=was)
            records = list(with_parts(named))
            for record in records:
                record.subject = now
            change.save_all(records)
