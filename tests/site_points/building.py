"""Release points, other sources and their months, in round numbers."""

from datetime import date

from compliance.emissions import points
from compliance.emissions.lines import month_of
from compliance.emissions.pollutants import HAP
from compliance.emissions.site_points.models import (
    EmissionEstimate,
    EstimatedPollutant,
    MonthlyAmount,
    OperatingMonth,
    OtherSource,
    TankDescription,
)
from compliance.emissions.stacks.models import DeviceDischarge, PointDischarge, Stack
from compliance.emissions.totals import Ledger
from compliance.plant.models import Component, Mixture, Site
from tests import plants

SINCE, APRIL, MAY = date(2020, 1, 1), date(2026, 4, 1), date(2026, 5, 1)
LB = 0.45359237
TANK = {
    "temperature": "20 °C",
    "atmospheric_pressure": "14.7 psia",
    "diameter": "40 ft",
    "height": "32 ft",
    "capacity": "300000 gal",
    "paint_factor": 1.15,
}


def save(record, parts=None, **values):
    return plants.save(record, parts, run_jobs=False, **values)


def site():
    return Site.objects.get()


def other(name="FUG-1", kind="leaks", at=None, **values):
    return save(OtherSource(site=at or site(), name=name, type=kind, first_day=SINCE), **values)


def estimate(point, factors, unit="kg/h", at=None, **values):
    """`factors` has each pollutant's, or None for one that is entered by the month."""
    made = EmissionEstimate(
        site=at or site(), point=point, unit=unit, method="site_factor", reference="A study"
    )
    lines = [EstimatedPollutant(pollutant=name, factor=factor) for name, factor in factors.items()]
    return save(made, {"pollutants": lines}, **values)


def by_amounts(point, *pollutants, **values):
    return estimate(point, dict.fromkeys(pollutants), unit="", way="amounts", **values)


def operated(point, month=APRIL, at=None, **values):
    return save(OperatingMonth(site=at or site(), point=point, month=month), **values)


def emitted(point, pollutant, mass, month=APRIL, at=None):
    return save(MonthlyAmount(site=at or site(), point=point, month=month, pollutant=pollutant), emitted=mass)


def liquid(chemical):
    return save(Mixture(name=f"Neat {chemical}"), {"components": [Component(chemical=chemical, percent=100)]})


def tank(point, mixture, parts=None, at=None, **values):
    return save(TankDescription(site=at or site(), point=point, mixture=mixture), parts, **TANK | values)


def stack(name="S-1", at=None, **values):
    return save(Stack(site=at or site(), name=name), **values)


def discharge(stack, gas, **values):
    """Of a point, by its tag, or of a device."""
    made = PointDischarge(point=gas) if isinstance(gas, str) else DeviceDischarge(device=gas)
    return save(made, stack=stack, **{"first_day": SINCE} | values)


def ledger(month=APRIL):
    plants.work()
    return Ledger(site(), month_of(month))


def total(point, pollutant=HAP, month=APRIL):
    return ledger(month).total(pollutant, points=points.named(site(), point).points)
