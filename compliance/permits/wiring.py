"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.batch_vents.process_changes import Trial
from compliance.emissions.updating import ledger_changed
from compliance.jobs import queue
from compliance.obligations import dashboard
from compliance.permits import change_preview, declarations, glance, notices, renumbering, requirements
from compliance.permits.models import PermitLimit
from compliance.records import kinds, menu, sections
from compliance.records.changes import changed
from compliance.requirements.sites import add_site_assessor


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    menu.link("Overview", "Permit status", "permit-status")
    dashboard.add_glance(glance.limits)
    add_site_assessor(requirements.of_the_limits, subjects=(PermitLimit,))

    sections.add_section(Trial, change_preview.trial_section)
    for model in change_preview.START_UPS:
        sections.add_section(model, change_preview.stored_section)

    queue.add_handler("permits.check_limits", notices.check)
    changed.connect(renumbering.follow_the_conditions)
    changed.connect(notices.follow_the_limits)
    ledger_changed.connect(notices.follow_the_ledger)
    queue.tick.connect(notices.follow_the_clock)
