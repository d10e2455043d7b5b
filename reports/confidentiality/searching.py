"""Searching a PDF's text for confidential names and masses. Finding none does not clear the file."""

import io
from collections.abc import Collection, Iterator
from contextlib import suppress

from django.core.cache import cache

from compliance.history import files
from reports.confidentiality import wording

SAID_BY_AN_ANNOTATION = ("/Contents", "/RC", "/Subj", "/T", "/A")
"""An annotation's text, plain and rich, its subject, its author, and where it links to."""


def finds(sha256: str, names: Collection[str], masses_kg: Collection[float]) -> bool:
    """Raises `DamagedFile` if the file is missing or altered."""

    def search() -> bool:
        text = "\n".join(_texts(files.read(sha256)))
        return bool(wording.names_in(text, names) or wording.charges_in(text, masses_kg))

    sought = files.sha256_of(repr([sorted(names), sorted(masses_kg)]).encode())
    return bool(cache.get_or_set(f"attachment-finds:{sha256}:{sought}", search, None))


def _texts(content: bytes) -> Iterator[str]:
    from pypdf import PdfReader

    for page in PdfReader(io.BytesIO(content)).pages:
        with suppress(Exception):  # A damaged font or stream can make the parser raise almost anything.
            notes = (note.get_object() for note in page.annotations or ())
            yield from (str(note[key]) for note in notes for key in SAID_BY_AN_ANNOTATION if key in note)
            yield page.extract_text()
