"""JSON that can be hashed."""

import hashlib
import json
from typing import Any

from django.db import models

_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False)


class Encoded(str):
    """A document's canonical text. It stands in for a large one, so that this is encoded only once."""

    __slots__ = ()


def canonical(document: object) -> str:
    return str(document) if isinstance(document, Encoded) else _ENCODER.encode(document)


def digest(document: object) -> str:
    return hashlib.sha256(canonical(document).encode()).hexdigest()


class DocumentField(models.Field):
    """JSON kept as text, so that it reads back exactly as written.

    PostgreSQL's jsonb reorders keys and respells numbers, which would change the hash.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Its column comes last, even from an abstract model: SQLite reads a row up to the column wanted.
        self.creation_counter += 10**9

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: object) -> str | None:
        return None if value is None else canonical(value)

    def from_db_value(self, value: str | None, *context: object) -> Any:
        return None if value is None else json.loads(value)
