"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.permits import declarations
from compliance.records import kinds


def wire() -> None:
    kinds.declare(*declarations.KINDS)
