"""An operating year's mass input at a vent, and what it shows of compliance, §63.1322(f)(1) and (g)(1)."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from math import fsum
from typing import Any, NamedTuple

from calculations.days import Days
from calculations.figures import compare, written
from calculations.jjj.mass_input import Usage
from calculations.jjj.mass_input_limit import may_reach_ceiling
from calculations.years import Span, common
from compliance.batch_vents.models import BatchVent, Determination, Limitation
from compliance.batch_vents.models.vents import cycle_in
from compliance.batch_vents.stages import Stage
from compliance.production.batch_log import Charge
from compliance.records import display
from compliance.requirements.model import State


class Emission(NamedTuple):
    """What one day's batches of one recipe emitted, by the determination then in force."""

    day: date
    recipe_id: int
    batches: float
    kg: float | None
    """None if the recipe's episodes give no estimate."""
    most_kg: float | None
    """That, or else by the highest-HAP recipe that stands for it, §63.1323(a)(1). None if none does."""


def emissions(
    history: Sequence[Determination], charges: Sequence[Charge], products: dict[int, int]
) -> Iterator[Emission]:
    """In the order of their days. `history` is not empty, and `products` gives each recipe's product."""
    starts = [determination.effective_on for determination in history]

    @cache
    def per_batch(position: int, recipe: int, vessel: int) -> tuple[float | None, float | None]:
        return _per_batch(history[position].outputs, recipe, vessel, products.get(recipe))

    for charge in sorted((charge for charge in charges if charge.batches), key=lambda charge: charge[:5]):
        in_force = max(bisect_right(starts, charge.day) - 1, 0)  # The first covers any earlier day too.
        own, most = (
            None if kg is None else charge.batches * kg
            for kg in per_batch(in_force, charge.recipe_id, charge.vessel_id)
        )
        yield Emission(charge.day, charge.recipe_id, charge.batches, own, most)


def _per_batch(
    outputs: dict[str, Any], recipe: int, vessel: int, product: int | None
) -> tuple[float | None, float | None]:
    own = cycle["cycle_emissions_kg"] if (cycle := cycle_in(outputs, recipe, vessel)) else None
    by_product = outputs["determination_basis"] == BatchVent.DeterminationBasis.EXPECTED_MIX
    substitutes = (
        used["cycle_emissions_kg"]
        for used in outputs["recipes"]
        if used["batches_per_year"] is not None and (used["product_id"] == product or not by_product)
    )
    return own, next(substitutes, None) if own is None else own


def days_reaching(emitted: Sequence[Emission], kg: float, last_day: date, *, strictly: bool = False) -> Days:
    """From the day on which the emissions that have an estimate reach a total, or `strictly` pass it."""
    total = 0.0
    for emission in emitted:
        total += emission.kg or 0
        if compare(total, kg) >= (1 if strictly else 0):
            return Days(Span(emission.day, last_day))
    return Days()


def ceiling_of(determination: Determination) -> float | None:
    ceiling_kg: float | None = determination.outputs.get("limitation", {}).get("ceiling_kg")
    return ceiling_kg


def may_reach(determination: Determination) -> bool:
    """Whether emissions may equal its ceiling."""
    return may_reach_ceiling(determination.outputs["limitation"]["purpose"], determination.thresholds)


@dataclass(frozen=True)
class MassInput:
    """A year's mass against its limitation, in the unit that the limitation was adopted in."""

    usage: Usage
    limitation: Limitation
    stages: Sequence[Stage]
    """The vent's, on the days counted that have a limitation in force."""
    emitted: Sequence[Emission]
    gaps: Days
    """The days counted of which the batch log says nothing."""
    has_log: bool
    has_ended: bool
    """Whether no later day can count, and the log of the last one is due."""

    @property
    def is_known(self) -> bool:
        """Whether the records give all that was charged. If not, each mass is the least that it can be."""
        return self.usage.complete and not self.gaps

    @property
    def mass(self) -> str:
        mass = display.masses(self.usage.mass_kg, self.limitation.limit, self.limitation.unit)[0]
        return mass if self.is_known else f"at least {mass}"

    @property
    def limit(self) -> str:
        return self.limitation.amount

    @property
    def percent(self) -> str:
        percent = f"{written(100 * self.usage.share, [100], digits=3)}%"
        return percent if self.is_known else f"at least {percent}"

    @property
    def in_words(self) -> str:
        what = self.limitation.get_counts_display()
        return f"{self.mass} of {what} was charged, {self.percent} of the {self.limit} limit"

    @property
    def batches(self) -> float:
        return fsum(emission.batches for emission in self.emitted)

    @property
    def emissions_kg(self) -> float:
        """Σ(batches × cycle emissions), §63.1326(g)(4)."""
        return fsum(emission.kg or 0 for emission in self.emitted)

    @property
    def unestimated_batches(self) -> float:
        return fsum(emission.batches for emission in self.emitted if emission.kg is None)

    @property
    def ceiling_kg(self) -> float | None:
        """What the emissions must stay under, by the last determination that says."""
        return next(filter(None, (ceiling_of(stage.determination) for stage in reversed(self.stages))), None)

    @cached_property
    def days_required(self) -> Days:
        """Those on which the rule calls for the limitation. On others it is only tracked."""
        return Days(*(stage.span for stage in self.stages if stage.needs_limitation))

    @cached_property
    def days_due(self) -> Days:
        return self.days_required & Days(*(stage.span for stage in self.stages if stage.is_due))

    @cached_property
    def days_without_a_group(self) -> Days:
        return Days(*(stage.span for stage in self.stages if stage.needs_limitation is None))

    @cached_property
    def days_over_the_limitation(self) -> Days:
        return Days(*self.usage.days_over) & self.days_due

    @cached_property
    def days_over_the_ceiling(self) -> dict[float, Days]:
        """By ceiling. The same mass in a worse mix can break the one that the limitation protects."""
        found: dict[float, Days] = {}
        for stage in self.stages:
            if ceiling_kg := ceiling_of(stage.determination):
                strictly = may_reach(stage.determination)
                days = days_reaching(self.emitted, ceiling_kg, stage.span.end, strictly=strictly)
                if days := days & Days(stage.span) & self.days_due:
                    found[ceiling_kg] = found.get(ceiling_kg, Days()) | days
        return found

    @cached_property
    def days_not_met(self) -> Days:
        return Days.union([self.days_over_the_limitation, *self.days_over_the_ceiling.values()])

    @cached_property
    def unestimated(self) -> Emission | None:
        """The first batches with no estimate, if such batches may have taken the year to its ceiling."""
        first = next((emission for emission in self.emitted if emission.kg is None), None)
        if not (first and self.ceiling_kg):
            return None
        if unbounded := next((emission for emission in self.emitted if emission.most_kg is None), None):
            return unbounded
        most_kg = fsum(emission.most_kg or 0 for emission in self.emitted)
        return first if compare(most_kg, self.ceiling_kg) >= 0 else None

    @property
    def closing_state(self) -> State:
        """That of the last day counted, whatever limitation was passed earlier in the year."""
        if not self.days_required:
            return State.UNDETERMINED if self.days_without_a_group else State.DOES_NOT_APPLY
        if not self.days_due:
            return State.NOT_YET_DUE
        if self.days_due.last in self.days_not_met:
            return State.NOT_MET
        if not self.is_known or self.unestimated:
            return State.UNDETERMINED
        return State.MET if self.has_ended else State.NOT_YET_DUE

    @property
    def state(self) -> State:
        return State.NOT_MET if self.days_not_met else self.closing_state

    @property
    def within_limit(self) -> bool | None:
        """So far. Part of a year's mass can exceed a limitation, but cannot show that it is kept."""
        return (
            None
            if self.usage.within_limit and not (self.is_known and self.has_log)
            else self.usage.within_limit
        )


def limited_during(stages: Sequence[Stage], span: Span) -> list[Stage]:
    """The stages that have a limitation in force, cut to a span."""
    cut = (stage._replace(span=common(stage.span, span)) for stage in stages if stage.limitation)
    return [stage for stage in cut if stage.span.length > 0]
