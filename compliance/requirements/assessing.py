"""Asking each rule area for a source's requirements.

An app passes its assessors to `add_assessor` in its `wiring.py`, and every page, command and report then has
them. A day's state must not depend on the records of a later period. `Requirement.due_from` makes what fails
before a compliance date not yet due. A permit's requirements go to `sites.add_site_assessor` instead.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from calculations.days import Days
from calculations.years import Span, common
from compliance.plant.models import Source
from compliance.records import query_cache
from compliance.records.models import R, Record
from compliance.records.regulations import Needs
from compliance.requirements.model import Requirement, merged


@dataclass(frozen=True)
class Scope:
    """What an assessor is asked. A day's state must not depend on which other days are asked with it."""

    source: Source
    span: Span
    """Never empty, and never before the source's records start."""
    only: Record | None = None
    """The one subject that is wanted, on that record's own page."""

    @property
    def days(self) -> Days:
        return Days(self.span)

    def among(self, subjects: Iterable[R]) -> list[R]:
        """The subjects that are to be judged: all of them, or `only` the one."""
        return [subject for subject in subjects if self.only in (None, subject)]


Assess = Callable[[Scope], Iterable[Requirement]]


class Assessor(NamedTuple):
    assess: Assess
    needs: Needs
    subjects: tuple[type[Record], ...]
    continuing: bool


_assessors: list[Assessor] = []


def add_assessor(
    function: Assess, needs: Needs = None, *, subjects: tuple[type[Record], ...], continuing: bool = False
) -> None:
    """Register a function that judges some models' records at sources whose rule has a feature.

    `continuing` marks what is judged from the logs and readings of daily operation. A Notification of
    Compliance Status, which shows initial compliance, leaves that out.
    """
    _assessors.append(Assessor(function, needs, subjects, continuing))


def is_assessed(record: Record) -> bool:
    return any(isinstance(record, assessor.subjects) for assessor in _assessors)


def assess(
    source: Source, span: Span, *, only: Record | None = None, continuing: bool = True
) -> list[Requirement]:
    """The requirements on those days of a span that the source's records have reached."""
    scope = Scope(source, common(span, Span(source.records_start, latest_day(source))), only)
    if not scope.days:
        return []
    asked = [
        assessor.assess
        for assessor in _assessors
        if source.regulation.has(assessor.needs)
        and (continuing or not assessor.continuing)
        and (only is None or isinstance(only, assessor.subjects))
    ]
    with query_cache.sharing():
        return merged(
            replace(requirement, days=requirement.days & scope.days)
            for function in asked
            for requirement in function(scope)
            if only in (None, requirement.subject)
        )


def latest_day(source: Source) -> date:
    """Today. A source whose records have yet to start is judged as it will be on their first day."""
    return max(source.place.today(), source.records_start)
