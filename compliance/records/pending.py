"""A record on its way through the write path, and the checks that it must pass by itself."""

from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from compliance.records import validation
from compliance.records.dates import editing, service_days
from compliance.records.kinds import Kind, Problem
from compliance.records.models import Part, Record
from compliance.records.states import Parts, stored_parts


class Pending(NamedTuple):
    record: Any
    earlier: Any
    lines: Parts
    given: Parts
    """The lines that are to replace the stored ones."""


def keep_out_namesakes(kind: Kind, pending: Sequence[Pending]) -> list[Problem]:
    """Leave retired each record that would return to a key which another has taken."""
    returning = {id(record): earlier for record, earlier, *_ in pending if earlier and earlier.retired_at}
    records = sorted((draft.record for draft in pending), key=lambda record: id(record) in returning)
    found = validation.key_problems(kind, records) if returning else ()
    problems = [problem for problem in found if id(problem.row) in returning]
    for problem in problems:
        cast(Record, problem.row).retired_at = returning[id(problem.row)].retired_at
    return problems


def own_problems(
    kind: Kind,
    record: Record,
    earlier: Record | None,
    lines: dict[str, Sequence[Part]],
    given: Parts,
    outlived: Sequence[str],
) -> list[Problem]:
    if earlier and earlier.is_final:
        return [Problem(record, "", f"This {kind.noun} is final and cannot be changed.")]
    if earlier and earlier.retired_at and record.retired_at and not service_days.keeps_its_past(earlier):
        return [Problem(record, "", f"{record} is retired. Restore it to change it.")]
    if record.retired_at and not service_days.keeps_its_past(record):
        return []  # A record can be retired even if today's rules would not let it be stored.
    shown = editing.as_shown(record, earlier)
    for line in (line for line in kind.lines if line.excess(len(given.get(line.name, ())))):
        if excess := line.excess(len(given[line.name]), len(stored_parts(shown)[line.name]) if shown else 0):
            return [Problem(record, "", excess)]
    problems = validation.field_problems(record, earlier=shown, may_be_retired=outlived)
    problems += validation.variant_problems(kind, record, lines) if not problems else ()
    problems += validation.rule_problems(kind, record)
    if earlier:
        problems += validation.fixed_problems(kind, record, earlier)
    for line in kind.lines:
        problems += validation.line_problems(record, line, given.get(line.name, ()))
    return problems
