"""The page that answers "are we in compliance, and what is due?". Rule areas add panels to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.trace import Finding, Severity
from compliance.jobs.models import Job
from compliance.obligations.models import Notice, Obligation
from compliance.plant.models import Site, Source
from compliance.records.kinds import kind_of
from compliance.records.rules import EVERY_RULE, Rule
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest

LOOK_AHEAD = timedelta(days=240)
LATEST_NOTICES = 4


class Alert(NamedTuple):
    finding: Finding
    url: str


@dataclass(frozen=True)
class Panel:
    template: str
    context: Mapping[str, Any]
    alerts: Sequence[Alert]
    points: int
    """How many emission points it speaks for."""
    busy: bool = False


Maker = Callable[[Sequence[Source]], Panel]
_panels: list[tuple[Maker, tuple[Rule, ...]]] = []


def panel(*rules: Rule) -> Callable[[Maker], Maker]:
    """Register a function that is given the sources under the rules named, or all, if there are any."""

    def register(function: Maker) -> Maker:
        _panels.append((function, rules or EVERY_RULE))
        return function

    return register


@require_safe
def dashboard(request: MemberRequest) -> HttpResponse:
    sources = list(Source.objects.select_related("site"))
    panels = [
        make(own) for make, rules in _panels if (own := [each for each in sources if each.rule in rules])
    ]
    near = Q(due_on=None) | Q(due_on__lte=request.organization.today() + LOOK_AHEAD)
    due = list(kind_of(Obligation).queryset().filter(near, retired_at=None, closed_on=None))

    alerts = [alert for each in panels for alert in each.alerts]
    for obligation in due:
        if obligation.is_overdue:
            message = f"{obligation.name}: {obligation.status.lower()}."
            finding = Finding("overdue", Severity.ERROR, message, obligation.citation, str(obligation.source))
            alerts.append(Alert(finding, obligation.get_absolute_url()))
    if failed := Job.objects.filter(state=Job.State.FAILED).count():
        finding = Finding(
            "jobs", Severity.ERROR, f"Background jobs have failed: {failed}.", place="Background work"
        )
        alerts.append(Alert(finding, org_url("jobs")))
    context = {
        "sources": sources,
        "has_site": bool(sources) or Site.objects.exists(),
        "panels": panels,
        "points": sum(each.points for each in panels),
        "busy": any(each.busy for each in panels),
        "due": due,
        "notices": kind_of(Notice).queryset()[:LATEST_NOTICES],
        "errors": [alert for alert in alerts if alert.finding.severity is Severity.ERROR],
        "warnings": [alert for alert in alerts if alert.finding.severity is Severity.WARNING],
    }
    return render(request, "obligations/dashboard.html", context)
