"""A PDF is attached only if it will look in the report as it does in a viewer."""

import io

import pytest
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DictionaryObject, NameObject, RectangleObject

from compliance.history import files
from compliance.records.changes import change
from reports import attachments, drafting
from reports.attachments import checked
from reports.snapshot import Attachment
from tests import plants
from tests.reports.reporting import drafted, periodic


def made(alter=lambda writer: None):
    writer = PdfWriter()
    writer.add_blank_page(300, 300)
    alter(writer)
    writer.write(output := io.BytesIO())
    return output.getvalue()


def add_layers(writer):
    writer.root_object[NameObject("/OCProperties")] = DictionaryObject({NameObject("/OCGs"): ArrayObject()})


def annotate(subtype):
    entries = {
        NameObject("/Subtype"): NameObject(subtype),
        NameObject("/Rect"): RectangleObject((0, 0, 9, 9)),
    }
    return lambda writer: writer.add_annotation(0, DictionaryObject(entries))


@pytest.mark.parametrize(
    ("alter", "cause"),
    [
        (add_layers, "has layers"),
        (lambda writer: writer.add_attachment("data.csv", b"1,2"), "files embedded"),
        (annotate("/FileAttachment"), "files embedded"),
        (annotate("/RichMedia"), "files embedded"),
        (annotate("/Widget"), "form or signature fields"),
    ],
)
def test_what_joining_would_alter_is_refused(alter, cause):
    with pytest.raises(ValueError, match=cause):
        attachments.page_count(made(alter))


@pytest.mark.parametrize("algorithm", ["RC4-128", "AES-256"])
def test_one_that_only_restricts_editing_is_attached(org, algorithm):
    content = made(lambda writer: writer.encrypt("", "the owner's", algorithm=algorithm))
    assert attachments.page_count(content) == 1
    attachment = Attachment(title="Leaks", sha256=files.store(content), pages=1, confidential=False)
    assert len(PdfReader(io.BytesIO(attachments.joined(made(), [attachment]))).pages) == 2


def test_a_page_keeps_its_rotation_its_cropping_and_its_stamps(org):
    def alter(writer):
        annotate("/Stamp")(writer)
        writer.pages[0].rotate(90).cropbox = RectangleObject((10, 10, 200, 100))

    attachment = Attachment(title="Leaks", sha256=files.store(made(alter)), pages=1, confidential=False)
    page = PdfReader(io.BytesIO(attachments.joined(made(), [attachment]))).pages[1]
    assert (page.rotation, list(page.cropbox)) == (90, [10, 10, 200, 100])
    assert [annotation.get_object()["/Subtype"] for annotation in page.annotations] == ["/Stamp"]


def test_a_form_that_is_sent_twice_attaches_once(plant, quick_pdfs):
    report = drafted(periodic())
    for _ in range(2):
        with change(plants.TESTER) as edits:
            drafting.attach(edits, report, name="Leaks", pdf=checked(made()), confidential=False)
    assert report.attachments.count() == 1
