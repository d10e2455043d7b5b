"""The PDF that opens an audit package: what the records show of one source on any days."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from calculations.years import Span, common
from compliance.history import log
from compliance.plant.models import Source
from compliance.records import query_cache
from compliance.requirements.assessing import assess
from compliance.requirements.model import Requirement
from reports import typesetting
from reports.audit_overview import averages, calibrations, exceptions, mass_input, points, reports_sent
from reports.snapshot import Section


class Overview:
    def __init__(self, source: Source, asked: Span) -> None:
        self.source, self.asked = source, asked
        self.span = common(asked, Span(source.records_start, source.place.today()))
        """The days asked for that the records reach. It may be empty."""

    @cached_property
    def requirements(self) -> list[Requirement]:
        return assess(self.source, self.span) if self.span.length > 0 else []

    def sections(self) -> list[Section]:
        source, span = self.source, self.span
        sent = reports_sent.section(source, self.asked)
        if span.length <= 0:
            return [sent]
        with query_cache.sharing():
            return [
                points.section(source, span),
                exceptions.section(source, span, self.requirements),
                sent,
                mass_input.section(source, span),
                calibrations.section(source, span),
                averages.section(source, span),
            ]

    def pdf(self) -> bytes:
        parts = [
            {"label": f"{number}.", "title": section.title, "blocks": section.blocks}
            for number, section in enumerate(self.sections(), start=1)
        ]
        context = {
            "source": self.source,
            "asked": self.asked,
            "span": self.span if self.span.length > 0 else None,
            "today": self.source.place.today(),
            "history": log.chain(),
        }
        return typesetting.typeset("reports/audit_overview.html", context, parts, name="the overview")

    def tables(self) -> dict[str, Iterator[Sequence[object]]]:
        """By file name, the whole of what the PDF condenses."""
        return {
            exceptions.FILE: exceptions.rows(self.requirements),
            averages.FILE: averages.rows(self.source, self.span),
        }
