"""A kind of stored result: its subject, what it depends on, how its inputs are read, and its calculation."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import reduce
from operator import attrgetter, or_
from typing import Any, Generic, NamedTuple

from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce

import calculations
from calculations import catalog
from calculations.trace import Result
from calculations.years import DAY
from compliance.audit.calculated import C, recomputations_of
from compliance.audit.models import Recomputation
from compliance.history.documents import Encoded, canonical, decoded
from compliance.records.changes import Change, Edit, edited
from compliance.records.dates import editing
from compliance.records.dates.days import Day, Shelf
from compliance.records.kinds import kind_of
from compliance.records.models import DatedRecord, Record
from compliance.results import differences
from compliance.tenancy.models import target_of

Dependencies = Mapping[type[Record], Sequence[tuple[str, str]]]
"""For each kind of record that is read: lookups from the subject, each with the record's own key in it."""

ANY = (("organization", "organization_id"),)
"""For a kind whose every record may bear on every subject. An organization has few of those subjects."""


class Revision(NamedTuple, Generic[C]):
    """What became of one subject's results. Each list is in the order of their days."""

    subject: Any
    before: list[C]
    after: list[C]
    by_upgrade: bool

    @property
    def made(self) -> list[C]:
        return [result for result in self.after if result not in self.before]


class StoredResult(ABC, Generic[C]):
    """A subject has one result for each span of days in which its inputs are constant.

    A rule area subclasses this, and passes an instance to `register`.
    """

    model: type[C]
    subject: str
    """The result's foreign key to the record that it is about."""
    calculation: str
    """Its name in `calculations.catalog` and `calculations.corrections`."""
    depends_on: Dependencies = {}
    also_reached_by: Dependencies = {}
    """Further lookups by which an edit reaches a subject. A record's setting up does not end with theirs."""
    among = Q()
    """Which records of the subject's model have results."""
    takes_effect = "effective_on"
    """The result's field, or lookup, that orders it among its subject's."""

    @abstractmethod
    def read(self, subjects: Sequence[Any], shelf: Shelf, since: date) -> Iterable[C]:
        """Unsaved results with their inputs, records and first days, as the records call for them.

        It is called under the write lock, and must query there. What it returns is iterated afterwards.
        """

    @abstractmethod
    def digest(self, result: C) -> str:
        """A hash of all that a result is worked out from, with the version of the calculations."""

    @abstractmethod
    def columns(self, outputs: dict[str, Any]) -> dict[str, Any]:
        """The values of the fields that repeat some outputs for lists."""

    @abstractmethod
    def headline(self, result: C) -> str:
        """Its verdict and chief figure, for a notice."""

    def run(self, inputs: dict[str, Any]) -> Result:
        return catalog.run(self.calculation, inputs)

    def established(self) -> Q | None:
        """Which subjects are past their setting up, so that an edit with no date keeps their past."""
        return None

    def identity(self, result: C) -> tuple[Any, ...]:
        """What else, beside its day and its digest, makes a stored result the one that is called for."""
        return ()

    def line(self, subject: Any) -> Record:
        """The record whose jobs a subject's go among, and whose page says that it is being recalculated."""
        line: Record = subject
        return line

    def follow(self, edits: Change, revisions: Sequence[Revision[C]]) -> None:
        """Bring along whatever else is derived from the results, in the change that stores them."""

    @property
    def label(self) -> str:
        return self.model._meta.label_lower

    @property
    def subjects(self) -> type[Record]:
        model: type[Record] = target_of(kind_of(self.model).field(self.subject))
        return model

    def in_force(self, subjects: Iterable[Record | int]) -> models.QuerySet[C]:
        """The results that are in force on some day, in order, without their large documents."""
        found = self.model.objects.filter(**{f"{self.subject}__in": subjects})
        return found.defer("inputs", "trace").order_by(self.takes_effect, "pk")

    def reached_by(self, edits: Sequence[Edit]) -> dict[Record, date]:
        """The subjects whose results some edits may change, each with the first day that they may."""
        paths = {
            model: (*self.depends_on.get(model, ()), *self.also_reached_by.get(model, ()))
            for model in (*self.depends_on, *self.also_reached_by)
        }
        saved = {type(edit.record) for edit in edits}
        records = {model: edited(edits, model) for model in paths if model in saved}
        if not records or not (every := self.subjects.everything.filter(self.among)).exists():
            return {}
        for model, names in self._links_that_vary(records):
            records[model] = [
                *records.get(model, ()),
                *model.everything.filter(dated_values__has_any_keys=names),
            ]
        reached = [
            Q(pk__in=every.filter(**{f"{lookup}__in": set(map(attrgetter(key), found))}))
            for model, found in records.items()
            for lookup, key in paths[model]
        ]
        return dict.fromkeys(kind_of(self.subjects).queryset().filter(reduce(or_, reached)), date.min)

    def _links_that_vary(self, reached: Iterable[type[Record]]) -> Iterator[tuple[type[Any], list[str]]]:
        """A lookup follows today's values, so it misses a record that is pointed at only on other days."""
        if any(not model.belongs_to for model in reached):
            for kind in (kind_of(model) for model in self.depends_on if issubclass(model, DatedRecord)):
                lines = {line.name for line in kind.lines}
                if names := [
                    name for name in kind.dated_names if name in lines or kind.field(name).is_relation
                ]:
                    yield kind.model, names

    def relied_on(self, records: Sequence[Record]) -> set[int]:
        """The `id()` of those of some records of one kind that an established subject depends on."""
        if (established := self.established()) is None or type(records[0]) not in self.depends_on:
            return set()
        subjects, found = self.subjects.everything.filter(self.among, established), set()
        if not records[0].belongs_to:  # Shared, as a chemical is: the results say whether they read it.
            read = self.model.objects.filter(**{f"{self.subject}__in": subjects}).values_list("records")
            label = records[0]._meta.label_lower
            stored = {record.pk: record for record in records if record.pk}
            keys = {key for (own,) in read for kind, key in own if kind == label} if stored else ()
            return {id(stored[key]) for key in stored.keys() & keys}
        for lookup, key in (path for path in self.depends_on[type(records[0])] if path not in ANY):
            own = {id(record): attrgetter(key)(record) for record in records}
            depending = subjects.filter(**{f"{lookup}__in": set(own.values()) - {None}})
            used = set(depending.order_by().values_list(lookup, flat=True))
            found |= {identity for identity, value in own.items() if value in used}
        return found

    def in_spans(self, first_day: date, shelf: Shelf, read: Callable[[Day], C]) -> Iterator[C]:
        """Read a subject on its first day, and again whenever anything that was read changes."""
        day, last = Day(first_day, shelf), None
        while True:
            result = read(day)
            result.effective_on = first_day  # A digest may cover the day.
            if (fingerprint := self.digest(result)) != last:
                result.effective_on = day.day
                yield result
            if day.until == date.max:
                return
            day, last = Day(day.until + DAY, shelf), fingerprint

    def calculate(self, result: C) -> C:
        """Fill in an unsaved result from its inputs."""
        return self.fill(result, self.run(decoded(result.inputs)))

    def again(self, subject: Any, copies: Sequence[C]) -> Iterable[C]:
        """Fill in unsaved copies of some of a subject's results, which an earlier version made."""
        return map(self.calculate, copies)

    def differences_between(self, old: C, new: C) -> list[differences.Difference]:
        """The differences for which an upgrade supersedes a result."""
        return differences.between(old, new)

    def fill(self, result: C, calculated: Result) -> C:
        workings = calculated.as_json()
        result.outputs, result.findings = workings["outputs"], workings["findings"]
        result.trace = Encoded(canonical(workings["trace"]))
        vars(result).update(self.columns(result.outputs), calculation_version=calculations.VERSION)
        result.digest = self.digest(result)
        return result

    def checked_by_this_version(self) -> models.QuerySet[Recomputation]:
        """For a subquery: the outer result's recomputation."""
        return recomputations_of(self.model).filter(calculation_version=calculations.VERSION)

    def current_digest(self) -> Coalesce:
        """For a query: the digest that a result's inputs have under this version of the calculations."""
        return Coalesce(models.Subquery(self.checked_by_this_version().values("digest")), "digest")


REGISTERED: dict[str, StoredResult[Any]] = {}
"""By label, in the order of the apps, so that a result comes after those that it reads."""


def register(stored: StoredResult[Any]) -> None:
    REGISTERED[stored.label] = stored
    editing.RELIANCE.append(stored.relied_on)
