"""A snapshot as a PDF."""

from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

from django.template.loader import render_to_string

from reports import attachments, readings, typesetting
from reports.confidentiality import withholding
from reports.snapshot import Section, Snapshot, Table, Working

TEMPLATE = "reports/pdf.html"


def render(snapshot: Snapshot, *, public: bool = False) -> bytes:
    name = f"the {'public ' * public}{'supporting document' if snapshot.is_supporting else 'report'}"
    own = typesetting.typeset(TEMPLATE, *_context_and_parts(snapshot, public=public), name=name)
    attached = withholding.public_attachments(snapshot) if public else snapshot.content.attachments
    return attachments.joined(own, attached) if attached and not snapshot.is_supporting else own


def html(snapshot: Snapshot, *, public: bool = False) -> str:
    """All that the PDF says, without the cost of laying it out."""
    context, parts = _context_and_parts(snapshot, public=public)
    whole = [part for piece in typesetting.pieces(parts) for part in piece]
    return render_to_string(TEMPLATE, context | {"contents": parts, "parts": whole})


def _context_and_parts(snapshot: Snapshot, *, public: bool) -> tuple[dict[str, Any], list[typesetting.Part]]:
    shown = withholding.public_version(snapshot) if public else snapshot
    context = {
        "snapshot": shown,
        "content": shown.content,
        "public": public,
        "confidential": not public and snapshot.is_confidential,
    }
    return context, list(numbered(shown, public=public))


def numbered(snapshot: Snapshot, *, public: bool = False) -> Iterator[dict[str, Any]]:
    """The sections, the certification and the appendices in order, each with the blocks of one version."""

    def part(label: str, section: Section, **flags: bool) -> dict[str, Any]:
        blocks = [block for block in section.blocks if block.audience != "public"]
        if not snapshot.is_supporting:
            blocks = [
                readings.left_out(block) if isinstance(block, Working) and block.readings else block
                for block in blocks
                if not block.supporting_only
            ]
        return {
            "label": label,
            "title": section.title,
            "citation": section.citation,
            "blocks": blocks,
            **flags,
        }

    if snapshot.is_supporting:
        own = (appendix for appendix in snapshot.content.appendices if appendix.in_supporting)
        yield from (part(f"{number}.", section) for number, section in enumerate(own, start=1))
        return
    sections = [*snapshot.content.sections, *_attachments(snapshot, public=public)]
    yield from (part(f"{number}.", section) for number, section in enumerate(sections, start=1))
    yield part(f"{len(sections) + 1}.", Section(title="Certification", blocks=[]), certification=True)
    appendices = (appendix for appendix in snapshot.content.appendices if appendix.in_report)
    for letter, section in zip(ascii_uppercase, appendices, strict=False):
        yield part(f"Appendix {letter}.", section, appendix=True)


def _attachments(snapshot: Snapshot, *, public: bool) -> Iterator[Section]:
    rows = [
        ["Withheld from the public version", "", ""]
        if public and attachment.confidential
        else [attachment.title, str(attachment.pages), attachment.sha256]
        for attachment in snapshot.content.attachments
    ]
    if rows:
        caption = "These follow the last numbered page, and are part of this report"
        yield Section(
            title="Attachments",
            blocks=[Table(caption=caption, headings=["Title", "Pages", "SHA-256"], rows=rows, numbers=[1])],
        )
