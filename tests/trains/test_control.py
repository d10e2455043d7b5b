"""Routing whole vents, and the venting that the log then gives."""

from datetime import date, datetime

import pytest

from calculations.years import Span
from compliance.batch_vents.models import Episode, EpisodeValue
from compliance.control.equipment import Equipment
from compliance.control.models import Routing, Run, VentRouting
from compliance.control.status import Judge
from compliance.emissions.per_batch import PerBatch
from compliance.monitoring.venting import Venting
from compliance.plant.models import Source
from compliance.production.copying import copy_recipe
from compliance.production.models import Product, Recipe
from compliance.records.changes import Rejected, change
from compliance.requirements.model import State
from compliance.tenancy.current import org_url
from tests import pages, plants
from tests.control import building
from tests.control.building import START
from tests.trains.plant import cycles, log, operation, step, vent

pytestmark = pytest.mark.usefixtures("train")
JUNE_1, TODAY = date(2026, 6, 1), date(2026, 12, 31)


@pytest.fixture
def oxidizer(train):
    return building.device(plants.get(Source))


def pipe(name, device, **values):
    routing = VentRouting(device=device, vent=vent(name), purpose="comply", first_day=START)
    return plants.save(routing, run_jobs=False, **values)


def goes_to(name, episode, day=TODAY):
    routed = Equipment(plants.get(Source)).routings_of(vent(name), episode.pk, day)
    return [one.device.name for one in routed]


def vented(device):
    zone = device.place.zone
    return [
        (one.batch, one.name, *(f"{datetime.fromtimestamp(at, zone):%H:%M}" for at in one.span))
        for one in Venting(device, Span(JUNE_1, JUNE_1)).episodes
    ]


def test_a_routing_is_of_one_vent_and_not_of_the_like_vessels(oxidizer):
    plants.save(Routing(device=oxidizer, episode=step("Charge"), first_day=START), run_jobs=False)
    pipe("V-3", oxidizer)
    assert [goes_to(name, step("Charge")) for name in ("V-1", "V-2", "V-3")] == [["TO-1"], [], ["TO-1"]]


def test_the_more_particular_routing_governs(oxidizer):
    second, third = (building.device(oxidizer.source, name) for name in ("TO-2", "TO-3"))
    pipe("V-1", oxidizer)
    pipe("V-1", second, only_for="charge", first_day=date(2026, 3, 1))
    plants.save(Routing(device=third, episode=step("Charge"), first_day=JUNE_1), run_jobs=False)
    days = date(2026, 2, 28), date(2026, 5, 31), JUNE_1
    assert [goes_to("V-1", step("Charge"), day) for day in days] == [["TO-1"], ["TO-2"], ["TO-3"]]


def test_a_vent_goes_to_one_device_at_a_time(oxidizer):
    pipe("V-1", oxidizer)
    with pytest.raises(Rejected, match="already goes to TO-1"):
        pipe("V-1", building.device(oxidizer.source, "TO-2"), first_day=JUNE_1)


@pytest.mark.long
def test_a_like_vessels_vent_meets_its_reduction_only_by_a_test_of_as_large_a_batch(oxidizer, staff):
    plants.save(vent("V-3"), option="control", batches_per_year=1000)
    route = org_url("batchvent-route", pk=vent("V-3").pk)
    assert pages.send(staff, route, device=oxidizer.pk, first_day=START).status_code == 302
    test = building.trial(oxidizer)
    assert list(Episode.objects.filter(Run(test=test).likely("episode"))) == [step("Charge")]
    building.add_run(test, "Charge", inlet=1000, outlet=20, episode=step("Charge"))
    verdict = Judge(plants.get(Source)).verdict(vent("V-3"), TODAY)
    assert {own.state for own in verdict.requirements if own.state.is_open} == {State.UNDETERMINED}
    assert "was of a smaller batch" in verdict.requirements[0].detail
    with pytest.raises(Rejected, match="not a like vessel"):
        plants.save(plants.get(Run), vessel=operation("D-1"))
    plants.save(plants.get(Run), vessel=operation("R-3"))
    verdict = Judge(plants.get(Source)).verdict(vent("V-3"), TODAY)
    assert verdict.reductions[0].percent == pytest.approx(98)
    assert verdict.requirements[0].state is State.MET


@pytest.mark.long
def test_actual_emissions_credit_a_test_in_like_vessels_that_are_no_larger(oxidizer):
    for name in ("V-1", "V-2", "V-3"):
        pipe(name, oxidizer)
    building.add_run(building.trial(oxidizer), "Charge", inlet=1000, outlet=20, episode=step("Charge"))
    batch, emitted = PerBatch(oxidizer.source.site), []
    for name in ("R-1", "R-2", "R-3"):
        (mass,) = batch.on(plants.get(Recipe), TODAY, operation(name)).steps[0].masses
        emitted.append(mass.emitted_kg / mass.uncontrolled_kg)
    assert emitted == pytest.approx([0.02, 0.02, 1])


def test_each_lot_vents_at_its_own_vessel_and_then_downstream(oxidizer):
    longer = EpisodeValue(vessel=operation("R-3"), quantity="duration", value="1 h")
    plants.save(step("Charge"), {"vessel_values": [longer]}, corrects=True, run_jobs=False)
    pipe("V-3", oxidizer)
    pipe("V-D", oxidizer)
    log("L1", "R-1", "2026-06-01 02:00")
    log("L2", "R-3", "2026-06-01 05:00")
    assert vented(oxidizer) == [
        ("L2", "Charge", "05:00", "06:00"),
        ("L1", "Load", "14:00", "14:20"),
        ("L2", "Load", "17:00", "17:20"),
    ]


def test_a_lot_that_the_dryer_logs_too_vents_there_once(oxidizer):
    log("L1", "R-1", "2026-06-01 02:00")
    own = Recipe(unit_operation=operation("D-1"), product=plants.get(Product), name="Drying")
    plants.save(own, hap_charged=40, material_charged=9000, lots="received", corrects=True, run_jobs=False)
    fill = Episode(
        vent=vent("V-D"), recipe=own, name="Fill", type="vapor_displacement", mixture=step("Load").mixture
    )
    plants.save(
        fill, temperature=300, pressure=101.325, volume=12, starts_after=0, duration=20, corrects=True
    )
    pipe("V-D", oxidizer)
    log("L1", "D-1", "2026-06-01 16:00", own)
    assert vented(oxidizer) == [("L1", "Fill", "16:00", "16:20")]


@pytest.mark.long
def test_a_ninth_grade_takes_one_copy_and_one_form(oxidizer, staff):
    pipe("V-3", oxidizer)
    plants.save(Routing(device=oxidizer, episode=step("Load"), first_day=START), run_jobs=False)
    smaller = EpisodeValue(vessel=operation("R-2"), quantity="volume", value="18 m3")
    plants.save(step("Charge"), {"vessel_values": [smaller]})
    with change(plants.TESTER) as edits:
        twin = copy_recipe(edits, plants.get(Recipe), "Grade B")
    assert pages.submit(staff, org_url("recipe-edit", pk=twin.pk), in_production="on").status_code == 302
    plants.work()
    assert [cycles(name)["Grade B"] for name in ("V-1", "V-2", "V-3", "V-T", "V-D")] == [20, 18, 30, 22, 12]
    assert goes_to("V-3", step("Charge", "Grade B")) == goes_to("V-D", step("Load", "Grade B")) == ["TO-1"]
