"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.imports import background_exports, declarations, undoing, uploads
from compliance.jobs import queue
from compliance.records import kinds, menu


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    menu.link("Organization", "Saved mappings", "mapping-list", "How your own workbooks are read, by name.")
    menu.link(
        "Organization", "Export", "export", "All the records as one workbook, which can be loaded again."
    )

    queue.add_handler("imports.undo", undoing.undo_later)
    queue.add_handler("imports.process_upload", uploads.work_on)
    queue.add_handler("imports.export_list", background_exports.prepare_list, long=True)
    queue.add_handler("imports.export_workbook", background_exports.prepare_workbook, long=True)
    queue.tick.connect(uploads.erase_old_uploads)
