import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction
from django.test import Client

from compliance.audit.models import Evidence
from compliance.batch_vents.models import BatchVent, Determination
from compliance.history.models import Entry
from compliance.records.kinds import kind_of
from compliance.records.widgets import UploadField
from compliance.tenancy.current import org_url, tenant
from tests import plants
from tests.audit.doing import REPORT, attach, stored_path

SHA256 = hashlib.sha256(REPORT).hexdigest()


def upload(name="stack test.pdf", content=REPORT):
    return SimpleUploadedFile(name, content)


def tab(record):
    return kind_of(record).url("evidence", pk=record.pk)


def test_a_file_is_attached_hashed_and_downloaded_by_an_auditor(site, staff, sign_in):
    page = staff.post(tab(site), {"file": upload(), "name": "Stack test"}, follow=True)
    evidence = Evidence.objects.get()
    assert (evidence.sha256, evidence.size, evidence.filename) == (SHA256, len(REPORT), "stack test.pdf")
    assert "Attached Stack test." in page.text

    auditor = sign_in("auditor")
    response = auditor.get(org_url("evidence-download", pk=evidence.pk))
    assert response.content == REPORT
    entry = Entry.objects.latest("sequence")
    assert (entry.action, entry.user) == ("downloaded", auditor.member.user)
    history = auditor.get(org_url("site-history", pk=site.pk)).text
    assert "downloaded" in history
    assert "File: stack test.pdf" in history


def test_a_final_record_takes_evidence_and_its_vent_tells_of_it(plant, staff):
    vent = plants.get(BatchVent, "V-101")
    staff.post(tab(Determination.objects.get(vent=vent)), {"file": upload("hand check.xlsx")})
    assert "hand check.xlsx" in staff.get(org_url("batchvent-history", pk=vent.pk)).text


def test_a_page_of_script_is_only_ever_a_download(site, staff):
    staff.post(tab(site), {"file": upload("<b>é;.html", b"<script>alert(1)</script>")})
    response = staff.get(org_url("evidence-download", pk=Evidence.objects.get().pk))
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''%3Cb%3E%C3%A9%3B.html"
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "<b>é" not in staff.get(tab(site)).text


def test_only_members_get_a_file(site, org):
    pk = attach(site).pk
    urls = [org_url("evidence-download", pk=pk), org_url("api-evidence-download", pk=pk), tab(site)]
    outsider = Client()
    with tenant(plants.organization("other")):
        outsider.force_login(plants.member("administrator").user)
        urls += [org_url("evidence-download", pk=pk), org_url("api-evidence-download", pk=pk), tab(site)]
    assert [outsider.get(url).status_code for url in urls] == [404] * 6
    assert Client().get(urls[0]).url.startswith("/accounts/login/")
    assert Client().get(urls[1]).status_code in (401, 403)


def test_an_auditor_attaches_nothing(site, sign_in):
    auditor = sign_in("auditor")
    assert "Attach a file" not in auditor.get(tab(site)).text
    for url in (tab(site), org_url("api-site-evidence", pk=site.pk)):
        assert auditor.post(url, {"file": upload()}).status_code == 403
    assert not Evidence.objects.exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "is empty"), (b"x" * (2**20 + 1), "larger than 1 MB"), (REPORT, "already attached")],
    ids=["empty", "large", "twice"],
)
def test_a_bad_upload_is_refused_with_the_cause(site, staff, monkeypatch, content, message):
    monkeypatch.setattr(UploadField, "largest_mb", 1)
    attach(site)
    assert message in staff.post(tab(site), {"file": upload(content=content)}).text
    response = staff.post(org_url("api-site-evidence", pk=site.pk), {"file": upload(content=content)})
    assert response.status_code == 400
    assert message in response.json()["file"][0]
    assert Evidence.objects.count() == 1


def test_a_retired_record_takes_no_more(site, staff):
    plants.retire(site)
    assert "Restore it to attach a file" in staff.post(tab(site), {"file": upload()}).text


def test_the_api_attaches_lists_and_downloads(site, staff):
    url = org_url("api-site-evidence", pk=site.pk)
    added = staff.post(url, {"file": upload(), "description": "Method 18"})
    assert added.status_code == 201
    assert (added.json()["sha256"], added.json()["name"]) == (SHA256, "stack test.pdf")
    assert staff.get(url).json()["results"] == [added.json()]
    assert staff.get(org_url("api-evidence-download", pk=added.json()["id"])).content == REPORT


def test_a_retired_file_is_still_there(site, staff):
    evidence = attach(site)
    assert staff.delete(org_url("api-evidence-detail", pk=evidence.pk)).status_code == 204
    assert "Retired" in staff.get(tab(site)).text
    assert staff.get(org_url("evidence-download", pk=evidence.pk)).content == REPORT


def test_an_altered_file_is_not_served(site, staff):
    evidence = attach(site)
    stored_path(evidence.sha256).write_bytes(b"forged")
    for route in ("evidence-download", "api-evidence-download"):
        response = staff.get(org_url(route, pk=evidence.pk))
        assert response.status_code == 409
        assert "has been altered" in response.text
    assert not Entry.objects.filter(action="downloaded").exists()


def test_the_title_can_change_and_the_file_cannot(site):
    evidence = plants.save(attach(site), name="Stack test, 2026")
    assert Evidence.objects.get().name == "Stack test, 2026"
    with pytest.raises(IntegrityError, match="refuses"), transaction.atomic():
        Evidence.objects.filter(pk=evidence.pk).update(sha256="0" * 64)
