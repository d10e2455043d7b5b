from datetime import date

import pytest

from compliance.batch_vents.models import Episode
from compliance.control.models import Level, Parameter, Routing
from compliance.emissions import totals
from compliance.emissions.control import Controls
from compliance.emissions.lines import month_of
from compliance.emissions.models import CondenserExit, PartialControl
from compliance.emissions.per_batch import PerBatch
from compliance.emissions.pollutants import HAP, Substance
from compliance.monitoring.models import BypassEvent, PilotOutage
from compliance.plant.models import Chemical, Component, Mixture, Site
from compliance.production.models import Recipe
from tests import plants
from tests.continuous_vents import building as continuous
from tests.control import building
from tests.emissions.ledger import works
from tests.emissions.ledger.works import APRIL, DECEMBER, MARCH
from tests.monitoring import oxidizer
from tests.monitoring.oxidizer import batch, log


def figures(month):
    total = works.total(month)
    return pytest.approx((total.uncontrolled_kg, total.emitted_kg, total.unshown_kg), abs=1e-6)


def test_a_device_earns_its_tested_efficiency_unless_a_lower_one_is_stated(oxidized):
    works.count("2026-03-01", "2026-03-31", 31)
    assert figures(MARCH) == (3100, 31, 0)
    stated = works.state(works.device(), 99.9)
    assert figures(MARCH) == (3100, 31, 0)
    plants.save(stated, percent=90, first_day=date(2026, 3, 22))
    assert figures(MARCH) == (3100, 21 * 1 + 10 * 10, 0)


@pytest.mark.long
def test_an_excursion_earns_no_credit_and_unloaded_readings_admit_nothing(oxidized):
    batch("Hot", "2026-12-01 08:00", run_jobs=False)
    batch("Cold", "2026-12-02 08:00")
    assert figures(DECEMBER) == (200, 200, 198)
    hot, cold = oxidizer.steady("2026-12-01 00:00", 24, 1500), oxidizer.steady("2026-12-02 00:00", 24, 1300)
    oxidizer.load(oxidizer.export(hot, cold))
    assert figures(DECEMBER) == (200, 1 + 100, 0)
    assert "50% of the gas was vented while it was not" in totals.behind(works.point(), DECEMBER)[0].how

    log(PartialControl, works.device(), "2026-12-02 08:00", "2026-12-02 09:00", percent=75, basis="CEMS")
    assert figures(DECEMBER) == (200, 1 + 80 / 4 + 15 + 5, 0)


def test_a_bypass_takes_the_credit_of_the_steps_that_vented_in_it(oxidized):
    batch("Late", "2026-03-31 23:00")
    event = log(BypassEvent, works.device(), "2026-03-31 23:45", "2026-04-01 00:20", kind="diversion")
    bypassed = 80 * 15 / 60 + 15 * 20 / 60
    assert figures(MARCH) == (100, bypassed + (100 - bypassed) / 100, 0)
    by_device = {entry.device_id: entry.emitted_kg for entry in works.ledger(month_of(MARCH)).entries}
    assert by_device == pytest.approx({None: bypassed, event.device_id: (100 - bypassed) / 100})
    plants.save(event, kind="seal_broken")
    assert figures(MARCH) == (100, bypassed + (100 - bypassed) / 100, 0.99 * bypassed)
    plants.retire(event)
    assert figures(MARCH) == (100, 1, 0)


def test_an_excursion_for_lack_of_data_admits_nothing(oxidized):
    batch("Unwatched", "2026-12-02 08:00", run_jobs=False)
    oxidizer.no_data(works.device(), "2026-12-02 00:00", "2026-12-03 00:00")
    assert oxidizer.day("2026-12-02").verdict == "excursion"
    assert figures(DECEMBER) == (100, 100, 99)


def test_a_malfunction_during_a_test_takes_its_credit_from_every_later_month(oxidized):
    batch("Later", "2026-03-10 08:00")
    failure = oxidizer.malfunction(works.device(), f"{building.START} 08:00", f"{building.START} 09:00")
    assert figures(MARCH) == (100, 100, 100)
    plants.retire(failure)
    assert figures(MARCH) == (100, 1, 0)


def test_a_bypass_and_the_estimate_of_its_malfunction_are_not_admitted_twice(oxidized):
    batch("Vented", "2026-03-10 08:00", run_jobs=False)
    log(BypassEvent, works.device(), "2026-03-10 08:00", "2026-03-10 09:00", kind="diversion", run_jobs=False)
    oxidizer.malfunction(works.device(), "2026-03-10 08:00", "2026-03-10 09:00", HAP=79.2)
    assert works.total(MARCH).least_kg == pytest.approx(80 + 0.2)


def test_batches_with_no_times_lose_the_share_of_their_day_or_of_its_recorded_venting(uncontrolled):
    flare = works.permitted("flare", "FL-1", flare_design="steam_assisted")
    works.state(flare, 98, run_jobs=False)
    works.count("2026-04-01", "2026-04-30", 60, run_jobs=False)
    log(PilotOutage, flare, "2026-04-10 06:00", "2026-04-10 12:00")
    assert figures(APRIL) == (6000, 50 + 0.02 * 5950, 0)
    oxidizer.vented(flare, "2026-04-10 08:00", "2026-04-10 11:00")
    assert figures(APRIL) == (6000, 200 + 0.02 * 5800, 0)


def test_a_device_with_no_efficiency_earns_nothing_and_admits_nothing(uncontrolled):
    device = works.permitted("thermal_incinerator", "TO-1", "Charge")
    plants.save(plants.get(Routing), share=75, portion="The first 45 minutes", run_jobs=False)
    works.count("2026-03-01", "2026-03-31", 1)
    assert figures(MARCH) == (100, 100, 60)
    works.state(device, 95)
    assert figures(MARCH) == (100, 3 + 40, 0)
    by_device = {entry.device_id: entry.emitted_kg for entry in works.ledger(month_of(MARCH)).entries}
    assert by_device == pytest.approx({device.pk: 3, None: 40})


def test_an_inorganic_earns_only_what_is_stated_for_it(uncontrolled):
    acid = Chemical(
        name="Acid", formula="HCl", molecular_weight=36.5, role="inorganic_hap", role_basis="Listed"
    )
    plants.save(acid, run_jobs=False)
    first, second = (
        works.permitted(),
        building.device(works.vent().source, "S-1", "absorber", purpose="permit"),
    )
    works.state(first, 98, run_jobs=False)
    works.state(second, 50, run_jobs=False)
    works.state(second, 90, pollutant="acid", run_jobs=False)
    log(BypassEvent, first, "2026-04-10 00:00", "2026-04-11 00:00", kind="diversion", run_jobs=False)
    gas = {Substance.of(building.chemical()): 3000, Substance.of(acid): 100}
    controls, april = Controls(Site.objects.get(), month_of(APRIL)), month_of(APRIL)
    ways = controls.steady([first, second], gas, april)
    assert [mass.emitted_kg for mass in ways[None].masses] == pytest.approx([100, 100 / 30])
    assert [mass.emitted_kg for mass in ways[second].masses] == pytest.approx([0.02 * 2900 / 2, 10 * 29 / 30])
    ways = controls.steady([first], gas, april, hours=360, lost_hours=12)
    assert [ways[way].masses[0].emitted_kg for way in (None, first)] == pytest.approx(
        [200, 100 + 0.02 * 2700]
    )


@pytest.mark.long
def test_a_condenser_leaves_its_gas_saturated_at_the_exit(uncontrolled):
    """log P = 9 − 1500/T in Pa: 10 kPa at 300 K and 1 kPa at 250 K."""
    curve = {"equation": "antoine", "antoine_a": 9, "antoine_b": 1500, "antoine_c": 0}
    solvent = plants.save(
        building.chemical(),
        **curve,
        antoine_units="log10 Pa K",
        property_source="Made up",
        corrects=True,
        confirmation="Made up",
    )
    liquid = plants.save(Mixture(name="Liquid"), {"components": [Component(chemical=solvent, percent=100)]})
    fill = Episode(vent=works.vent(), recipe=plants.get(Recipe), name="Fill", type="vapor_displacement")
    plants.save(fill, mixture=liquid, temperature=300, pressure=101.325, volume=10, corrects=True)
    condenser = works.permitted("condenser", "E-1", "Fill")
    outlet = plants.save(Parameter(device=condenser, name="Exit", measures="exit_temperature", unit="K"))
    plants.save(
        Level(parameter=outlet, basis="assessment", value=1500 / 5.5, effective_on=MARCH, rationale="Design")
    )
    plants.save(CondenserExit(device=condenser, temperature=250, first_day=APRIL, basis="Chiller"))

    nitrogen = (101.325 - 10) * 10 / (8.314 * 300)
    per_batch = PerBatch(Site.objects.get())
    for day, kpa in ((MARCH, 10**0.5), (APRIL, 1)):
        cycle = per_batch.on(plants.get(Recipe), day)
        assert cycle.total(HAP).emitted_kg - 100 == pytest.approx(nitrogen * kpa / (101.325 - kpa) * 100)
        assert cycle.total(HAP).uncontrolled_kg - 100 == pytest.approx(10 * 10 / (8.314 * 300) * 100)
    assert per_batch.on(plants.get(Recipe), MARCH).until == date(2026, 3, 31)


@pytest.mark.long
def test_a_flares_unreviewed_hours_follow_the_group_of_another_vent_on_it(uncontrolled):
    source = works.vent().source
    flare = building.device(source, "FL-1", "flare", flare_design="steam_assisted", run_jobs=False)
    building.route(works.vent(), flare, purpose="permit")
    works.state(flare, 98, run_jobs=False)
    works.count("2026-04-01", "2026-04-30", 10, run_jobs=False)
    continuous.route(vent := continuous.vent(source, continuous.GROUP_2B), flare)

    def unshown_kg():
        return works.ledger(month_of(APRIL)).total(HAP, points=[works.point()]).unshown_kg

    assert unshown_kg() == 0
    continuous.evaluate(vent, continuous.GROUP_1, on=MARCH)
    assert unshown_kg() == pytest.approx(980)
