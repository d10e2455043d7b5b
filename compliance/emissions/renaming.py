"""Rewriting the fields that name a point or a chemical, when that is renamed or gets a namesake."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from compliance.emissions import points, providers
from compliance.emissions.fields import PointsField, PollutantField
from compliance.imports.references import plain
from compliance.plant.models import Chemical, ProcessUnit, Site, Source, UnitOperation
from compliance.records.changes import Change, Edit
from compliance.records.kinds import KINDS, Kind
from compliance.records.models import DatedRecord, Record, Row
from compliance.records.states import stored_parts, with_parts

Rewrite = Callable[[Record, str], str]
OWNERS = (Site, Source, ProcessUnit, UnitOperation)
"""Their names tell a point from its namesakes."""


def follow_the_names(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    renamed = [edit for edit in edits if edit.before and edit.before.get("name") != edit.after.get("name")]
    former = {edit.record: edit.before["name"] for edit in renamed if edit.before}
    if chemicals := {plain(old): str(own) for own, old in former.items() if isinstance(own, Chemical)}:
        _rewrite_all(change, PollutantField, lambda record, text: chemicals.get(plain(text), text))
    kinds: tuple[type[Record], ...] = (
        *OWNERS,
        *(model for provider in providers.REGISTERED.values() for model in provider.models),
    )
    names = {record: old for record, old in former.items() if isinstance(record, kinds)}
    added = {edit.record for edit in edits if not edit.before and isinstance(edit.record, kinds)}
    if names or _has_a_namesake({record for record in added if not isinstance(record, OWNERS)}):
        _rewrite_all(change, PointsField, partial(_with_new_tags, names, added, {}))


def _has_a_namesake(added: set[Record]) -> bool:
    """Whether a new point has the tag of another, which the tag alone then no longer names."""
    sites = {place for record in added if isinstance(place := record.place, Site)}
    return any(point.qualifier and point.record in added for site in sites for point in points.at(site))


def _with_new_tags(
    former: dict[Record, str],
    added: set[Record],
    known: dict[Site, dict[str, str]],
    record: Record,
    text: str,
) -> str:
    if not isinstance(site := record.place, Site):
        return text
    if site not in known:
        meanings: dict[str, list[points.Point]] = {}
        for point in (point for point in points.at(site) if point.record not in added):
            for spelling in points.spellings(point, former):
                meanings.setdefault(spelling, []).append(point)
        known[site] = {spelling: own[0].label for spelling, own in meanings.items() if len(own) == 1}
    return "; ".join(known[site].get(plain(tag), tag) for tag in points.tags_in(text))


def _named_in(model: type[Row], field_type: type) -> list[str]:
    return [field.name for field in model._meta.fields if isinstance(field, field_type)]


def _rewrite_all(change: Change, field_type: type, rewrite: Rewrite) -> None:
    for kind in KINDS.values():
        if any(_named_in(model, field_type) for model in (kind.model, *(own.model for own in kind.lines))):
            for record in with_parts(kind.queryset().filter(retired_at=None)):
                if not record.is_final:
                    _rewrite(change, kind, record, field_type, partial(rewrite, record))


def _rewrite(
    change: Change, kind: Kind, record: Record, field_type: type, rewrite: Callable[[str], str]
) -> None:
    """A name holds on all days, so each of a dated field's values is rewritten."""
    parts, names, is_changed = stored_parts(record), _named_in(kind.model, field_type), False
    for row in (record, *(part for own in parts.values() for part in own)):
        for name in _named_in(type(row), field_type):
            if (text := rewrite(getattr(row, name))) != getattr(row, name):
                setattr(row, name, text)
                is_changed = True
    if isinstance(record, DatedRecord):
        for step in (step for name in names for step in record.dated_values.get(name, ())):
            if (text := rewrite(step["value"])) != step["value"]:
                step["value"], is_changed = text, True
    if is_changed:
        change.save_renamed(record, parts)
