"""One record of each kind that release points, other sources and the inventory have."""

from datetime import date

from compliance.control.models import ControlDevice
from compliance.emissions.inventory.models import FacilityCodes, PointCodes
from compliance.emissions.site_points.models import TankFitting
from compliance.emissions.stacks.models import MONITORS_ONLY
from compliance.plant.models import Mixture
from tests.site_points import building

NOVEMBER = date(2026, 11, 1)
ROOF = {
    "type": "external_roof",
    "liquid_density": 7.6,
    "shell_condition": "dense_rust",
    "rim_seal": "liquid_secondary",
}


def furnish(tag, site):
    leaks, tank = (
        building.other(f"{tag} {name}", kind, site).name
        for name, kind in (("leaks", "leaks"), ("day tank", "tank"))
    )
    building.by_amounts(leaks, f"{tag} monomer", at=site)
    building.emitted(leaks, f"{tag} monomer", "12 lb", NOVEMBER, site)
    fittings = {"fittings": [TankFitting(construction="unslotted_pole_gasketed")]}
    building.tank(tank, Mixture.objects.get(name=f"{tag} feed"), fittings, site, **ROOF)
    building.operated(tank, NOVEMBER, site, throughput="9000 gal")
    stack = building.stack(f"{tag} stack", site, height="40 ft", diameter="2 ft", velocity="30 ft/s")
    building.discharge(stack, tank)
    building.discharge(
        stack, ControlDevice.objects.filter(source__site=site).exclude(type__in=MONITORS_ONLY).earliest("pk")
    )
    building.save(FacilityCodes(site=site, agency_id=tag))
    building.save(PointCodes(site=site, point=leaks, unit_id=tag))
