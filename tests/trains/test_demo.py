"""The demo's expandable polystyrene plant."""

from datetime import date

import pytest
from django.test import Client

from calculations.years import Span
from compliance.batch_vents.models import Determination, Episode
from compliance.emissions.per_batch import PerBatch
from compliance.emissions.pollutants import VOC
from compliance.emissions.totals import Ledger
from compliance.plant.models import Source
from compliance.production.models import Batch, Recipe
from compliance.requirements.assessing import assess
from compliance.tenancy.current import org_url, tenant
from demo import plants as demo
from tests import pages, plants

YEAR = Span(date(2025, 12, 1), date(2026, 11, 30))
KG_PER_TON = 2000 * 0.45359237


def still_open(source):
    return [str(one) for one in assess(source, YEAR) if one.state.is_open]


@pytest.mark.slow
def test_eight_recipes_and_one_log_give_the_pentane_and_a_ninth_grade_takes_a_copy_and_a_form(
    installation, monkeypatch
):
    monkeypatch.setattr(demo.tick, "send", lambda sender: None)  # It would draft every report.
    with tenant(demo.install("polystyrene")):
        source, staff = plants.get(Source), Client()
        assert Recipe.objects.count() == 8
        assert set(Batch.objects.values_list("unit_operation__name", flat=True)) == {"R-1", "R-2", "R-3"}
        assert not Episode.objects.filter(type="engineering_assessment").exists()
        assert not still_open(source)
        found = {finding.key for result in Determination.objects.all() for finding in result.found}
        assert found == {"not_a_batch_process_vent"}
        totals = {own.name: total for own, total in Ledger(source.site, YEAR).by_chemical(YEAR, None).items()}
        assert not totals["pentane"].gaps
        assert (
            10
            < totals["pentane"].emitted_kg / KG_PER_TON
            < totals["pentane"].uncontrolled_kg / KG_PER_TON
            < 100
        )

        staff.force_login(plants.member("staff").user)
        assert "undetermined for" not in pages.text(staff.get(org_url("dashboard")))
        first = plants.get(Recipe, "Shape 50")
        pages.send(staff, org_url("recipe-copy", pk=first.pk), name="Shape 55", keep_approvals="on")
        ninth = plants.get(Recipe, "Shape 55")
        assert pages.submit(staff, org_url("recipe-edit", pk=ninth.pk), in_production="on").status_code == 302
        plants.work()
        batch, today = PerBatch(source.site), source.place.today()
        vessels = batch.vessels(ninth, today)
        assert [vessel.name for vessel in vessels] == ["R-1", "R-2", "R-3"]
        for vessel in vessels:
            assert batch.on(ninth, today, vessel).total(VOC) == batch.on(first, today, vessel).total(VOC)
        assert not [str(one) for one in assess(source, Span(today, today)) if one.state.is_open]
