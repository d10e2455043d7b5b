"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.audit import declarations, evidence, sign_ins, verification
from compliance.audit.checks import chain, files, records, triggers
from compliance.jobs import queue
from compliance.records import kinds, menu, timeline


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    menu.tab("Evidence", "evidence")
    menu.tab("As of", "as-of")
    menu.link(
        "Audit", "As of a date", "as-of", "The records and each vent's status as they stood on any day."
    )
    menu.link(
        "Audit", "Verify", "verify", "Check that no history entry, record or stored file has been altered."
    )

    verification.add_check(
        "Each history entry matches its hash, and follows the one before it", chain.entries
    )
    verification.add_check("Each record is what its history says", records.records)
    verification.add_check("Each stored file matches its SHA-256", files.stored_files)
    verification.add_check("The database refuses to change or erase what is final", triggers.installed)
    timeline.add_companion(evidence.of_records)

    queue.add_handler("audit.verify", verification.run, long=True)
    for signal in sign_ins.ACTIONS:
        signal.connect(sign_ins.note)
