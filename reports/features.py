"""What a rule says of its reports: which it has, and what writes each.

A rule gives these in its `rules/<rule>/reports.py`. The summary, the scope, the rule's items and the
transmittal letter are added to what the writers in `reports.areas` write.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from compliance.records.regulations import Feature

if TYPE_CHECKING:
    from reports.builder import ReportBuilder
    from reports.snapshot import Content
    from reports.subjects import ReportType, Subject

Writer = Callable[["Subject", "ReportBuilder"], None]
"""Adds one rule area's sections to a report.

Beside whatever it prints from the records, it calls `ReportBuilder.state`: a certified report is compared
by those facts.
"""
Composer = Callable[["ReportBuilder"], "Content"]
"""Puts together a report of a whole site, which has neither the cover nor the summary of one source."""


class Outline:
    """One type of report under one rule. Its sections come in the order of its writers."""

    def __init__(
        self, of_type: "ReportType", *writers: Writer, citation: str, compose: Composer | None = None
    ) -> None:
        self.type, self.writers, self.citation, self.compose = of_type, writers, citation, compose


@dataclass(frozen=True, kw_only=True)
class Reports(Feature):
    """Every rule has the two routine reports, whose titles and citations are among its `Terms`."""

    periodic: Sequence[Writer]
    notification: Sequence[Writer]
    others: Sequence[Outline]
    format_1: Sequence[str] = ()
    """The files in `facts/format_1` that read the first release's reports, in the order to try them."""


@dataclass(frozen=True, kw_only=True)
class Precompliance(Feature):
    """Requests for the Administrator's approval, which go out in a Precompliance Report."""

    citation: str
    """The paragraph on that report. Its subparagraphs (i) to (vii) are the same in every such rule."""
    levels: str
    """The paragraphs under which an operating limit needs approval."""
    days_ahead: int
    """From a request to the change that needs the approval."""
    days_to_object: int
    """From the Administrator's receipt of a request until it is deemed approved."""
