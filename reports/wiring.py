"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.audit import verification as audit_verification
from compliance.batch_vents.models import BatchVent
from compliance.control.models import ControlDevice
from compliance.emissions.updating import ledger_changed
from compliance.jobs import queue
from compliance.monitoring.days import days_judged
from compliance.obligations import calendar, dashboard
from compliance.plant.models import Source
from compliance.records import effects as record_effects
from compliance.records import kinds, menu
from compliance.records.changes import changed
from compliance.records.dates import editing
from compliance.requirements import assessing
from reports import (
    approved_episodes,
    audit_package,
    certifying,
    declarations,
    drafting,
    effects,
    flags,
    reviewing,
    schedule,
    subjects,
    unsettled,
    verification,
)
from reports.areas import precompliance
from reports.areas.control import approvals
from reports.confidentiality import views as public_versions
from reports.features import Precompliance
from reports.models import ApprovalRequest
from reports.permits import outlines
from reports.questions import assessor
from reports.sending import closing


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    subjects.SITE_WIDE.extend(outlines.OUTLINES)
    menu.link(
        "Reporting", "Report questions", "report-questions", "What each report must say beyond the records."
    )
    menu.link("Audit", "Audit package", "audit-package", "One download with what an inspector asks for.")

    assessing.add_assessor(assessor.report_items, subjects=(Source,), continuing=True)
    dashboard.add_panel(flags.panel)
    record_effects.add_watcher(effects.watch_the_certified)
    audit_verification.add_check(
        "The head that each certified report prints is still in the history", verification.certified_heads
    )
    editing.RELIANCE.append(certifying.already_reported)
    assessing.add_assessor(approvals.approvals_of_monitoring, Precompliance, subjects=(ControlDevice,))
    assessing.add_assessor(approvals.approvals_of_assessments, Precompliance, subjects=(BatchVent,))

    calendar.add_provider(precompliance.deadlines, Precompliance)
    calendar.follow(ApprovalRequest)

    queue.add_handler("reports.prepare", drafting.prepare, long=True)
    queue.add_handler("reports.certify", certifying.certify_as_asked, long=True)
    queue.add_handler("reports.audit_package", audit_package.prepare, long=True)
    queue.add_handler("reports.public_file", public_versions.prepare_file, long=True)

    queue.add_handler("reports.review", reviewing.review, long=True)
    changed.connect(reviewing.follow_the_records)
    days_judged.connect(reviewing.follow_the_monitoring)
    ledger_changed.connect(reviewing.follow_the_ledger)
    queue.tick.connect(reviewing.follow_the_clock)
    queue.settled.connect(reviewing.follow_the_recomputations)
    queue.upgraded.connect(reviewing.review_all)

    queue.tick.connect(schedule.draft_what_is_ready)
    changed.connect(approved_episodes.follow_the_answers)
    queue.tick.connect(approved_episodes.follow_the_clock)
    changed.connect(closing.close_what_was_filed)
    drafting.drafted.connect(precompliance.take_waiting_requests)
    queue.upgraded.connect(unsettled.announce_mixtures)
