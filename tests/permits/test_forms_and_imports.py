import csv
import io

import pytest

from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.permits.models import PermitLimit
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from tests import plants
from tests.pages import send, submit
from tests.permits import factories
from tests.permits.plant import site

pytestmark = pytest.mark.usefixtures("works")
TABLE = """Site,Condition,Points,Pollutant,Throughput,Limit,Limit in batches,Basis
Works,4.1,"v-1, V-2",total HAPs,,9.5 tpy,,Rolling 12 months
Works,4.1,V-1; V-2,HAP,,3 lb/hr,,worst hour
Works,4.2,,any single HAP,,9.9 tons,,rolling 12 months
Works,4.3,V-1,,batches,,500,calendar year
"""


def load(text):
    with change(plants.TESTER) as edits:
        Loader(files.bundle("permit", [files.File("permit_limits.csv", text.encode())])).load(edits)
    return sorted(f"{limit}: {limit.wording}" for limit in PermitLimit.objects.all())


def test_a_table_in_a_plants_own_words_loads_twice_and_from_its_export(staff):
    expected = [
        "Condition 4.1, HAP at V-1; V-2: 3 lb/hr, worst hour",
        "Condition 4.1, HAP at V-1; V-2: 9.5 tons, rolling 12 months",
        "Condition 4.2, each HAP at the whole site: 9.9 tons, rolling 12 months",
        "Condition 4.3, batches at V-1: 500 batches a calendar year",
    ]
    assert load(TABLE) == expected
    assert load(TABLE) == expected
    exported = staff.get(org_url("permitlimit-csv")).getvalue().decode("utf-8-sig")
    assert len(list(csv.reader(io.StringIO(exported)))) == 5
    assert load(exported) == expected


def test_the_form_adds_a_limit_that_holds_on_earlier_days_too(staff):
    url = org_url("permitlimit-add")
    typed = {"condition": "7", "points": "V-1", "pollutant": "HAP", "basis": "month", "limit": "1"}
    answer = staff.get(submit(staff, url, **typed).url)
    (limit,) = PermitLimit.objects.filter(site=site())
    assert limit.wording == "1 ton a month"
    assert "The total for November 2026 is 1.102 tons" in answer.text


def test_a_correction_that_takes_an_exceedance_away_is_confirmed_first(staff):
    made = factories.limit("900 kg", "month")
    answer = send(
        staff, org_url("permitlimit-edit", pk=made.pk), limit="2000", corrects="True", reason="Mistyped"
    )
    assert "confirmed_effects" in answer.text
    assert "against a limit of 900 kg" in answer.text
