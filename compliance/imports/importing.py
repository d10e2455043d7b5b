"""Use cases: previewing a file, and loading it with the file kept as evidence."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack

from django.db import connection
from django.http import HttpResponse

from compliance.history import files, log
from compliance.history.models import Entry
from compliance.imports import hooks, interference, mappings
from compliance.imports.answers import Answers
from compliance.imports.loading import Loader, NotLoaded, Progress
from compliance.imports.models import Import
from compliance.imports.outcomes import ImportOutcome
from compliance.imports.reading.files import File
from compliance.imports.storing import Unlocked
from compliance.records import effects
from compliance.records.changes import Change, change
from compliance.tenancy.roles import WRITERS, Actor

SMALL_FILE_BYTES = 20_000
"""A larger file takes too long to read for any of that to be done under the write lock."""


class Overtaken(NotLoaded):
    """The load would no longer do what its preview showed."""


def preview(actor: Actor, file: File, answers: Answers, progress: Progress | None = None) -> ImportOutcome:
    """What loading would do, or why it cannot be done. Stores nothing."""

    def make() -> ImportOutcome:
        loader = Loader(file, mappings.recalled(answers))
        with change(actor, effective_on=answers.effective_on, corrects=answers.corrects) as edits:
            before = hooks.current_statuses()
            return _with_statuses(loader.load(edits, progress), before)

    try:
        outcome, found = effects.rehearse(make, is_long=len(file.content) > SMALL_FILE_BYTES)
        return outcome.model_copy(update={"effects": found})
    except NotLoaded as refusal:
        return with_mappings_offered(answers, refusal.outcome)


def with_mappings_offered(answers: Answers, outcome: ImportOutcome) -> ImportOutcome:
    return outcome.model_copy(update={"questions": [*mappings.offers(answers, outcome), *outcome.questions]})


def load(
    actor: Actor,
    file: File,
    answers: Answers,
    progress: Progress | None = None,
    previewed: ImportOutcome | None = None,
    finish: Callable[[Import | None], None] = lambda record: None,
) -> tuple[Import | None, ImportOutcome]:
    """Load a file and save its mapping, or raise `NotLoaded`. One that changes nothing gives no `Import`.

    The rows are checked before the write lock is taken, and again if someone's edit has outdated that.
    `finish` is called in the transaction that stores them.
    """
    actor.require(WRITERS)

    def attempt() -> tuple[Import | None, ImportOutcome]:
        with ExitStack() as until_stored:
            own = _Load(actor, file, mappings.recalled(answers), until_stored)
            record, outcome = own.carry_out(progress, previewed)
            mappings.keep(actor, answers, outcome)
            finish(record)
            return record, outcome

    return interference.until_stored(attempt)


class _Load:
    """One attempt. It leaves the write lock, if it takes it, to be let go by `until_stored`."""

    def __init__(self, actor: Actor, file: File, answers: Answers, until_stored: ExitStack) -> None:
        self.actor, self.file, self.answers, self.until_stored = actor, file, answers, until_stored
        self.edits = Change(actor, answers.reason, answers.effective_on, answers.corrects)
        self.groundwork = interference.Groundwork()
        self.record: Import | None = None
        self.statuses: Mapping[str, str] = {}

    def carry_out(
        self, progress: Progress | None, previewed: ImportOutcome | None
    ) -> tuple[Import | None, ImportOutcome]:
        may_copy = len(self.file.content) > SMALL_FILE_BYTES and not connection.in_atomic_block
        unlocked = Unlocked(self._begin, self.groundwork.try_out if may_copy else None)
        with self.groundwork:
            outcome = Loader(self.file, self.answers).load(self.edits, progress, unlocked)
        outcome = _with_statuses(outcome, self.statuses)
        if previewed and not outcome.does_the_same_as(previewed):
            raise Overtaken(outcome)
        if record := self.record:
            outcome.effects = previewed.effects if previewed else []
            record.last_entry, record.outcome = log.chain().length, outcome.model_dump(mode="json")
            record.summary = "\n".join(str(t) for t in outcome.tallies if t.added or t.changed)
            with change(self.actor, reason=self.answers.reason) as own:
                own.save(record, action="loaded")
            files.store(self.file.content)
        return record, outcome

    def _begin(self, is_affected_by: Callable[[Entry], bool]) -> None:
        self.groundwork.close()
        self.until_stored.enter_context(log.exclusive())
        self.groundwork.confirm(is_affected_by)
        self.statuses = hooks.current_statuses()
        self.edits.cause = self.record = Import(
            name=self.file.name,
            file=files.sha256_of(self.file.content),
            loaded_by=self.actor.name,
            effective_on=self.answers.effective_on,
            answers=self.answers.model_dump(mode="json"),
        )
        with change(self.actor, reason=self.answers.reason) as own:
            own.save(self.record)
        self.record.first_entry = log.chain().length + 1


def download(actor: Actor, loaded: Import) -> HttpResponse:
    """The original, with its download logged. Raises `DamagedFile` if it is not what was loaded."""
    content = files.read(loaded.file)
    log.note(actor, loaded, "downloaded", context={"file": loaded.name})
    return files.download(content, loaded.name)


def _with_statuses(outcome: ImportOutcome, before: Mapping[str, str]) -> ImportOutcome:
    if outcome.changes_something:
        outcome.statuses = hooks.status_changes(before, hooks.current_statuses())
    return outcome
