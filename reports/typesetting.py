"""Laying out a document of any length in the memory that some forty pages take.

WeasyPrint holds about 2 MB for each page until a document is done, so a long one is set in pieces. The later
pieces are set first, without headers and footers. The first piece then ends with an empty page for each of
theirs, which gives the page numbers, the contents and the bookmarks. Their pages are drawn onto those.
"""

import gc
import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

from compliance.config import pango
from compliance.jobs import progress
from reports.snapshot import Block, Facts, Heading, Table, Working

Part = dict[str, Any]
"""A section as `reports/parts.html` takes it: its `label`, `title`, `citation` and `blocks`."""

PIECE_CELLS = 1200
"""About 25 pages."""
OVERRUN = 1.5
"""A piece may be this much larger, so as to end before a heading or with the document."""
MANY_PIECES = 6
"""With more, the cover is a piece of its own. Some 450 empty pages take as much memory as a full piece."""
CELLS_OF_A_STEP = 3
TOP_MARGIN_PIXELS = 96
"""As `report.css` has it."""


class LaterPage(NamedTuple):
    """What the first piece must know of a page of another."""

    anchors: list[tuple[str, int]]
    """The name of each link target, and its distance from the top margin."""
    bookmarks: list[tuple[int, str, int]]
    """The level and text of each heading, and its distance from the top margin."""


def lay_out(page: str) -> Any:
    """A WeasyPrint document. A character that the named fonts lack is taken from any font that has it."""
    weasyprint = pango.weasyprint()
    # With no protocol allowed, nothing in a report can make the renderer fetch anything.
    fetcher = weasyprint.URLFetcher(allowed_protocols=())
    style = weasyprint.CSS(
        string=Path(str(finders.find("report.css"))).read_text("utf-8"), url_fetcher=fetcher
    )
    return weasyprint.HTML(string=page, url_fetcher=fetcher).render(stylesheets=[style])


def typeset(template: str, context: dict[str, Any], parts: Sequence[Part], *, name: str) -> bytes:
    """A PDF from a template that lists `contents` and includes `reports/parts.html`.

    `name` is what to call it in the job's progress.
    """
    every = pieces(parts)
    first, *others = every if len(every) <= MANY_PIECES else [[], *every]
    files, later_pages = [], []
    for number, piece in enumerate(others):
        _pause(f"Writing {name}: {number / len(every):.0%}")
        _free_the_last_layout()
        file, pages = _set(render_to_string("reports/later_piece.html", context | {"parts": piece}))
        files.append(file)
        later_pages += pages
    _pause(f"Writing {name}: {len(others) / (len(others) + 1):.0%}" if others else f"Writing {name}")
    html = render_to_string(
        template, context | {"contents": parts, "parts": first, "later_pages": later_pages}
    )
    if not others:
        return _set(html)[0]
    _free_the_last_layout()
    whole, _ = _set(html)
    _free_the_last_layout()
    return _drawn_onto(whole, files)


def _free_the_last_layout() -> None:
    """A layout is all cycles. For 179 pages, collecting each costs 0.8 s of 18, and saves 61 MB of 328."""
    gc.collect()


def _pause(step: str) -> None:
    progress.report(step)
    progress.give_way()


def _set(html: str) -> tuple[bytes, list[LaterPage]]:
    document = lay_out(html)
    pages = [
        LaterPage(
            [(name, round(place[1]) - TOP_MARGIN_PIXELS) for name, place in page.anchors.items()],
            [(level, text, round(place[1]) - TOP_MARGIN_PIXELS) for level, text, place, _ in page.bookmarks],
        )
        for page in document.pages
    ]
    return document.write_pdf(), pages


def pieces(parts: Sequence[Part]) -> list[list[Part]]:
    """Divide the parts among pieces. A part that goes on in the next piece is `continued` there."""
    shortened = [[short for long in part["blocks"] for short in _shortened(long)] for part in parts]
    found: list[list[Part]] = [[]]
    cells, left = 0, sum(_cells(block) for own in shortened for block in own)
    for number, (part, own) in enumerate(zip(parts, shortened, strict=True), start=1):
        if cells >= PIECE_CELLS and cells + left > OVERRUN * PIECE_CELLS:
            found.append([])
            cells = 0
        blocks: list[Block] = []
        found[-1].append(part | {"number": number, "blocks": blocks})
        for block in own:
            room = PIECE_CELLS * (1 if isinstance(block, Heading) else OVERRUN)
            is_full = cells + _cells(block) > room and cells + left > OVERRUN * PIECE_CELLS
            if is_full and blocks and not isinstance(blocks[-1], Heading):
                blocks, cells = [], 0
                found.append([{"continued": True, "blocks": blocks}])
            blocks.append(block)
            cells, left = cells + _cells(block), left - _cells(block)
    return found


def _cells(block: Block) -> int:
    if isinstance(block, Table):
        return len(block.headings) * (1 + len(block.rows))
    if isinstance(block, Facts):
        return 2 * len(block.rows)
    return CELLS_OF_A_STEP * len(block.steps) if isinstance(block, Working) else 1


def _shortened(block: Block) -> Iterator[Block]:
    """A block as several that each fit a piece. A calculation's inner steps become rows of their own."""
    if isinstance(block, Working):
        steps, most = list(_flattened(block.steps)), PIECE_CELLS // CELLS_OF_A_STEP
        yield from (Working(steps=steps[start : start + most]) for start in range(0, len(steps), most))
    elif isinstance(block, Table) and block.rows:
        most = PIECE_CELLS // len(block.headings)
        for start in range(0, len(block.rows), most):
            caption = f"{block.caption}, continued" if start else block.caption
            yield block.model_copy(update={"caption": caption, "rows": block.rows[start : start + most]})
    else:
        yield block


def _flattened(steps: Sequence[dict[str, Any]], depth: int = 0) -> Iterator[dict[str, Any]]:
    for step in steps:
        yield step | {"depth": depth}
        yield from _flattened(step.get("steps", ()), depth + 1)


def _drawn_onto(first: bytes, others: Sequence[bytes]) -> bytes:
    """Draw each page as a form XObject (ISO 32000, 8.10). `merge_page` would parse and rewrite them all."""
    from pypdf import PdfReader, PdfWriter
    from pypdf.generic import DictionaryObject, NameObject

    writer = PdfWriter(clone_from=io.BytesIO(first))
    bodies = [page for file in others for page in PdfReader(io.BytesIO(file)).pages]
    for page, body in zip(writer.pages[-len(bodies) :], bodies, strict=True):
        form: Any = body["/Contents"]
        entries = {"/Subtype": NameObject("/Form"), "/BBox": body.mediabox, "/Resources": body["/Resources"]}
        form.update({NameObject(key): value for key, value in entries.items()})
        drawn = DictionaryObject({NameObject("/Body"): form.clone(writer).indirect_reference})
        shared: Any = page["/Resources"]
        page[NameObject("/Resources")] = DictionaryObject({**shared, NameObject("/XObject"): drawn})
        margins: Any = page["/Contents"]
        margins.set_data(b"/Body Do\n" + margins.get_data())
    writer.write(output := io.BytesIO())
    return output.getvalue()
