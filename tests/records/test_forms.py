import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.batch_vents.models import BatchVent, Episode
from compliance.history.models import Entry
from compliance.plant.models import Chemical, Mixture
from compliance.production.models import Batch, Product, Recipe
from compliance.records.kinds import KINDS, kind_of
from compliance.records.widgets import RecordSelect
from compliance.tenancy.current import org_url
from tests import pages, plants
from tests.pages import form_values, submit, text


def edit_url(record):
    return kind_of(record).url("edit", pk=record.pk)


@pytest.fixture
def charge(plant):
    return plants.get(Episode, "Charge", recipe__name="BA-30")


@pytest.mark.slow
def test_saving_any_form_untouched_changes_nothing(plant, sign_in):
    client = sign_in("administrator")
    recipe = plants.get(Recipe, "OP-24")
    submit(
        client,
        f"{org_url('batch-add')}?unit_operation={recipe.unit_operation_id}",
        recipe=recipe.pk,
        name="1",
        started="2026-11-01T01:30",
        started_clock="after",
    )
    plants.work()
    entries, tried = Entry.objects.count(), 0
    for kind in KINDS.values():
        for record in kind.model.objects.all()[:30] if kind.writers else ():
            response = submit(client, edit_url(record))
            assert response.status_code == 302, f"{record}: {text(response)}"
            tried += 1
    assert Entry.objects.count() == entries
    assert tried > 60


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"temperature": "400"}, "temperature", "The liquid boils at this temperature"),
        ({"temperature": "-500"}, "temperature", "above absolute zero"),
        ({"volume": "-5"}, "volume", "more than zero"),
        ({"volume": "NaN"}, "volume", "is not a number"),
        ({"volume": "1e999"}, "volume", "too large"),
        ({"volume": "1,5"}, "volume", "is not a number"),
        ({"volume": "12 firkins"}, "volume", "“firkins” is not a unit of volume"),
        ({"pressure": "3 psig"}, "pressure", "gauge pressure"),
        ({"volume": ""}, "volume", "needs this"),
    ],
)
def test_bad_input_gets_an_error_at_its_field_and_is_kept(charge, staff, typed, field, cause):
    response = submit(staff, edit_url(charge), documentation="Typed with care", **typed)
    errors = response.context["editor"].form.errors
    assert list(errors) == [field]
    assert cause in errors[field][0]
    assert form_values(response).items() >= (typed | {"documentation": "Typed with care"}).items()
    assert plants.get(Episode, pk=charge.pk).version == charge.version


def test_quantities_are_stored_in_si_and_shown_as_typed(charge, staff):
    submit(staff, edit_url(charge), volume="10,000", volume_unit="L", temperature="30 deg C")
    stored = plants.get(Episode, pk=charge.pk)
    assert (stored.volume, stored.temperature) == (10, 303.15)
    assert "Temperature 30 °C Pressure 14.7 psia Volume 10,000 L" in text(
        staff.get(charge.get_absolute_url())
    )


def test_changing_the_type_drops_the_fields_that_the_form_hides(charge, staff):
    response = submit(
        staff, edit_url(charge), type="empty_vessel_purge", purge_volumes="2", pressure="nonsense"
    )
    assert response.status_code == 302
    assert plants.get(Episode, pk=charge.pk).pressure is None


def test_fractions_that_do_not_add_up(plant, staff):
    response = submit(staff, edit_url(plants.get(Mixture, "Feed 24")), components__0__percent="54")
    assert "The fractions add up to 80%" in text(response)
    assert form_values(response)["components-0-percent"] == "54"


def test_lines_are_added_and_removed(plant, staff):
    mixture, water = plants.get(Mixture, "Feed 24"), plants.get(Chemical, "water")
    submit(
        staff,
        edit_url(mixture),
        components__2__DELETE="on",
        components__3__chemical=water.pk,
        components__3__percent="2",
    )
    assert plants.get(Mixture, "Feed 24").composition == "74% styrene, 24% acrylonitrile, 2% water"


def test_two_people_who_edit_different_fields_both_keep_their_work(plant, staff):
    recipe = plants.get(Recipe, "OP-24")
    opened = form_values(staff.get(edit_url(recipe))) | {"hap_charged": "17000"}
    plants.save(recipe, material_charged="21000 lb", run_jobs=False)
    plants.save(recipe, confidential=True, run_jobs=False)

    assert staff.post(edit_url(recipe), opened).status_code == 302
    saved = plants.get(Recipe, "OP-24")
    assert (saved.entered("hap_charged"), saved.entered("material_charged")) == ("17000 lb", "21000 lb")
    assert saved.confidential


def test_a_conflict_is_shown_field_by_field_and_settling_it_keeps_the_rest(plant, staff):
    recipe = plants.get(Recipe, "OP-24")
    opened = form_values(staff.get(edit_url(recipe))) | {"hap_charged": "17000"}
    plants.save(recipe, hap_charged="16000 lb", material_charged="21000 lb", run_jobs=False)

    response = staff.post(edit_url(recipe), opened)
    assert response.status_code == 409
    assert "Your value HAP charged 17,500 lb 16,000 lb 17,000 lb The form now" in text(response)
    assert plants.get(Recipe, "OP-24").entered("hap_charged") == "16000 lb"

    assert staff.post(edit_url(recipe), form_values(response)).status_code == 302
    saved = plants.get(Recipe, "OP-24")
    assert (saved.entered("hap_charged"), saved.entered("material_charged")) == ("17000 lb", "21000 lb")


def test_lines_that_someone_else_changed_stay_unless_both_changed_them(plant, staff):
    url = edit_url(plants.get(Mixture, "Feed 24"))
    opened = form_values(staff.get(url))
    submit(staff, url, components__0__percent="73", components__1__percent="25")

    assert staff.post(url, opened | {"name": "Feed"}).status_code == 302
    assert plants.get(Mixture, "Feed").composition.startswith("73% styrene, 25% acrylonitrile")
    both = staff.post(url, opened | {"components-0-percent": "72", "components-1-percent": "26"})
    assert both.status_code == 409
    assert form_values(both)["components-0-percent"] == "72"
    assert form_values(both)["name"] == "Feed"


def test_a_time_is_typed_and_shown_on_the_sites_clock(plant, staff):
    recipe = plants.get(Recipe, "OP-24")
    submit(
        staff,
        org_url("batch-add"),
        unit_operation=recipe.unit_operation_id,
        recipe=recipe.pk,
        name="7",
        started="2026-07-04T23:30",
    )
    batch = plants.get(Batch, "7")
    assert (batch.started.isoformat(), str(batch.day)) == ("2026-07-05T04:30:00+00:00", "2026-07-04")
    assert "July 4, 2026, 23:30 CDT" in text(staff.get(batch.get_absolute_url()))


def test_markup_in_a_name_stays_text(org, staff):
    product = plants.save(Product(name="<script>alert(1)</script>"))
    for url in (
        product.get_absolute_url(),
        org_url("product-list"),
        org_url("history"),
        org_url("recipe-add"),
    ):
        page = staff.get(url).text
        assert "&lt;script&gt;alert(1)" in page
        assert "<script>alert" not in page


def test_lists_filter_and_say_when_a_filter_is_bad(plant, staff):
    def names(**query):
        return [str(row) for row in staff.get(org_url("batchvent-list"), query).context["table"].rows]

    assert names(option="mass_input_limitation", sort="-record") == ["V-301", "V-201"]
    assert names(q="dryer") == ["V-301"]
    assert names(unit_operation="nonsense") == []
    plants.retire(plants.get(BatchVent, "V-401"))
    assert (len(names()), names(retired="on")) == (3, ["V-401"])


def test_the_episode_form_previews_its_result_and_stores_nothing(charge, staff):
    values, entries = form_values(staff.get(edit_url(charge))), Entry.objects.count()
    styrene = plants.get(Mixture, "Recovered styrene")
    # The first shared case: 20 m³ over styrene at 25 °C gives 0.68593992 kg.
    case = {"mixture": styrene.pk, "temperature": "25 °C", "volume": "20 m3", "name": ""}

    def preview(**typed):
        return staff.post(f"{org_url('episode-preview')}?vent={charge.vent_id}", values | case | typed).text

    assert "0.6859 kg" in preview()
    assert "Eq. 4" in preview()
    assert "Still needed: volume" in preview(volume="")
    assert "The liquid boils" in preview(temperature="200 °C")
    assert Entry.objects.count() == entries


def test_a_long_list_of_choices_is_cut_and_can_be_searched(plant, staff, monkeypatch):
    monkeypatch.setattr(RecordSelect, "most", 2)
    episode = plants.get(Episode, "Dry beads", recipe__name="Terpolymer beads")
    form = staff.get(f"/o/acme/episodes/{episode.pk}/edit/")
    assert pages.form_values(form)["mixture"] == ""
    assert "/o/acme/mixtures/choices/" in form.text
    assert "Terpolymer feed" not in form.text
    listing = staff.get(f"/o/acme/episodes/?recipe={episode.recipe_id}")
    assert pages.form_values(listing)["recipe"] == str(episode.recipe_id)
    found = staff.get("/o/acme/recipes/choices/?q=r-101 gp")
    assert pages.words(found.text) == "GP-24 (R-101) GP-30 short (R-101)"


def test_a_form_reads_its_choices_once_however_many_lines_it_has(plant, staff, monkeypatch):
    monkeypatch.setattr(RecordSelect, "most", 1)
    short, *_, long = sorted(Mixture.objects.all(), key=lambda each: each.components.count())
    assert short.components.count() < long.components.count()
    staff.get(edit_url(short))  # The first request also notes that the session is in use.
    counts = set()
    for mixture in (short, long):
        with CaptureQueriesContext(connection) as queries:
            values = form_values(staff.get(edit_url(mixture)))
        counts.add(len(queries))
        for line, component in enumerate(mixture.components.all()):
            assert values[f"components-{line}-chemical"] == str(component.chemical_id)
    assert len(counts) == 1


def test_a_refused_form_keeps_a_choice_from_beyond_the_first_ones_as_text(plant, staff, monkeypatch):
    monkeypatch.setattr(RecordSelect, "most", 1)
    mixture = plants.get(Mixture, "Recovered styrene")
    other = Chemical.objects.exclude(pk__in=mixture.components.values("chemical")).first()
    plants.save(other, name="zinc <b>oxide")
    assert "zinc" not in staff.get(edit_url(mixture)).text
    line = f"components-{mixture.components.count()}-chemical"
    refused = submit(staff, edit_url(mixture), name="", **{line: other.pk})
    assert form_values(refused)[line] == str(other.pk)
    assert "zinc &lt;b&gt;oxide" in refused.text
    assert "<b>" not in refused.text
