"""§63.1331: a source's exempt PET process units, and the flares that it uses for equipment leaks."""

from datetime import date

from compliance.continuous_vents import adequacy
from compliance.continuous_vents.models import LeakExemption, LeakFlare
from compliance.continuous_vents.requirements import Requirement
from compliance.control.equipment import Equipment
from compliance.plant.models import Source
from compliance.records.current import current

TITLE, CITATION = "Demonstrate the flare", "§63.1331(a)(13)"


def exemptions(source: Source) -> list[LeakExemption]:
    return current(LeakExemption, process_unit__source=source)


def flares(source: Source) -> list[LeakFlare]:
    return current(LeakFlare, device__source=source)


def report_key(exemption: LeakExemption) -> str:
    return f"leak_exemption:{exemption.pk}"


def demonstration(equipment: Equipment, flare: LeakFlare, day: date) -> Requirement:
    device, source = flare.device, equipment.source
    if test := equipment.test_for(device, day):
        return adequacy.demonstration(TITLE, CITATION, device, test)
    taken_up = flare.first_day if flare.first_day > source.records_start else date.min
    return adequacy.untested(TITLE, CITATION, device, max(source.compliance_date, taken_up), day)
