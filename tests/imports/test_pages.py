import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from compliance.history.models import Entry
from compliance.imports import uploads
from compliance.imports.models import Import, Upload
from compliance.imports.reading import limits
from compliance.jobs import queue
from compliance.plant.models import Chemical
from compliance.production.models import Batch, Recipe
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url, tenant
from tests import plants
from tests.api.conftest import with_token
from tests.imports.books import csv_rows, opened
from tests.pages import submit, text

LOG = "Batch,Recipe,Started\n1,OP-24,2026-12-01\n2,BA-30,2026-12-02\n3,OP-24,2026-12-03\n"


def send(client, **data):
    url = client.post(org_url("import-new"), data).url
    plants.work()
    return url


def field_labelled(client, url, label):
    return next(field.name for field in client.get(url).context["form"] if label in field.label)


def test_pasted_rows_go_through_questions_and_a_preview_into_the_records(plant, staff):
    pasted = "Batch\tRecipe\tStarted\tCharge\r\n<b>1\tOP-24\t03/04/2026\t9 kg\r\n"
    url = staff.post(org_url("import-new"), {"pasted": pasted}).url
    assert "Waiting for the worker" in text(staff.get(url))
    plants.work()
    assert uploads.progress_of(Upload.objects.get()) == (2, 2)
    assert staff.get(f"{url}progress/").headers["HX-Redirect"] == url

    answers = {
        field_labelled(staff, url, "day first"): "dmy",
        field_labelled(staff, url, "Charge"): "HAP charged",
    }
    submit(staff, url, **answers)
    plants.work()
    page = staff.get(url)
    assert "Ready to load" in text(page)
    assert "<b>1" not in page.text
    assert not Batch.objects.exists()

    submit(staff, url, load="", reason="From the log book")
    plants.work()
    batch, loaded = Batch.objects.get(), Import.objects.get()
    assert (str(batch.day), batch.hap_charged) == ("2026-04-03", 9)
    assert staff.get(url).url == loaded.get_absolute_url()
    history = staff.get(kind_of(Batch).url("history", pk=batch.pk))
    assert loaded.get_absolute_url() in history.text
    assert "From the log book" in history.text
    assert staff.get(org_url("import-file", pk=loaded.pk)).content == pasted.encode()

    submit(staff, org_url("import-undo", pk=loaded.pk))
    assert not Batch.objects.exists()
    assert "Undone on" in text(staff.get(loaded.get_absolute_url()))


def test_only_what_was_previewed_is_loaded(plant, staff, load):
    url = send(staff, chosen=SimpleUploadedFile("batches.csv", LOG.encode()))
    submit(staff, url, load="", effective_on="2026-12-01")  # A change on the page asks for a new preview.
    plants.work()
    assert not Batch.objects.exists()
    load("Batch,Recipe,Started\n1,BA-30,2026-12-01\n")
    submit(staff, url, load="")
    plants.work()
    assert "the records changed after the last preview" in text(staff.get(url))
    assert Batch.objects.count() == 1
    submit(staff, url, load="")
    plants.work()
    uploads.work_on(upload=Upload.objects.get().pk)
    assert (Batch.objects.count(), Import.objects.count()) == (3, 2)


def test_errors_are_listed_and_cannot_be_loaded(plant, staff):
    tables = {"batches.csv": LOG.replace("BA-30", "=BA-31"), "products.csv": "Product\nABS\n"}
    url = send(staff, chosen=[SimpleUploadedFile(name, table.encode()) for name, table in tables.items()])
    assert "batches.csv 3 Recipe =BA-31 There is no recipe" in text(staff.get(url))
    assert [row["Value"] for row in csv_rows(staff.get(f"{url}errors/").content)] == ["'=BA-31"]
    submit(staff, url, load="")
    assert Upload.objects.get().state == "blocked"
    staff.post(f"{url}discard/")
    assert not Upload.objects.exists()


def test_an_upload_is_refused_if_absent_or_too_large_and_erased_if_old(org, staff, monkeypatch, clock):
    assert "one or the other" in text(staff.post(org_url("import-new"), {}))
    send(staff, pasted=LOG)
    monkeypatch.setattr(limits, "FILE_MB", 0)
    assert "larger than the limit" in text(
        staff.post(org_url("import-new"), {"chosen": SimpleUploadedFile("a", b"a")})
    )
    for days, left in ((6, 1), (2, 0)):
        clock.shift(86400 * days)
        queue.tick.send(None)
        assert Upload.objects.count() == left


def test_an_auditor_exports_a_filtered_list_but_imports_nothing(plant, load, sign_in):
    load(LOG)
    auditor, batches = sign_in("auditor"), kind_of(Batch)
    query = f"?recipe={plants.get(Recipe, 'OP-24').pk}&sort=started"
    page = auditor.get(batches.url() + query).text
    assert batches.url("csv") + query.replace("&", "&amp;") in page
    assert org_url("import-new") not in page
    assert [row["Batch"] for row in csv_rows(auditor.get(batches.url("csv") + query).content)] == ["1", "3"]
    assert auditor.get(batches.url("csv") + "?recipe=x").status_code == 302
    assert "their history" in text(auditor.get(org_url("export")))
    assert opened(auditor.get(org_url("export-workbook")).content)["batches"].max_row == 4
    assert Entry.objects.filter(action="downloaded", user=auditor.member.user).count() == 2
    assert auditor.post(org_url("import-new"), {"pasted": LOG}).status_code == 403
    assert auditor.post(org_url("import-undo", pk=Import.objects.get().pk)).status_code == 403


def test_another_organization_reaches_no_upload(org, staff):
    url = send(staff, pasted="Product,Monomers\nSAN,styrene\n")
    with tenant(plants.organization("other")):
        staff.force_login(plants.member("staff").user)
    for address in (url, url.replace("acme", "other")):
        assert {staff.get(address + page).status_code for page in ("", "progress/", "errors/")} == {404}
        assert staff.post(f"{address}discard/").status_code == 404


@pytest.mark.long
def test_the_api_has_the_same_steps(plant):
    api = with_token(plants.member("staff"), "staff")
    content = b"Batch,Recipe,Started\n1,OP-24,03/04/2026\n"
    sent = api.post("uploads/", {"file": SimpleUploadedFile("log.csv", content)}, format="multipart")
    route = f"uploads/{sent.json()['id']}/"
    plants.work()
    assert api.get(route).json()["preview"]["questions"][0]["topic"] == "date_order"
    assert api.post(f"{route}load/", {}).status_code == 409
    for step, body, state in (
        ("answers", {"date_order": "mdy"}, "ready"),
        ("load", {"reason": "Feed"}, "loaded"),
    ):
        assert api.post(f"{route}{step}/", body).status_code == 202
        plants.work()
        assert api.get(route).json()["state"] == state
    loaded = f"imports/{api.get(route).json()['loaded_as']}/"
    assert api.get(f"{loaded}outcome/").json()["tallies"][0]["added"] == 1
    assert api.get(f"{loaded}file/").content == content
    assert [row["Day"] for row in csv_rows(api.get("batches/export/csv/", {"q": "1"}).content)] == [
        "2026-03-04"
    ]
    assert csv_rows(api.get("batches/export/csv/", {"q": "2"}).content) == []
    assert "batches" in opened(api.get("batches/template/").content)
    assert "vents" in opened(api.get("export/").content)
    assert api.post(f"{loaded}undo/", {}).json()["undone_at"]
    assert not Batch.objects.exists()


def test_the_preview_asks_what_a_chemicals_name_means(staff):
    url = send(staff, pasted="Chemical\nACN\nformalin\n", table="chemicals")
    answers = {
        field_labelled(staff, url, "“ACN”"): "75-05-8",
        field_labelled(staff, url, "“formalin”"): "solution",
    }
    submit(staff, url, **answers)
    plants.work()
    submit(staff, url, load="")
    plants.work()
    assert set(Chemical.objects.values_list("cas", "supplied_as")) == {
        ("75-05-8", ""),
        ("50-00-0", "solution"),
    }


def test_a_lone_row_in_doubt_is_asked_about_once(plant, load, staff):
    load("Batch,Recipe,Started\n1,OP-24,2026-12-01 08:00\n")
    page = staff.get(send(staff, pasted="Batch,Recipe,Started\n1,OP-24,2026-12-09 08:00\n"))
    assert "leaves 1 question open" in text(page)
    assert [field.name.partition("-")[0] for field in page.context["form"].questions] == ["rows"]


def test_with_no_source_the_preview_offers_each_rules_tables(org, staff):
    url = send(staff, pasted="Kettle\tRemarks\nK1\tFine\n")
    page = staff.get(url).text
    assert ('href="?tables=JJJ#sheets"' in page, 'value="episodes"' in page) == (True, False)
    page = staff.get(f"{url}?tables=JJJ").text
    assert ('value="episodes"' in page, 'value="pvc_vents"' in page) == (True, False)
