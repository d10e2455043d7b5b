"""The benchmark's own logic, and that it still fits the product."""

from importlib import import_module

import pytest

from benchmarks import building, figures
from benchmarks.__main__ import PARTS
from benchmarks.figures import Figure
from benchmarks.parts import edits, ledger, pages
from benchmarks.plant import Plant
from compliance.production.models import Batch
from tests.system.test_isolation import org_routes


def test_the_table_has_the_worst_gap_first_and_a_miss_in_bold():
    results = {
        "usual": [Figure("Aside", 0.25, "s"), Figure("Met", 1.0, "s", 2)],
        "large": [Figure("Met", 2.0, "s", 2), Figure("Missed", 1200.0, "ms", 400, megabytes=90)],
    }
    assert figures.table(results).splitlines() == [
        "| Work | Usual | Large | Target |",
        "| --- | --: | --: | --: |",
        "| Missed |  | **1,200 ms, 90 MB** | 400 ms |",
        "| Met | 1.0 s | 2.0 s | 2 s |",
        "| Aside | 0.25 s |  |  |",
    ]


def test_a_new_table_replaces_only_the_old_one(tmp_path):
    (page := tmp_path / "speed.md").write_text("Above\n\n| Work | Large |\n| old | 1 |\n\n| Method |\n")
    figures.put_in(page, "| Work | Usual |\n")
    assert page.read_text() == "Above\n\n| Work | Usual |\n\n| Method |\n"


def test_a_target_of_none_at_all_is_missed_by_one():
    assert [Figure("Errors", count, "", 0).is_missed for count in (0, 1)] == [False, True]


def test_what_grows_faster_than_the_work_is_a_miss():
    results = {
        "usual": [Figure("Linear", 1, "s", megabytes=100), Figure("Square", 1, "s", megabytes=100)],
        "large": [Figure("Linear", 10, "s", megabytes=300), Figure("Square", 100, "s", megabytes=100)],
    }
    found = [(figure.note, figure.value, figure.is_missed) for figure in figures.growth(results)]
    assert found == [("Square", 100, True), ("Linear", 3, False)]


def test_a_seed_decides_the_plant(tmp_path):
    def tables(seed):
        Plant(1, seed).write(tmp_path)
        return [(tmp_path / name).read_text() for name in ("batches.csv", "plant/episodes.csv")]

    assert tables(1) == tables(1)
    assert not set(tables(1)) & set(tables(2))


def test_every_part_and_every_page_that_it_names_exists():
    assert all(callable(import_module(f"benchmarks.parts.{part}").measure) for part in PARTS)
    assert set(pages.ASKED) <= {route.name for route in org_routes()}


@pytest.mark.long
def test_a_plant_is_built_and_measured(org, settings, tmp_path):
    settings.ALLOWED_HOSTS = ["localhost"]
    building.load(plant := Plant(1, seed=1))
    building.add_the_permit(plant)
    building.send_past_reports()
    assert Batch.objects.count() == 1100
    assert [figure.value > 0 for figure in ledger.measure(plant, tmp_path)] == [True] * 4
    assert [figure.value > 0 for figure in edits.measure(plant, tmp_path)] == [True] * 6
