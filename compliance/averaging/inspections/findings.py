"""What is amiss with a point's inspections: today, and over a report's days."""

from collections.abc import Iterator
from datetime import date

from django.utils.text import capfirst

from calculations.trace import Finding, Severity
from calculations.years import Span, long_date
from compliance.averaging.dossier import Dossier
from compliance.averaging.inspections import coverage, maintenance
from compliance.averaging.inspections.logbook import Logbook, told
from compliance.averaging.models import AveragedPoint, InspectedUnit
from compliance.averaging.models.inspections import PROCEDURES


def logbooks(dossier: Dossier, point: AveragedPoint) -> list[Logbook]:
    return [Logbook(unit, dossier.inspections_of(unit)) for unit in dossier.of(point, InspectedUnit)]


def today(dossier: Dossier, point: AveragedPoint) -> Iterator[Finding]:
    """A calendar period that was missed cannot be made up, so it is shown only through the next year."""
    day = point.place.today()
    for need in coverage.lacking(dossier, point, min(max(day, point.span.start), point.span.end)):
        message = f"Add its {need.noun} under inspected units."
        yield Finding("uninspected", Severity.ERROR, message, need.citation)
    for book in logbooks(dossier, point):
        for duty in book.turns:
            for turn in book.waiting(duty):
                if turn.due < day and not (turn.lapses and turn.due.year < day.year - 1):
                    message = (
                        f"{PROCEDURES[duty.procedure]}, {book.unit}: it was due by {long_date(turn.due)}."
                    )
                    yield Finding("inspection_overdue", Severity.ERROR, message, duty.citation)
        for inspection in book.inspections:
            for each in (
                one for one in book.deadlines(inspection) if one.key in ("repair", "refill") and not one.met
            ):
                late = (each.due or date.max) < day
                when = (
                    f" {'was' if late else 'is'} due by {long_date(each.due)}." if each.due else " is open."
                )
                message = f"{book.unit}: {each.what} {told(inspection, each)}{when}"
                severity = Severity.ERROR if late else Severity.WARNING
                yield Finding("repair_open", severity, capfirst(message), each.citation)
    yield from maintenance.excesses(dossier, point, Span(date(day.year, 1, 1), day))


def lapses(dossier: Dossier, point: AveragedPoint, span: Span) -> Iterator[Finding]:
    yield from (each for book in logbooks(dossier, point) for each in book.lapses(span))
    yield from maintenance.excesses(dossier, point, span)


def gaps(dossier: Dossier, point: AveragedPoint, span: Span) -> Iterator[Finding]:
    for need, days in coverage.gaps(dossier, point, span):
        message = f"The inspection or monitoring of the {need.noun} of {point} is not on record for {days}."
        yield Finding("uninspected", Severity.ERROR, message, need.citation)
