"""Finding the characters that no font on this machine has, which a PDF would show as empty boxes."""

import re
from html import escape

from reports import typesetting
from reports.snapshot import Snapshot

UNCOMMON = re.compile(r"[^\s -~\xa1-\u017f\u03a3-\u03c9\u2010-\u2027\u2074-\u208e\u2200-\u2265Δ→]")
"""DejaVu Sans has the Latin, Greek and signs that this leaves out, so most reports need no trial layout."""
NO_FONT = "The server has no font for some characters"
MOST_NAMED = 3
CONTEXT = 25
"""How many characters are quoted on each side of one that cannot be printed."""


def objection(snapshot: Snapshot) -> str:
    """Why a report or its supporting document cannot be printed, or nothing if they can."""
    text = snapshot.model_dump_json(
        exclude={"marks": True, "content": {"facts", "topics", "sheets", "confidential_names"}}
    )
    if not (missing := _missing(set(UNCOMMON.findall(text)))):
        return ""
    any_missing = f"[{re.escape(''.join(missing))}]"
    passages = re.findall(rf'[^"\\]{{0,{CONTEXT}}}{any_missing}[^"\\]{{0,{CONTEXT}}}', text)
    quoted = ", ".join(f"“{passage.strip()}”" for passage in list(dict.fromkeys(passages))[:MOST_NAMED])
    return (
        f"{NO_FONT} (such as U+{ord(missing[0]):04X}), so the PDF would "
        f"show boxes in {quoted}. Reword the text, or have a font for it installed."
    )


def _missing(characters: set[str]) -> list[str]:
    if not characters:
        return []
    document = typesetting.lay_out(f"<p>{escape(' '.join(sorted(characters)))}</p>")
    document.write_pdf()  # WeasyPrint learns what a font lacks as it draws.
    return sorted({chr(code) for font in document.fonts.values() for code in font.missing} & characters)
