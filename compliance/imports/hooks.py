"""What a rule area tells imports and exports, which know its records only by their declarations."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from compliance.imports.answers import Answers
from compliance.imports.outcomes import StatusChange
from compliance.tenancy.roles import Actor

Statuses = Callable[[], Mapping[str, str]]
Caveats = Callable[[], Iterable[str]]
OtherFiles = Callable[[Actor, Path, Answers, str, bool], list[str] | None]


class Ambiguity(NamedTuple):
    """What a row's name leaves open."""

    question: str
    choices: dict[str, str]
    """Each answer, with its description."""


Clarifier = Callable[[Any, str], Ambiguity | None]

_clarifiers: dict[type, Clarifier] = {}
_other_files: list[OtherFiles] = []
_statuses: list[Statuses] = []
_caveats: list[Caveats] = []
_time_users: list[Callable[[Any], bool]] = []


def add_statuses(function: Statuses) -> None:
    """Register a function that gives each subject's status in words, by the records as they are now.

    It is called before and after an import's rows are stored, and before any job has run.
    """
    _statuses.append(function)


def add_caveats(function: Caveats) -> None:
    """Register a function that says what this organization's exported workbook would not carry."""
    _caveats.append(function)


def add_other_files(function: OtherFiles) -> None:
    """Register a function that `ventbook load` offers a path in which it finds no table of records.

    It also takes a time zone and whether this is a dry run. It gives the lines to print, or None if the
    file is not its own.
    """
    _other_files.append(function)


def add_clarifier(model: type, function: Clarifier) -> None:
    """Register a function that is given each new record of a model, and the answer about its name or "".

    It completes the record from the answer, or gives the question to ask.
    """
    _clarifiers[model] = function


def add_time_user(function: Callable[[Any], bool]) -> None:
    """Register a function that says whether it judges a unit operation's batches by their times of day."""
    _time_users.append(function)


def needs_times(unit_operation: object) -> bool:
    return any(uses(unit_operation) for uses in _time_users)


def clarify(record: object, answer: str) -> Ambiguity | None:
    complete = _clarifiers.get(type(record))
    return complete(record, answer) if complete else None


def load_other_file(actor: Actor, path: Path, answers: Answers, zone: str, dry_run: bool) -> list[str] | None:
    return next(filter(None, (load(actor, path, answers, zone, dry_run) for load in _other_files)), None)


def current_statuses() -> dict[str, str]:
    return {subject: status for provide in _statuses for subject, status in provide().items()}


def status_changes(before: Mapping[str, str], after: Mapping[str, str]) -> list[StatusChange]:
    return [
        StatusChange(subject=subject, before=before.get(subject, ""), after=after.get(subject, ""))
        for subject in dict.fromkeys([*after, *before])
        if before.get(subject) != after.get(subject)
    ]


def current_caveats() -> list[str]:
    return [caveat for provide in _caveats for caveat in provide()]
