"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.emissions import updating
from compliance.jobs import queue
from compliance.records.changes import changed


def wire() -> None:
    changed.connect(updating.follow_the_records)
    queue.add_handler("emissions.update", updating.update)
    queue.tick.connect(updating.begin_the_month)
    queue.upgraded.connect(updating.rebuild_all)
