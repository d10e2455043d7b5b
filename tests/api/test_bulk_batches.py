from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from compliance.history.models import Entry
from compliance.plant.models import ProcessUnit, UnitOperation
from compliance.production.models import Batch, Recipe
from compliance.records.changes import rehearsal
from tests import plants

pytestmark = pytest.mark.usefixtures("plant")

POUND_KG = 0.45359237


def batch(name, **values):
    return {
        "unit_operation": "R-101",
        "recipe": "GP-24",
        "name": name,
        "started": "2026-07-01T23:30",
    } | values


def post(api, *batches, **options):
    return api.post("batches/bulk/", {"batches": batches, **options})


def outcomes(answer):
    return [each["outcome"] for each in answer.json()["batches"]]


def test_batches_are_logged_with_their_history(api):
    recipe = plants.get(Recipe, "TP-25")
    by_id = batch("B", unit_operation=recipe.unit_operation_id, recipe=recipe.pk, hap_charged="100 kg")
    answer = post(api, batch("A", recipe=" gp-24"), by_id, reason="Nightly")
    first, second = (Batch.objects.get(pk=each["id"]) for each in answer.json()["batches"])
    assert (first.started, str(first.day)) == (datetime(2026, 7, 2, 4, 30, tzinfo=UTC), "2026-07-01")
    assert (first.mass("hap_charged"), second.hap_charged) == (pytest.approx(54000 * POUND_KG), 100)
    assert Entry.objects.filter(record_type="batch_vents.batch", reason="Nightly").count() == 2


@pytest.mark.parametrize(
    "started", ["2026-07-01T23:30", "2026-11-01T01:30", "2026-03-08T02:30", "2026-07-01T09:00Z"]
)
def test_a_retry_changes_nothing_even_as_the_clocks_change(api, started):
    sent = batch("Ä-1", started=started, hap_charged="50000.1 lb")
    first, entries = post(api, sent), Entry.objects.count()
    again = post(api, sent)
    assert outcomes(first) + outcomes(again) == ["added", "unchanged"]
    assert first.json()["batches"][0]["id"] == again.json()["batches"][0]["id"]
    assert Entry.objects.count() == entries


def test_the_receipt_says_which_of_two_hours_a_time_with_no_offset_is(api):
    sent = batch("A", started="2026-11-01T01:30"), batch("B", started="2026-11-01T01:40-06:00")
    bare, exact = post(api, *sent).json()["batches"]
    assert bare["note"].endswith("With no offset it is 2026-11-01T01:30:00-05:00.")
    assert exact["note"] == ""


def test_a_retry_is_still_safe_after_its_recipe_changed_or_was_retired(api):
    post(api, batch("A"))
    plants.save(plants.get(Recipe, "GP-24"), hap_charged="100 lb")
    assert outcomes(post(api, batch("a"))) == ["unchanged"]
    plants.retire(plants.get(Recipe, "GP-24"))
    assert outcomes(post(api, batch("A"))) == ["unchanged"]
    assert post(api, batch("B")).json() == {"batches[0].recipe": ["GP-24 is retired."]}


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.lists(st.integers(1, 12), unique=True), max_size=4))
def test_any_overlapping_posts_log_each_batch_once(api, posts):
    with rehearsal():
        for numbers in posts:
            assert post(api, *(batch(f"L{n}", hap_charged=f"{n} kg") for n in numbers)).status_code == 200
        assert sorted(Batch.objects.values_list("hap_charged", flat=True)) == sorted(set().union(*posts))


def test_a_persons_correction_is_overwritten_only_on_request(api):
    sent = batch("A", hap_charged="50000 lb")
    post(api, sent)
    plants.save(plants.get(Batch, "A"), hap_charged="51000 lb", material_charged="59000 lb")

    refused = post(api, batch("B"), sent)
    assert refused.status_code == 409
    assert refused.json()["conflicts"] == {
        "batches[1]": "Batch A is logged with other values for: hap_charged."
    }
    assert Batch.objects.count() == 1

    assert outcomes(post(api, batch("B"), sent, on_conflict="keep")) == ["added", "kept"]
    assert plants.get(Batch, "A").entered("hap_charged") == "51000 lb"

    assert outcomes(post(api, sent, on_conflict="replace")) == ["replaced"]
    logged = plants.get(Batch, "A")
    assert (logged.entered("hap_charged"), logged.entered("material_charged")) == ("50000 lb", "59000 lb")
    assert Entry.objects.latest("sequence").before["hap_charged"]["entered"] == "51000 lb"


def test_a_batch_moved_to_another_recipe_takes_that_recipes_masses(api):
    post(api, batch("A"))
    post(api, batch("A", recipe="TP-25"), on_conflict="replace")
    assert str(plants.get(Batch, "A").default_of("hap_charged")) == "51,000 lb (from the recipe)"


def test_a_retry_does_not_bring_back_a_retired_batch(api):
    post(api, batch("A"))
    plants.retire(plants.get(Batch, "A"))
    assert post(api, batch("A")).status_code == 409
    assert outcomes(post(api, batch("A"), on_conflict="keep")) == ["kept"]
    assert not Batch.objects.exists()
    assert outcomes(post(api, batch("A"), on_conflict="replace")) == ["added"]
    assert outcomes(post(api, batch("A"))) == ["unchanged"]


@pytest.mark.parametrize(
    ("fault", "place"),
    [
        ({"recipe": "OP-24"}, "recipe"),
        ({"unit_operation": "R-999"}, "unit_operation"),
        ({"unit_operation": True}, "unit_operation"),
        ({"started": "07/01/2026"}, "started"),
        ({"started": "0001-01-01T00:00"}, "started"),
        ({"hap_charged": 50000}, "hap_charged"),
        ({"hap_charged": "-1 lb"}, "hap_charged"),
        ({"name": "a"}, "name"),
        ({"lot": "7"}, "lot"),
    ],
)
def test_one_fault_stores_nothing_and_names_its_place(api, fault, place):
    answer = post(api, batch("A"), batch("B") | fault)
    assert (answer.status_code, list(answer.json())) == (400, [f"batches[1].{place}"])
    assert not Batch.everything.exists()


def test_a_day_that_a_count_covers_is_refused(api):
    recipe = plants.get(Recipe, "GP-24")
    count = {"first_day": "2026-07-01", "last_day": "2026-07-31", "batches": 9}
    api.post("batch-counts/", count | {"unit_operation": recipe.unit_operation_id, "recipe": recipe.pk})
    assert list(post(api, batch("A")).json()) == ["batches[0].started"]
    assert not Batch.everything.exists()


def test_a_name_that_two_unit_operations_share_is_not_guessed(api):
    line = plants.save(ProcessUnit(source=plants.get(UnitOperation, "R-101").source, name="Line 9"))
    plants.save(UnitOperation(process_unit=line, name="R-101"))
    assert "Give an id" in post(api, batch("A")).json()["batches[0].unit_operation"][0]


def test_a_full_post_takes_few_queries_and_a_larger_one_is_refused(api):
    assert list(post(api, *(batch(str(n)) for n in range(1001))).json()) == ["batches"]
    for outcome in ("added", "unchanged"):
        with CaptureQueriesContext(connection) as queries:
            assert outcomes(post(api, *(batch(str(n)) for n in range(1000)))) == [outcome] * 1000
        assert len(queries) < 80  # SQLite takes an insert in several parts.


def test_a_reused_number_is_another_batch_whatever_is_done_with_conflicts(api):
    post(api, batch("1"))
    for day, on_conflict in (("02", "refuse"), ("08", "keep"), ("15", "replace")):
        sent = batch("1", started=f"2026-07-{day}T23:30")
        (receipt,) = post(api, sent, on_conflict=on_conflict).json()["batches"]
        assert (receipt["outcome"], receipt["note"][:26]) == ("added", "Another batch 1 started on")
        assert outcomes(post(api, batch("1"), sent)) == ["unchanged"] * 2
    assert Batch.objects.count() == 4


@pytest.mark.parametrize("changed", [{"name": "4211"}, {"name": "X"}, {"started": "2026-07-02T01:00"}])
def test_a_batch_that_looks_like_a_logged_one_is_a_conflict(api, changed):
    post(api, first := batch("004211", hap_charged="100 kg"))
    assert post(api, first | changed).status_code == 409
    with rehearsal():
        assert outcomes(post(api, first | changed, on_conflict="add")) == ["added"]
        assert Batch.objects.count() == 2
    assert outcomes(post(api, first | changed, on_conflict="replace")) == ["replaced"]
    assert Batch.objects.get().name == ("X" if changed.get("name") == "X" else "004211")


def test_a_start_that_either_side_corrected_by_days_does_not_double_the_batch(api):
    month = [batch(str(day), started=f"2026-07-{day}T08:00") for day in (10, 15, 20)]
    post(api, *month)
    moved = month[1] | {"started": "2026-07-17T08:00"}
    assert list(post(api, month[0], moved, month[2]).json()["conflicts"]) == ["batches[1]"]
    plants.save(plants.get(Batch, "10"), started=datetime(2026, 6, 10, tzinfo=UTC))
    assert outcomes(post(api, month[0], on_conflict="keep")) == ["kept"]
