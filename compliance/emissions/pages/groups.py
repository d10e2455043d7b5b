"""A site's months by point, chemical, release point or affected source."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from compliance.emissions.lines import Total, month_of
from compliance.emissions.pages.figures import added
from compliance.emissions.pages.selection import (
    NO_SOURCE,
    NO_STACK,
    Selection,
    has_figures,
    is_in_service,
    key_or_none,
)
from compliance.emissions.points import in_tag_order
from compliance.emissions.pollutants import HAP, VOC, Pollutant, Substance
from compliance.emissions.stacks.discharges import Discharges, by_stack
from compliance.emissions.stacks.models import Stack
from compliance.emissions.totals import Ledger


class Group(NamedTuple):
    label: str
    selection: Selection
    by_month: dict[date, Total]
    note: str = ""
    contributes: bool = True
    """False for a chemical that is no part of the pollutant chosen."""


def whole_site(ledger: Ledger, pollutant: Pollutant) -> Group:
    return Group(ledger.site.name, Selection(ledger.site, pollutant), ledger.by("month", pollutant))


def points(ledger: Ledger, pollutant: Pollutant) -> Iterator[Group]:
    for point in ledger.points:
        by_month = ledger.by("month", pollutant, points=[point])
        if has_figures(by_month.values()) or is_in_service(point, ledger.months):
            yield Group(point.label, Selection(ledger.site, pollutant, point=point.key), by_month)


def sources(ledger: Ledger, pollutant: Pollutant) -> Iterator[Group]:
    every = {point.source for point in ledger.points}
    for source in sorted(every, key=lambda source: (not source, in_tag_order(str(source)))):
        selection = Selection(ledger.site, pollutant, source=key_or_none(source))
        by_month = ledger.by("month", pollutant, points=selection.among(ledger.points))
        yield Group(source.name if source else NO_SOURCE, selection, by_month)


def stacks(ledger: Ledger, pollutant: Pollutant) -> Iterator[Group]:
    discharges, found = Discharges(ledger.site), defaultdict[Stack | None, dict[date, Total]](dict)
    for month in ledger.months:
        for stack, total in by_stack(ledger, pollutant, discharges, month_of(month)).items():
            found[stack][month] = total
    for stack in sorted(found, key=lambda stack: stack is None):
        selection = Selection(ledger.site, pollutant, stack=key_or_none(stack))
        yield Group(stack.name if stack else NO_STACK, selection, found[stack])


def substances(ledger: Ledger) -> list[Substance]:
    """Each once, as it counted in the latest month that has it, and in the order of their names."""
    entries = sorted(ledger.entries, key=lambda entry: entry.month)
    latest = {entry.substance.chemical_id or entry.substance: entry.substance for entry in entries}
    return sorted(latest.values(), key=lambda own: (not own.chemical_id, own.name.casefold()))


def chemicals(ledger: Ledger, pollutant: Pollutant) -> Iterator[Group]:
    """All that were emitted, whichever pollutant they count as."""
    whole = Selection(ledger.site, pollutant)
    for substance in substances(ledger):
        groups = [group for group in (HAP, VOC) if group.counts(substance)]
        note = ", ".join(map(str, groups))
        contributes = bool(pollutant.counts(substance))
        if substance.chemical_id:
            own = Pollutant(substance.name, substance)
            yield Group(
                substance.name, replace(whole, pollutant=own), ledger.by("month", own), note, contributes
            )
        else:
            by_month = {month: _unspeciated(ledger, substance, month) for month in ledger.months}
            yield Group(
                substance.name, replace(whole, pollutant=[*groups, HAP][0]), by_month, note, contributes
            )


def _unspeciated(ledger: Ledger, substance: Substance, month: date) -> Total:
    entries = (entry for entry in ledger.entries_of(month_of(month)) if entry.substance == substance)
    total = added(Total(own.uncontrolled_kg, own.emitted_kg, (), own.unshown_kg) for own in entries)
    return total._replace(gaps=tuple(ledger.gaps(month_of(month))))


class Grouping(NamedTuple):
    label: str
    groups: Callable[[Ledger, Pollutant], Iterator[Group]]


GROUPINGS = {
    "point": Grouping("Emission point", points),
    "chemical": Grouping("Chemical", chemicals),
    "stack": Grouping("Release point", stacks),
    "source": Grouping("Affected source", sources),
}
