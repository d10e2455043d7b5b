"""Users' PDFs at the end of a report. One must look there as it does in a viewer, or be refused."""

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from django.core.exceptions import ValidationError

from compliance.history import files
from reports.snapshot import Attachment

if TYPE_CHECKING:
    from pypdf import PdfReader

MOST_PAGES = 2000
REMEDY = "Print it to a new PDF, check that, and attach it instead."
HOLDING_FILES = {"/FileAttachment", "/Sound", "/Movie", "/Screen", "/RichMedia", "/3D"}
"""The kinds of annotation that embed a file."""


def joined(report: bytes, attachments: Sequence[Attachment]) -> bytes:
    from pypdf import PdfWriter

    writer = PdfWriter(clone_from=io.BytesIO(report))
    for attachment in attachments:
        content = io.BytesIO(files.read(attachment.sha256))
        writer.append(content, outline_item=attachment.title, import_outline=False, excluded_fields=["/AA"])
    writer.write(output := io.BytesIO())
    return output.getvalue()


class Pdf(NamedTuple):
    """A file that can be added to a report as it is."""

    content: bytes
    pages: int


def checked(content: bytes) -> Pdf:
    """Raises `ValidationError`. Parsing takes long, so call this before taking the write lock."""
    try:
        return Pdf(content, page_count(content))
    except ValueError as error:
        raise ValidationError(str(error)) from None


def keep(record: Any, pdf: Pdf) -> None:
    """Store a PDF as a record's `file` and `pages`."""
    record.file, record.pages = files.store(pdf.content), pdf.pages


def page_count(content: bytes, *, to_join: bool = True) -> int:
    """Raises `ValueError`, with the cause, for a file that cannot be read, or joined to a report."""
    from pypdf import PdfReader

    try:
        reader = PdfReader(io.BytesIO(content))
        if reader.is_encrypted and not reader.decrypt(""):  # One that only restricts editing opens with none.
            cause = "The PDF is encrypted. Save a copy without a password."
        elif not reader.pages:
            cause = "The PDF has no pages."
        elif to_join and len(reader.pages) > MOST_PAGES:
            cause = f"The PDF has more than {MOST_PAGES:,} pages. Attach a summary, and send the rest apart."
        else:
            cause = _cause_not_to_join(reader) if to_join else ""
    except Exception as error:  # A damaged PDF can make the parser raise almost anything.
        raise ValueError(f"This is not a PDF that can be read: {error}") from None
    if cause:
        raise ValueError(cause)
    return len(reader.pages)


def _cause_not_to_join(reader: "PdfReader") -> str:
    """Joining keeps only the pages, and loses what the file as a whole says of them."""
    from pypdf import PdfWriter

    catalog: Any = reader.root_object
    annotations = {
        annotation.get_object().get("/Subtype")
        for page in reader.pages
        for annotation in page.annotations or ()
    }
    if "/OCProperties" in catalog:
        return f"The PDF has layers, and any that are hidden would show in the report. {REMEDY}"
    if reader.attachments or annotations & HOLDING_FILES:
        return f"The PDF has files embedded in it, which the report would lose or hide. {REMEDY}"
    if "/Widget" in annotations or ("/AcroForm" in catalog and "/XFA" in catalog["/AcroForm"]):
        return f"The PDF has form or signature fields, which could be changed after certifying. {REMEDY}"
    (trial := PdfWriter()).append(reader, import_outline=False)
    trial.write(io.BytesIO())
    return ""
