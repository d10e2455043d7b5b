"""The dashboard's first page."""

import re

import pytest

from compliance.obligations import dashboard_views
from compliance.plant.models import Site
from compliance.tenancy.current import org_url
from tests import plants
from tests.emissions.ledger import works
from tests.pages import text, words
from tests.permits.factories import limit


@pytest.fixture
def set_ups(set_ups):
    return {"limited": works.uncontrolled} | set_ups


@pytest.fixture
def limited(org):
    """November's 10 batches emitted 1,000 kg, which is 1.102 tons."""
    limit("10 ton", "month", condition="1", run_jobs=False)
    limit("1 ton", "month", condition="2", run_jobs=False)
    works.count("2026-11-01", "2026-11-15", 5, run_jobs=False)
    works.count("2026-11-16", "2026-11-30", 5)


def headline(response):
    return words(re.search(r'<section class="verdict.*?</h2>', response.text, re.DOTALL)[0])


def test_it_has_the_gravest_lines_the_fullest_limits_the_trend_and_the_deadlines(limited, staff, monkeypatch):
    monkeypatch.setattr(dashboard_views, "MOST_LINES", 1)
    first, details = (staff.get(org_url(route)) for route in ("dashboard", "dashboard-details"))
    page = text(first)
    assert headline(first) == headline(details)
    assert "not met" in headline(first)
    assert (page.count("Not met"), page.count("Undetermined")) == (1, 0)
    assert "Undetermined" in text(details)
    assert page.index("110% of 1 ton") < page.index("11% of 10 tons")
    assert "HAP, 12 months through Nov 2026 ≥ 1.102 tons" in page
    assert "Oct 2026: Missing; Nov 2026: 2,205." in first.text
    assert "January 14, 2027 Due in 24 days Periodic Report" in page


def test_a_site_opens_alone(limited, staff):
    other = plants.save(Site(name="Depot", time_zone="UTC"))
    assert "Emissions at Works" in text(staff.get(org_url("dashboard")))
    page = text(staff.get(org_url("dashboard"), {"site": other.pk}))
    assert "No affected source is on record yet" in page
    assert "V-1" not in page
    assert staff.get(org_url("dashboard"), {"site": "none"}).status_code == 404


def test_an_organization_with_no_site_has_no_all_clear(org, staff):
    assert "Nothing is on record yet" in text(staff.get(org_url("dashboard")))
    assert headline(staff.get(org_url("dashboard-details"))) == "No emission point is on record yet"
