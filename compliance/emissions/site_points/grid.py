"""The page's form in which one month is entered for all of a site's points that have no batches."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.http import QueryDict

from calculations import units
from calculations.days import Days
from calculations.figures import written
from calculations.years import Span
from compliance.emissions import points
from compliance.emissions.points import Point
from compliance.emissions.site_points import listing, provider
from compliance.emissions.site_points.models import MonthlyAmount, OperatingMonth
from compliance.emissions.site_points.models.months import FIGURES
from compliance.emissions.site_points.routes import control_of
from compliance.emissions.site_points.setups import Lacking, Setup
from compliance.emissions.site_points.site_records import Occasion, SiteRecords
from compliance.emissions.site_points.usage import NOUNS, Usage
from compliance.history.documents import digest
from compliance.plant.models import Site
from compliance.records import display
from compliance.records.changes import Change, Rejected
from compliance.records.dates.days import Day
from compliance.records.forms import errors_of, form_class, initial_values

SHOWN = "shown_"


class Entry:
    """The inputs for one record. Only those that are touched are saved, so people can share a month."""

    def __init__(
        self, record: OperatingMonth | MonthlyAmount, names: Sequence[str], data: QueryDict | None
    ) -> None:
        self.record, self.names = record, tuple(names)
        pollutant = getattr(record, "pollutant", "")
        initial = initial_values(record, self.names, record.site)
        initial |= {SHOWN + name: self._stored(name) for name in names}
        prefix = digest([record.point, pollutant])[:10]
        self.form = form_class(type(record), self.names)(
            data, initial=initial, prefix=prefix, place=record.site
        )
        for name in names:
            own = self.form.fields[name]
            own.label, own.help_text, own.required = pollutant or own.label, "", False
            widget = own.widget.widgets[0] if isinstance(own.widget, forms.MultiWidget) else own.widget
            widget.attrs["aria-label"] = f"{own.label}: {record.point}"
            self.form.fields[SHOWN + name] = forms.FloatField(widget=forms.HiddenInput, required=False)

    def _stored(self, name: str) -> float | None:
        return _as_number(getattr(self.record, name))

    @property
    def inputs(self) -> dict[str, forms.BoundField]:
        return {name: self.form[name] for name in self.names}

    @property
    def touched(self) -> dict[str, Any]:
        sent = self.form.cleaned_data
        return {name: sent[name] for name in self.names if _as_number(sent[name]) != sent[SHOWN + name]}

    def has_no_conflict(self) -> bool:
        """Say where someone else has meanwhile saved another value. Sending it again goes through."""
        data = QueryDict(mutable=True)
        data.update(self.form.data)
        for name, value in self.touched.items():
            if (stored := self._stored(name)) not in (
                self.form.cleaned_data[SHOWN + name],
                _as_number(value),
            ):
                theirs = self.form.initial[name]
                theirs = "empty" if stored is None else "ticked" if theirs is True else theirs
                self.form.add_error(
                    name, f"Someone else has just made this {theirs}. Save again to replace that."
                )
                data[self.form.add_prefix(SHOWN + name)] = "" if stored is None else repr(stored)
        self.form.data = data
        return not self.form.errors

    def save(self, edits: Change) -> None:
        """A record that is left with no figure is voided, and its month is missing again."""
        record = copy(self.record)
        for name, value in self.touched.items():
            setattr(record, name, value)
        names = (*FIGURES, "idle") if isinstance(record, OperatingMonth) else self.names
        if any(_as_number(getattr(record, name)) is not None for name in names):
            edits.save(record)
        elif record.pk:
            edits.retire(copy(self.record))


def _as_number(value: float | None) -> float | None:
    """A box that is not ticked is as empty as a number that is not given."""
    return None if value is None or value is False else float(value)


@dataclass
class Row:
    point: Point
    days: Days | None
    """Its own, where they are not the whole month."""
    operation: Entry
    amounts: list[Entry]
    lacking: list[Lacking]
    """What it needs before any figure counts."""
    averaged: list[tuple[str, str]] = field(default_factory=list)
    """Each figure that an emissions average keeps, in words, and the address of its page."""

    @property
    def entries(self) -> list[Entry]:
        return [self.operation, *self.amounts]


class Grid:
    def __init__(self, site: Site, month: Span, data: QueryDict | None) -> None:
        self.records, self.month, self.data = SiteRecords(site), month, data
        own = (point for point in points.at(site) if point.provider == listing.PROVIDER)
        periods = {point: list(provider.periods(self.records, point, month)) for point in own}
        self.rows = [self._row(point, found) for point, found in periods.items() if found]
        self.problems: list[str] = []

    def _row(self, point: Point, periods: Sequence[tuple[Usage, Setup | Lacking]]) -> Row:
        first = periods[0][0]
        key: dict[str, Any] = {"site": point.site, "point": point.label, "month": self.month.start}
        stored = first.own or OperatingMonth(**key)
        setups = [(usage, setup) for usage, setup in periods if isinstance(setup, Setup)]
        needs = [(usage, name) for usage, setup in setups for name in setup.needs]
        asked = {name for usage, name in needs if not usage.average_url(name)}
        control = control_of(Occasion(self.records, point, Day(first.days.start, self.records.shelf)))
        if asked and (control.devices or control.percent):
            asked.add("uncontrolled_hours")
        names = [name for name in FIGURES if name in asked or getattr(stored, name) is not None]
        entered = {amount.pollutant: amount for amount in first.amounts}
        listed = dict.fromkeys([*(name for _, setup in setups for name in setup.amounts), *entered])
        days = point.recorded_days & Days(self.month)
        return Row(
            point,
            None if len(days) == self.month.length else days,
            Entry(stored, [*names, "idle"] if names or stored.idle or not needs else [], self.data),
            [
                Entry(entered.get(name) or MonthlyAmount(**key, pollutant=name), ["emitted"], self.data)
                for name in listed
            ],
            list({setup.cause: setup for _, setup in periods if isinstance(setup, Lacking)}.values()),
            list(_from_the_average([(usage, name) for usage, name in needs if name not in names])),
        )

    @property
    def entries(self) -> list[Entry]:
        return [entry for row in self.rows for entry in row.entries]

    def is_valid(self) -> bool:
        """Every entry is checked, so that each shows its errors."""
        return not [
            entry for entry in self.entries if not (entry.form.is_valid() and entry.has_no_conflict())
        ]

    def save(self, edits: Change) -> None:
        for entry in self.entries:
            if entry.touched:
                entry.save(edits)

    def show(self, rejected: Rejected) -> None:
        entries = {str(entry.record): entry for entry in self.entries}
        for record, name, message in rejected.problems:
            if entry := entries.get(str(record)):
                entry.form.add_error(name if name in entry.names else None, message)
            else:
                self.problems.append(message)

    @property
    def errors(self) -> list[tuple[str, str]]:
        found = (
            error for entry in self.entries for error in errors_of(entry.form, f"{entry.record.point}: ")
        )
        return [*(("", problem) for problem in self.problems), *found]


def _from_the_average(needs: Sequence[tuple[Usage, str]]) -> Iterator[tuple[str, str]]:
    for name in dict.fromkeys(name for _, name in needs):
        usages = [usage for usage, own in needs if own == name]
        values = {usage: 0 if usage.idle_by else usage.get(name) for usage in usages}
        if lacking := next((usage for usage, value in values.items() if value is None), None):
            yield f"Enter its {NOUNS[name]} in the average", lacking.average_url(name)
            continue
        total, system = sum(filter(None, values.values())), usages[0].point.site.units
        dimension = units.VOLUME if name == "throughput" else units.MASS
        figure = f"{written(total)} h" if name == "hours" else display.amount(total, dimension, system)
        yield f"{figure}, from the average", usages[0].average_url(name)
