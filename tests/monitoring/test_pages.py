import io
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.reading.files import File
from compliance.jobs import queue
from compliance.monitoring.models import (
    DataFile,
    ExcessEmission,
    Excursion,
    KeptExport,
    Malfunction,
    MonitorOutage,
    VentingPeriod,
)
from compliance.tenancy.current import org_url
from tests import plants
from tests.control import building
from tests.monitoring.oxidizer import at, day, export, load, steady, vented
from tests.pages import submit, text

COLD = export(
    steady("2026-12-01 07:30", 0.5, 70), steady("2026-12-01 08:00", 1, 1390), ["2026-12-01 09:00,Bad"]
)


def upload(content, name="<b>.csv"):
    return {"file": SimpleUploadedFile(name, content.encode())}


@pytest.mark.long
def test_from_an_upload_to_an_explained_excursion(oxidizer, staff):
    url = f"{org_url('ventingperiod-add')}?device={oxidizer.pk}"
    submit(staff, url, started="2026-12-01T08:00", ended="2026-12-01T09:00")
    page = staff.post(org_url("datafile-load"), upload(COLD), follow=True)
    assert "Bad: 1" in text(page)
    assert "<b>" not in page.text
    assert staff.get(org_url("datafile-download", pk=DataFile.objects.get().pk)).getvalue() == COLD.encode()
    plants.work()

    assert "1 excursion needs a cause or a corrective action" in text(staff.get(org_url("dashboard-details")))
    assert (
        "December 1, 2026: Not met (excursion)"
        in staff.get(org_url("controldevice-calendar", pk=oxidizer.pk)).text
    )
    submit(
        staff,
        org_url("excursion-edit", pk=Excursion.objects.get().pk),
        cause="Trip",
        corrective_action="Relit",
    )
    url = day("2026-12-01").get_absolute_url()
    for expected in (
        "daily average 1,390 °F minimum 1,400 °F",
        "Cause: Trip",
        "Vented for 1 h: 08:00–09:00",
        "marked bad: 1",
    ):
        assert expected in text(staff.get(url))
    assert b"<svg" in staff.get(f"{url}0.svg").content
    rows = staff.get(f"{url}0.csv").text.splitlines()
    assert rows[2:4] == ["2026-12-01T07:45:00-06:00,70.0,no", "2026-12-01T08:00:00-06:00,1390.0,yes"]
    for missing in (f"{url}1.svg", url.replace("12-01", "12-25"), url.replace("12-01", "02-30")):
        assert staff.get(missing).status_code == 404


def test_the_day_shows_what_was_replaced(oxidizer, staff):
    vented(oxidizer, "2026-12-01 08:00", "2026-12-01 09:00")
    load(COLD)
    load(export(["2026-12-01 08:15,1500"]), "correction.csv")
    assert "08:15 CST 1390.0 correction.csv" in text(staff.get(day("2026-12-01").get_absolute_url()))


def test_the_form_shows_faults_and_questions_and_can_only_check(oxidizer, staff):
    url = org_url("datafile-load")
    assert "row 2, column “TI-1.PV”" in text(staff.post(url, upload(export(["2026-12-01,1x5"]))))
    assert "could be month first or day first" in text(staff.post(url, upload(export(["01/02/2026,1"]))))
    assert "The file can be loaded" in text(staff.post(url, upload(COLD) | {"dry_run": "on"}))
    assert not DataFile.objects.exists()


def asked_about(staff):
    page = staff.post(org_url("datafile-load"), upload(export(["01/02/2026 08:00,1450"])))
    (kept,) = KeptExport.objects.values_list("pk", flat=True)
    assert f'name="kept" value="{kept}"' in page.text
    assert "<b>.csv" not in page.text
    return {"kept": kept, "date_order": "dmy"}


def test_a_file_is_kept_while_its_questions_are_answered(oxidizer, staff):
    url, answers = org_url("datafile-load"), asked_about(staff)
    assert "could be month first" in text(staff.post(url, answers | {"date_order": ""}))
    assert "The file can be loaded" in text(staff.post(url, answers | {"dry_run": "on"}))
    assert staff.post(url, answers).status_code == 302
    loaded = DataFile.objects.get()
    assert (loaded.name, loaded.first_reading.month) == ("<b>.csv", 2)
    assert not KeptExport.objects.exists()


def test_a_file_that_is_chosen_replaces_the_kept_one(oxidizer, staff):
    staff.post(org_url("datafile-load"), asked_about(staff) | upload(COLD, "cold.csv"))
    assert (DataFile.objects.get().name, KeptExport.objects.count()) == ("cold.csv", 0)


def test_a_kept_file_is_erased_after_a_week(oxidizer, staff):
    answers = asked_about(staff)
    for days, left in ((6, 1), (2, 0)):
        KeptExport.objects.update(at=KeptExport.objects.get().at - timedelta(days=days))
        queue.tick.send(None)
        assert KeptExport.objects.count() == left
    for kept in (answers["kept"], "9" * 30, "x"):
        assert "no longer kept" in text(staff.post(org_url("datafile-load"), answers | {"kept": kept}))


def test_the_api_loads_once_and_gives_the_days(oxidizer, staff, sign_in):
    vented(oxidizer, "2026-12-01 08:00", "2026-12-01 09:00")
    url = org_url("api-datafile-load")
    assert sign_in("auditor").post(url, upload(COLD)).status_code == 403
    assert "date_order" in staff.post(url, upload(export(["01/02/2026,1"]))).json()
    assert "time_zone" in staff.post(url, upload(COLD) | {"time_zone": "../x"}).json()
    assert [staff.post(url, upload(COLD)).status_code for _ in range(2)] == [201, 200]
    plants.work()
    found = staff.get(org_url("api-controldevice-days", pk=oxidizer.pk), {"through": "2026-12-01"}).json()[0]
    assert (found["verdict"], found["results"][0]["average"]) == ("excursion", 1390)


def test_logs_load_as_tables_and_survive_an_export(oxidizer, tmp_path):
    tables = {
        "venting_periods.csv": "Device,Started,Ended\nTO-1,2026-12-01 08:00,2026-12-01 09:00\n",
        "monitor_outages.csv": "Device,Parameter,Kind,Started,Ended\n"
        "TO-1,,Repair,2026-12-01 08:00,2026-12-01 08:10\nTO-1,Firebox,Repair,2026-12-01 "
        "08:00,2026-12-01 08:10\n",
    }
    for name, content in [*tables.items()] * 2:
        importing.load(plants.TESTER, File(name, content.encode()), Answers())
    assert (VentingPeriod.objects.count(), MonitorOutage.objects.count()) == (1, 2)
    texts = dict.fromkeys(
        ("equipment", "standard", "method", "minimizing_actions", "corrective_action"), "Text"
    )
    failure = Malfunction(
        source=oxidizer.source, started=at("2026-12-01 08:00"), ended=at("2026-12-01 09:00"), **texts
    )
    plants.save(failure, {"emissions": [ExcessEmission(pollutant=name, quantity=1) for name in "AB"]})
    call_command("export", "--org", "acme", "-o", path := tmp_path / "all.xlsx", stdout=io.StringIO())
    _, outcome = importing.load(plants.TESTER, File(path.name, path.read_bytes()), Answers())
    assert not outcome.changes_something


def test_more_sources_vents_and_devices_take_no_more_queries(oxidizer, staff):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert {staff.get(f"/o/acme/{page}/").status_code for page in ("monitoring", "log-batches")} == {
                200
            }
        return len(made)

    building.vent(oxidizer.source)
    queries()  # The session's first request also stores it.
    one = queries()
    building.vent(other := building.source("Other"), "V-2")
    building.device(other, "TO-2", run_jobs=False)
    assert queries() == one
