"""Continuous vents by their hours, under each rule."""

from datetime import date

import pytest

from compliance.control.models import ContinuousEmission
from compliance.emissions.pollutants import HAP, VOC
from compliance.emissions.site_points import rates
from compliance.epoxy import models as epoxy
from compliance.monitoring.models import BypassEvent
from compliance.plant.models import Chemical, ProcessUnit, Source, UnitOperation
from compliance.records.changes import Rejected
from tests import plants
from tests.averaging import building as averaging
from tests.continuous_vents import building as continuous
from tests.control import building as control
from tests.monitoring import oxidizer
from tests.pvc import building as pvc
from tests.site_points.building import APRIL, MAY, estimate, ledger, operated, other, save, site, total

approx = pytest.approx
KG_PER_PPMV_HOUR = 2.494e-6 * 5 * 100
RATE = 700 * KG_PER_PPMV_HOUR


def test_a_month_with_no_hours_is_a_gap_that_leads_to_the_form(works, staff):
    operated("CV-1", hours=600)
    assert total("CV-1")[:2] == approx((600 * RATE, 600 * RATE))
    assert not total("CV-1").gaps
    (gap,) = total("CV-1", month=MAY).gaps
    assert gap.what == "Enter its operating hours for May 2026."
    assert "Monthly operation: May 2026" in staff.get(gap.remedy_url).text


def test_no_hours_and_an_idle_month_are_true_zeros(works):
    operated("CV-1", hours=0)
    operated("CV-1", MAY, idle=True)
    assert [(own.emitted_kg, own.gaps) for own in (total("CV-1"), total("CV-1", month=MAY))] == [(0, ())] * 2


def test_a_bypass_earns_no_credit_in_proportion_to_the_hours_run(works):
    continuous.route(works.vent, works.boiler)
    month = operated("CV-1", hours=360)
    assert total("CV-1")[:2] == approx((360 * RATE, 0.02 * 360 * RATE))
    oxidizer.log(
        BypassEvent,
        works.boiler,
        "2026-04-10 08:00",
        "2026-04-10 18:00",
        kind="diversion",
        description="Valve",
    )
    assert total("CV-1").emitted_kg == approx(RATE * (10 + 0.02 * 350))
    save(month, uncontrolled_hours=5)
    assert total("CV-1").emitted_kg == approx(RATE * (15 + 0.02 * 345))


def test_an_evaluations_worst_case_shows_nothing_until_the_usual_rate_is_estimated(works):
    operated("CV-1", hours=600)
    assert (total("CV-1").emitted_kg, total("CV-1").least_kg) == approx((600 * RATE, 0))
    estimate("CV-1", {"Styrene": 0.5})
    assert (total("CV-1").emitted_kg, total("CV-1").least_kg) == approx((300, 300))


@pytest.mark.long
def test_a_recovery_devices_lapse_is_a_gap_until_it_is_estimated(works):
    condenser = control.device(works.source, "X-1", "condenser", purpose="permit")
    continuous.route(works.vent, condenser, use="recovery")
    operated("CV-1", hours=600)
    oxidizer.log(BypassEvent, condenser, "2026-04-10 08:00", "2026-04-10 18:00", kind="diversion")
    (gap,) = total("CV-1").gaps
    assert "X-1 had an excursion or a bypass on April 10, 2026" in gap.what
    oxidizer.malfunction(condenser, "2026-04-10 08:00", "2026-04-10 18:00", HAP=40)
    assert ledger().total(HAP)[1:3] == (approx(600 * RATE + 40), ())


def test_a_new_evaluation_and_a_new_route_each_count_from_their_day(works):
    continuous.evaluate(works.vent, 1400, on=date(2026, 4, 11))
    save(continuous.VentRoute(vent=works.vent, device=works.boiler, first_day=date(2026, 4, 21)))
    operated("CV-1", hours=600)
    assert total("CV-1").emitted_kg == approx(200 * RATE * (1 + 2 + 2 * 0.02))


def test_a_vent_that_stops_in_a_month_has_its_hours_on_its_own_days(works):
    save(works.vent, shut_down_on=date(2026, 4, 10))
    with pytest.raises(Rejected, match="Its 10 days in this month have 240 hours"):
        operated("CV-1", hours=300)
    with pytest.raises(Rejected, match="not in service"):
        operated("CV-1", MAY, hours=1)
    operated("CV-1", hours=200)
    assert total("CV-1").emitted_kg == approx(200 * RATE)
    assert not total("CV-1", month=MAY).gaps


@pytest.mark.long
def test_an_averages_months_are_spread_over_the_calendars(works):
    plan = averaging.plan(
        works.source, year_starts=date(2026, 1, 16), first_day=date(2026, 1, 16), run_jobs=False
    )
    member = averaging.point(plan, "continuous_vent", continuous_vent=works.vent, hours=100, run_jobs=False)
    averaging.enter(member, date(2026, 3, 16), hours=620)
    (gap,) = total("CV-1").gaps
    assert gap.remedy_url.endswith("/months/2026-04-16/")
    averaging.enter(member, date(2026, 4, 16), hours=300)
    found = total("CV-1")
    assert (found.emitted_kg, found.gaps) == (approx(RATE * (620 * 15 / 31 + 300 * 15 / 30)), ())


def test_a_vent_that_was_never_measured_needs_an_estimate(works):
    vent = continuous.vent(works.source, None, "CV-2")
    continuous.route(vent, works.boiler)
    operated("CV-2", hours=100)
    (gap,) = total("CV-2").gaps
    assert "emission-estimates/add/" in gap.remedy_url
    estimate("CV-2", {"Styrene": 2})
    assert total("CV-2")[:3] == (approx(200), approx(4), ())


def test_an_outlet_factor_cannot_say_what_escaped_in_a_bypass(works):
    continuous.route(works.vent, works.boiler)
    estimate("CV-1", {"Styrene": 0.1}, way="outlet")
    month = operated("CV-1", hours=100)
    assert total("CV-1")[1:3] == (approx(10), ())
    save(month, uncontrolled_hours=1)
    assert "before control" in total("CV-1").gaps[0].what


def test_the_hourly_rate_is_after_the_days_control(works):
    save(continuous.VentRoute(vent=works.vent, device=works.boiler, first_day=MAY))
    before, after = (next(iter(rates.Rates(site()).on(day).values())) for day in (APRIL, MAY))
    assert before.until == date(2026, 4, 30)
    assert [own.flows[0].masses[0].emitted_kg for own in (before, after)] == approx([RATE, 0.02 * RATE])
    assert after.flows[0].device == works.boiler


@pytest.mark.long
def test_a_rate_with_no_chemicals_is_hap_whose_voc_is_unknown(works):
    source = control.source("SAN", thermoplastic="SAN", age="new")
    figures = {"hours_per_year": 8000, "rate_kg_per_hour": 0.5, "documentation": "Test"}
    save(ContinuousEmission(source=source, name="CS-1", first_day=control.START, **figures))
    operated("CS-1", hours=100)
    assert total("CS-1")[1:3] == (50, ())
    assert total("CS-1", VOC).at_least


@pytest.mark.long
def test_a_pvc_vent_by_its_flow_and_gas(works):
    source = save(
        Source(site=site(), name="PVC", rule="HHHHHHH", age="existing"),
        compliance_date=APRIL,
        records_start=APRIL,
    )
    reactor = save(UnitOperation(process_unit=save(ProcessUnit(source=source, name="PVCPU")), name="R-1"))
    pvc.steady_vent(
        reactor, pvc.device(source, "TO-1", "thermal_oxidizer", APRIL), "PV-1", control.chemical()
    )
    operated("PV-1", hours=100)
    assert total("PV-1").uncontrolled_kg == approx(2.494e-6 * 2 * 10_000 * 100 * 100)


def resin_source():
    made = Source(
        site=site(), name="Epoxy", rule="W", age="existing", compliance_date=APRIL, records_start=APRIL
    )
    return save(made)


@pytest.mark.long
def test_a_resin_vent_emits_its_tested_outlet_and_its_inlet_without_control(works):
    source = resin_source()
    reactor = save(UnitOperation(process_unit=save(ProcessUnit(source=source, name="Unit")), name="R-2"))
    condenser = control.device(source, "C-1", "condenser")
    vent = epoxy.ResinPoint(source=source, name="RV-1", type="continuous_vent", chlorinated="no")
    save(vent, unit_operation=reactor, device=condenser)
    test = epoxy.StackTest(point=vent, name="Test", type="three_runs", method="18", conditions="Usual")
    save(test, starts_on=APRIL, completed_on=APRIL)
    for name, outlet in (("1", 10), ("2", 20), ("3", 30)):
        sides = {"inlet": 1000, "outlet": outlet}
        parts = {
            "flows": [epoxy.StackFlow(side=side, flow=5) for side in sides],
            "samples": [
                epoxy.StackSample(side=side, chemical=control.chemical(), concentration=ppmv)
                for side, ppmv in sides.items()
            ],
        }
        save(epoxy.StackRun(test=test, name=name, duration=60), parts)
    operated("RV-1", hours=100, uncontrolled_hours=10)
    found = total("RV-1")
    assert found.uncontrolled_kg == approx(KG_PER_PPMV_HOUR * 1000 * 100)
    assert found.least_kg == approx(KG_PER_PPMV_HOUR * (20 * 90 + 1000 * 10))


def test_a_resin_sources_yearly_wastewater_goes_by_days_or_by_hours(works):
    source = resin_source()
    load = epoxy.AnnualLoad(chemical=averaging.listed(), mass=3650, percent_emitted=20)
    save(
        epoxy.ResinPoint(source=source, name="WW-9", type="wastewater", documentation="Forms"),
        {"loads": [load]},
    )
    assert total("WW-9")[1:3] == (approx(60), ())
    plants.save(epoxy.ComplianceBasis(source=source, resin="blr", operating_hours=7300))
    operated("WW-9", hours=500)
    assert total("WW-9").emitted_kg == approx(50)


@pytest.mark.long
def test_burning_a_chlorinated_gas_leaves_the_hap_incomplete_until_its_acid_is_estimated(works):
    continuous.route(continuous.vent(works.source, 700, "CV-2", "C2H4Cl2"), works.boiler)
    operated("CV-2", hours=100)
    assert "makes hydrogen chloride" in total("CV-2").gaps[0].what
    assert not [gap for gap in total("CV-2", VOC).gaps if "chloride" in gap.what]
    acid = Chemical(name="Hydrogen chloride", cas="7647-01-0", formula="HCl", molecular_weight=36.46)
    save(acid, role="inorganic_hap", role_basis="Listed")
    other("B-1 acid", "combustion")
    estimate("B-1 acid", {"Hydrogen chloride": 0.1})
    operated("B-1 acid", hours=100)
    assert not total("CV-2").gaps
