"""The name of a requirement, for an assessor that gives it several states."""

from collections.abc import Iterable
from typing import NamedTuple

from calculations.days import Days
from calculations.years import Span
from compliance.records.models import Record
from compliance.requirements.model import Remedy, Requirement, State


class RequirementName(NamedTuple):
    """The name of a requirement, apart from any subject and days."""

    key: str
    title: str
    citation: str

    def of(
        self,
        subject: Record,
        days: Days | Span,
        state: State,
        detail: str,
        remedy: Remedy | None = None,
        evidence: Iterable[Record | None] = (),
        confidential_detail: str = "",
    ) -> Requirement:
        return Requirement(
            subject,
            *self,
            days=days if isinstance(days, Days) else Days(days),
            state=state,
            detail=detail,
            remedy=remedy,
            evidence=tuple(filter(None, evidence)),
            confidential_detail=confidential_detail,
        )
