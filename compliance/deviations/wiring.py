"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.deviations import deadlines, declarations, listing, renames, requirements
from compliance.deviations.models import DeviationRecord
from compliance.jobs import queue
from compliance.obligations import calendar
from compliance.records import kinds, menu
from compliance.records.changes import changed
from compliance.requirements import sites


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    menu.link(
        "Reporting",
        "Deviations",
        "deviations",
        "All that was not met at a site, with its cause and its report.",
    )
    menu.link("Reporting", "Permit terms", "permit-terms", "Staff's answers for the terms that set no limit.")

    sites.add_site_assessor(requirements.own_findings, subjects=(DeviationRecord,))
    # No one subject's page has these.
    sites.add_site_assessor(listing.of_the_prompt_reports, subjects=(), follows_up=True)
    changed.connect(renames.follow_the_names)

    calendar.add_provider(deadlines.permit_deadlines)
    queue.add_handler("deviations.review", deadlines.review)
    changed.connect(deadlines.follow_the_records)
    queue.settled.connect(deadlines.follow_the_recalculations)
    queue.tick.connect(deadlines.follow_the_clock)
