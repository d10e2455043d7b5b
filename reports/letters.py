"""The transmittal letter at the front of a report. It states no fact, so a new contact flags no report."""

from compliance.report_items.models import Transmittal
from reports.builder import ReportBuilder
from reports.snapshot import Letter


def letter_of(builder: ReportBuilder) -> Letter | None:
    source = builder.subject.source
    if not (transmittal := Transmittal.objects.filter(source=source).first()):
        return None
    if not (addressee := builder.addressee or transmittal.addressee or source.agency):
        message = "The transmittal letter has no addressee. Enter the agency and its address."
        builder.ask_to_review(message, transmittal.get_absolute_url())
    permit = f"Permit {source.permit}" if source.permit else ""
    return Letter(
        site_address=source.site.address,
        addressee=addressee,
        identifiers=_lines(transmittal.identifiers, permit),
        contact=_lines(transmittal.contact, transmittal.telephone, transmittal.email),
        copies_to=transmittal.copies_to,
    )


def _lines(*lines: str) -> str:
    return "\n".join(filter(None, lines))
