"""A job that ends while a page is being made must not leave that page with an old result and no notice."""

from contextlib import contextmanager

import pytest
from django.db import connection

from compliance.jobs.models import Job
from compliance.records.changes import change
from reports import drafting
from reports.models import Report
from tests import plants
from tests.batch_vents.vents import vent
from tests.pages import text
from tests.reports.reporting import periodic

pytestmark = pytest.mark.usefixtures("plant", "quick_pdfs")


@contextmanager
def the_worker_finishing_after_a_read_of(table):
    """Between that query and the next."""
    stage = "waiting"

    def interleave(execute, sql, *more):
        nonlocal stage
        if stage == "read":
            stage = "worked"
            plants.work()
        elif stage == "waiting" and f'FROM "{table}"' in sql:
            stage = "read"
        return execute(sql, *more)

    with connection.execute_wrapper(interleave):
        yield
    assert not Job.objects.exists()


def test_a_vents_page(staff):
    url = plants.save(vent("V-201"), batches_per_year=310, run_jobs=False).get_absolute_url()
    with the_worker_finishing_after_a_read_of("batch_vents_determination"):
        assert "Recalculating" in text(staff.get(url))
    assert "Recalculating" not in text(staff.get(url))


def test_a_vents_status_in_the_api(staff):
    edited = plants.save(vent("V-201"), batches_per_year=310, run_jobs=False)
    url = f"/api/v1/{edited.organization.slug}/vents/{edited.pk}/status/"
    with the_worker_finishing_after_a_read_of("batch_vents_determination"):
        assert staff.get(url).json()["recalculating"]
    assert "recalculating" not in staff.get(url).json()


def test_a_drafts_page(staff):
    with change(plants.TESTER) as edits:
        url = drafting.draft(edits, periodic()).get_absolute_url()
    with the_worker_finishing_after_a_read_of(Report._meta.db_table):
        assert 'hx-trigger="every 1s"' in staff.get(url).content.decode()
    assert "Download PDF" in text(staff.get(url))
