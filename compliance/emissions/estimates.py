"""Masses that people have entered: opening balances, releases and malfunctions."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from math import fsum
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from calculations.days import Days
from calculations.figures import compare
from calculations.years import Span
from compliance.emissions import points as site_points
from compliance.emissions.lines import Gap, Line, Mass, Origin, month_of
from compliance.emissions.models import OpeningBalance, ReleasedChemical
from compliance.emissions.points import Point
from compliance.emissions.pollutants import HAP, UNSPECIATED_HAP, UNSPECIATED_VOC, VOC, Pollutant, Substance
from compliance.epoxy.models import AtmosphericRelease
from compliance.monitoring.models import Malfunction, PressureRelease
from compliance.monitoring.models.logs import Timed
from compliance.plant.models import Site, Source
from compliance.pvc.models import Discharge
from compliance.records.kinds import kind_of
from compliance.records.query_cache import shared
from compliance.records.regulations import concerns
from compliance.records.states import with_parts

PROVIDER = "events"
VINYL_CHLORIDE = "75-01-4"
Amount = tuple[Pollutant, float, float]
"""With its uncontrolled and its emitted kg."""


def speciated(amounts: Iterable[Amount]) -> list[Mass]:
    """A total of HAP or VOC includes the chemicals that are given beside it. The rest is unspeciated."""
    amounts = list(amounts)
    masses = [Mass(pollutant.substance, *kg) for pollutant, *kg in amounts if pollutant.substance]
    named, groups = masses.copy(), {pollutant for pollutant, *_ in amounts} & {HAP, VOC}
    # With both totals given, neither remainder may count towards the other's.
    rests = {HAP: UNSPECIATED_HAP._replace(is_voc=False), VOC: UNSPECIATED_VOC._replace(is_hap=False)}
    for group, rest in (rests if len(groups) > 1 else {HAP: UNSPECIATED_HAP, VOC: UNSPECIATED_VOC}).items():
        totals = [kg for pollutant, *kg in amounts if pollutant == group]
        parts = [mass for mass in named if group.counts(mass.substance)]
        emitted, given = fsum(kg[1] for kg in totals), fsum(mass.emitted_kg for mass in parts)
        if compare(emitted, given) > 0:
            before = fsum(kg[0] for kg in totals) - fsum(mass.uncontrolled_kg for mass in parts)
            masses.append(Mass(rest, max(before, emitted - given), emitted - given))
    return masses


def _pollutant(text: str) -> Pollutant:
    """A name that is not on record counts as a substance of which nothing more is known."""
    try:
        return Pollutant.named(re.sub(r"(?i)\borganic (?=HAP)", "", text))
    except ValidationError:
        return Pollutant(text, Substance(None, text, None, None))


def opening_balances(points: Sequence[Point], span: Span) -> Iterator[Line]:
    if span.start >= max(point.records_start for point in points):
        return
    site, entered = points[0].site, defaultdict(list)
    for balance in OpeningBalance.objects.filter(site=site, month__range=span):
        entered[balance.point, balance.month].append(balance)
    named = {text: site_points.named(site, text).points for text in {text for text, _ in entered}}
    for (text, month), own in entered.items():
        for point in (point for point in named[text] if point in points):
            if days := point.earlier_days & Days(month_of(month)):
                masses = speciated(
                    (_pollutant(balance.pollutant), balance.uncontrolled or balance.emitted, balance.emitted)
                    for balance in own
                )
                references = dict.fromkeys(
                    balance.reference.rstrip(".") for balance in own if balance.reference
                )
                how = ". ".join(["An opening balance, as entered", *references]) + "."
                yield Line(point, Span(days.first, days.last), masses, how, Origin.OPENING, records=own)


class Reader(NamedTuple):
    """How one kind of event gives its estimate."""

    equipment: str
    """The field that may hold the tag of an emission point."""
    amounts: Callable[[Any], Mapping[Pollutant, float]]


def _of_a_malfunction(malfunction: Malfunction) -> dict[Pollutant, float]:
    amounts = defaultdict[Pollutant, float](float)
    for line in malfunction.emissions.all():
        amounts[_pollutant(line.pollutant)] += line.quantity
    return amounts


def _of_a_pressure_release(release: PressureRelease) -> dict[Pollutant, float]:
    lines = ReleasedChemical.objects.filter(release=release).select_related("chemical")
    return {HAP: release.hap_emitted} | {Pollutant.of(line.chemical): line.mass for line in lines}


def _of_an_atmospheric_release(release: AtmosphericRelease) -> dict[Pollutant, float]:
    return {Pollutant.of(line.chemical): line.quantity for line in release.released.all()}


def _of_a_discharge(discharge: Discharge) -> dict[Pollutant, float]:
    monomer = _pollutant(VINYL_CHLORIDE)
    if not monomer.chemical_id:
        monomer = Pollutant("vinyl chloride", Substance(None, "vinyl chloride", True, True))
    return {HAP: discharge.total_hap, monomer: discharge.vinyl_chloride}


EVENTS: dict[type[Any], Reader] = {
    Malfunction: Reader("equipment", _of_a_malfunction),
    PressureRelease: Reader("relief_device", _of_a_pressure_release),
    AtmosphericRelease: Reader("opening", _of_an_atmospheric_release),
    Discharge: Reader("equipment", _of_a_discharge),
}


@shared
def _events_at(site: Site) -> list[Any]:
    rules = site_points.rules_at(site)
    found = (
        model.objects.filter(source__site=site) for model in EVENTS if concerns(kind_of(model).needs, rules)
    )
    return [event for own in found for event in with_parts(own.order_by("started", "pk"))]


def _day(event: Timed, site: Site) -> date:
    return event.started.astimezone(site.zone).date()


def points_of_events(site: Site) -> Iterator[Point]:
    """One for each source that has had any, for the events that name no emission point."""
    days = defaultdict(list)
    for event in _events_at(site):
        days[event.source_id].append(month_of(_day(event, site)))
    for source in Source.objects.filter(pk__in=days) if days else ():
        if months := Days(*days[source.pk]) & Days(Span(source.records_start, date.max)):
            yield Point(
                source, "releases", site, source, days=months, title="Releases and malfunctions", steady=False
            )


def no_routine_emissions(points: Sequence[Point], span: Span) -> Iterator[Line]:
    for point in points:
        for month in (month for own in (point.recorded_days & Days(span)).spans for month in own.months()):
            yield Line(point, month_of(month), (), "It has no routine emissions.")


def events(points: Sequence[Point], span: Span) -> Iterator[Line | Gap]:
    """Each counts in the month in which it starts, at the point that it names or else at its source's."""
    site = points[0].site
    for event in _events_at(site):
        if not span.holds(day := _day(event, site)):
            continue
        reader, own = (
            EVENTS[type(event)],
            [one for one in site_points.at(site) if one.source and one.source.pk == event.source_id],
        )
        serving = [point for point in own if day in point.recorded_days]
        named = site_points.named(site, getattr(event, reader.equipment), serving).points
        point = named[0] if len(named) == 1 else next((one for one in serving if not one.steady), None)
        if not point or point not in points:
            continue
        amounts = reader.amounts(event)
        masses = speciated((pollutant, kg, kg) for pollutant, kg in amounts.items())
        how = f"The estimate of the {kind_of(event).noun}. {event.method}"
        yield Line(point, Span(day, day), masses, how, Origin.EVENT, records=[event])
        if not amounts:
            what = f"A {kind_of(event).noun} has no estimate of its emissions."
            yield Gap(point.key, day.replace(day=1), what, kind_of(event).url("edit", pk=event.pk))
