"""Letting an app add to the page of a record that belongs to an app below it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from compliance.records.models import Record


class Section(NamedTuple):
    template: str
    context: Mapping[str, Any]
    """The template gets it as `section`."""


Maker = Callable[[Any], Section | None]
_makers: dict[type[Record], list[Maker]] = defaultdict(list)


def section(model: type[Record]) -> Callable[[Maker], Maker]:
    """Register a function from a record to its section. The page includes `records/sections.html`."""

    def register(make: Maker) -> Maker:
        _makers[model].append(make)
        return make

    return register


def sections_of(record: Record) -> list[Section]:
    return [each for make in _makers[type(record)] if (each := make(record))]
