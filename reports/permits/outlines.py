"""The two types of report, and the periods for which a site can draft them."""

from collections.abc import Iterator
from functools import partial

from calculations.years import DAY, Span
from compliance.deviations.deadlines import CERTIFICATION, MONITORING, RoutineReport
from compliance.permits.models import Permit
from compliance.plant.models import Source
from compliance.records.current import current
from compliance.requirements.sites import sources_at
from reports.features import Outline
from reports.permits import contents, results
from reports.subjects import Offer, ReportType, Subject


def _offers(report: RoutineReport, source: Source) -> Iterator[Offer]:
    """Each period that has ended, and the one that is running, the latest first."""
    permits = current(Permit, site=source.site_id)
    for permit in permits if permits and source in sources_at(source.site)[:1] else ():
        for period in reversed(report.periods_begun(permit, source.place.today())):
            key, end = report.key(permit, period), period.span.end
            yield Offer(Subject(TYPES[report], source, key, end, permit), (key,), end + DAY)


def _covers(report: RoutineReport, subject: Subject) -> Span:
    """If the permit's periods have changed so that none holds its day, that day alone."""
    period = contents.period_of(report, subject)
    return period.span if period else Span(subject.day, subject.day)


TYPES = {
    report: ReportType(
        report.name, report.title, partial(_offers, report), partial(_covers, report), is_site_wide=True
    )
    for report in (MONITORING, CERTIFICATION)
}
OUTLINES = [
    Outline(
        TYPES[report],
        partial(contents.write, report, own_sections),
        citation=report.citation,
        compose=partial(contents.compose, report),
    )
    for report, own_sections in ((MONITORING, results.of_monitoring), (CERTIFICATION, results.of_each_term))
]
