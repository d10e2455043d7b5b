"""One record of each kind that the ledger keeps, for the tests that walk over all kinds."""

from datetime import date

from compliance.control.models import ControlDevice
from compliance.emissions import models
from compliance.monitoring.models import PressureRelease
from compliance.plant.models import Chemical
from tests import plants
from tests.control import building
from tests.monitoring.oxidizer import at


def furnish(tag, source):
    site, oxidizer = source.site, plants.get(ControlDevice, f"{tag} oxidizer")
    condenser = building.device(source, f"{tag} condenser", "condenser", purpose="permit")
    stated = {"first_day": building.START, "basis": tag, "run_jobs": False}
    plants.save(models.StatedEfficiency(device=oxidizer, percent=95), **stated)
    plants.save(models.CondenserExit(device=condenser), temperature="40 °F", **stated)
    hour = {"started": at("2026-12-01 08:00"), "ended": at("2026-12-01 09:00")}
    plants.save(models.PartialControl(device=oxidizer, percent=50, basis=tag, **hour), run_jobs=False)
    opening = models.OpeningBalance(site=site, point=f"{tag} vent", month=date(2025, 10, 1), reference=tag)
    plants.save(opening, pollutant=f"{tag} monomer", emitted="10 lb", run_jobs=False)
    release, monomer = plants.get(PressureRelease, source=source), plants.get(Chemical, f"{tag} monomer")
    plants.save(models.ReleasedChemical(release=release, chemical=monomer, mass=1))
    plants.save(models.ClosedMonth(site=site, month=date(2026, 11, 1), note=tag), run_jobs=False)
