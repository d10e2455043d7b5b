"""A plant with round numbers. A batch charges for an hour (80 kg), strips (15 kg) and purges (5 kg)."""

from datetime import date

from calculations.years import Span
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.models.episodes import EpisodeChemical
from compliance.control.models import ControlDevice, Level
from compliance.emissions import points
from compliance.emissions.lines import month_of
from compliance.emissions.models import StatedEfficiency
from compliance.emissions.pollutants import HAP
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site
from compliance.production.models import BatchCount, Recipe
from compliance.records.changes import change
from tests import plants
from tests.control import building

MARCH, APRIL, DECEMBER = date(2026, 3, 1), date(2026, 4, 1), date(2026, 12, 1)
EVER = Span(date(2025, 1, 1), date(2026, 12, 31))


def add_vent(source, name="V-1", formula="C8H8"):
    """Its gas is all one solvent."""
    made = building.vent(source, name, formula)
    with change(plants.TESTER, corrects=True) as edits:
        for step in building.EMISSIONS_KG:
            composition = [EpisodeChemical(chemical=building.chemical(formula), percent=100)]
            edits.save(building.episode(made, step), {"composition": composition})
    plants.work()
    return made


def uncontrolled():
    add_vent(building.source())


def oxidized():
    """Every step goes to an oxidizer that was tested at 99%, and must keep 1,400 °F from December 2026."""
    source = building.source(compliance_date=DECEMBER)
    made, device = add_vent(source), building.device(source)
    building.batch_trial(device, made, starts_on=building.START, completed_on=building.START)
    firebox = building.firebox(device, tag="TI-1.PV", run_jobs=False)
    level = Level(parameter=firebox, basis="assessment", value=1400, effective_on=building.START)
    plants.save(level, rationale="The maker's advice", run_jobs=False)
    for hour, name in enumerate(building.EMISSIONS_KG):
        building.route(made, device, name, starts_after=60 * hour)
    plants.work()


def vent():
    return plants.get(BatchVent, "V-1")


def device():
    return plants.get(ControlDevice, "TO-1")


def point(name="V-1"):
    (found,) = points.named(Site.objects.get(), name).points
    return found


def ledger(span=EVER):
    return Ledger(Site.objects.get(), span)


def total(month, pollutant=HAP):
    return ledger(month_of(month)).total(pollutant)


def count(first, last, batches, **values):
    recipe = plants.get(Recipe, "Grade A")
    entry = BatchCount(unit_operation=recipe.unit_operation, recipe=recipe, batches=batches)
    return plants.save(
        entry, first_day=date.fromisoformat(first), last_day=date.fromisoformat(last), **values
    )


def permitted(type="thermal_incinerator", name="TO-1", *steps, **values):
    """A device for the permit only, which the rule does not monitor."""
    made = building.device(vent().source, name, type, purpose="permit", run_jobs=False, **values)
    building.route(vent(), made, *steps)
    return made


def state(device, percent, **values):
    stated = StatedEfficiency(device=device, percent=percent, first_day=building.START, basis="Guarantee")
    return plants.save(stated, **values)
