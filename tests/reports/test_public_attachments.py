"""A public version has an attachment only if a person has released it."""

import io

import pytest
from PIL import Image
from pypdf import PdfWriter
from pypdf.annotations import Link, Text

from compliance.history import files
from compliance.production.models import Recipe
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from reports import drafting, typesetting
from reports.attachments import checked
from reports.confidentiality import marks, withholding
from reports.confidentiality.searching import finds
from reports.models import AttachmentDecision, Report
from tests import plants
from tests.pages import text
from tests.reports.reporting import MAY_15, certified, drafted, periodic
from tests.reports.test_quotients import limit_on_material

pytestmark = pytest.mark.long
with_a_plant = pytest.mark.usefixtures("plant", "quick_pdfs")


def typed(words):
    return typesetting.lay_out(f"<p>{words}</p>").write_pdf()


def scan():
    Image.new("L", (40, 40), 200).save(content := io.BytesIO(), "PDF")
    return content.getvalue()


def altered(alter):
    alter(writer := PdfWriter(clone_from=io.BytesIO(typed("No valve leaked."))))
    writer.write(content := io.BytesIO())
    return content.getvalue()


def with_a_note(annotation):
    return altered(lambda writer: writer.add_annotation(0, annotation))


def attached(report, confidential=False, **contents):
    with change(plants.TESTER) as edits:
        for name, content in contents.items():
            drafting.attach(edits, report, name=name, pdf=checked(content), confidential=confidential)
    plants.work()
    return plants.get(Report, pk=report.pk)


def released(report):
    today = marks.marked(report.document, reading_attachments=True)
    return [attachment.title for attachment in withholding.public_attachments(today)]


def decide(client, report, content, answer):
    values = {"file": files.sha256_of(content), "released": answer}
    return client.post(org_url("report-attached-decide", pk=report.pk), values, follow=True)


def mark(name):
    plants.save(plants.get(Recipe, name), confidential=True)


BOX = (10, 10, 90, 40)
SEARCHES = {
    "plain": (lambda: typed("No valve leaked in 412 checks."), False),
    "name": (lambda: typed("Grade tp 25."), True),
    "charge": (lambda: typed("It takes 51,000 lb."), True),
    "comment": (lambda: with_a_note(Text(rect=BOX, text="For TP-25")), True),
    "link": (lambda: with_a_note(Link(rect=BOX, url="https://example.test/TP-25")), True),
    "scan": (scan, False),
}


@pytest.mark.parametrize("case", SEARCHES)
def test_a_search_finds_names_and_charges_in_text_comments_and_links(org, case):
    make, found = SEARCHES[case]
    assert finds(files.store(make()), {"TP-25"}, {51000 * 0.45359237}) is found


@with_a_plant
def test_no_attachment_is_public_until_it_is_released_even_with_no_confidential_recipe(staff):
    report = attached(drafted(periodic()), Leaks=(content := typed("None.")))
    url = org_url("report-download", pk=report.pk, which="public")
    assert b"Withheld from the public version" in staff.get(url).getvalue()
    decide(staff, report, content, "yes")
    assert staff.get(url).getvalue() == files.read(report.pdf)


@with_a_plant
def test_an_attachment_that_gives_a_withheld_limitation_cannot_be_released(staff):
    """13,500,000 lb of HAP over 15,000,000 lb of material is BA-30's 90 percent."""
    limit_on_material("15000000 lb")
    mark("BA-30")
    contents = {"Earlier": typed("At most 13,500,000 lb."), "Later": typed("At most 15,000,000 lb.")}
    report = attached(drafted(periodic()), **contents)
    for content in contents.values():
        decide(staff, report, content, "yes")
    assert released(report) == ["Earlier"]


@with_a_plant
def test_a_scan_is_withheld_until_it_is_read_and_again_when_another_recipe_is_marked(staff):
    named = typed("For TP-25.")
    report = certified(
        attached(drafted(periodic()), Scan=(scanned := scan()), Tanks=named, Leaks=typed("None."))
    )
    mark("TP-25")
    assert released(report) == []
    page = text(staff.get(org_url("report-public-version", pk=report.pk)))
    assert "withheld until someone has read it" in page
    assert "withheld, because its text has a confidential name, charge or limitation" in page
    assert staff.get(org_url("report-attached-file", pk=report.pk, number=0)).getvalue() == scanned

    assert "released whole, by decision of" in text(decide(staff, report, scanned, "yes"))
    decide(staff, report, named, "yes")
    assert released(report) == ["Scan"]
    mark("GP-24")
    assert released(report) == []


@with_a_plant
def test_an_attachment_is_withheld_after_certifying_from_every_report_that_has_it(staff, sign_in):
    content = typed("Our suppliers.")
    report, other = (
        attached(drafted(subject), Suppliers=content) for subject in (periodic(), periodic(MAY_15))
    )
    report = certified(report)
    decide(staff, report, content, "yes")
    assert released(other) == ["Suppliers"]
    decide(staff, report, content, "no")
    assert released(report) == released(other) == []
    public = staff.get(org_url("report-download", pk=report.pk, which="public")).getvalue()
    assert [b"Withheld from the public version" in public, b"Suppliers" in public] == [True, False]
    assert plants.get(Report, pk=report.pk).snapshot == report.snapshot

    assert decide(sign_in("auditor"), report, content, "yes").status_code == 403
    assert "no such attachment" in text(decide(staff, report, b"another", "yes"))
    assert AttachmentDecision.objects.count() == 2
    decide(staff, report, content, "yes")
    assert released(report) == ["Suppliers"]


@with_a_plant
def test_a_file_that_is_marked_on_a_later_report_is_withheld_from_an_earlier_one(staff):
    content = typed("Our suppliers.")
    earlier = certified(attached(drafted(periodic(MAY_15)), Suppliers=content))
    decide(staff, earlier, content, "yes")
    attached(drafted(periodic()), confidential=True, Again=content)
    assert released(earlier) == []


@with_a_plant
def test_the_api_lists_the_attachments_and_takes_a_decision(staff):
    report = attached(drafted(periodic()), Scan=(scanned := scan()))
    mark("TP-25")
    listed = staff.get(url := org_url("api-report-attached", pk=report.pk)).json()
    assert listed == [
        {"title": "Scan", "file": files.sha256_of(scanned), "withheld": True, "cause": "unchecked"}
    ]
    decision = {"file": listed[0]["file"], "released": True}
    assert staff.post(f"{url}decide/", decision, content_type="application/json").status_code == 201
    assert staff.get(url).json()[0]["cause"] == "released"
    assert [staff.get(f"{url}{number}/file/").status_code for number in (0, 1)] == [200, 404]
