"""Letting an app add to the page of a record that belongs to an app below it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class Section(NamedTuple):
    template: str
    context: Mapping[str, Any]
    """The template gets it as `section`."""


Maker = Callable[[Any], Section | None]
_makers: dict[type, list[Maker]] = defaultdict(list)


def add_section(about: type, make: Maker) -> None:
    """Register a function from a page's subject to its section. The page includes `records/sections.html`."""
    _makers[about].append(make)


def sections_of(subject: object) -> list[Section]:
    """The sections that apps add to a subject's page. Those that every record has come first."""
    return [
        section
        for base in reversed(type(subject).__mro__)
        for make in _makers[base]
        if (section := make(subject))
    ]
