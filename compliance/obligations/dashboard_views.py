"""The page that answers "are we in compliance, and what is due?"."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import chain

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.trace import Finding, Severity
from compliance.jobs.models import Job
from compliance.obligations import summaries
from compliance.obligations.dashboard import Alert, Panel, counted, panels_of, verdicts_of
from compliance.obligations.models import Notice, Obligation
from compliance.obligations.unreported import current_span
from compliance.plant.models import Source
from compliance.records import query_cache
from compliance.records.kinds import kind_of
from compliance.requirements.model import State
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest

LOOK_AHEAD = timedelta(days=240)
LATEST_NOTICES = 4
MOST_IN_AN_OVERVIEW = 20


@require_safe
def dashboard(request: MemberRequest) -> HttpResponse:
    sources = list(Source.objects.select_related("site"))
    chosen = request.GET.get("source")
    if chosen and not (sources := [source for source in sources if str(source.pk) == chosen]):
        raise Http404
    briefs = summaries.briefs(sources) if len(sources) > summaries.FEW_SOURCES else []
    with query_cache.sharing():
        panels = [] if briefs else panels_of(sources)
        by_source = [brief.verdicts for brief in briefs] or list(map(verdicts_of, sources))
        by_site = list(map(verdicts_of, dict.fromkeys(source.site for source in sources)))
    verdicts = sorted(chain(*by_site, *by_source), key=lambda verdict: verdict.status.rank)
    near = Q(due_on=None) | Q(due_on__lte=request.organization.today() + LOOK_AHEAD)
    due = list(Obligation.objects.filter(near, closed_on=None, source__in=sources).select_related("owner"))
    by_key = {source.pk: source for source in sources}
    for obligation in due:
        obligation.source = by_key[obligation.source_id]

    parts: list[summaries.Brief | Panel] = [*briefs, *panels]
    alerts = [*(alert for part in parts for alert in part.alerts), *_own_alerts(due)]
    errors, warnings = (
        [alert for alert in alerts if alert.finding.severity is severity]
        for severity in (Severity.ERROR, Severity.WARNING)
    )
    most = MOST_IN_AN_OVERVIEW if briefs else None
    context = {
        "sources": sources,
        "chosen": sources[0] if chosen else None,
        "briefs": briefs,
        "panels": panels,
        "points": sum(part.points for part in parts),
        "busy": any(panel.busy for panel in panels) or not all(brief.current for brief in briefs),
        "due": due[:most],
        "more_due": len(due) - len(due[:most]),
        "notices": kind_of(Notice).queryset().filter(source__in=sources)[:LATEST_NOTICES],
        "not_met": counted(verdicts, State.NOT_MET),
        "undetermined": counted(verdicts, State.UNDETERMINED),
        "verdicts": verdicts[:most],
        "more_verdicts": len(verdicts) - len(verdicts[:most]),
        "since": min((current_span(source).start for source in sources), default=None),
        "errors": errors,
        "warnings": warnings,
        "alerts": (shown := [*errors, *warnings][:most]),
        "more_alerts": len(errors) + len(warnings) - len(shown),
    }
    return render(request, "obligations/dashboard.html", context)


def _own_alerts(due: Sequence[Obligation]) -> Iterator[Alert]:
    for obligation in (obligation for obligation in due if obligation.is_overdue):
        message = f"{obligation.name}: {obligation.status.lower()}."
        finding = Finding("overdue", Severity.ERROR, message, obligation.citation, str(obligation.source))
        yield Alert(finding, obligation.get_absolute_url())
    if failed := Job.objects.filter(state=Job.State.FAILED).count():
        message = f"Background jobs have failed: {failed}."
        yield Alert(Finding("jobs", Severity.ERROR, message, place="Background work"), org_url("jobs"))
