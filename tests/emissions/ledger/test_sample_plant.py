import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests import plants

EXPECTED = json.loads((plants.CASES / "sample-permit.expected.json").read_text())["emissions"]


def printed(*arguments):
    call_command("emissions", "--org", "acme", *arguments, stdout=(out := io.StringIO()))
    return out.getvalue()


@pytest.mark.long
def test_the_command_and_the_api_agree_with_the_shared_case(full_plant, staff):
    rows = json.loads(printed("--from", "2025-12", "--to", "2026-11", "--json"))
    found = {(row["month"], row["point"], row.get("chemical")): row for row in rows}
    for expected in EXPECTED:
        row = found[expected["month"], expected["point"], expected["chemical"]]
        assert {key: row[key] for key in expected} == plants.close_to(expected, rel=0.005)
    missing = {(row["point"], row["month"]) for row in rows if "missing" in row}
    assert missing == {(point, row["month"]) for point in ("V-101", "V-401") for row in EXPECTED}
    assert "No batches of R-101 are logged" in found["2026-03", "V-101", None]["missing"]
    assert staff.get("/api/v1/acme/emissions/?from=2025-12&to=2026-11").json() == rows

    text = printed("--from", "2026-01", "--to", "2026-01")
    assert "V-301: styrene 2,124 lb; acrylonitrile 487.4 lb" in text  # 963.30 and 221.07 kg
    assert "January 2026: HAP at least 4,360 lb" in text


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        ("2026-13", "2026-11", "is not a month like 2026-11"),
        ("2026-11", "2026-01", "before the first"),
        ("1990-01", "2026-01", "240 months at most"),
    ],
)
def test_months_that_make_no_sense_are_refused(plant, staff, first, last, message):
    with pytest.raises(CommandError, match=message):
        printed("--from", first, "--to", last)
    response = staff.get(f"/api/v1/acme/emissions/?from={first}&to={last}")
    assert response.status_code == 400
    assert message in response.text
