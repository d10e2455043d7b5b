"""Each batch emits 100 kg of one HAP, and each of three vents plans 300 batches a year. V-1 made 120."""

import io
import math
from datetime import date

import pytest
from pypdf import PdfReader

from compliance.permits import change_preview, major_source
from compliance.permits.models import Capacity, OzoneArea
from compliance.plant.models import Chemical
from compliance.records.changes import Rejected
from tests import plants
from tests.batch_vents import vents
from tests.continuous_vents import building as continuous
from tests.control import building
from tests.permits.factories import limit
from tests.permits.plant import site, vent
from tests.site_points import building as site_points

pytestmark = pytest.mark.usefixtures("works")
START_UP = date(2027, 4, 1)


def row(name="HAP"):
    rows = major_source.compared(site(), site().today()).rows
    return next(own for own in rows if own.pollutant.name == name)


def capacity(point, **values):
    return plants.save(Capacity(site=site(), point=point, documentation="Design"), run_jobs=False, **values)


def test_the_potential_is_open_until_capacities_or_limits_hold_it():
    assert (*row().actual, *row().potential) == pytest.approx((12_000, 12_000, 90_000, math.inf))
    capacity("V-1", batches_per_year=400)
    limit("1000 kg", "month", "V-2; V-3")
    assert row().potential == pytest.approx((40_000 + 12_000,) * 2)
    limit(None, "calendar_year", throughput="batches", batches=125)
    assert row("Solvent C8H8").potential == pytest.approx((12_500 + 12_000,) * 2)


def test_a_capacity_below_the_plan_is_not_believed():
    for name in ("V-1", "V-2", "V-3"):
        capacity(name, batches_per_year=10)
    assert row().potential == (90_000, math.inf)


def test_a_steady_point_runs_all_year_unless_its_hours_are_limited():
    limit("1 kg", points="V-1; V-2; V-3")
    site_points.other()
    site_points.estimate("FUG-1", {"HAP": 2})
    assert row().potential == pytest.approx((1 + 2 * 8760,) * 2)
    limit(None, points="FUG-1", throughput="hours", hours=1000)
    assert row().potential == pytest.approx((2001, 2001))


def test_a_site_is_major_at_a_threshold_and_not_only_above_it():
    made = limit("24.99 ton", points="")
    assert (row().is_major, row("Solvent C8H8").is_major) == (False, True)  # It emitted 13.2 tons.
    plants.save(made, limit="25 ton", corrects=site().today())
    assert row().is_major is True


def test_the_threshold_of_voc_waits_for_the_ozone_area():
    plants.save(plants.get(Chemical), stated_voc="yes", voc_basis="Test")
    limit("30 ton", points="", pollutant="VOC")
    assert row("VOC").is_major is None
    area = plants.save(OzoneArea(site=site(), classification="serious"))
    assert (row("VOC").threshold_tons, row("VOC").is_major) == ((50, 50), False)
    plants.save(area, classification="severe")
    assert row("VOC").is_major is True


def test_a_batch_vent_has_its_capacity_in_batches():
    with pytest.raises(Rejected, match="required for a batch vent"):
        capacity("V-1", pollutant="HAP", amount="3 ton")


def test_a_proposed_change_gives_its_tons_its_worst_hour_and_its_headroom():
    limit("15000 kg"), limit("190 lb/hr", "worst_hour"), limit("110 kg", "batch")
    proposed = vents.tried(START_UP, (building.episode(vent(), "Charge"), {"assessed_emissions": "90 kg"}))
    impact, _ = change_preview.with_its_outcome(proposed)
    (hap,) = (own for own in impact.points if own.pollutant == "HAP")
    assert (hap.point, hap.a_year.change, hap.an_hour.change) == (
        "V-1",
        pytest.approx(3000),
        pytest.approx(10),
    )
    assert hap.cells == ["33.1", "36.4", "+3.31", "176", "198", "+22"]
    assert {own.wording: (own.cells[2], own.within) for own in impact.limits} == {
        "15,000 kg, rolling 12 months": ("0 kg left", True),
        "190 lb/hr, worst hour": ("8.42 lb/hr over", False),
        "110 kg per batch": ("0 kg left", True),
    }
    assert [side.least for side in impact.potential[0].potential] == pytest.approx([75_000, 75_000])


@pytest.mark.long
def test_the_page_and_the_pdf_before_and_after_applying(staff):
    limit("14 ton")
    proposed = vents.tried(START_UP, (vent(), {"batches_per_year": 330}), name="More <b>resin</b>")
    over = "2.53 tons over"  # 12,000 kg and 30 more batches are 16.53 tons.
    assert over in staff.get(proposed.get_absolute_url()).text
    pages = PdfReader(
        io.BytesIO(b"".join(staff.get(change_preview.pdf_url(proposed)).streaming_content))
    ).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert len(pages) <= 2
    assert all(words in text for words in ("More <b>resin</b>", "+3.31", over))
    assert over in staff.get(vents.apply(proposed).get_absolute_url()).text


@pytest.mark.long
def test_a_change_at_a_continuous_vent(staff):
    still = continuous.vent(continuous.part_65_source(site=site()), ppmv=1000)
    made = continuous.changed(still, date(2026, 12, 1), ppmv=1500)
    (hap,) = (own for own in change_preview.of(made).points if own.pollutant == "HAP")
    kg_per_h = 2.494e-6 * 500 * continuous.chemical().molecular_weight * 5
    assert (hap.an_hour.change, hap.a_year.change) == pytest.approx((kg_per_h, 8760 * kg_per_h), rel=1e-3)
    assert "management-of-change" in staff.get(made.get_absolute_url()).text
