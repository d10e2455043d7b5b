"""A load checks its rows while others go on working, and stores only what is still right."""

import pytest

from compliance.audit.verification import verify
from compliance.history import log
from compliance.history.models import Entry
from compliance.imports import exporting, importing, interference, planning, storing, undoing, uploads
from compliance.imports.answers import Answers
from compliance.imports.listing import Listing
from compliance.imports.loading import NotLoaded
from compliance.imports.models import Import, Upload
from compliance.imports.reading.files import File
from compliance.plant.models import Site
from compliance.production.models import Batch, Recipe
from compliance.records.changes import Change
from tests import plants
from tests.imports.books import zipped
from tests.locks.conftest import add_batch, edit

HEADINGS = "Batch,Unit operation,Recipe,Started,HAP charged (lb)\n"
LOG = File(
    "batches.csv",
    (HEADINGS + "".join(f"B-{n},R-101,GP-24,2026-12-0{n} 06:00,50000\n" for n in range(1, 6))).encode(),
)


@pytest.fixture
def while_checking(plant, meanwhile, monkeypatch):
    """A function that has another user do some things: one each time a load is about to take the lock."""
    monkeypatch.setattr(storing, "CHUNK", 2)
    begin, attempts = importing._Load._begin, []

    def arrange(*works):
        def interrupted(load, *arguments):
            for work in works[len(attempts) : len(attempts) + 1]:
                meanwhile(work)
            attempts.append(load)
            begin(load, *arguments)

        monkeypatch.setattr(importing._Load, "_begin", interrupted)
        return attempts

    return arrange


def load(file=LOG):
    return importing.load(plants.TESTER, file, Answers())


def test_work_that_does_not_bear_on_the_rows_costs_no_second_reading(org, while_checking):
    def work():
        log.note(plants.TESTER, org, "signed in")
        edit(Site, "Example Works", address="2 Example Road")
        add_batch("Another", day=9)

    attempts = while_checking(work)
    loaded, _ = load()

    own = Entry.objects.filter(sequence__range=(loaded.first_entry, loaded.last_entry))
    logged = own.filter(record_type=Batch._meta.label_lower).order_by("sequence")
    assert [entry.record_name for entry in logged] == ["B-1", "B-2", "B-3", "B-4", "B-5"]
    assert (len(attempts), Batch.objects.count(), verify().faults) == (1, 6, [])


def test_rows_that_an_edit_has_made_wrong_are_refused_whole(while_checking):
    while_checking(lambda: edit(Recipe, "GP-24", hap_charged="900 lb", material_charged="1000 lb"))
    with pytest.raises(NotLoaded) as refusal:
        load()
    assert [fault.row for fault in refusal.value.outcome.faults] == [2, 3, 4, 5, 6]
    assert not Batch.objects.exists()
    assert not Import.objects.exists()


@pytest.mark.parametrize("name", ["B-3", "b 03"])
def test_a_batch_that_arrives_meanwhile_is_not_counted_twice(while_checking, name):
    while_checking(lambda: add_batch(name, day=3))
    if name == "B-3":
        (tally,) = load()[1].tallies
        assert (tally.added, tally.changed, Batch.objects.count()) == (4, 1, 5)
    else:
        with pytest.raises(NotLoaded, match="differs only in how its name is written"):
            load()


def test_an_edit_of_a_batch_that_the_file_corrects_is_not_lost(while_checking):
    load()
    while_checking(lambda: edit(Batch, "B-1", material_charged="59000 lb"))
    load(File(LOG.name, LOG.content.replace(b"50000", b"51000")))
    batch = plants.get(Batch, "B-1")
    assert batch.as_entered == {"hap_charged": "51000 lb", "material_charged": "59000 lb"}
    assert (batch.version, verify().faults) == (3, [])


def test_an_address_that_is_edited_meanwhile_is_not_overwritten(while_checking):
    while_checking(lambda: edit(Site, "Example Works", address="2 Example Road"))
    load(File("sites.csv", b"Site,Display units\nExample Works,SI\n"))
    site = Site.objects.get()
    assert (site.units, site.address, verify().faults) == ("si", "2 Example Road", [])


def test_a_load_that_is_always_overtaken_ends_under_the_lock(while_checking, monkeypatch):
    monkeypatch.setattr(interference, "ATTEMPTS_WITHOUT_THE_LOCK", 2)
    attempts = while_checking(
        lambda: edit(Recipe, "GP-24", hap_charged="53000 lb"),
        lambda: edit(Recipe, "GP-24", hap_charged="52000 lb"),
    )
    load()
    assert (len(attempts), Batch.objects.count(), Import.objects.count()) == (3, 5, 1)


def test_an_upload_that_is_discarded_while_its_rows_are_checked_is_not_loaded(while_checking):
    upload = uploads.receive(plants.TESTER, LOG, Answers(), at_once=False)
    uploads.work_on(upload=upload.pk)
    upload.refresh_from_db()
    uploads.accept(plants.TESTER, upload)
    while_checking(lambda: uploads.discard(plants.TESTER, Upload.objects.get()))
    uploads.work_on(upload=upload.pk)
    assert (Batch.objects.count(), Upload.objects.count()) == (0, 0)


def test_a_file_that_changes_nothing_never_takes_the_lock(plant, meanwhile):
    load()
    with log.exclusive():
        loaded, outcome = meanwhile(load)
    assert (loaded, outcome.tallies[0].unchanged) == (None, 5)


def test_a_preview_does_not_wait_for_a_writer(plant, meanwhile):
    with log.exclusive():
        outcome = meanwhile(lambda: importing.preview(plants.TESTER, LOG, Answers()))
    assert (outcome.tallies[0].added, Batch.objects.count()) == (5, 0)


def test_an_export_is_of_one_moment_and_holds_nobody_up(plant, meanwhile, monkeypatch):
    sheet, seen = Listing.sheet, []

    def interrupted(listing):
        if not seen:
            meanwhile(lambda: edit(Site, "Example Works", address="2 Example Road"))
        seen.append(Site.objects.get().address)
        return sheet(listing)

    monkeypatch.setattr(Listing, "sheet", interrupted)
    exporting.of_organization(plants.TESTER)
    assert (set(seen), Site.objects.get().address) == ({"1 Example Road, Anytown, TX"}, "2 Example Road")


RECIPES = "Unit operation,Product,Recipe,HAP charged (lb),Material charged (lb)\nR-101,ABS,{},60000,70000\n"
WORKBOOK = File(
    "plant.zip",
    zipped(
        {
            "recipes.csv": RECIPES.format("New"),
            "mixtures.csv": "Mixture,Chemical,Mole (%)\nNew feed,styrene,100\n",
            "batches.csv": LOG.content.decode().replace("GP-24", "New"),
            "batch_counts.csv": "Recipe,First day,Last day,Batches\nNew,2026-11-01,2026-11-10,8\n",
        }
    ),
)


@pytest.fixture
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(importing, "SMALL_FILE_BYTES", 0)


def test_later_tables_are_checked_before_the_lock_too(while_checking, every_file_is_large, monkeypatch):
    attempts, prepare, checked = while_checking(lambda: add_batch("Another", day=9)), Change.prepare, set()

    def noted(edits, records, *parts, **options):
        if not attempts:
            checked.add(type(records[0]).__name__)
        return prepare(edits, records, *parts, **options)

    monkeypatch.setattr(Change, "prepare", noted)
    load(WORKBOOK)
    assert checked >= {"Recipe", "Mixture", "Batch", "BatchCount"}
    assert sorted(Batch.objects.values_list("name", "recipe__name")) == [
        ("Another", "GP-24"),
        *((f"B-{number}", "New") for number in range(1, 6)),
    ]
    assert verify().faults == []


def test_a_recipe_that_is_added_meanwhile_gets_none_of_the_batches(while_checking, every_file_is_large):
    recipe = plants.get(Recipe, "GP-24")
    recipe.pk, recipe.name = None, "Other"
    while_checking(lambda: plants.save(recipe, run_jobs=False))
    load(WORKBOOK)
    assert set(Batch.objects.values_list("recipe__name", flat=True)) == {"New"}
    assert (Batch.objects.count(), Import.objects.count(), verify().faults) == (5, 1, [])


def test_a_fault_in_a_later_table_leaves_nothing_of_the_earlier(plant, every_file_is_large):
    faulty = LOG.content.decode().replace("GP-24", "New").replace("50000", "80000", 1)
    with pytest.raises(NotLoaded) as refusal:
        load(File("plant.zip", zipped({"recipes.csv": RECIPES.format("New"), "batches.csv": faulty})))
    assert [(fault.table, fault.row) for fault in refusal.value.outcome.faults] == [("batches.csv", 2)]
    assert not Recipe.objects.filter(name="New").exists()


@pytest.mark.parametrize(
    ("work", "left"),
    [
        (lambda: add_batch("Another", day=9), 1),
        (lambda: edit(Batch, "B-1", material_charged="59000 lb"), 5),
    ],
    ids=["a new batch", "an edit of one of its own"],
)
def test_an_undoing_is_worked_out_while_others_save(plant, meanwhile, monkeypatch, work, left):
    monkeypatch.setattr(undoing, "CHUNK", 2)
    loaded, _ = load(WORKBOOK)
    store, works = planning.Plan.store, [work]

    def interrupted(plan, prepared):
        store(plan, prepared)
        if works and prepared.kind.model is Recipe:
            meanwhile(works.pop())

    monkeypatch.setattr(planning.Plan, "store", interrupted)
    by = [plants.TESTER.name, plants.TESTER.role, "web", None]
    undoing.undo_later(pk=loaded.pk, by=by, reason="Wrong file", effective_on=str(loaded.took_effect_on))
    assert (works, Batch.objects.count(), verify().faults) == ([], left, [])
    is_undone = Import.objects.get().undone_at is not None
    assert (is_undone, Recipe.objects.filter(name="New").exists()) == (left == 1, left == 5)
