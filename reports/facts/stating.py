"""Turning the records' values into facts."""

import tomllib
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from enum import Enum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from django.db import models

from calculations.years import Span
from compliance.records import display
from compliance.records.kinds import choices_of, model_field
from compliance.records.quantities import QuantityField
from reports.facts.values import Fact, Labeled, Remark, Rows, Value


class Topic(NamedTuple):
    label: str
    items: list[str]


@cache
def topics() -> dict[str, Topic]:
    files = sorted((Path(__file__).parent / "topics").glob("*.toml"))
    listed = (tomllib.loads(file.read_text("utf-8")) for file in files)
    return {key: Topic(**topic) for own in listed for key, topic in own.items()}


def plain(value: object, zone: tzinfo) -> Value | None:
    """None for a value that states nothing."""
    match value:
        case None | False | "":
            return None
        case bool() | Labeled() | Remark() | Rows():
            return value
        case int():
            return int(value)
        case float():
            return float(value)
        case str():
            return str(value)
        case datetime():
            return f"{value.astimezone(zone):%Y-%m-%dT%H:%M %Z}"
        case date():
            return value.isoformat()
        case Span():
            return f"{value.start}/{value.end}"
        case models.Model():  # A record with no name has only a phrase, which may be reworded.
            return str(value.name)  # type: ignore[attr-defined]
    raise TypeError(f"{value!r} cannot be a fact.")


def field_value(record: Any, name: str) -> object:
    """A choice by its code, and a quantity in its base unit."""
    field, value = model_field(type(record), name), getattr(record, name)
    if value is None or value == "":
        return None
    if isinstance(field, QuantityField):
        return Labeled(value=float(value), label=display.grouped(record.entered(name)))
    return (
        Labeled(value=str(value), label=str(dict(choices_of(field)).get(value, value)))
        if field.choices
        else value
    )


def coded(member: Enum) -> Labeled:
    """A state whose value is its wording."""
    return Labeled(value=member.name.lower(), label=member.value)


@dataclass
class Stated:
    """A fact of the report that is being drafted."""

    fact: Fact
    zone: tzinfo

    def add(self, **values: object) -> Self:
        """A list gives its item several values, in no order."""
        if unknown := values.keys() - topics()[self.fact.topic].items:
            raise LookupError(f"facts/topics lists no {sorted(unknown)} under {self.fact.topic}.")
        for item, given in values.items():
            for one in given if isinstance(given, list) else [given]:
                if (value := plain(one, self.zone)) is not None:
                    self.fact.values.setdefault(item, []).append(value)
        return self

    def fields(self, record: Any, *names: str) -> list[tuple[str, str]]:
        """State a record's fields, and give those that are filled in as the rows of a block."""
        self.add(**{name: field_value(record, name) for name in names})
        return display.facts_of(record, *names)

    def labeled(self, record: Any, **labels: str) -> list[tuple[str, str]]:
        """As `fields`, for those whose labels on a form would not read alone in a report."""
        return [(label, value) for name, label in labels.items() for _, value in self.fields(record, name)]
