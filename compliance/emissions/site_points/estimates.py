"""Points whose emissions the user estimates: by factors, or as each month's amounts."""

from collections.abc import Iterator, Mapping
from math import fsum

from django.utils.text import get_text_list

from calculations import catalog
from calculations.emissions.factors import UNITS
from calculations.figures import compare
from calculations.inputs import Refusal
from calculations.jjj.averaging.periods import month_name
from calculations.trace import Figure, Step
from compliance.emissions.estimates import speciated
from compliance.emissions.lines import Method
from compliance.emissions.pollutants import HAP, VOC, Pollutant
from compliance.emissions.site_points.models import EmissionEstimate, MonthlyAmount
from compliance.emissions.site_points.routes import control_of
from compliance.emissions.site_points.setups import Flow, Kilograms, Lacking, Setup
from compliance.emissions.site_points.site_records import Occasion
from compliance.emissions.site_points.usage import Usage, month_url
from compliance.plant.models import Chemical

FIGURES = {"hours": "hours", "mass": "mass_throughput", "volume": "throughput"}
"""A month's figure for each measure of activity."""


def by_substance(amounts: Mapping[Pollutant, float]) -> Kilograms:
    """HAP and VOC are totals: what the chemicals listed leave of each is not speciated."""
    for group in (group for group in (HAP, VOC) if group in amounts):
        listed = fsum(
            amount for own, amount in amounts.items() if own.substance and group.counts(own.substance)
        )
        if compare(listed, amounts[group]) > 0:
            raise Refusal(f"The chemicals that are {group} add up to more than the total of {group}.")
    masses = speciated((pollutant, amount, amount) for pollutant, amount in amounts.items())
    return {mass.substance: mass.emitted_kg for mass in masses}


def _pollutant(occasion: Occasion, name: str) -> Pollutant:
    """As it counts on the day."""
    pollutant = Pollutant.named(name)
    key = pollutant.chemical_id
    return Pollutant.of(occasion.day(occasion.records.shelf.get(Chemical, key))) if key else pollutant


def estimated(occasion: Occasion, estimate: EmissionEstimate) -> Setup:
    if estimate.way == estimate.Way.AMOUNTS:
        return _by_amounts(occasion, estimate)
    factors = by_substance(
        {_pollutant(occasion, line.pollutant): line.factor or 0 for line in estimate.pollutants.all()}
    )
    figure, control = FIGURES[UNITS[estimate.unit].measure], control_of(occasion)
    is_at_outlet = estimate.way == estimate.Way.OUTLET

    def flows(usage: Usage) -> Iterator[Flow]:
        listed = [{"name": substance.name, "factor": factor} for substance, factor in factors.items()]
        inputs = {"unit": estimate.unit, "factors": listed, "activity": usage.need(figure)}
        if listed:
            result = catalog.run("emissions.factors", inputs | {"reference": estimate.reference})
            masses = {
                own: found["kg"] for own, found in zip(factors, result.outputs["chemicals"], strict=True)
            }
            yield (
                Flow(None, result.trace, control, masses)
                if is_at_outlet
                else Flow(masses, result.trace, control)
            )

    method = Method(estimate.method)
    if is_at_outlet and method == Method.TEST:
        method = Method.OUTLET_TEST
    return Setup(f"Factors in {estimate.unit}.", method, [figure], flows, [estimate])


def _by_amounts(occasion: Occasion, estimate: EmissionEstimate) -> Setup:
    listed, control = [line.pollutant for line in estimate.pollutants.all()], control_of(occasion)
    entered = occasion.records.naming(MonthlyAmount, occasion.point)
    pollutants = {name: _pollutant(occasion, name) for name in {amount.pollutant for amount in entered}}

    def flows(usage: Usage) -> Iterator[Flow | Lacking]:
        amounts = {amount.pollutant: amount.emitted for amount in usage.amounts}
        usage.used += usage.amounts
        if lacking := [name for name in listed if name not in amounts]:
            cause = f"Enter the {get_text_list(lacking, 'and')} that it emitted in {month_name(usage.month)}."
            yield Lacking(cause, month_url(usage.point.site, usage.month))
        part = [Figure("Share of the month", usage.share)] if usage.share < 1 else []
        steps = [
            Step(name, "As entered", "", part, Figure("E", kg * usage.share, "kg"), note=estimate.reference)
            for name, kg in amounts.items()
        ]
        if steps:
            masses = by_substance({pollutants[step.title]: step.value for step in steps})
            yield Flow(masses, steps, control, is_final=True)

    return Setup("Amounts entered for the month.", Method(estimate.method), (), flows, [estimate], listed)
