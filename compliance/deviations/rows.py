"""A site's deviations for some days, as the page, the workbook and the API give them."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from calculations.years import Span
from compliance.deviations.deviation import Deviation, name_of
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import DeviationRecord
from compliance.deviations.prompt_reports import PromptReport
from compliance.plant.models import Site
from compliance.records import workbooks

HEADINGS = (
    *(
        "Site",
        "Affected source",
        "Emission point or equipment",
        "Requirement",
        "Requirement key",
        "Condition",
    ),
    *("First day", "Last day", "Times", "What happened", "Probable cause", "Corrective action"),
    *("Excess emissions", "Prompt report due", "Reported", "Prompt report"),
)


class Row(NamedTuple):
    deviation: Deviation
    prompt: PromptReport | None
    unmatched: list[DeviationRecord]
    """What staff wrote of the same requirement on other days, which a correction may have moved here."""


def listed(site: Site, first_day: date | None = None, last_day: date | None = None) -> DeviationList:
    """By default, today's month and the twelve before it."""
    last_day = last_day or max(site.today(), first_day or date.min)
    return DeviationList(site, Span(first_day or last_day + relativedelta(years=-1, day=1), last_day))


def rows(found: DeviationList) -> list[Row]:
    """The latest first."""
    return [
        Row(
            deviation,
            found.prompt_reports.get(deviation),
            [] if deviation.records else list(filter(deviation.is_named_by, found.unmatched)),
        )
        for deviation in reversed(found.deviations)
    ]


def sheet(found: DeviationList) -> workbooks.Sheet:
    return "Deviations", HEADINGS, [list(_cells(row)) for row in rows(found)]


def _cells(row: Row) -> Iterator[workbooks.Cell]:
    deviation, prompt, _ = row
    own, told = deviation.finding, deviation.reported
    source = own.source if own else deviation.source
    yield from (deviation.site.name, source.name if source else None)
    yield own.subject if own else name_of(deviation.subject)
    yield from (deviation.requirement.title, None if own else deviation.requirement.key, deviation.citation)
    yield from (*deviation.span, deviation.times, deviation.detail(), deviation.cause)
    yield from (deviation.corrective_action, deviation.excess)
    yield prompt.due if prompt and prompt.is_required else None
    yield told.reported_on if told else None
    yield f"{prompt.state.label}. {prompt.in_words}" if prompt else None
