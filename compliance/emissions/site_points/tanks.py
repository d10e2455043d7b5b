"""Tanks: the losses that §63.150(g)(3) gives at a month's throughput."""

from collections.abc import Iterator

from calculations import catalog, units
from calculations.emissions.vented import MASS_BALANCE
from calculations.epoxy.storage_tanks import KG_PER_MG
from calculations.tanks.factors import refuse_unsupported
from calculations.trace import Figure, Step
from compliance.averaging.models import VesselDescription
from compliance.emissions.lines import Method
from compliance.emissions.pollutants import UNSPECIATED_HAP, Substance
from compliance.emissions.site_points.models import TankDescription
from compliance.emissions.site_points.routes import control_of, described
from compliance.emissions.site_points.setups import Flow, Lacking, Setup, by_substance
from compliance.emissions.site_points.site_records import Occasion
from compliance.emissions.site_points.usage import Usage
from compliance.epoxy.models import ResinPoint
from compliance.plant.tanks import ROOFS, MixtureTank
from compliance.points.models import VesselDetermination, VesselOrStream
from compliance.records.kinds import add_url

BY_THROUGHPUT = ("throughput",)
BY_THE_EQUATIONS = "The tank equations of §63.150(g)(3), at the month's throughput."


def tank(occasion: Occasion) -> Setup:
    record = occasion.record
    if own := occasion.own(TankDescription) or (isinstance(record, ResinPoint) and record):
        return _of_a_mixture(occasion, own)
    vessel = described(occasion)
    if vessel and vessel.method == vessel.Method.EQUATIONS:
        return _of_one_chemical(occasion, vessel)
    if vessel and occasion.averaged:
        return _by_software(occasion, vessel)
    determinations = (
        occasion.records.under(VesselDetermination, record) if isinstance(record, VesselOrStream) else []
    )
    found = occasion.latest(determinations, lambda own: own.first_day)
    if found and found.exclusion == found.Exclusion.PRESSURE:
        return Setup(
            "A pressure vessel with no emissions.", Method.CALCULATION, (), lambda usage: (), [found]
        )
    raise Lacking("Describe the tank and its liquid, or add an emission estimate.", _describe(occasion))


def _describe(occasion: Occasion) -> str:
    return add_url(TankDescription, site=occasion.records.site, point=occasion.point.label)


def _the_rest(occasion: Occasion, vessel: VesselDescription) -> list[Lacking]:
    """An average has only a liquid's HAP. One whose vapor pressure comes from the tank's color is pure."""
    if not vessel.chemical or (vessel.color and vessel.method == vessel.Method.EQUATIONS):
        return []
    cause = f"Its average gives only its {vessel.chemical}. Describe the tank with all of its liquid."
    return [Lacking(cause, _describe(occasion))]


def _a_year(usage: Usage) -> float:
    """The throughput at its yearly rate, in m³."""
    return usage.need("throughput") * 12 / usage.months


def _of_a_mixture(occasion: Occasion, own: MixtureTank) -> Setup:
    control, mixture, capacity = (
        control_of(occasion, floats=ROOFS[own.type] != "fixed"),
        own.mixture,
        own.capacity,
    )
    assert mixture
    assert capacity
    chemicals = [component.chemical for component in mixture.components.all()]

    def flows(usage: Usage) -> Iterator[Flow]:
        result = catalog.run(
            "emissions.tank", own.tank_inputs(_a_year(usage) / capacity) | {"months": usage.months}
        )
        refuse_unsupported(result.findings)
        yield Flow(by_substance(result.outputs["chemicals"], chemicals), result.trace, control)

    return Setup(BY_THE_EQUATIONS, Method.CALCULATION, BY_THROUGHPUT, flows, [own, mixture])


def _substance(vessel: VesselDescription) -> Substance:
    return Substance.of(vessel.chemical) if vessel.chemical else UNSPECIATED_HAP


def _of_one_chemical(occasion: Occasion, vessel: VesselDescription) -> Setup:
    control = control_of(occasion, floats=vessel.floats_freely)

    def flows(usage: Usage) -> Iterator[Flow | Lacking]:
        gallons = units.VOLUME.from_base(_a_year(usage), "gal")
        if vessel.floats_freely:
            result = catalog.run("tanks.floating_roof", vessel.floating_roof(gallons))
        else:
            result = catalog.run("tanks.fixed_roof", vessel.fixed_roof(gallons))
        refuse_unsupported(result.findings)
        month = result.trace[-1].result
        kg = Figure("E", KG_PER_MG * float(month.value) * usage.months, "kg")
        formula = f"E = 1,000 × {month.name} × Months"
        step = Step("Losses of the tank", MASS_BALANCE, formula, [month, Figure("Months", usage.months)], kg)
        yield Flow({_substance(vessel): step.value}, [*result.trace, step], control)
        yield from _the_rest(occasion, vessel)

    return Setup(BY_THE_EQUATIONS, Method.CALCULATION, BY_THROUGHPUT, flows, [vessel])


def _by_software(occasion: Occasion, vessel: VesselDescription) -> Setup:
    control = control_of(occasion, floats=vessel.floats_freely)
    figure = "actual" if vessel.floats_freely else "uncontrolled"

    def flows(usage: Usage) -> Iterator[Flow | Lacking]:
        kg = Figure("E", usage.need(figure), "kg")
        step = Step(
            "Losses of the tank", "§63.150(g)(3)(i)(C)", "As entered", [], kg, note=vessel.documentation
        )
        yield Flow({_substance(vessel): step.value}, [step], control)
        yield from _the_rest(occasion, vessel)

    return Setup("Tank software, as entered in its average.", Method.CALCULATION, [figure], flows, [vessel])
