"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.audit import verification as audit_verification
from compliance.batch_vents.models import BatchVent
from compliance.control.models import ControlDevice
from compliance.jobs import queue
from compliance.obligations import calendar, dashboard
from compliance.plant.models import Source
from compliance.records import effects as record_effects
from compliance.records import kinds, menu
from compliance.records.changes import changed
from compliance.records.dates import editing
from compliance.requirements import assessing
from reports import (
    certifying,
    checklists,
    declarations,
    drafting,
    effects,
    flags,
    schedule,
    subjects,
    unsettled,
    verification,
)
from reports.areas import precompliance
from reports.areas.control import approvals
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

    queue.add_handler("reports.prepare", drafting.prepare)
    changed.connect(flags.queue_review)
    queue.upgraded.connect(flags.review_all)
    queue.settled.connect(flags.review_site_wide)
    queue.add_handler("reports.review_certified", flags.review)
    queue.tick.connect(schedule.draft_what_is_ready)
    changed.connect(closing.close_what_was_filed)
    changed.connect(checklists.follow_the_records)
    queue.tick.connect(checklists.follow_the_clock)
    queue.settled.connect(checklists.follow_the_recomputations)
    queue.add_handler("reports.check_draft", checklists.keep)
    drafting.drafted.connect(precompliance.take_waiting_requests)
    queue.upgraded.connect(unsettled.announce_mixtures)
