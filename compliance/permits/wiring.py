"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.emissions.updating import ledger_changed
from compliance.jobs import queue
from compliance.permits import declarations, notices, requirements
from compliance.permits.models import PermitLimit
from compliance.records import kinds, menu
from compliance.records.changes import changed
from compliance.requirements.sites import add_site_assessor


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    menu.link("Overview", "Permit status", "permit-status")
    add_site_assessor(requirements.of_the_limits, subjects=(PermitLimit,))

    queue.add_handler("permits.check_limits", notices.check)
    changed.connect(notices.follow_the_limits)
    ledger_changed.connect(notices.follow_the_ledger)
    queue.tick.connect(notices.follow_the_clock)
