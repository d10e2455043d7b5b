"""What a process change does to a site's emissions, its potential to emit and its permit limits.

The day before its start-up is compared with the start-up. Everything is in plain values, since a proposed
change is read in a rehearsal that is then undone.
"""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from calculations.figures import compare, written
from calculations.permits.potential import TON_KG
from calculations.units import MASS, MASS_RATE
from calculations.years import DAY, Span
from compliance.batch_vents import process_changes
from compliance.batch_vents.models import ProcessChange
from compliance.batch_vents.outcomes import Outcome
from compliance.batch_vents.process_changes import Trial
from compliance.continuous_vents.models import VentChange
from compliance.emissions.lines import Origin, last_complete_month
from compliance.emissions.points import Point
from compliance.emissions.pollutants import HAP, VOC, Pollutant
from compliance.epoxy.models import DeMinimisChange
from compliance.permits import major_source
from compliance.permits.coverage import ANY_OTHER_HAP, Bounds, Coverage, each_hap
from compliance.permits.models import PermitLimit
from compliance.permits.models.limits import Basis
from compliance.permits.planned import Planned
from compliance.permits.potential import Potential
from compliance.permits.site_emissions import SiteEmissions
from compliance.permits.terms import limits_on
from compliance.plant.models import Site
from compliance.pvc.models import OperatingChange
from compliance.records import query_cache
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.records.sections import Section

START_UPS: dict[type[Record], str] = {
    ProcessChange: "starts_on",
    VentChange: "made_on",
    OperatingChange: "starts_on",
    DeMinimisChange: "made_on",
}
"""Each rule area's record of a change, with the field that gives its first day."""
NOT_KNOWN = "Not known"
CANNOT_BE_MADE = "The proposed edits cannot be made, so there is nothing to review."


class Shift(NamedTuple):
    before: Bounds
    after: Bounds

    @property
    def differs(self) -> bool:
        return any(compare(*ends) for ends in zip(self.before, self.after, strict=True))

    @property
    def change(self) -> float | None:
        """Of the most on each side. None if nothing bounds either."""
        return None if math.inf in (self.before.most, self.after.most) else self.after.most - self.before.most

    def cells(self, kg_in_a_unit: float) -> list[str]:
        sides = [major_source.in_units(side, kg_in_a_unit) for side in self]
        if self.change is None:
            return [*sides, NOT_KNOWN]
        size = written(abs(self.change) / kg_in_a_unit, digits=3)
        return [
            *sides,
            f"{'+' if self.change > 0 else '−'}{size}" if compare(*(own.most for own in self)) else "0",
        ]


class AtAPoint(NamedTuple):
    point: str
    pollutant: str
    a_year: Shift
    an_hour: Shift
    cells: list[str]


class OfTheSite(NamedTuple):
    pollutant: str
    potential: Shift
    cells: list[str]


class UnderALimit(NamedTuple):
    limit: PermitLimit
    name: str
    url: str
    wording: str
    shift: Shift
    within: bool | None
    cells: list[str]
    """Before, after, and the headroom after."""

    @property
    def label(self) -> str:
        return {True: "Within the limit", False: "Over the limit", None: "Undetermined"}[self.within]


class Impact(NamedTuple):
    site: Site
    start_up: date
    months: Span
    """Whose actual totals the limits' figures start from."""
    points: list[AtAPoint]
    potential: list[OfTheSite]
    limits: list[UnderALimit]
    lacks: list[str]

    @property
    def units(self) -> tuple[str, str]:
        return ("tons/yr", "lb/hr") if self.site.units == "us" else ("tonnes/yr", "kg/h")


def of(change: Record) -> Impact:
    """For a proposed `ProcessChange`, call this while it is being tried."""
    site, start_up = change.place, getattr(change, START_UPS[type(change)])
    assert isinstance(site, Site)
    last_day = min(start_up - DAY, site.today())
    with query_cache.sharing():
        emissions = SiteEmissions(site, Span(last_complete_month(last_day), last_day))
        before, after = (Potential(emissions, day) for day in (start_up - DAY, start_up))
        haps = each_hap([*before.substances, *after.substances])
        pollutants = [HAP, VOC, *(pollutant for pollutant in haps if pollutant != ANY_OTHER_HAP)]
        sides = Planned(before), Planned(after, before)
        coverages = [Coverage.of_the_site(emissions, pollutant) for pollutant in pollutants]
        points = [row for point in emissions.points for row in _at_a_point(point, coverages, *sides)]
        changed = {row.pollutant for row in points}
        potential = [
            _of_the_site(own, before, after) for own in pollutants if own.name in changed or own == HAP
        ]
        limits = [_under(Coverage(emissions, limit), *sides) for limit in limits_on(site, start_up)]
        return Impact(
            site, start_up, after.months, points, potential, limits, [lack.sentence for lack in after.lacks]
        )


def with_its_outcome(change: Record) -> tuple[Impact | None, Outcome | None]:
    """A `ProcessChange` has an outcome, and is tried if only proposed. It has no impact if that fails."""
    if not isinstance(change, ProcessChange):
        return of(change), None
    impacts = list[Impact]()
    outcome = process_changes.outcome_of(change, lambda trial: impacts.append(of(change)))
    return impacts[-1] if impacts else of(change) if change.applied_at else None, outcome


def _at_a_point(point: Point, coverages: list[Coverage], *sides: Planned) -> Iterator[AtAPoint]:
    is_us = point.site.units == "us"
    units = (TON_KG, MASS_RATE.to_base(1, "lb/h")) if is_us else (MASS.to_base(1, "tonne"), 1)
    for coverage in coverages:
        a_year = Shift(*(side.in_a_year(coverage, point) for side in sides))
        an_hour = Shift(*(side.in_an_hour(coverage, point) for side in sides))
        if a_year.differs or an_hour.differs:
            highest = Shift(*(Bounds(own.most, own.most) if own.most < math.inf else own for own in an_hour))
            cells = [*a_year.cells(units[0]), *highest.cells(units[1])]
            yield AtAPoint(point.label, coverage.pollutant.name, a_year, an_hour, cells)


def _of_the_site(pollutant: Pollutant, before: Potential, after: Potential) -> OfTheSite:
    shift = Shift(before.of(pollutant), after.of(pollutant))
    tons = major_source.threshold_of(pollutant, major_source.area_of(after.emissions.site, after.day))
    return OfTheSite(
        pollutant.name,
        shift,
        [*(major_source.in_units(side, TON_KG, tons) for side in shift), major_source.as_a_range(tons)],
    )


def _under(coverage: Coverage, before: Planned, after: Planned) -> UnderALimit:
    limit = coverage.limit
    shift = max((_shift(part, before, after) for part in coverage.parts), key=lambda own: own.after)
    least, most = shift.after
    within = limit.allows(least, most)
    cells = [*(limit.range_in_words(*side) for side in shift), limit.headroom_in_words(least, most)]
    return UnderALimit(limit, str(limit), limit.get_absolute_url(), limit.wording, shift, within, cells)


def _shift(coverage: Coverage, before: Planned, after: Planned) -> Shift:
    """A total is the actual one of the last twelve months, plus the change in what is planned."""
    limit: PermitLimit = coverage.limit
    if coverage.faults:
        return Shift(Bounds(0, math.inf), Bounds(0, math.inf))
    if not limit.is_a_total:
        measure = Planned.in_a_batch if limit.basis == Basis.BATCH else Planned.in_an_hour
        return Shift(measure(before, coverage), measure(after, coverage))
    months = [coverage.of_month(month) for month in after.potential.months.months()]
    least, most = (
        [own.value - own.unshown for own in months],
        [math.inf if own.gaps else own.value for own in months],
    )
    is_monthly = limit.basis == Basis.MONTH
    actual = Bounds(max(least), max(most)) if is_monthly else Bounds(math.fsum(least), math.fsum(most))
    lower = upper = 0.0
    for point in coverage.points:
        planned = Shift(before.in_a_year(coverage, point), after.in_a_year(coverage, point))
        if not planned.differs:
            continue
        lower += -math.inf if planned.before.most == math.inf else planned.after.least - planned.before.least
        change = planned.after.most - planned.before.least if planned.change is None else planned.change
        if change < 0:
            # A point that ran below its plan is sure to save only what it emitted over its new plan.
            change = max(
                change, min(planned.after.most - _emitted(coverage, point, after.potential.months), 0)
            )
        upper += change
    lower, upper = (end / (12 if is_monthly else 1) for end in sorted((lower, upper)))
    return Shift(actual, Bounds(max(actual.least + lower, 0), max(actual.most + upper, 0)))


def _emitted(coverage: Coverage, point: Point, months: Span) -> float:
    """What a point's usual operation put towards a limit on a pollutant. A throughput has no such figure."""
    return math.fsum(
        entry.emitted_kg * coverage.share(point, entry.days, entry.device_id)
        for month in (() if coverage.limit.throughput else months.months())
        for entry in coverage.emissions.entries[month]
        if entry.point == point
        and entry.origin != Origin.EVENT
        and coverage.pollutant.counts(entry.substance)
    )


def pdf_url(change: Record) -> str:
    return kind_of(change).url("air-review", pk=change.pk)


def section(change: Record) -> Section | None:
    if change.retired_at:
        return None
    return Section("permits/change_section.html", {"impact": of(change), "pdf_url": pdf_url(change)})


def stored_section(change: Record) -> Section | None:
    """A process change that is only proposed has its section from its trial."""
    return None if isinstance(change, ProcessChange) and not change.applied_at else section(change)


def trial_section(trial: Trial) -> Section | None:
    return section(trial.process_change)
