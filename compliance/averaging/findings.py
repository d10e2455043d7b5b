"""What is amiss with an average: its approvals, its projection, its testing and monitoring, its tests."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.dispatch import receiver

from calculations import catalog
from calculations.trace import Finding, Result, Severity
from compliance.averaging import accounting, results
from compliance.averaging.accounting import Account, Sheet
from compliance.averaging.dossier import Dossier
from compliance.averaging.inspections import findings as inspections
from compliance.averaging.ledger import VERDICTS, WARNINGS, Ledger
from compliance.averaging.models import AveragedPoint, AveragingPlan, NominalEfficiency, VesselDescription
from compliance.averaging.setups.base import Setup
from compliance.control import findings as device_findings
from compliance.obligations import notices
from compliance.obligations.dashboard import Alert
from compliance.records.changes import Change
from compliance.tenancy.current import org_url

Type = AveragedPoint.Type
PARAGRAPHS: dict[str, str] = {
    Type.CONTINUOUS_VENT: "(m)(1)",
    Type.PROCESS_SECTION: "(m)(3)",
    Type.STORAGE_VESSEL: "(m)(4)",
    Type.WASTEWATER: "(m)(5)",
    Type.BATCH_VENT: "(m)(6)",
    Type.AGGREGATE_STREAM: "(m)(6)",
}


class Standing(NamedTuple):
    dossier: Dossier
    ledger: Ledger
    projection: Sheet


def standing(plan: AveragingPlan) -> Standing:
    dossier, ledger = Dossier(plan), Ledger(plan)
    return Standing(dossier, ledger, accounting.projection(dossier, ledger.present))


def projected_year(projection: Sheet) -> Result | None:
    """The annual test on twelve representative months, §63.1335(e)(4)(ii)(B)."""
    if not projection.complete:
        return None
    month = {name: projection.result.outputs[name] for name in ("debits_mg", "credits_mg")}
    return catalog.run("jjj.averaging_balance", {"period": "year", "months": [month] * 12})


def of_the_approvals(dossier: Dossier) -> Iterator[Finding]:
    plan, made = dossier.plan, dossier.demonstration
    if not plan.approved_on:
        severity = Severity.ERROR if plan.first_day <= plan.place.today() else Severity.WARNING
        yield Finding("unapproved", severity, "No approval of the plan is on record.", "§63.1332(b)")
    if not made:
        yield Finding(
            "no_hazard", Severity.ERROR, "No hazard or risk demonstration is on record.", "§63.1332(k)"
        )
    elif failed := made.result.findings:
        yield from failed
    elif not made.accepted_on:
        message = f"The Administrator's acceptance of “{made}” is not on record."
        yield Finding("hazard_unaccepted", Severity.WARNING, message, "§63.1332(k)(1)")


def of_the_projection(projection: Sheet) -> Iterator[Finding]:
    if not projection.accounts:
        yield Finding("no_points", Severity.WARNING, "No emission point is in the average.", "§63.1332(a)")
    if (year := projected_year(projection)) and year.findings:
        message = "The projected credits are less than the projected debits."
        yield Finding("projection", Severity.ERROR, message, "§63.1335(e)(4)(ii)(B)")


def of_the_monitoring(dossier: Dossier, account: Account) -> Iterator[Finding]:
    """§63.1332(m): a controlled point is tested and monitored as Group 1, whatever its group."""
    point = account.point
    for part in account.stretches[-1:]:
        devices, citation = part.setup.devices, f"§63.1332{PARAGRAPHS[point.type]}"
        for device in devices:
            for each in device_findings.findings(dossier.equipment, device, part.span.end):
                if each.severity is not Severity.NOTE and each.key != device_findings.ADDED_LATER:
                    yield Finding("unmonitored", each.severity, f"{device}: {each.message}", citation)
        if point.monitoring:
            continue
        if dossier.measure(point, part.span.end):
            message = "Say how its pollution prevention measure is monitored."
            yield Finding("unmonitored", Severity.ERROR, message, "§63.1332(m)(7)")
        elif not (devices or _floats(part.setup)) and account.figures.get("reduction_percent"):
            message = "It is controlled, but has neither a control device nor a monitoring plan on record."
            yield Finding("unmonitored", Severity.ERROR, message, citation)


def _floats(setup: Setup) -> bool:
    """A floating roof is inspected, not monitored."""
    return any(isinstance(each, VesselDescription) and each.roof != each.Roof.FIXED for each in setup.records)


def of_the_point(dossier: Dossier, account: Account) -> Iterator[Finding]:
    point = account.point
    watched = (*of_the_monitoring(dossier, account), *inspections.today(dossier, point))
    found = [*account.findings, *(each.at(point.name) for each in watched)]
    yield from (each for each in found if each.key != "departure")
    for each in dossier.of(point, NominalEfficiency):
        if each.decision == each.Decision.PENDING:
            message = f"The projection counts on “{each}”, which earns nothing until it is approved."
            yield Finding("nominal_pending", Severity.WARNING, message, "§63.1332(i)", point.name)
    if account.refusals and account.figures and not account.figures["debit_mg"]:
        message = f"It earns no credit. {' '.join(each.message for each in account.refusals)}"
        yield Finding("no_credit", Severity.WARNING, message, account.refusals[0].citation, point.name)


def alerts(now: Standing) -> list[Alert]:
    """The worst first, each with the page on which it is mended."""
    plan = now.dossier.plan
    own = [*of_the_approvals(now.dossier), *of_the_projection(now.projection)]
    found = [Alert(each.at(plan.name), plan.get_absolute_url()) for each in own]
    for period in now.ledger.open_periods:
        ledger_url = f"{org_url('averagingplan-ledger', pk=plan.pk)}?year={period.span.start}"
        for each in period.findings:
            todo = next((month.url for month in period.missing if month.url), "")
            found.append(Alert(each, todo if each.key == "incomplete" else ledger_url))
    for account in now.projection.accounts:
        found += [
            Alert(each, account.point.get_absolute_url()) for each in of_the_point(now.dossier, account)
        ]
    return sorted(found, key=lambda alert: list(Severity).index(alert.finding.severity))


@receiver(results.recalculated)
def warn(change: Change, plan: AveragingPlan, **signal: Any) -> None:
    """Once for each period that fails, and once as soon as its trend says that it will."""
    for period in Ledger(plan).open_periods:
        for finding in period.result.findings:
            key = f"averaging:{plan.pk}:{period.kind}:{period.span.end}:{finding.key}"
            verdict = (VERDICTS | WARNINGS)[finding.key][0].lower()
            title = f"Emissions averaging, {period.kind} of {period.span}: {verdict}"
            notices.post(change, key, plan.source, title, finding.message, plan)
