"""Other sources, by factors and by monthly amounts."""

from datetime import date

import pytest

from compliance.emissions.inventory.models import PointCodes
from compliance.emissions.pollutants import VOC, Pollutant
from compliance.imports import exporting, importing
from compliance.imports.answers import Answers
from compliance.imports.reading import files
from compliance.monitoring.models import BypassEvent
from compliance.records.changes import Rejected
from compliance.tenancy.current import tenant
from tests.control import building as control
from tests.monitoring import oxidizer
from tests.plants import TESTER, organization
from tests.site_points.building import (
    LB,
    MAY,
    by_amounts,
    discharge,
    emitted,
    estimate,
    ledger,
    operated,
    other,
    save,
    site,
    stack,
    total,
)

approx = pytest.approx


def test_a_factor_times_throughput_less_a_stated_efficiency(works):
    other("L-1", "loading", efficiency=75, efficiency_basis="Hood study")
    assert total("L-1").gaps[0].what == "Say how its emissions are estimated."
    estimate("L-1", {"Styrene": 0.5}, "lb/ton")
    operated("L-1", hours=10)
    assert total("L-1").gaps[0].what == "Enter its mass throughput for April 2026."
    operated("L-1", MAY, mass_throughput="400000 lb")
    assert total("L-1", month=MAY)[:3] == (approx(100 * LB), approx(25 * LB), ())


def test_totals_of_hap_and_voc_include_the_chemicals_listed(works):
    other()
    estimate("FUG-1", {"VOC": 10, "HAP": 4, "Styrene": 3})
    operated("FUG-1", hours=100)
    assert total("FUG-1")[1:3] == (approx(400), ())
    assert total("FUG-1", VOC)[1:3] == (approx(1000), ())
    assert total("FUG-1", Pollutant.named("Styrene")).emitted_kg == approx(300)


def test_voc_alone_does_not_say_that_there_is_no_hap(works):
    other()
    estimate("FUG-1", {"VOC": 10})
    operated("FUG-1", hours=100)
    assert total("FUG-1").at_least


def test_a_new_factor_counts_from_its_day(works):
    other()
    made = estimate("FUG-1", {"Styrene": 1})
    line = type(made.pollutants.get())(pollutant="Styrene", factor=4)
    save(made, {"pollutants": [line]}, on=date(2026, 4, 21), corrects=False)
    operated("FUG-1", hours=300)
    assert total("FUG-1").emitted_kg == approx(200 * 1 + 100 * 4)


def test_each_listed_pollutant_needs_its_amount_and_gets_no_control_on_top(works):
    other(device=works.boiler)
    by_amounts("FUG-1", "Styrene", "Methanol")
    emitted("FUG-1", "100-42-5", "10 kg")
    found = total("FUG-1")
    assert (found.emitted_kg, found.gaps[0].what) == (10, "Enter the Methanol that it emitted in April 2026.")
    emitted("FUG-1", "methanol", "0 kg")
    assert total("FUG-1")[1:3] == (10, ())


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: estimate("FUG-1", {"VOC": 1, "Styrene": 2}), "add up to more than the total of VOC"),
        (lambda: estimate("FUG-1", {"Styrene": 1, "100-42-5": 2}), "Styrene is listed twice"),
        (lambda: estimate("FUG-1", {}), "List the pollutants"),
        (lambda: estimate("FUG-1", {"Styrene": None}), "Give its factor"),
        (lambda: operated("FUG-2", hours=1), "has no emission point"),
        (lambda: operated("FUG-1", date(2026, 12, 1), hours=1), "runs until December 31"),
        (lambda: operated("FUG-1", hours=1, idle=True), "An idle point has no hours"),
        (lambda: operated("FUG-1", hours=1, uncontrolled_hours=2), "more than the point operated"),
    ],
)
def test_what_cannot_count_is_refused(works, make, cause):
    other()
    with pytest.raises(Rejected, match=cause):
        make()


@pytest.mark.long
def test_a_batch_vent_takes_no_estimate(works):
    control.vent(works.source)
    with pytest.raises(Rejected, match="come from the batch log"):
        estimate("V-1", {"Styrene": 1})


def test_what_is_not_captured_gets_no_control(works):
    other(device=works.boiler, capture=80, efficiency_basis="Hood study")
    estimate("FUG-1", {"Styrene": 1})
    operated("FUG-1", hours=100)
    assert {entry.device_id: entry.emitted_kg for entry in ledger().entries} == approx(
        {None: 20, works.boiler.pk: 1.6}
    )


def test_a_bypass_reaches_a_source_that_belongs_to_no_affected_source(works):
    other(device=works.boiler)
    estimate("FUG-1", {"Styrene": 1})
    operated("FUG-1", hours=100)
    assert total("FUG-1").emitted_kg == approx(2)
    oxidizer.log(
        BypassEvent,
        works.boiler,
        "2026-04-10 08:00",
        "2026-04-10 18:00",
        kind="diversion",
        description="Valve",
    )
    assert total("FUG-1").emitted_kg == approx(10 + 0.02 * 90)


def test_an_undated_edit_leaves_the_months_on_record_alone(works):
    other()
    made = estimate("FUG-1", {"Styrene": 1})
    operated("FUG-1", hours=100)
    save(made, {"pollutants": [type(made.pollutants.get())(pollutant="Styrene", factor=4)]})
    assert total("FUG-1").emitted_kg == approx(100)


def test_a_points_records_stay_its_own_when_it_is_renamed_or_gets_a_namesake(works):
    operated("CV-1", hours=100)
    before = total("CV-1").emitted_kg
    save(works.vent, name="CV-9")
    other("CV-9", "vent")
    assert total("CV-9 (Resins line)")[1:3] == (before, ())


@pytest.mark.long
def test_tables_of_months_load_and_load_again(works):
    tables = {
        "other_sources": "Site,Name,Kind of source,First day\nWorks,FUG-1,Equipment leaks,2020-01-01",
        "emission_estimates": "Site,Emission point,Estimated by,Basis,Reference\n"
        "Works,FUG-1,amounts,Site emission factor,LDAR",
        "estimated_pollutants": "Site,Emission point,Pollutant\nWorks,FUG-1,styrene",
        "monthly_amounts": "Point,Month,Pollutant,Emitted (kg)\nfug-1,April 2026,100-42-5,12",
        "operating_months": "Point,Month,Hours\ncv-1,2026-04-30,100",
    }
    for _ in range(2):
        importing.load(
            TESTER,
            files.bundle(
                "months", [files.File(f"{name}.csv", text.encode()) for name, text in tables.items()]
            ),
            Answers(),
        )
    assert total("FUG-1")[1:3] == (12, ())
    assert not total("CV-1").gaps


@pytest.mark.long
def test_an_export_gives_another_organization_the_same_emissions(works):
    other()
    estimate("FUG-1", {"VOC": 3, "HAP": 2, "Styrene": 1})
    operated("FUG-1", hours=100)
    discharge(stack(), "FUG-1")
    save(PointCodes(site=site(), point="FUG-1", unit_id="EU-1"))
    export = exporting.of_organization(TESTER)
    with tenant(organization("copy")):
        importing.load(TESTER, files.File(export.name, export.content), Answers())
        assert total("FUG-1")[1:3] == (approx(200), ())
