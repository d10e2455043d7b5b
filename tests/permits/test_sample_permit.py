import io
import json

import pytest
from django.core.management import call_command

from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.permits.models import PermitLimit
from compliance.plant.models import Site
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from tests import plants

LIMITS = plants.ROOT / "demo" / "sample-permit" / "permit_limits.csv"


def load():
    with change(plants.TESTER) as edits:
        Loader(files.bundle("permit", [files.at(LIMITS)])).load(edits)
    plants.work()


def printed(command, *options):
    call_command(command, "--org", "acme", *options, stdout=(output := io.StringIO()))
    return output.getvalue()


@pytest.mark.long
def test_the_sample_permit_in_the_commands_the_api_and_the_pages(full_plant, staff):
    load()
    load()
    assert PermitLimit.objects.count() == 3
    rows = json.loads(printed("permits", "--on", "2026-11-30", "--json"))
    expected = json.loads((plants.CASES / "sample-permit.expected.json").read_text())["permits"]
    assert [{key: row[key] for key in expected[0]} for row in rows] == [
        plants.close_to(row, rel=0.005) for row in expected
    ]
    site = Site.objects.get()
    assert staff.get(org_url("api-site-limits", pk=site.pk), {"on": "2026-11-30"}).json() == rows

    over = "The total for December 2025 to November 2026 is 14.65 tons, against a limit of 14 tons."
    assert over in printed("permits")
    assert over in printed("status")
    first = PermitLimit.objects.get(condition="4.1")
    for url in (org_url("dashboard-details"), org_url("requirements"), first.get_absolute_url()):
        assert over in staff.get(url).text
    assert "Over the limit" in staff.get(org_url("permit-status")).text
    assert staff.get(org_url("permitlimit-chart", pk=first.pk)).content.startswith(b"<?xml")
    assert "HAP: at or above" in staff.get(org_url("site-major-source", pk=site.pk)).text
