"""A public version follows today's marks, and leaves what was certified as it is."""

import io
import zipfile

import pytest
from pypdf import PdfReader

from compliance.history import files
from compliance.history.models import Entry
from compliance.plant.models import Source
from compliance.production.models import Recipe
from compliance.tenancy.current import org_url
from reports import drafting, pdf, subjects, typesetting
from reports.confidentiality import marks
from reports.confidentiality.wording import names_in
from reports.models import Report
from reports.snapshot import Attachment, Section, Text
from tests import plants
from tests.pages import text
from tests.reports.reporting import NOVEMBER_15, certified, drafted, offered, periodic, wording

with_a_plant = pytest.mark.usefixtures("plant", "quick_pdfs")


def public_file(client, report, which="public"):
    return client.get(org_url("report-download", pk=report.pk, which=which)).getvalue().decode()


def review(client, report):
    return text(client.get(org_url("report-public-version", pk=report.pk)))


def mark(name="TP-25", **fields):
    plants.save(plants.get(Recipe, name), **{"confidential": True} | fields)


def saying(words, **content):
    """A Periodic Report with one more paragraph, and today's marks."""
    snapshot = drafting.snapshot_of(drafting.unsaved(periodic()), drafting.read(periodic()).content)
    snapshot.content.sections = [Section(title="Remarks", blocks=[Text(text=words)])]
    snapshot.content = snapshot.content.model_copy(update={"appendices": [], **content})
    return marks.marked(snapshot, reading_attachments=True)


def attachment(title, words):
    content = typesetting.lay_out(f"<p>{words}</p>").write_pdf()
    return Attachment(title=title, sha256=files.store(content), pages=1, confidential=False)


@with_a_plant
@pytest.mark.long
@pytest.mark.parametrize("new_name", ["TP-25", "TP-26"])
def test_a_mark_after_certifying_changes_the_public_version_and_not_the_report(staff, new_name):
    report = certified(drafted(offered("notification")))
    assert "23,133" in public_file(staff, report)
    assert "also the public version" in review(staff, report)

    plants.save(plants.get(Recipe, "TP-25"), confidential=True, name=new_name)
    for which in ("public", "public-supporting"):
        public = public_file(staff, report, which)
        assert ["TP-2" in public, "23,133" in public, "GP-24" in public] == [False, False, True]
        assert "21,039" in public
    assert Entry.objects.latest("sequence").context["hash"] == files.sha256_of(public.encode())
    page = review(staff, report)
    assert "The marks have changed since this report was made" in page
    assert "MMA-SAN terpolymer TP-25 23,133" in page
    after = plants.get(Report, pk=report.pk)
    assert (after.snapshot, after.pdf, after.version) == (report.snapshot, report.pdf, report.version)


@with_a_plant
@pytest.mark.long
def test_a_draft_follows_a_mark_that_is_added_or_lifted_without_being_redrafted(staff):
    mark()
    report = drafted(offered("notification"))
    assert public_file(staff, report).encode() == files.read(report.public_pdf)
    mark("GP-24")
    assert "GP-24" not in public_file(staff, report)
    mark(confidential=False)
    assert ["TP-25" in (public := public_file(staff, report)), "GP-24" in public] == [True, False]


@with_a_plant
@pytest.mark.long
def test_the_audit_package_has_todays_public_version(staff):
    certified(drafted(offered("notification")))
    mark()
    query = {"source": plants.get(Source).pk, "first_day": "2026-01-01", "last_day": "2026-12-21"}
    archive = zipfile.ZipFile(io.BytesIO(staff.get(org_url("audit-package"), query).getvalue()))
    shown = {
        name.rpartition("/")[2]: b"TP-25" in archive.read(name)
        for name in archive.namelist()
        if name.startswith("reports/") and name.endswith(".pdf")
    }
    assert shown == {
        "report.pdf": True,
        "supporting.pdf": True,
        "public.pdf": False,
        "public-supporting.pdf": False,
    }


@with_a_plant
def test_a_name_is_struck_from_a_report_that_has_nothing_else_of_its_unit():
    plants.save(plants.get(Recipe, "TP-25"), confidential=True)
    source = plants.get(Source)
    other = Source(site=source.site, name="Second line", permit="Covers grade tp-25 too")
    for name in ("rule", "thermoplastic", "age", "compliance_date", "records_start", "operating_year_starts"):
        setattr(other, name, getattr(source, name))
    subject = subjects.periodic(plants.save(other), NOVEMBER_15)
    assert "Covers grade tp-25 too" in wording(subject)
    assert "Covers grade [confidential recipe] too" in wording(subject, public=True)


@with_a_plant
def test_charges_past_and_present_and_numbers_of_batches_are_struck_from_free_text():
    mark(hap_charged="52500 lb")
    words = "It was 51,000 lb (23,133 kg), is 52500 pounds, in 240 to 265 batches, and emits 51,000 lb/yr."
    struck = "It was # (#), is #, in # batches, and emits 51,000 lb/yr."
    assert struck.replace("#", "[confidential figure]") in pdf.html(saying(words), public=True)


@with_a_plant
def test_a_snapshot_keeps_nothing_of_a_confidential_recipe_that_it_does_not_print():
    mark()
    snapshot = saying("Nothing happened.")
    assert not snapshot.is_confidential
    assert "TP-25" not in snapshot.marks.model_dump_json()


@pytest.mark.long
@pytest.mark.usefixtures("plant")
def test_no_name_is_in_the_pdfs_metadata_bookmarks_or_attachments():
    mark()
    attached = [
        attachment("Leaks during TP-25", "No valve leaked."),
        attachment("Stack test", "Grade tp 25 was made."),
        attachment("Tanks", "They took 57,000 lb."),
    ]
    snapshot = saying("Of TP-25.", subject="More TP-25", attachments=attached)
    assert snapshot.marks.attachments == [own.sha256 for own in attached]
    del snapshot.marks.attachments[0]  # As its release does.
    for public in (False, True):
        reader = PdfReader(io.BytesIO(pdf.render(snapshot, public=public)))
        pages = " ".join(page.extract_text() for page in reader.pages)
        places = (str(reader.metadata), str(reader.outline), pages)
        assert ["TP-25" in place for place in places] == [not public] * 3
        assert ["was made" in pages, "They took" in pages] == [not public] * 2
        assert "No valve leaked" in pages


@pytest.mark.parametrize(
    "typed", ["tp-25", "TP25", "TP 25", "TP\u201125", "lot_TP-25", "(TP-25's)", "TP-\n25"]
)
def test_a_name_is_found_however_it_is_typed(typed):
    assert names_in(f"More {typed} now", ["TP-25"]) == ["TP-25"]


@pytest.mark.parametrize("other", ["TP-250", "HTP-25", "TP-2", "C"])
def test_another_name_is_not_taken_for_it(other):
    assert names_in(f"More {other} now", ["TP-25", "C++", "-"]) == []
