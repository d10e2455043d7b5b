from datetime import date

import pytest

from compliance.emissions import points
from compliance.records.changes import Rejected
from tests.averaging import building as averaging
from tests.averaging.building import listed
from tests.continuous_vents import building as continuous
from tests.control import building as control
from tests.points import building as vessels
from tests.site_points.building import APRIL, MAY, ledger, liquid, operated, other, save, site, tank, total

approx = pytest.approx
METHANOL_PSIA = 1.887
"""At 20 °C: 13.01 kPa."""


def month_kg(psia, weight, gallons):
    """A fixed roof of 40 by 32 ft, with a paint factor of 1.15, under 36 turnovers a year."""
    breathing = 1.02e-5 * weight * (psia / (14.7 - psia)) ** 0.68 * 40**1.73 * 16**0.51 * 20**0.5 * 1.15
    return 1000 * (breathing / 12 + 1.089e-8 * weight * psia * gallons)


def test_a_tank_loses_by_its_throughput_and_breathes_without_any(works):
    vessels.vessel(works.source)
    operated("T-1", throughput="100000 gal")
    operated("T-1", MAY, throughput="0 gal")
    (gap,) = total("T-1").gaps
    assert "tank-descriptions/add/" in gap.remedy_url
    tank("T-1", liquid(listed("Methanol")))
    assert total("T-1").emitted_kg == approx(month_kg(METHANOL_PSIA, 32.04, 100_000), rel=0.01)
    assert total("T-1", month=MAY).emitted_kg == approx(month_kg(METHANOL_PSIA, 32.04, 0), rel=0.01)


def test_a_vessels_stated_reduction_counts_from_its_evaluation(works):
    vessel = vessels.vessel(works.source)
    tank("T-1", liquid(listed("Methanol")))
    vessels.option(vessel, "balancing", reduction=90, evaluated_on=date(2026, 4, 16))
    operated("T-1", throughput="100000 gal")
    found = total("T-1")
    assert found.emitted_kg == approx(found.uncontrolled_kg * (0.5 + 0.5 * 0.1))


def test_control_with_no_reduction_on_record_admits_nothing(works):
    vessels.option(vessels.vessel(works.source), "internal_roof")
    tank("T-1", liquid(listed("Methanol")))
    operated("T-1", throughput="100000 gal")
    assert total("T-1").emitted_kg == approx(month_kg(METHANOL_PSIA, 32.04, 100_000), rel=0.01)
    assert total("T-1").least_kg == 0


def test_a_pressure_vessel_with_no_emissions_asks_for_nothing(works):
    vessels.vessel(works.source, exclusion="pressure")
    assert total("T-1")[1:3] == (0, ())


def test_only_a_tank_has_a_tank_description(works):
    other()
    with pytest.raises(Rejected, match="FUG-1 is not a storage tank"):
        tank("FUG-1", liquid(listed()))


@pytest.mark.long
def test_a_vessel_in_an_average_is_one_point_with_the_averages_records(works):
    vessels.vessel(works.source)
    member = averaging.point(
        averaging.plan(works.source, run_jobs=False), "storage_vessel", name="t-1", run_jobs=False
    )
    averaging.vessel(member, roof="conforming", run_jobs=False)
    averaging.enter(member, APRIL, throughput="100000 gal")
    assert [point.label for point in points.at(site())] == ["CV-1", "T-1"]
    fixed = month_kg(1.7, 100, 100_000)
    assert total("T-1")[:2] == (approx(fixed), approx(0.05 * fixed))
    (gap,) = total("T-1").gaps
    assert "Describe the tank with all of its liquid." in gap.what
    tank("T-1", liquid(listed("Methanol")))
    assert total("T-1")[1:3] == (approx(0.05 * month_kg(METHANOL_PSIA, 32.04, 100_000), rel=0.01), ())


def test_wastewater_gives_off_table_34s_fraction(works):
    vessels.stream(works.source)
    operated("WW-1", hours=500)
    assert total("WW-1")[1:3] == (approx(20 * 60 * 500 * 2000e-6 * 0.17), ())


def test_treatment_that_earns_no_credit_admits_nothing(works):
    stream = vessels.stream(works.source)
    operated("WW-1", hours=500)
    assert total("WW-1").least_kg == approx(1200 * 0.17)
    vessels.option(stream, "percent", removal=99, demonstrated_on=vessels.SINCE)
    assert (total("WW-1").emitted_kg, total("WW-1").least_kg) == approx((1200 * 0.17, 0))


def test_what_a_stripper_removes_goes_through_its_device(works):
    stream = vessels.stream(works.source)
    vessels.option(stream, "percent", removal=80, demonstrated_on=vessels.SINCE, device=works.boiler)
    operated("WW-1", hours=500)
    by_device = {entry.device_id: entry.emitted_kg for entry in ledger().entries}
    assert by_device == approx({None: 1200 * 0.2 * 0.17, works.boiler.pk: 1200 * 0.8 * 0.02})


def test_a_chemical_with_no_fraction_leaves_the_stream_incomplete(works):
    vessels.stream(
        works.source, compounds={listed("Methanol"): 2000, listed("Ethylene glycol", "107-21-1"): 50}
    )
    operated("WW-1", hours=500)
    found = total("WW-1")
    assert found.emitted_kg == approx(1200 * 0.17)
    assert "no fractions for Ethylene glycol" in found.gaps[0].what


@pytest.mark.long
def test_an_averaged_stream_uses_its_test_and_its_entered_hours(works):
    plan = averaging.plan(works.source, run_jobs=False)
    member = averaging.point(plan, "wastewater", name="WW-2", wastewater="process", run_jobs=False)
    averaging.water(member, treated=20, vapor_percent=95, run_jobs=False)
    averaging.enter(member, APRIL, hours=100)
    load_kg = 100 * 60 * 100 * 200e-6
    assert total("WW-2").emitted_kg == approx(load_kg * (0.1 * 0.8 + 0.9 * 0.05))
    averaging.enter(member, MAY, operation="shut_down")
    assert total("WW-2", month=MAY)[1:3] == (0, ())


@pytest.mark.long
def test_a_vessel_that_leaves_its_average_still_emits(works):
    plan = averaging.plan(works.source, run_jobs=False)
    member = averaging.point(plan, "storage_vessel", name="T-2", last_day=date(2026, 3, 31), run_jobs=False)
    averaging.vessel(member, roof="conforming", run_jobs=False)
    assert total("T-2").gaps[0].what == "Enter its volume throughput for April 2026."
    operated("T-2", throughput="100000 gal")
    assert total("T-2").emitted_kg == approx(0.05 * month_kg(1.7, 100, 100_000))


@pytest.mark.long
def test_averaged_process_sections_count_each_vent_once(works):
    source = control.source("Styrenics", thermoplastic="polystyrene")
    plan = averaging.plan(source, run_jobs=False)
    member = averaging.point(plan, "process_section", name="Recovery", standard="c1", run_jobs=False)
    averaging.sampled(member, 1000, reduction=0, polymer_rate="1000 kg/h", run_jobs=False)
    averaging.enter(member, APRIL, hours=100, production="100000 kg")
    kg = approx(2.494e-6 * 5 * 100 * 1000 * 100)
    assert total("Recovery").emitted_kg == kg
    vent = continuous.vent(source, 1000, "RV-1", section=continuous.section(source, "material_recovery"))
    assert total("Recovery").emitted_kg == 0
    assert "samples Stack, which is no vent's tag, and leaves out RV-1" in total("Recovery").gaps[0].what
    save(vent, name="STACK.", corrects=True)
    assert [total(tag)[1:3] for tag in ("Recovery", "STACK.")] == [(0, ()), (kg, ())]
