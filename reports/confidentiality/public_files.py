"""A report's public PDFs as of today. The ones made with the report serve only while its marks stand."""

from django.core.cache import cache

from compliance.config import waiting
from compliance.history import files
from compliance.tenancy.current import current_organization
from reports import pdf, supporting
from reports.confidentiality import marks
from reports.models import Report
from reports.snapshot import Snapshot

FULL_VERSIONS = {"public_pdf": "pdf", "public_supporting_pdf": "supporting_pdf"}
"""By the report's field for a public file, that for the full one."""
KEPT_SECONDS = 24 * 3600


def current(report: Report, field: str) -> str:
    """The SHA-256 of the file that stands today for one of `FULL_VERSIONS`. It may have to be rendered.

    Raises `DamagedFile` if an attachment is missing or altered.
    """
    if isinstance(found := _stored_or_to_render(report, field), str):
        return found
    with waiting.making_a_file():
        sha256 = files.store(pdf.render(found, public=True))
    cache.set(_key(found), sha256, KEPT_SECONDS)
    return sha256


def is_ready(report: Report, field: str) -> bool:
    """Whether `current` has nothing to render."""
    return isinstance(_stored_or_to_render(report, field), str)


def _stored_or_to_render(report: Report, field: str) -> str | Snapshot:
    full: str = getattr(report, FULL_VERSIONS[field])
    if not (full and (stored := report.document)):
        return ""
    today = marks.marked(stored, reading_attachments=True)
    if not today.is_confidential:
        return full
    if stored.format > 1 and today.marks == stored.marks:
        return str(getattr(report, field))
    document = today if field == "public_pdf" else supporting.document(today)
    assert document is not None
    return cache.get(_key(document)) or document


def _key(document: Snapshot) -> str:
    made_from = files.sha256_of(document.model_dump_json().encode())
    return f"public-version:{current_organization().pk}:{made_from}"
