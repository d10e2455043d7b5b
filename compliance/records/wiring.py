"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.jobs import downloads, queue
from compliance.records import effects, menu
from compliance.records.changes import changed
from compliance.records.dates import clock


def wire() -> None:
    menu.link("Audit", "History", "history", "Everything that was done, by whom, when and why.")
    menu.link(
        "Organization",
        "Background work",
        "jobs",
        "Recalculations, reports and mail that are waiting or have failed.",
    )

    changed.connect(effects.note_what_is_rehearsed)
    queue.tick.connect(clock.take_effect)
    queue.tick.connect(downloads.erase_the_old)
    queue.upgraded.connect(clock.take_effect)
