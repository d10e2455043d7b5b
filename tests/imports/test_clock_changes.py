"""A time that the site's clocks showed twice or never is not guessed, in a file, a form or the API."""

from datetime import UTC

import pytest

from compliance.control.models import ControlDevice
from compliance.plant.models import Source
from compliance.production.models import Batch, Recipe
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from tests import plants
from tests.control import building
from tests.pages import submit, text


@pytest.fixture
def controlled(plant):
    return building.device(plants.get(Source))


def log(*clock, day="2026-11-01"):
    return "Batch,Recipe,Started\n" + "".join(f"A{n},OP-24,{day} {at}\n" for n, at in enumerate(clock))


def in_utc():
    return [f"{batch.started.astimezone(UTC):%H:%M}" for batch in Batch.objects.order_by("name")]


@pytest.mark.parametrize(
    ("day", "at", "answer", "utc"),
    [
        ("2026-11-01", "01:30", "before", "06:30"),
        ("2026-11-01", "01:30", "after", "07:30"),
        ("2026-03-08", "02:30", "before", "08:30"),
    ],
)
def test_a_row_is_asked_about_once(controlled, load, preview, day, at, answer, utc):
    (question,) = preview(content := log(at, day=day)).questions
    assert list(question.choices) == ["before", "after"]
    load(content, meanings={question.subject: answer})
    load(content)
    assert in_utc() == [utc]


@pytest.mark.parametrize(
    ("clock", "utc"),
    [
        (["01:30 CDT", "01:30-06:00"], ["06:30", "07:30"]),
        (["00:30", "01:40", "01:10", "01:50"], ["05:30", "06:40", "07:10", "07:50"]),
        (["02:30", "01:10", "01:40", "00:30"], ["08:30", "07:10", "06:40", "05:30"]),
    ],
)
def test_an_offset_or_rows_that_run_through_the_hour_twice_settle_it(controlled, load, clock, utc):
    load(log(*clock))
    assert in_utc() == utc


@pytest.mark.parametrize(
    "clock",
    [["00:30", "01:10", "01:40", "02:30"], ["01:40", "01:10"], ["00:30", "01:40", "01:10", "05:00", "03:00"]],
)
def test_rows_in_no_order_or_once_through_the_hour_do_not(controlled, preview, clock):
    assert [question.topic for question in preview(log(*clock)).questions] == ["meanings"] * 2


def test_the_end_of_a_period_is_asked_about(controlled, preview):
    content = f"Device,Started,Ended\n{controlled.name},2026-11-01 00:30,2026-11-01 01:30\n"
    (question,) = preview(content, "venting_periods.csv").questions
    assert question.remark.column == "Ended"


def test_where_only_its_day_counts_a_batch_loads_with_its_time_unknown(plant, load):
    assert not ControlDevice.objects.exists()
    load(log("01:30"))
    assert list(Batch.objects.values_list("day__day", "time_unknown")) == [(1, True)]


def test_a_form_asks_and_then_keeps_the_answer(plant, staff):
    recipe = plants.get(Recipe, "OP-24")
    url = f"{org_url('batch-add')}?unit_operation={recipe.unit_operation_id}"
    typed = {"recipe": recipe.pk, "name": "A1", "started": "2026-11-01T01:30"}
    asked = text(submit(staff, url, **typed))
    assert "01:30 came twice" in asked
    assert "01:30 CST, by the clock after the change" in asked
    assert in_utc() == []
    submit(staff, url, **typed, started_clock="after")
    edit = kind_of(Batch).url("edit", pk=Batch.objects.get().pk)
    submit(staff, edit, name="A2")
    assert (Batch.objects.get().name, in_utc()) == ("A2", ["07:30"])
    submit(staff, edit, started_clock="before")
    assert in_utc() == ["06:30"]


def test_the_api_wants_an_offset(plant, staff):
    recipe = plants.get(Recipe, "OP-24")
    sent = {"unit_operation": recipe.unit_operation_id, "recipe": recipe.pk, "name": "A1"}
    answer = staff.post(org_url("api-batch-list"), sent | {"started": "2026-11-01T01:30"}, "application/json")
    assert answer.status_code == 400
    assert "2026-11-01T01:30:00-05:00 or 2026-11-01T01:30:00-06:00" in answer.content.decode()
