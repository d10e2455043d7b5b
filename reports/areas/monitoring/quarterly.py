"""The quarterly report on one device and the emission points that it controls."""

from collections.abc import Iterator

from calculations.jjj import quarterly_reports
from calculations.years import DAY, Span, long_date
from compliance.control import feeds
from compliance.control.models import ControlDevice
from compliance.monitoring import duties
from compliance.monitoring.days import current_devices
from compliance.plant.models import Source
from compliance.records.rules import Rule
from reports.contents import Check, Contribution
from reports.snapshot import Block, Text
from reports.subjects import Offer, Subject, report_type


def _offers(source: Source) -> Iterator[Offer]:
    for device in current_devices(source=source):
        for quarter in reversed(duties.quarters(device)):
            if quarter.span.start <= source.place.today():
                subject = Subject(
                    QUARTERLY, source, duties.quarterly_key(device, quarter), quarter.span.end, device
                )
                yield Offer(subject, (subject.key,), quarter.span.end + DAY)


def _quarter(subject: Subject) -> Span:
    schedule = subject.source.schedule
    return quarterly_reports.quarter_span(schedule, quarterly_reports.quarter_index(schedule, subject.day))


QUARTERLY = report_type(
    "quarterly", "Quarterly Report", quarterly_reports.CITATION, _offers, _quarter, rules=(Rule.JJJ,)
)


def describe(subject: Subject, parts: Contribution) -> None:
    device, span = subject.about, subject.span
    assert isinstance(device, ControlDevice)
    for record, kind, location in feeds.points_of(device, span):
        parts.points.append([str(record), kind, location or "–", f"Vented to {device}"])
    parts.gaps.append(
        "This report gives monitoring, bypass and malfunction records. Any process change, performance test "
        "or mass input of these emission points is given in the semiannual report."
    )
    if span.end >= subject.source.place.today():
        parts.checks.append(Check(f"The quarter runs to the end of {long_date(span.end)}.", blocks=True))


def standing(device: ControlDevice, subject: Subject) -> Iterator[Block]:
    """For a semiannual report: what its own excursions, and earlier ones, lead to."""
    if ahead := [each for each in duties.quarters(device, subject.day) if each.span.end > subject.day]:
        yield Text(
            text=f"The emission points of {device} are on quarterly reports from "
            f"{Span(ahead[0].span.start, ahead[-1].span.end)} at least, {quarterly_reports.CITATION}. "
            f"{ahead[0].cause}",
            tone="statement",
        )
