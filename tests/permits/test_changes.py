"""A process change's figures for each kind of point, against separate calculations."""

from datetime import date

import pytest

from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.emissions.models import StatedEfficiency
from compliance.epoxy.models import DeMinimisChange, RecipeOutput, ResinEpisode, ResinPoint
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.permits import change_preview
from compliance.plant.models import Site
from compliance.production.models import Recipe
from compliance.pvc.models import OperatingChange, PvcEpisode, PvcVent
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from demo import epoxy
from tests import plants
from tests.averaging.building import listed
from tests.batch_vents import vents
from tests.control import building
from tests.permits.factories import limit
from tests.permits.plant import vent
from tests.points import building as vessels
from tests.pvc import building as pvc
from tests.site_points import building as site_points
from tests.site_points.test_tanks_and_wastewater import METHANOL_PSIA, month_kg

approx = pytest.approx
START_UP = date(2026, 12, 10)
MONTHS = list(Span(date(2025, 12, 1), date(2026, 11, 30)).months())


def hap_at(impact, point):
    (row,) = (row for row in impact.points if (row.point, row.pollutant) == (point, "HAP"))
    return row


def impact_of_a_change_at_v_1():
    proposed = vents.tried(START_UP, (vent(), {"batches_per_year": 301}))
    return change_preview.with_its_outcome(proposed)[0]


def test_the_api_gives_a_proposed_change(works, staff):
    made = limit("14000 kg")
    proposed = vents.tried(START_UP, (vent(), {"batches_per_year": 330}))
    found = staff.get(org_url("api-processchange-emissions", pk=proposed.pk)).json()
    assert (found["first_day"], found["last_day"]) == ("2025-12-01", "2026-11-30")
    assert found["points"][0]["kg_per_year"] == {
        "before": {"least": 30_000, "most": 30_000},
        "after": {"least": 33_000, "most": 33_000},
        "change": 3000,
    }
    assert found["potential_to_emit"][0]["kg_per_year"]["after"] == {"least": approx(74_000), "most": None}
    (row,) = found["limits"]
    assert [row[key] for key in ("id", "unit", "headroom", "within")] == [made.pk, "kg", approx(-1000), False]
    assert vent().batches_per_year == 300


def test_a_lower_plan_is_not_sure_to_save_batches_that_were_never_made(works):
    limit("11000 kg")  # V-1 made 120 batches of 100 kg, and may do so again under a plan of 200.
    proposed = vents.tried(START_UP, (vent(), {"batches_per_year": 200}))
    (row,) = change_preview.with_its_outcome(proposed)[0].limits
    assert (row.shift.after.most, row.within) == (approx(12_000), None)


@pytest.mark.long
def test_the_headroom_counts_a_tank_and_a_point_that_runs_part_time(works):
    vessels.vessel(vent().source)
    tank = site_points.tank("T-1", site_points.liquid(listed("Methanol", "67-56-1")))
    site_points.other()
    estimate = site_points.estimate("FUG-1", {"HAP": 2})
    for month in MONTHS:
        site_points.operated("T-1", month, throughput="100000 gal")
        site_points.operated("FUG-1", month, hours=100)
    plants.save(tank, on=START_UP, paint_factor=1.38, run_jobs=False)
    doubled = [site_points.EstimatedPollutant(pollutant="HAP", factor=4)]
    plants.save(estimate, {"pollutants": doubled}, on=START_UP)
    limit("50 ton", points="")
    impact = impact_of_a_change_at_v_1()
    before, breathing = (12 * month_kg(METHANOL_PSIA, 32.04, gallons) for gallons in (100_000, 0))
    assert [side.most for side in hap_at(impact, "T-1").a_year] == approx(
        [before, before + 0.2 * breathing], rel=0.01
    )
    assert hap_at(impact, "FUG-1").a_year.change == approx(2 * 1200)
    assert impact.limits[0].shift.change - 100 - 2400 == approx(0.2 * breathing, rel=0.01)


@pytest.mark.long
def test_a_change_under_subpart_w(org):
    with change(plants.TESTER) as edits:
        Loader(files.at(epoxy.FOLDER)).load(edits)
    plants.save(
        plants.get(ResinEpisode, "Charge epichlorohydrin", recipe__name="WS-12"),
        on=START_UP,
        volume="1400 gal",
        run_jobs=False,
    )
    point = plants.get(ResinPoint, "V-310")
    made = DeMinimisChange(point=point, made_on=START_UP, description="A larger charge")
    fraction = (8 / 92.52) / (8 / 92.52 + 24 / 3000 + 68 / 18.015)
    kpa = fraction * 10 ** (8.229 - 2086.8 / (25 + 273.16)) * 101.325 / 760
    per_batch = 0.15 * 700 * 0.003785412 * kpa * 92.52 / (8.314 * 298.15)
    a_year = hap_at(change_preview.of(made), "V-310").a_year
    assert a_year.change == approx(292 * per_batch, rel=1e-3)

    made.made_on = date(2026, 12, 15)
    for output in RecipeOutput.objects.all():
        plants.save(output, on=made.made_on, batches_per_year=1.5 * output.batches_per_year, run_jobs=False)
    assert hap_at(change_preview.of(made), "V-310").a_year.change == approx(0.5 * a_year.after.most)


@pytest.mark.long
def test_a_change_at_a_pvc_plant(org, staff):
    source = pvc.source(plants.save(Site(name="Works", time_zone="America/Chicago")))
    stated = StatedEfficiency(device=plants.get(ControlDevice), percent=99, basis="Guarantee")
    pvc.save(stated, first_day=building.START)
    recipe = plants.get(Recipe)
    for day in (20, 21, 22):
        pvc.batch(recipe, f"B-{day}", f"06-{day}T08:00")
    plants.save(plants.get(PvcEpisode, "Charge"), on=START_UP, assessed_emissions="10 kg", run_jobs=False)
    limit("0.12 kg/h", "worst_hour"), limit("0.3 kg", "batch")
    made = OperatingChange(source=source, name="Larger", type="process", starts_on=START_UP)
    pvc.save(made, description="A larger charge", verification="The profile holds.")
    impact = change_preview.of(made)
    row = hap_at(impact, "V-1")
    assert [side.most for side in row.a_year] == approx([3 * 0.26, 3 * 0.30])
    # The charge's 15 minutes, and at most 45 of stripping at 5 kg/h.
    assert [side.most for side in row.an_hour] == approx([0.01 * (6 + 3.75), 0.01 * (10 + 3.75)])
    assert {row.limit.basis: row.within for row in impact.limits} == {"worst_hour": None, "batch": True}
    assert [side.least for side in impact.potential[0].potential] == approx([3 * 0.26, 3 * 0.30])

    new = plants.save(
        Recipe(unit_operation=recipe.unit_operation, product=recipe.product, name="K-70"), on=START_UP
    )
    pvc.episode(plants.get(PvcVent), new, "Strip", 50, "0 h", "4 h")
    found = staff.get(org_url("api-operatingchange-emissions", pk=made.pk)).json()
    assert found["points"][0]["kg_per_year"]["after"] == {"least": approx(0.9), "most": None}
