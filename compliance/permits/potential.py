"""A site's potential to emit: the most that its design capacities and its permit limits allow in a year."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from django.core.exceptions import ValidationError

from calculations.figures import written
from calculations.permits.potential import Cap, greatest
from calculations.years import Span
from compliance.batch_vents.models import BatchVent, PlannedProduction
from compliance.emissions import points as site_points
from compliance.emissions.lines import Mass, Origin, last_complete_month, rolling, summed
from compliance.emissions.points import Point
from compliance.emissions.pollutants import HAP, UNSPECIATED_HAP, UNSPECIATED_VOC, Pollutant, Substance
from compliance.epoxy.models import RecipeOutput, ResinPoint
from compliance.permits import steady_year
from compliance.permits.coverage import Bounds, Coverage, counted
from compliance.permits.models import Capacity
from compliance.permits.models.limits import Basis, Throughput
from compliance.permits.readings import Lack
from compliance.permits.site_emissions import Making, SiteEmissions
from compliance.permits.terms import limits_on
from compliance.records.dates.days import Day
from compliance.records.kinds import add_url
from compliance.requirements.model import Remedy

HOURS_A_YEAR = 8760


class Year(NamedTuple):
    """The most that a point with no batches emits in one."""

    point: Point
    masses: Sequence[Mass]
    basis: str
    by_the_hour: bool = False
    is_known: bool = True
    """If not, it is only what the point has been seen to emit."""


class Batches(NamedTuple):
    """The most that the unit operation of a batch vent makes in a year."""

    point: Point
    a_year: float
    basis: str
    is_known: bool = True


class Potential:
    """On one day. Control counts as it is on record, working as it should."""

    def __init__(self, emissions: SiteEmissions, day: date) -> None:
        self.emissions, self.day, self.on = emissions, day, Day(day, emissions.per_batch.shelf)
        self.months = rolling(last_complete_month(emissions.span.end))
        self.makings, directory = emissions.makings(day), site_points.Directory(emissions.site)
        stated = self.on.serving(self.on.shelf.load(Capacity, site=emissions.site))
        self.stated = {directory.find(capacity.point): capacity for capacity in stated}
        self.vents = [point for point in emissions.per_batch.points if day in point.days]
        self.planned = cache(self._planned)
        self.steady_year = cache(lambda point: steady_year.of(emissions, point, day, self.months))
        self.batches = list(self._batches())
        self.years = [self._year(point) for point in emissions.steady.points if day in point.days]
        self.limits = [limit for limit in limits_on(emissions.site, day) if limit.is_a_total]

    @cached_property
    def logged(self) -> dict[int, dict[int, float]]:
        """By unit operation and recipe, the batches of the last twelve complete months."""
        found = defaultdict[int, dict[int, float]](lambda: defaultdict(float))
        for operation, months in self.emissions.log_of(self.months).totals.items():
            for (recipe, _), count in (pair for own in months.values() for pair in own.items()):
                found[operation][recipe] += count
        return found

    def _planned(self, point: Point) -> list[tuple[list[Making], float]]:
        """A vent's batches a year, each number with the recipes among which it may be shared.

        They are those that its rule has it plan, if any, and otherwise those that were logged.
        """
        reaching, operation = [own for own in self.makings if own.reaches(point)], point.operation
        if isinstance(point.record, BatchVent):
            vent = self.on(self.on.shelf.get(BatchVent, point.record.pk))
            if vent.determination_basis == vent.DeterminationBasis.EXPECTED_MIX:
                plan = self.on.serving(self.on.shelf.load(PlannedProduction, unit_operation=operation))
                mix = [
                    (
                        [own for own in reaching if own.recipe.product_id == share.product_id],
                        share.batches_per_year,
                    )
                    for share in plan
                ]
                if mix:
                    return mix
            elif vent.batches_per_year is not None:
                return [(reaching, vent.batches_per_year)]
        counts = dict(self.logged[operation.pk]) if operation else {}
        if isinstance(point.record, ResinPoint):
            recipes = {making.recipe.pk for making in reaching}
            outputs = self.on.serving(self.on.shelf.load(RecipeOutput, recipe__in=sorted(recipes)))
            counts |= {output.recipe_id: output.batches_per_year for output in outputs}
        return [([own for own in reaching if own.recipe.pk == key], count) for key, count in counts.items()]

    def _batches(self) -> Iterator[Batches]:
        """One for each unit operation. A capacity that has been outgrown is none."""
        by_operation = defaultdict(list)
        for point in self.vents:
            by_operation[point.operation].append(point)
        for operation, vents in by_operation.items():
            seen = max(math.fsum(count for _, count in self.planned(point)) for point in vents)
            seen = max(seen, math.fsum(self.logged[operation.pk].values()) if operation else 0)
            known = (own for point in vents for own in self._capacities(point) if own.a_year >= seen - 1e-6)
            basis = f"The most planned or logged, {written(seen)} batches a year"
            yield min(
                known, key=lambda own: own.a_year, default=Batches(vents[0], seen, basis, is_known=False)
            )

    def _capacities(self, point: Point) -> Iterator[Batches]:
        if (capacity := self.stated.get(point)) and capacity.batches_per_year is not None:
            yield Batches(
                point,
                capacity.batches_per_year,
                f"Stated, {written(capacity.batches_per_year)} batches a year",
            )
        elif isinstance(point.record, BatchVent):
            vent = self.on(self.on.shelf.get(BatchVent, point.record.pk))
            if vent.option == vent.Option.DESIGN_CAPACITY and (count := vent.batches_per_year) is not None:
                yield Batches(point, count, f"The vent's design capacity, {written(count)} batches a year")

    def _year(self, point: Point) -> Year:
        entries = (entry for month in self.months.months() for entry in self.emissions.entries[month])
        actual = summed(
            Mass(entry.substance, entry.uncontrolled_kg, entry.emitted_kg, entry.unshown_kg)
            for entry in entries
            if entry.point == point and entry.origin != Origin.EVENT
        )
        rate = self.emissions.rates_on(self.day).get(point.key)
        hourly = (
            summed(mass for flow in rate.flows for mass in flow.masses) if rate and not rate.lacking else None
        )
        basis = "What it emitted in the last 12 months"
        if hourly is None and (year := self.steady_year(point)).is_complete:
            actual, basis = summed(mass for mass, _ in year.masses), "Its operation in the last 12 months"
        if (capacity := self.stated.get(point)) and (
            masses := _scaled(hourly or actual, capacity)
        ) is not None:
            return Year(point, masses, "Stated")
        if hourly is not None:
            return Year(
                point, summed(hourly, HOURS_A_YEAR), f"Its hourly rate for {HOURS_A_YEAR:,} hours", True
            )
        return Year(point, actual, basis, is_known=False)

    @property
    def capacities(self) -> list[Batches | Year]:
        return [*self.batches, *self.years]

    @property
    def substances(self) -> list[Substance]:
        steps = (step for making in self.makings for step in making.cycle.steps)
        masses = (*(step.masses for step in steps), *(year.masses for year in self.years))
        return [mass.substance for own in masses for mass in own]

    @cached_property
    def incomplete(self) -> list[Point]:
        """The batch vents at which the emissions of some recipe cannot be worked out."""
        keys = {key for making in self.makings for key in making.cycle.gaps}
        return [
            point
            for point in self.vents
            if point.key in keys or not any(own.reaches(point) for own in self.makings)
        ]

    @property
    def lacks(self) -> list[Lack]:
        site, lacks = self.emissions.site, []
        for own in (own for own in self.capacities if not own.is_known):
            stated = self.stated.get(own.point)
            label = f"Enter the design capacity of {own.point}"
            remedy = (
                Remedy.edit(label, stated)
                if stated
                else Remedy(label, add_url(Capacity, site=site, point=own.point.label))
            )
            told = "is less than what is planned or logged" if stated else "is not on record"
            lacks.append(Lack(f"The design capacity of {own.point} {told}.", remedy))
        for point in self.incomplete:
            remedy = Remedy(f"Complete the episodes of {point}", point.record.get_absolute_url())
            lacks.append(Lack(f"The emissions of a recipe at {point} cannot be worked out.", remedy))
        return lacks

    def of(self, pollutant: Pollutant) -> Bounds:
        """The least takes an unknown capacity as what has been seen. The most leaves it to the limits."""
        by_batch = [
            counted(pollutant, (m for step in own.cycle.steps for m in step.masses)) for own in self.makings
        ]
        emits = [*by_batch, *(counted(pollutant, year.masses) for year in self.years)]
        least = greatest([own.least for own in emits], [cap for cap, *_ in self._caps(1)])
        # Whatever is not known about a point is one more activity, which emits nothing but the pollutant.
        unknown = [*self.incomplete, *(year.point for year in self.years if not year.is_known)]
        caps = [
            Cap(
                [
                    *cap.uses,
                    *(float(held is not None and _holds(held, point, pollutant)) for point in unknown),
                ],
                cap.allowed,
            )
            for cap, is_known, held in self._caps(0)
            if is_known
        ]
        most = greatest([*(own.most for own in emits), *[1.0] * len(unknown)], caps)
        return Bounds(least, max(least, most) if self.emissions.points else math.inf)

    def _caps(self, end: int) -> Iterator[tuple[Cap, bool, Coverage | None]]:
        """`end` picks the least or the most of what each activity takes of a limit."""
        for own in self.batches:
            uses = [*(float(making.reaches(own.point)) for making in self.makings), *[0.0] * len(self.years)]
            yield Cap(uses, own.a_year), own.is_known, None
        for year in self.years:
            yield (
                Cap([*[0.0] * len(self.makings), *(float(own is year) for own in self.years)], 1),
                True,
                None,
            )
        for part, takes in self._taken:
            allowed = part.limit.allowed * (12 if part.limit.basis == Basis.MONTH else 1)
            yield Cap([own[end] if own[end] < math.inf else own.least for own in takes], allowed), True, part

    @cached_property
    def _taken(self) -> list[tuple[Coverage, list[Bounds]]]:
        parts = (part for limit in self.limits for part in Coverage(self.emissions, limit).parts)
        return [
            (
                part,
                [*map(part.of_a_batch, self.makings), *(self._of_a_year(part, year) for year in self.years)],
            )
            for part in parts
        ]

    def _of_a_year(self, part: Coverage, year: Year) -> Bounds:
        if year.point not in part.points:
            return Bounds(0, 0)
        if part.limit.throughput:
            hours = HOURS_A_YEAR if year.by_the_hour and part.limit.throughput == Throughput.HOURS else 0
            return Bounds(hours, hours)
        if year.by_the_hour:
            return Bounds(*(HOURS_A_YEAR * kg for kg in part.in_an_hour(year.point, self.day)))
        share = part.share(year.point, Span(self.day, self.day))
        return Bounds(*(share * kg for kg in counted(part.pollutant, year.masses)))


def _holds(part: Coverage, point: Point, pollutant: Pollutant) -> bool:
    """Whether a limit counts all that a point may emit of a pollutant."""
    if part.limit.throughput or part.limit.stack or point not in part.points:
        return False
    is_a_group = part.pollutant.substance is None
    return part.pollutant == pollutant or bool(
        is_a_group and pollutant.substance and part.pollutant.counts(pollutant.substance)
    )


def _scaled(masses: Sequence[Mass], capacity: Capacity) -> Sequence[Mass] | None:
    """Some masses, in the proportion that gives the stated amount. None if its pollutant is not on record."""
    try:
        pollutant, amount = Pollutant.named(capacity.pollutant), capacity.amount or 0
    except ValidationError:
        return None
    if kg := math.fsum(mass.emitted_kg for mass in masses if pollutant.counts(mass.substance)):
        return [mass._replace(unshown_kg=0) for mass in summed(masses, amount / kg)]
    substance = pollutant.substance or (UNSPECIATED_HAP if pollutant == HAP else UNSPECIATED_VOC)
    return [*masses, Mass(substance, amount, amount)]
