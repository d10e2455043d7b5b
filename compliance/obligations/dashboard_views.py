"""The page that answers "are we in compliance, and what is due?", and the one that has its lists in full."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import chain
from typing import Any

from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.trace import Finding, Severity
from compliance.jobs.models import Job
from compliance.obligations import summaries
from compliance.obligations.dashboard import Alert, Glance, Panel, counted, glances_at, panels_of, verdicts_of
from compliance.obligations.models import Notice, Obligation
from compliance.obligations.unreported import current_span
from compliance.plant.models import Site, Source
from compliance.records import query_cache
from compliance.records.current import current
from compliance.records.kinds import kind_of
from compliance.requirements.model import State
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest

LOOK_AHEAD = timedelta(days=240)
LATEST_NOTICES = 3
MOST_LINES = 5
MOST_COMING = 4
MOST_OVERDUE = 2
MOST_SOURCES = 8
MOST_OF_MANY_SOURCES = 20


@require_safe
@query_cache.sharing()
def dashboard(request: MemberRequest) -> HttpResponse:
    if request.GET.get("source"):
        return details(request)
    context = _status(request, with_glances=True)
    overdue = [obligation for obligation in context["due"] if obligation.is_overdue]
    coming = [obligation for obligation in context["due"] if not obligation.is_overdue]
    listed = {obligation.get_absolute_url() for obligation in overdue}
    errors = [alert for alert in context["errors"] if alert.url not in listed]
    # The gravest come first, so that no number of undetermined requirements hides a problem.
    verdicts = context["verdicts"]
    not_met = [verdict for verdict in verdicts if verdict.status is State.NOT_MET]
    lines = [*not_met, *errors, *verdicts[len(not_met) :], *context["warnings"]]
    gravest_first = sorted(
        context["briefs"], key=lambda own: (-own.not_met, -own.errors, -own.undetermined, -own.warnings)
    )
    context |= {
        "lines": lines[:MOST_LINES],
        "more_lines": len(lines[MOST_LINES:]),
        "overdue": len(overdue),
        "other_things": len(errors) + len(context["warnings"]),
        "has_other_problems": bool(errors),
        "deadlines": overdue[:MOST_OVERDUE] + coming[:MOST_COMING],
        "more_overdue": len(overdue[MOST_OVERDUE:]),
        "more_due": len(coming[MOST_COMING:]),
        "briefs": gravest_first[:MOST_SOURCES],
        "more_briefs": len(gravest_first[MOST_SOURCES:]),
        "notices": kind_of(Notice).queryset().filter(source__in=context["sources"])[:LATEST_NOTICES],
    }
    return render(request, "obligations/dashboard.html", context)


@require_safe
@query_cache.sharing()
def details(request: MemberRequest) -> HttpResponse:
    context = _status(request, with_glances=False)
    most = MOST_OF_MANY_SOURCES if context["briefs"] else None
    for name in ("verdicts", "alerts", "due"):
        every = context[name]
        context |= {name: every[:most], f"more_{name}": len(every) - len(every[:most])}
    return render(request, "obligations/dashboard_details.html", context)


def _status(request: MemberRequest, *, with_glances: bool) -> dict[str, Any]:
    """Of the source or the site that the address names, or else of all."""
    every_site, sources = current(Site), list(Source.objects.select_related("site"))
    sites = every_site
    chosen: Source | Site | None = None
    if key := request.GET.get("source"):
        if not (sources := [source for source in sources if str(source.pk) == key]):
            raise Http404
        sites, chosen = [sources[0].site], sources[0]
    elif key := request.GET.get("site"):
        if not (sites := [site for site in sites if str(site.pk) == key]):
            raise Http404
        sources, chosen = [source for source in sources if source.site == sites[0]], sites[0]

    in_brief = not isinstance(chosen, Source) and summaries.are_needed(sources)
    briefs = summaries.briefs(sources) if in_brief else []
    panels = [] if briefs else panels_of(sources)
    by_source = [brief.verdicts for brief in briefs] or list(map(verdicts_of, sources))
    assessed = dict.fromkeys(source.site for source in sources)
    verdicts = sorted(chain(*map(verdicts_of, assessed), *by_source), key=lambda verdict: verdict.status.rank)
    # The page of details draws no glances, but needs the alerts of the sites that have no requirements.
    glances = glances_at([site for site in sites if with_glances or site not in assessed])
    due = _due(request, sources)

    parts: list[summaries.Brief | Panel] = [*briefs, *panels]
    alerting: list[summaries.Brief | Panel | Glance] = [*parts, *glances]
    alerts = [*(alert for part in alerting for alert in part.alerts), *_own_alerts(due)]
    errors, warnings = (
        [alert for alert in alerts if alert.finding.severity is severity]
        for severity in (Severity.ERROR, Severity.WARNING)
    )
    busy = any(panel.busy for panel in panels) or not all(brief.current for brief in briefs)
    return {
        "sites": every_site,
        "sources": sources,
        "chosen": chosen,
        "briefs": briefs,
        "panels": panels,
        "glances": glances,
        "points": sum(part.points for part in parts),
        "busy": busy,
        "refreshes": busy or any(glance.busy for glance in glances),
        "due": due,
        "not_met": counted(verdicts, State.NOT_MET),
        "undetermined": counted(verdicts, State.UNDETERMINED),
        "verdicts": verdicts,
        "since": current_span(sources[0]).start if len(sources) == 1 else None,
        "errors": errors,
        "warnings": warnings,
        "alerts": [*errors, *warnings],
    }


def _due(request: MemberRequest, sources: Sequence[Source]) -> list[Obligation]:
    near = Q(due_on=None) | Q(due_on__lte=request.organization.today() + LOOK_AHEAD)
    due = list(Obligation.objects.filter(near, closed_on=None, source__in=sources).select_related("owner"))
    by_key = {source.pk: source for source in sources}
    for obligation in due:
        obligation.source = by_key[obligation.source_id]
    return due


def _own_alerts(due: Sequence[Obligation]) -> Iterator[Alert]:
    for obligation in (obligation for obligation in due if obligation.is_overdue):
        message = f"{obligation.name}: {obligation.status.lower()}."
        finding = Finding("overdue", Severity.ERROR, message, obligation.citation, str(obligation.source))
        yield Alert(finding, obligation.get_absolute_url())
    if failed := Job.objects.filter(state=Job.State.FAILED).count():
        message = f"Background jobs have failed: {failed}."
        yield Alert(Finding("jobs", Severity.ERROR, message, place="Background work"), org_url("jobs"))
