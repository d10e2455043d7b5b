"""What one limit counts: which points, which pollutant or throughput, and how much of each point's gas."""

from collections.abc import Iterable
from datetime import date
from functools import cache, cached_property
from math import fsum, inf
from typing import NamedTuple

from django.core.exceptions import ValidationError

from calculations.days import Days
from calculations.years import Span
from compliance.emissions import points as site_points
from compliance.emissions import throughput
from compliance.emissions.lines import Gap, Mass, month_of
from compliance.emissions.points import Point
from compliance.emissions.pollutants import HAP, UNSPECIATED_HAP, Pollutant, Substance, chemicals
from compliance.emissions.site_points.setups import Lacking, estimate_url
from compliance.emissions.storing import Entry
from compliance.permits.models.limits import OF_A_BATCH, Basis, PermitLimit
from compliance.permits.readings import Lack
from compliance.permits.site_emissions import Making, SiteEmissions
from compliance.requirements.model import Remedy

ANY_OTHER_HAP = Pollutant("any other HAP", UNSPECIATED_HAP)
"""It counts nothing for certain, but may be whatever is not speciated or is missing."""


class Amount(NamedTuple):
    value: float
    gaps: tuple[Gap, ...] = ()
    unshown: float = 0
    """The part that counts only because the records do not show its control, or give a worst case."""
    doubts: tuple[Lack, ...] = ()
    """Why, for each point that has such a part."""
    worst_case: float = 0
    """What of that part is a worst case."""


class Bounds(NamedTuple):
    least: float
    most: float

    def as_json(self) -> dict[str, float | None]:
        return {"least": self.least, "most": self.most if self.most < inf else None}


def counted(pollutant: Pollutant, masses: Iterable[Mass | Entry]) -> Bounds:
    """A substance that may be the pollutant is in the most, as is what control may not have removed."""
    own = [(counts, mass) for mass in masses if (counts := pollutant.counts(mass.substance)) is not False]
    least = fsum(mass.emitted_kg - mass.unshown_kg for counts, mass in own if counts)
    return Bounds(least, fsum(mass.emitted_kg for _, mass in own))


def each_hap(substances: Iterable[Substance]) -> list[Pollutant]:
    keys = {substance.chemical_id for substance in substances if substance.is_hap}
    return [*(Pollutant.of(chemical) for chemical in chemicals() if chemical.pk in keys), ANY_OTHER_HAP]


def unshown_control(point: Point) -> Lack:
    sentence = f"The records do not show how well the gas of {point} was controlled."
    label = f"Enter the efficiency or load the monitoring readings of the control device of {point}"
    return Lack(sentence, Remedy(label, point.record.get_absolute_url()))


def no_inlet(point: Point) -> Lack:
    sentence = f"The control of {point} lapsed, and its emissions without that control are not known."
    return Lack(
        sentence, Remedy(f"Give the emissions of {point} before control", point.record.get_absolute_url())
    )


def worst_case(point: Point) -> Lack:
    sentence = f"The records give only a worst case for {point}."
    return Lack(sentence, Remedy(f"Estimate the usual emissions of {point}", estimate_url(point)))


class Coverage:
    def __init__(
        self, emissions: SiteEmissions, limit: PermitLimit, one_hap: Pollutant | None = None
    ) -> None:
        self.emissions, self.limit, self.one_hap = emissions, limit, one_hap
        self.of_month = cache(self._of_month)
        named, problems = site_points.named(limit.site, limit.points, emissions.points)
        self.points = named if limit.points else emissions.points
        if limit.stack:
            days = Span(emissions.ledger.span.start, date.max)
            self.points = [
                own for own in self.points if limit.stack in emissions.discharges.reached(own, days)
            ]
        if not (self.points or problems):
            problems.append(f"No emission point is on record at {limit.where}.")
        self.pollutant = one_hap or HAP
        try:
            if limit.pollutant and not limit.is_on_each_hap:
                self.pollutant = Pollutant.named(limit.pollutant)
        except ValidationError as error:
            problems += error.messages
            self.pollutant, self.points = HAP, []
        self.faults = [Lack(problem, Remedy.edit(f"Correct {limit.citation}", limit)) for problem in problems]
        """What is wrong with the limit itself, such as a point that has since been voided."""

    @classmethod
    def of_the_site(cls, emissions: SiteEmissions, pollutant: Pollutant) -> "Coverage":
        """All of a pollutant, where no limit is in question."""
        return cls(emissions, PermitLimit(site=emissions.site, basis=Basis.WORST_HOUR), pollutant)

    @cached_property
    def parts(self) -> list["Coverage"]:
        """Each is held to the whole limit. Only a limit on each HAP has several."""
        if not self.limit.is_on_each_hap or self.one_hap:
            return [self]
        haps = each_hap(map(Substance.of, chemicals()))
        return [Coverage(self.emissions, self.limit, pollutant) for pollutant in haps]

    @property
    def is_stale(self) -> bool:
        return not self.limit.throughput and self.emissions.ledger.is_recalculating

    @cached_property
    def _keys(self) -> set[str]:
        return {point.key for point in self.points}

    def share(self, point: Point, days: Span, device_id: int | None = None) -> float:
        """The fraction of some of a point's gas that counts."""
        if point.key not in self._keys:
            return 0
        if not self.limit.stack:
            return 1
        return self.emissions.discharges.shares_during(point, days, device_id).get(self.limit.stack, 0)

    def _of_month(self, month: date) -> Amount:
        days = month_of(month)
        if self.limit.throughput:
            return self._made(days) if self.limit.throughput in OF_A_BATCH else self._used(days)
        stack, reached = self.limit.stack, self.emissions.discharges.reached if self.limit.stack else None
        points = [point for point in self.points if not reached or stack in reached(point, days)]
        shares = [
            (entry, share)
            for entry in self.emissions.ledger.entries_of(days, self.points)
            if self.pollutant.counts(entry.substance)
            and (share := self.share(entry.point, entry.days, entry.device_id))
        ]
        doubted = dict.fromkeys((entry.point, entry.is_worst_case) for entry, _ in shares if entry.unshown_kg)
        return Amount(
            fsum(entry.emitted_kg * share for entry, share in shares),
            self.emissions.ledger.total(self.pollutant, days, points).gaps,
            fsum(entry.unshown_kg * share for entry, share in shares),
            tuple((worst_case if is_worst else unshown_control)(point) for point, is_worst in doubted),
            fsum(entry.emitted_kg * share for entry, share in shares if entry.is_worst_case),
        )

    @cached_property
    def _throughput(self) -> throughput.Throughput:
        points = self.points if self.limit.points else None
        return throughput.made(self.limit.site, self.emissions.ledger.span, points)

    def _made(self, month: Span) -> Amount:
        return Amount(*self._throughput.total(self.limit.throughput, month))  # type: ignore[arg-type]

    def _used(self, month: Span) -> Amount:
        """The hours or the throughput that each point's month gives."""
        values, gaps = list[float](), list[Gap]()
        for point in self.points:
            if point not in self.emissions.steady.points:
                gaps.append(
                    Gap(point.key, month.start, f"A {point.noun} has no monthly {self.limit.counts}.")
                )
                continue
            if point.earlier_days & Days(month):
                gaps.append(Gap(point.key, month.start, "The month is before its records start."))
            for usage in self.emissions.usage(point, month):
                try:
                    values.append(0 if usage.idle_by else usage.need(self.limit.throughput))
                except Lacking as lacking:
                    gaps.append(Gap(point.key, month.start, lacking.cause, lacking.url))
        return Amount(fsum(values), tuple(gaps))

    def of_a_batch(self, making: Making, at: Point | None = None) -> Bounds:
        """What one batch counts for while control works as it should: in all, or at one point."""
        day = making.cycle.day
        if self.limit.throughput:
            return self._charged(making, at)
        bounds = [
            [share * kg for kg in counted(self.pollutant, step.masses)]
            for step in making.cycle.steps
            if at in (None, step.point)
            and (share := self.share(step.point, Span(day, day), step.device.pk if step.device else None))
        ]
        lacking = making.cycle.gaps.keys() & ({at.key} if at else self._keys) & self._keys
        least, most = (fsum(own[end] for own in bounds) for end in (0, 1))
        return Bounds(least, inf if lacking else most)

    def _charged(self, making: Making, at: Point | None) -> Bounds:
        """A batch counts once, at the first of the points that it reaches."""
        reached = (
            (run, point) for run in making.runs for point in self.points if point.operation == run.operation
        )
        run, point = next(reached, (None, None))
        if run is None or at not in (None, point) or self.limit.throughput not in OF_A_BATCH:
            return Bounds(0, 0)
        amount = 1 if self.limit.is_a_count else getattr(run, OF_A_BATCH[self.limit.throughput])
        return Bounds(0, inf) if amount is None else Bounds(amount, amount)

    def in_an_hour(self, point: Point, day: date) -> Bounds:
        """What a point with no batches counts for while it runs and its control works as it should."""
        rate = self.emissions.rates_on(day).get(point.key)
        if not rate or point.key not in self._keys or self.limit.throughput:
            return Bounds(0, 0)
        bounds = [
            [share * kg for kg in counted(self.pollutant, flow.masses)]
            for flow in rate.flows
            if (share := self.share(point, Span(day, day), flow.device.pk if flow.device else None))
        ]
        least, most = (fsum(own[end] for own in bounds) for end in (0, 1))
        return Bounds(least, inf if rate.lacking else most)
