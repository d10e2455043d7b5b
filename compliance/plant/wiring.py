"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.imports import hooks
from compliance.jobs import queue
from compliance.plant import declarations, idling, import_questions, reviews
from compliance.plant.models import Chemical
from compliance.records import kinds
from compliance.records.changes import changed


def wire() -> None:
    kinds.declare(*declarations.KINDS)

    hooks.add_clarifier(Chemical, import_questions.clarify)

    changed.connect(reviews.follow_the_chemicals)
    changed.connect(declarations.lend_a_time_zone)
    queue.upgraded.connect(idling.note_new_results)
