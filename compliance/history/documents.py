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
    if isinstance(document, Encoded):
        return str(document)
    return "null" if document is None else _ENCODER.encode(document)


def encoded(document: object) -> Encoded:
    return document if isinstance(document, Encoded) else Encoded(canonical(document))


def decoded(document: Any) -> Any:
    return json.loads(document) if isinstance(document, Encoded) else document


def digest(document: object) -> str:
    return hashlib.sha256(canonical(document).encode()).hexdigest()


class DocumentField(models.Field):
    """JSON kept as text, so that it reads back exactly as written.

    PostgreSQL's jsonb reorders keys and respells numbers, which would change the hash.
    """

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: object) -> str | None:
        return None if value is None else canonical(value)

    def from_db_value(self, value: str | None, *context: object) -> Any:
        return None if value is None else json.loads(value)


class _DecodedOnUse:
    def __init__(self, field: DocumentField) -> None:
        self.field = field

    def __get__(self, instance: Any, cls: Any = None) -> Any:
        if instance is None:
            return self
        if self.field.attname not in vars(instance):  # It was deferred.
            instance.refresh_from_db(fields=[self.field.attname])
        value = vars(instance)[self.field.attname]
        if isinstance(value, Encoded):
            self.__set__(instance, value := json.loads(value))
        return value

    def __set__(self, instance: Any, value: object) -> None:
        vars(instance)[self.field.attname] = value


class LazyDocumentField(DocumentField):
    """One that is fetched with many rows and read on few. `values()` gives its text."""

    descriptor_class = _DecodedOnUse

    def from_db_value(self, value: str | None, *context: object) -> Any:
        return None if value is None else Encoded(value)
