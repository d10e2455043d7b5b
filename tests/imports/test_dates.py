"""An import means by a date what a form and the API do, and its undoing takes back exactly its values."""

from datetime import date

import pytest

from compliance.imports import exporting, undoing
from compliance.imports.loading import NotLoaded
from compliance.imports.models import Import
from compliance.production.models import Recipe
from compliance.records.changes import Rejected, change
from compliance.records.dates import days
from tests import plants
from tests.api.conftest import with_token

JUNE, OCTOBER, NOVEMBER, MARCH = date(2026, 6, 1), date(2026, 10, 1), date(2026, 11, 15), date(2027, 3, 1)


def table(pounds):
    return f"Unit operation,Product,Recipe,Material charged (lb)\nR-201,SAN,OP-24,{pounds}\n"


def charged():
    recipe = Recipe.everything.get(name="OP-24")
    entered = (days.on(recipe, day).entered("material_charged") for day in (JUNE, OCTOBER, NOVEMBER, MARCH))
    return [int(text.split()[0]) // 1000 for text in entered]


def undo():
    with change(plants.TESTER) as edits:
        undoing.undo(edits, Import.objects.first())


@pytest.fixture
def recipe(plant):
    """It charges 20,000 lb, then 21,000 lb from October, and 23,000 lb from March."""
    recipe = plants.get(Recipe, "OP-24")
    plants.save(recipe, material_charged="21000 lb", on=OCTOBER, run_jobs=False)
    return plants.save(recipe, material_charged="23000 lb", on=MARCH, run_jobs=False)


MEANINGS = [
    (NOVEMBER, None, [20, 21, 22, 23]),
    (MARCH, None, [20, 21, 21, 22]),
    (None, True, [20, 22, 22, 23]),
    (JUNE, True, [22, 21, 21, 23]),
]


@pytest.mark.parametrize(("day", "corrects", "expected"), MEANINGS)
def test_an_import_sets_its_own_days_and_undoing_takes_them_back(recipe, load, day, corrects, expected):
    load(table(22000), "recipes.csv", effective_on=day, corrects=corrects)
    assert charged() == expected
    undo()
    assert plants.get(Recipe, "OP-24").dated_values == recipe.dated_values


@pytest.mark.parametrize(("day", "corrects", "expected"), MEANINGS)
def test_the_api_means_the_same(recipe, day, corrects, expected):
    body = {"material_charged": "22000 lb", "corrects": corrects} | ({"takes_effect_on": day} if day else {})
    answer = with_token(plants.member("staff"), "staff").patch(f"recipes/{recipe.pk}/", body, format="json")
    assert charged() == expected
    assert answer.json()["dated_values"]["material_charged"][1]["starts_on"] == "2026-10-01"


def test_the_api_takes_a_record_out_of_service_voids_it_and_restores_it(recipe):
    api, route = with_token(plants.member("staff"), "staff"), f"recipes/{recipe.pk}/"

    def serving():
        stored = days.Shelf().load(Recipe, pk=recipe.pk)
        return [bool(days.Day(day).serving(stored)) for day in (JUNE, NOVEMBER)]

    api.delete(f"{route}?takes_effect_on={OCTOBER}")
    assert serving() == [True, False]
    api.delete(f"{route}?corrects=true")
    assert serving() == [False, False]
    api.post(f"{route}restore/")
    assert serving() == [True, False]


def test_undoing_keeps_a_later_change_and_refuses_to_lose_a_correction(recipe, load):
    load(table(25000), "recipes.csv", effective_on=JUNE)
    plants.save(plants.get(Recipe, "OP-24"), material_charged="24000 lb", on=NOVEMBER, run_jobs=False)
    undo()
    assert charged() == [20, 21, 24, 23]

    load(table(25000), "recipes.csv", effective_on=JUNE)
    plants.save(plants.get(Recipe, "OP-24"), material_charged="26000 lb", on=JUNE, corrects=True)
    with pytest.raises(Rejected, match="has been changed since"):
        undo()


def test_a_cell_with_todays_value_is_asked_about_when_the_imports_day_has_another(recipe, load):
    with pytest.raises(NotLoaded, match="has today's value in the file, but another is on record for June 1"):
        load(table(21000), "recipes.csv", effective_on=JUNE)
    assert not load(table(21000), "recipes.csv", effective_on=JUNE, todays_values="keep").changes_something
    load(table(21000), "recipes.csv", effective_on=JUNE, todays_values="set")
    assert charged() == [21, 21, 21, 23]


def test_the_preview_shows_a_planned_change_of_group(plant, preview):
    rows = "Vent,Recipe,Episode,Duration (h)\nV-201,BA-30,Nitrogen sweep,50\n"
    (effect,) = preview(rows, "episodes.csv", effective_on=MARCH).effects
    assert effect.subject.endswith("from March 1, 2027")
    assert (effect.before[:7], effect.after[:7]) == ("Group 2", "Group 1")


def test_an_export_names_the_records_whose_other_days_it_leaves_behind(recipe):
    past, planned = (
        caveat for caveat in exporting.caveats() if "OP-24" in caveat and "batches" not in caveat
    )
    assert past.startswith("Past values")
    assert planned.startswith("What is planned")
