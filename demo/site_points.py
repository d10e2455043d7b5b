"""Fictional release points and equipment leaks, and each month's operation of the points with no batches."""

import math
import random
from collections.abc import Iterator
from datetime import date

from calculations.days import Days
from calculations.units import MASS
from calculations.years import Span
from compliance.averaging.models import VesselDescription
from compliance.continuous_vents.models import ContinuousVent
from compliance.control.models import ControlDevice
from compliance.emissions import points
from compliance.emissions.lines import Method, last_complete_month, month_of, summed
from compliance.emissions.models import StatedEfficiency
from compliance.emissions.points import Point
from compliance.emissions.site_points import listing, provider
from compliance.emissions.site_points.models import (
    EmissionEstimate,
    EstimatedPollutant,
    OperatingMonth,
    OtherSource,
    TankDescription,
)
from compliance.emissions.site_points.rates import Rates
from compliance.emissions.site_points.setups import Setup
from compliance.emissions.site_points.site_records import SiteRecords
from compliance.emissions.stacks.models import MONITORS_ONLY, DeviceDischarge, PointDischarge, Stack
from compliance.plant.models import Chemical, Component, Mixture, Site, Source
from compliance.points.models import VesselDetermination
from compliance.pvc.models import PvcVent
from compliance.records.changes import Change
from compliance.records.current import current
from demo.author import demo_change, typed

TANK = {"temperature": "68 °F", "atmospheric_pressure": "14.5 psia", "paint": "white_good"}


def install() -> None:
    for site in Site.objects.all():
        with demo_change() as edits:
            if not Stack.everything.filter(site=site).exists():
                first_day = min(source.records_start for source in current(Source, site=site))
                _describe_the_tanks(edits, site)
                _add_leaks(edits, site, first_day)
                _fill_in_the_rest(edits, site)
                _estimate_the_usual_rates(edits, site)
                _add_release_points(edits, site, first_day)
            edits.save_all(list(_months_until_now(site)))


def _describe_the_tanks(edits: Change, site: Site) -> None:
    """Each has the size that its capacity gives a tank as high as it is wide."""
    found: list[VesselDetermination | VesselDescription] = [
        *current(VesselDetermination, point__process_unit__source__site=site, chemical__isnull=False),
        *current(VesselDescription, point__plan__source__site=site, chemical__isnull=False),
    ]
    for vessel in {own.point.name: own for own in found}.values():
        name = f"{vessel.chemical} in storage"
        liquid = Mixture.objects.filter(name=name).first() or edits.save(
            Mixture(name=name), {"components": [Component(chemical=vessel.chemical, percent=100)]}
        )
        assert vessel.capacity
        size = f"{(vessel.capacity * 4 / math.pi) ** (1 / 3):.1f} m"
        tank = TankDescription(site=site, point=vessel.point.name, mixture=liquid)
        edits.save(typed(tank, capacity=vessel.entered("capacity"), diameter=size, height=size, **TANK))


def _add_leaks(edits: Change, site: Site, first_day: date) -> None:
    leaks = OtherSource(site=site, name="FUG-1", type=OtherSource.Type.LEAKS, first_day=first_day)
    edits.save(typed(leaks, description="Valves, pumps and connectors in monomer service"))
    estimate = EmissionEstimate(site=site, point=leaks.name, unit="lb/h", method=Method.SITE_FACTOR)
    monomer = Chemical.objects.filter(role="hap").earliest("pk")
    factors = {"pollutants": [EstimatedPollutant(pollutant=monomer.name, factor=0.14)]}
    edits.save(typed(estimate, reference="Component counts and screening values (fictional)"), factors)


def _fill_in_the_rest(edits: Change, site: Site) -> None:
    """What the rules' records do not give: the methanol column's rate, and the PVC devices' removal."""
    if ContinuousVent.objects.filter(name="CV-401").exists():
        estimate = EmissionEstimate(site=site, point="CV-401", unit="lb/h", method=Method.BALANCE)
        rates = {"pollutants": [EstimatedPollutant(pollutant="Methanol", factor=0.22)]}
        edits.save(
            typed(estimate, reference="Saturation at the condenser's exit temperature (fictional)"), rates
        )
    if TankDescription.objects.filter(point="T-41").exists():
        words = {"way": "outlet", "reference": "Tank software, for its floating roof (fictional)"}
        estimate = EmissionEstimate(site=site, point="T-41", unit="lb/h", method=Method.EPA_FACTOR)
        edits.save(
            typed(estimate, **words), {"pollutants": [EstimatedPollutant(pollutant="Methanol", factor=0.02)]}
        )
    if vents := current(PvcVent):
        _add_acid_gas(edits, site, min(vent.source.records_start for vent in vents))
    for device in current(ControlDevice, pk__in={key for vent in vents for key in vent.device_ids}):
        percent = 99.9 if device.combusts else 99 * any(vent.device == device for vent in vents)
        stated = StatedEfficiency(device=device, first_day=device.first_day, percent=percent)
        edits.save(typed(stated, basis="The maker's guarantee (fictional)"))


def _add_acid_gas(edits: Change, site: Site, first_day: date) -> None:
    acid = Chemical(name="hydrogen chloride", cas="7647-01-0", formula="HCl", molecular_weight=36.46)
    edits.save(typed(acid, role="inorganic_hap", role_basis="Section 112(b) of the Clean Air Act"))
    source = OtherSource(site=site, name="AG-1", type=OtherSource.Type.COMBUSTION, first_day=first_day)
    edits.save(typed(source, description="Acid gas from the oxidizer, after its scrubber"))
    estimate = EmissionEstimate(site=site, point=source.name, unit="lb/h", method=Method.TEST)
    rates = {"pollutants": [EstimatedPollutant(pollutant=acid.name, factor=0.004)]}
    edits.save(typed(estimate, reference="The five-year test (fictional)"), rates)


def _estimate_the_usual_rates(edits: Change, site: Site) -> None:
    """Of the points whose own records give only a worst case."""
    rates = Rates(site)
    found = rates.on(site.today())
    for point in (own for own in rates.points if own.key in found and found[own.key].is_worst_case):
        factors = [
            EstimatedPollutant(
                pollutant=mass.substance.name,
                factor=float(f"{MASS.from_base(mass.uncontrolled_kg, 'lb'):.3g}"),
            )
            for mass in summed((mass for flow in found[point.key].flows for mass in flow.masses), 0.8)
        ]
        estimate = EmissionEstimate(site=site, point=point.label, unit="lb/h", method=Method.TEST)
        edits.save(typed(estimate, reference="Samples at normal rates (fictional)"), {"pollutants": factors})


def _add_release_points(edits: Change, site: Site, first_day: date) -> None:
    """A stack for each device, one for the other vents and tanks, and an area for what is fugitive."""
    devices = [own for own in current(ControlDevice, source__site=site) if own.type not in MONITORS_ONLY]
    for number, device in enumerate(devices, start=1):
        stack = Stack(site=site, name=f"S-{number}", description=f"Outlet of {device}")
        exit_gas = {"temperature": "450 °F" if device.combusts else "70 °F", "velocity": "35 ft/s"}
        edits.save(typed(stack, height=f"{40 + 5 * number} ft", diameter="18 in", **exit_gas))
        edits.save(DeviceDischarge(stack=stack, device=device, first_day=device.first_day))
    header = edits.save(typed(Stack(site=site, name="EP-1", description="Roof vent header"), height="35 ft"))
    area = edits.save(Stack(site=site, name="F-1", type=Stack.Type.FUGITIVE, description="Process area"))
    edits.save_all(
        [
            PointDischarge(
                stack=area if listing.is_fugitive(point) else header, point=point.label, first_day=first_day
            )
            for point in points.at(site)
            if point.steady
        ]
    )


def _months_until_now(site: Site) -> Iterator[OperatingMonth]:
    records, ended = SiteRecords(site), Span(date.min, month_of(last_complete_month(site.today())).end)
    entered = set(OperatingMonth.everything.filter(site=site).values_list("point", "month"))
    for point in (point for point in points.at(site) if point.provider == listing.PROVIDER):
        for usage, setup in provider.periods(records, point, ended):
            asked = (
                [name for name in setup.needs if usage.get(name) is None] if isinstance(setup, Setup) else []
            )
            if asked and (key := (point.label, usage.month.start)) not in entered:
                entered.add(key)
                yield _month(point, usage.month, asked)


def _month(point: Point, month: Span, asked: list[str]) -> OperatingMonth:
    days = len(point.recorded_days & Days(month)) * random.Random(f"{point} {month}").uniform(0.88, 0.99)
    figures = {"hours": round(24 * days), "throughput": f"{round(1800 * days, -2):.0f} gal"}
    record = OperatingMonth(site=point.site, point=point.label, month=month.start)
    return typed(record, **{name: figure for name, figure in figures.items() if name in asked})
