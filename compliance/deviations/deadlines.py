"""A permit's entries on the calendar: its two routine reports, and the prompt report of each deviation."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import takewhile
from typing import Any, NamedTuple

from calculations.schedules import Period
from calculations.years import Span, long_date
from compliance.deviations import prompt_reports
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import PromptDeadlines
from compliance.deviations.prompt_reports import PromptReport
from compliance.history import log
from compliance.jobs import queue
from compliance.obligations import calendar, notices
from compliance.obligations.calendar import Due
from compliance.obligations.models import Obligation
from compliance.obligations.unreported import LONGEST_OVERDUE
from compliance.permits.models import Permit
from compliance.plant.affected import is_about_the_plant
from compliance.plant.idling import unless_idle
from compliance.plant.models import Site, Source
from compliance.records import query_cache
from compliance.records.changes import Change, Edit, change, edited
from compliance.records.current import current
from compliance.records.kinds import kind_of
from compliance.requirements.sites import recorded_days, sources_at
from compliance.tenancy.current import current_organization
from compliance.tenancy.roles import Actor

CLOSED_BY = "The report is on the deviation's record"


class RoutineReport(NamedTuple):
    name: str
    title: str
    citation: str
    periods: Callable[[Permit], Iterator[Period]]

    def key(self, permit: Permit, period: Period) -> str:
        return f"{self.name}:{permit.pk}:{period.span.end}"

    def periods_begun(self, permit: Permit, by: date) -> list[Period]:
        """Those that the site's records reach into. Only a Title V permit has any."""
        if not permit.is_title_v:
            return []
        first_day = recorded_days(permit.site).start
        begun = takewhile(lambda period: period.span.start <= by, self.periods(permit))
        return [period for period in begun if period.span.end >= first_day]


MONITORING = RoutineReport(
    "permit_monitoring",
    "Title V Semiannual Monitoring Report",
    "§70.6(a)(3)(iii)(A)",
    Permit.monitoring_periods,
)
CERTIFICATION = RoutineReport(
    "permit_certification",
    "Title V Annual Compliance Certification",
    "§70.6(c)(5)",
    Permit.certification_periods,
)


class Deadline(NamedTuple):
    """One prompt report, in plain values that can be stored."""

    key: str
    name: str
    due: str
    explanation: str
    reported_on: str


def permit_deadlines(source: Source, horizon: date) -> Iterator[Due]:
    """The calendar is kept by affected source, so a site's own entries go under its first."""
    if not (permits := current(Permit, site=source.site_id)) or source not in sources_at(source.site)[:1]:
        return
    for permit in permits:
        for report in (MONITORING, CERTIFICATION):
            copy = " It goes to EPA too, §70.6(c)(5)(iv)." if report is CERTIFICATION else ""
            for period in report.periods_begun(permit, horizon):
                if period.span.end <= horizon:
                    name, about = f"{report.title} for {period.span}", f"For the site, under permit {permit}."
                    key = report.key(permit, period)
                    yield Due(key, name, report.citation, period.due, about + copy, permit, is_report=True)
    for deadline in _kept(source.site):
        due = date.fromisoformat(deadline.due)
        yield Due(
            deadline.key, deadline.name, prompt_reports.CITATION, due, deadline.explanation, source.site
        )


def _kept(site: Site) -> list[Deadline]:
    kept = PromptDeadlines.objects.filter(site=site).first()
    return [Deadline(*values) for values in kept.deadlines] if kept else []


def follow_the_records(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    for site in {permit.site for permit in edited(edits, Permit)}:
        for source in sources_at(site)[:1]:
            calendar.refresh(change, source)
    if any(is_about_the_plant(kind_of(edit.record)) for edit in edits):
        queue_review()


@unless_idle
def follow_the_clock(**signal: Any) -> None:
    """This does not wait for recalculations, so one that has failed hides no deadline."""
    _review_the_sites()


def follow_the_recalculations(**signal: Any) -> None:
    if _sites():
        with log.exclusive():
            queue_review()


def queue_review() -> None:
    if _sites() and not queue.waiting(review, organization := current_organization()):
        queue.enqueue(review, organization, "Put the deviations' prompt reports on the calendar")


def _sites() -> list[int]:
    """Those with a deadline for prompt reports, and any whose calendar still has one."""
    with_deadlines = (
        Permit.objects.exclude(prompt_report_within=None).order_by().values_list("site", flat=True)
    )
    return list(with_deadlines.union(PromptDeadlines.objects.values_list("site", flat=True)))


def review() -> None:
    with log.exclusive():  # Waits for a change that left its review to this job, but has yet to commit.
        if queue.is_recalculating():
            return
    _review_the_sites()


def _review_the_sites() -> None:
    """Judging a site takes too long for the write lock, under which the calendar asks its providers."""
    for site in Site.objects.filter(pk__in=_sites()):
        with query_cache.sharing():
            listed = DeviationList(site, Span(site.today() - LONGEST_OVERDUE, site.today()))
            reports = listed.prompt_reports.values()
            deadlines = [_deadline(report) for report in reports if report.is_required]
        if deadlines != _kept(site):
            with change(Actor.system()) as edits:
                _keep(edits, site, deadlines)
            notices.remind()


def _deadline(report: PromptReport) -> Deadline:
    deviation, told = report.deviation, report.deviation.reported
    counted_from = (
        "its discovery" if report.is_discovery_known else "its start, until its discovery is recorded"
    )
    return Deadline(
        prompt_reports.obligation_key(deviation),
        f"Prompt report: {deviation.name}, deviation of {long_date(deviation.span.start)} "
        f"({deviation.requirement.title})",
        report.due_by_the_permit.isoformat(),
        f"{deviation.requirement.title}, {deviation.citation}. Permit {report.permit} allows "
        f"{prompt_reports.allowed(report.permit)}, counted from {counted_from}. Record the report under "
        "Deviations, which closes this.",
        told.reported_on.isoformat() if told and told.reported_on else "",
    )


def _keep(edits: Change, site: Site, deadlines: list[Deadline]) -> None:
    """An obligation that a person closed is left as they have it."""
    if deadlines:
        PromptDeadlines.objects.update_or_create(
            site=site, defaults={"deadlines": list(map(list, deadlines))}
        )
    else:
        PromptDeadlines.objects.filter(site=site).delete()
    if not (source := next(iter(sources_at(site)), None)):
        return
    reported = {deadline.key: deadline.reported_on for deadline in deadlines}
    closed = kind_of(Obligation).queryset().filter(source=source, retired_at=None, closed_by=CLOSED_BY)
    stale = [obligation for obligation in closed.filter(key__in=reported) if _differs(obligation, deadlines)]
    for obligation in stale:
        obligation.closed_on, obligation.closed_by = None, ""
    edits.save_all(stale, action="reopened")
    calendar.refresh(edits, source)
    for key, day in reported.items():
        if day:
            calendar.close(edits, source, [key], on=date.fromisoformat(day), by=CLOSED_BY)


def _differs(closed: Obligation, deadlines: Sequence[Deadline]) -> bool:
    days = (closed.key, str(closed.derived_due_on), str(closed.closed_on))
    return all(days != (deadline.key, deadline.due, deadline.reported_on) for deadline in deadlines)
