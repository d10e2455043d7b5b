"""What the recipes and the planned production of one day would come to, with control working as it should."""

import math
from collections.abc import Iterable

from calculations.figures import compare
from calculations.years import Span
from compliance.emissions.points import Point
from compliance.permits import hourly
from compliance.permits.coverage import Bounds, Coverage, counted
from compliance.permits.lots import Venting
from compliance.permits.potential import HOURS_A_YEAR, Potential
from compliance.permits.site_emissions import Making

NOTHING = Bounds(0, 0)


def _sum(parts: Iterable[Bounds]) -> Bounds:
    least, most = zip(NOTHING, *parts, strict=True)
    return Bounds(math.fsum(least), math.fsum(most))


def _highest(parts: Iterable[Bounds]) -> Bounds:
    least, most = zip(NOTHING, *parts, strict=True)
    return Bounds(max(least), max(most))


class Planned:
    def __init__(self, potential: Potential, earlier: Potential | None = None) -> None:
        """`earlier` is of the day before a change, if this is of its start-up."""
        self.potential, self.day, self.earlier = potential, potential.day, earlier

    def in_a_year(self, coverage: Coverage, only: Point | None = None) -> Bounds:
        """Each planned batch is of the recipe that counts for most."""
        parts = []
        for point in [only] if only else coverage.points:
            if point not in self.potential.vents:
                parts.append(self._steady(coverage, point))
                continue
            for makings, count in self.potential.planned(point):
                per_batch = _highest(coverage.of_a_batch(making, point) for making in makings)
                parts += [Bounds(count * per_batch.least, count * per_batch.most)] if count else []
            if self._has_an_unplanned_increase(coverage, point):
                parts.append(Bounds(0, math.inf))
        return _sum(parts)

    def _steady(self, coverage: Coverage, point: Point) -> Bounds:
        """It runs as in the last 12 months. Where its hours are missing, it is taken never to stop."""
        if coverage.limit.throughput or point not in coverage.emissions.steady.points:
            return NOTHING
        year, day = self.potential.steady_year(point), Span(self.day, self.day)
        if not year.is_complete and (rate := coverage.in_an_hour(point, self.day)).most < math.inf:
            return Bounds(*(HOURS_A_YEAR * kg for kg in rate))
        total = _sum(
            Bounds(*(share * kg for kg in counted(coverage.pollutant, [mass])))
            for mass, device in year.masses
            if (share := coverage.share(point, day, device.pk if device else None))
        )
        return total if year.is_complete else total._replace(most=math.inf)

    def _has_an_unplanned_increase(self, coverage: Coverage, point: Point) -> bool:
        """Whether a recipe is new or emits more, while neither a plan nor the log gives its batches."""
        if not self.earlier:
            return False
        before = {
            (making.recipe, making.vessel): coverage.of_a_batch(making, point).most
            for making in self.earlier.makings
        }
        planned = {making.recipe for makings, _ in self.potential.planned(point) for making in makings}
        return any(
            compare(coverage.of_a_batch(making, point).most, before.get((making.recipe, making.vessel), 0))
            > 0
            for making in self.potential.makings
            if making.recipe not in planned
        )

    def in_a_batch(self, coverage: Coverage) -> Bounds:
        return _highest(map(coverage.of_a_batch, self.potential.makings))

    def in_an_hour(self, coverage: Coverage, only: Point | None = None) -> Bounds:
        """The most has every point at its worst in the same hour, and the least has one batch alone."""
        least, by_point, points = 0.0, dict[Point, float](), [only] if only else coverage.points
        for making in (own for own in self.potential.makings if any(map(own.reaches, points))):
            ventings = [
                venting for venting in self._ventings(coverage, making) if only in (None, venting.point)
            ]
            one = hourly.of_one_batch(ventings, coverage.limit)
            least = max(least, one.least)
            by_point |= {point: max(kg, by_point.get(point, 0)) for point, kg in one.most.items()}
            by_point |= {point: math.inf for point in points if point.key in making.cycle.gaps}
        steady = [coverage.in_an_hour(point, self.day) for point in points]
        return Bounds(max(least, _highest(steady).least), math.fsum(by_point.values()) + _sum(steady).most)

    def _ventings(self, coverage: Coverage, making: Making) -> list[Venting]:
        day = Span(self.day, self.day)
        return [
            Venting.of(step, Bounds(*(share * kg for kg in counted(coverage.pollutant, step.masses))))
            for step in making.cycle.steps
            if (share := coverage.share(step.point, day, step.device.pk if step.device else None))
        ]
