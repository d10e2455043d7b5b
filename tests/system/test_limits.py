"""Every input has a limit, and docs/limits.md states it."""

import pytest
from django.apps import apps
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection, models
from django.test.utils import CaptureQueriesContext

from calculations import catalog
from compliance.config.management.commands import calc
from compliance.emissions import listing
from compliance.imports.reading import limits
from compliance.monitoring.forms import ExportField
from compliance.plant.models import Mixture
from compliance.production import serializers, views
from compliance.pvc import checks
from compliance.records import forms, validation
from compliance.records.changes import Rejected
from compliance.records.kinds import KINDS, Lines
from compliance.records.rest import protocol
from compliance.records.widgets import UploadField
from compliance.tenancy.current import org_url
from reports import attachments
from tests import plants

STATED = {
    "Any request": [protocol.LARGEST_BODY_MB],
    "A form": [settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20, settings.DATA_UPLOAD_MAX_NUMBER_FIELDS],
    "An [import]": [limits.FILE_MB, limits.UNPACKED_MB, limits.FILES, limits.ROWS, limits.CELLS],
    "A [historian": [ExportField.largest_mb],
    "Evidence": [UploadField.largest_mb],
    "A PDF": [attachments.MOST_PAGES],
    "Other lines": [forms.MOST_LINES, Lines.most],
    "Text": [max(field.max_length or 0 for model in apps.get_models() for field in model._meta.fields)],
    "Batches": [views.MOST_LINES, serializers.MOST_BATCHES],
    "An emission profile": [checks.MOST_BATCHES],
    "A [calculation]": [catalog.MOST_ITEMS, calc.LARGEST_MB],
    "Emissions": [listing.MOST_MONTHS],
    "A background job": [settings.JOB_SECONDS],
}


@pytest.mark.parametrize("name", STATED)
def test_the_manual_states_the_limit_that_holds(name):
    rows = (plants.ROOT / "docs" / "limits.md").read_text().splitlines()
    (row,) = (row for row in rows if row.startswith(f"| {name}"))
    assert [number for number in STATED[name] if f" {number:,} " not in row] == []


def test_every_text_that_is_typed_has_a_length_and_every_full_form_can_be_sent():
    every = KINDS.values()
    typed = [
        model._meta.get_field(name)
        for kind in every
        for model, names in [
            (kind.model, kind.fields),
            *((lines.model, lines.fields) for lines in kind.lines),
        ]
        for name in names
    ]
    texts = [field for field in typed if isinstance(field, models.TextField) and field.editable]
    assert (len(texts) > 50, [str(field) for field in texts if not field.max_length]) == (True, [])
    for kind in every:
        cells = sum(min(lines.most, forms.MOST_LINES) * (len(lines.fields) + 1) for lines in kind.lines)
        assert cells + 3 * len(kind.fields) + 50 < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS


def test_long_text_is_refused_on_every_path_but_may_stay(plant):
    most = Mixture._meta.get_field("documentation").max_length
    with pytest.raises(Rejected, match=f"at most {most} characters"):
        plants.save(plants.get(Mixture, "Feed 24"), documentation="x" * (most + 1))
    stored, edited = plants.get(Mixture, "Feed 24"), plants.get(Mixture, "Feed 24")
    stored.documentation = edited.documentation = "x" * (most + 1)
    assert validation.field_problems(edited, earlier=stored) == []


@pytest.mark.parametrize("path", ["/accounts/login/", "/api/v1/acme/imports/"])
def test_a_huge_request_is_refused_before_it_is_read(client, path):
    answer = client.post(path, CONTENT_LENGTH=str(256 * 2**20 + 1))
    assert (answer.status_code, "limit of 256 MB" in answer.text) == (413, True)


def test_a_calculations_list_has_a_limit_at_any_depth():
    inputs = {"cycles": [{"episodes": [{}] * 50_001}]}
    answer = catalog.run_case({"calculation": "jjj.group_status", "inputs": inputs})
    assert answer == {"error": "episodes: There are 50,001 items, and the most is 50,000."}


def test_a_file_of_cases_has_a_limit(tmp_path):
    with (path := tmp_path / "cases.json").open("wb") as file:
        file.truncate(50 * 2**20 + 1)
    with pytest.raises(CommandError, match="limit of 50 MB"):
        call_command("calc", str(path))


@pytest.mark.long
@pytest.mark.parametrize("page", ["requirements", "deviations"])
def test_the_widest_range_of_days_costs_only_the_days_that_have_records(plant, staff, page):
    def queries(first_day, last_day):
        with CaptureQueriesContext(connection) as made:
            answer = staff.get(org_url(page), {"first_day": first_day, "last_day": last_day})
        assert (answer.status_code, answer.context["form"].errors) == (200, {})
        return len(made)

    assert queries("2000-01-01", "2030-12-31") >= queries("1970-01-01", "2199-12-31")
    assert "1970 to 2199" in staff.get(org_url(page), {"last_day": "2200-01-01"}).text


def test_no_record_takes_lines_without_end():
    every = [lines for kind in KINDS.values() for lines in kind.lines]
    assert all("There are 5,001" in lines.excess(5001) for lines in every)
    assert not any(lines.excess(5001, stored=5001) for lines in every)
