import io
import re

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from openpyxl import load_workbook
from pypdf import PdfReader, PdfWriter

from compliance.batch_vents.models import BatchVent
from compliance.config import pango
from compliance.history import files
from compliance.plant.models import Site
from compliance.records.changes import change
from reports import drafting, pdf, typesetting
from reports.attachments import checked
from reports.models import Report
from reports.snapshot import Heading, Section, Table, Text, Working
from tests import plants
from tests.batch_vents.vents import log
from tests.pages import pdf_text
from tests.reports.reporting import drafted, periodic


def blank_pdf(pages, password=None):
    writer = PdfWriter()
    for _ in range(pages):
        writer.add_blank_page(300, 300)
    if password:
        writer.encrypt(password)
    writer.write(output := io.BytesIO())
    return output.getvalue()


@pytest.fixture
def small_plant(plant):
    for name in ("V-101", "V-201", "V-401"):
        plants.retire(plants.get(BatchVent, name))


def test_the_command_writes_a_pdf_fit_to_send(plant, tmp_path):
    plants.save(plants.get(Site), address='<img src="file:///etc/hostname"> & Sons')
    call_command(
        "report",
        "notification",
        "--calculations",
        org="acme",
        source="san resins",
        output=tmp_path / "out.pdf",
    )
    pages = PdfReader(tmp_path / "out.pdf").pages
    texts = [page.extract_text() for page in pages]
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pages} == {(612, 792)}
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(texts, start=1))
    assert '<img src="file:///etc/hostname"> & Sons' in texts[0]
    appendix = next(number for number, text in enumerate(texts[1:], start=2) if "Appendix A." in text)
    assert texts[0].replace(".", "").replace(" ", "").count(f"batchprocessvents{appendix}") == 1
    assert sum("Step and paragraph" in text for text in texts) >= len(pages) - appendix
    assert "true, accurate and complete" in pdf_text((tmp_path / "out.pdf").read_bytes())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (
            ["periodic", "--period-ending=2026-11-30"],
            "The next to end runs from November 16, 2026 to May 15, 2027",
        ),
        (["periodic", "--period-ending=2020-11-15"], "start on November 16, 2025"),
        (["periodic"], "needs --period-ending"),
        (["notification", "--source=ABS"], "known: SAN resins"),
        (["notification", "--org=nobody"], "known: acme"),
    ],
)
def test_the_command_names_the_cause(plant, tmp_path, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("report", "--org=acme", "--source=SAN resins", f"-o{tmp_path}/out.pdf", *arguments)
    assert not (tmp_path / "out.pdf").exists()


def test_missing_pango_says_what_to_install(monkeypatch):
    def no_library(*arguments):
        raise OSError("cannot load library 'libpango-1.0-0'")

    with monkeypatch.context() as patch, pytest.raises(pango.PangoMissing, match="apt install libpango"):  # noqa: PT012
        patch.setattr("builtins.__import__", no_library)
        pango.weasyprint()


@pytest.mark.slow
def test_attachments_follow_the_report_and_confidential_ones_stay_out_of_the_public_version(small_plant):
    report = drafted(periodic())
    with change(plants.TESTER) as edits:
        drafting.attach(edits, report, name="Equipment leaks", pdf=checked(blank_pdf(2)), confidential=False)
        drafting.attach(edits, report, name="Secret tanks", pdf=checked(blank_pdf(3)), confidential=True)
    plants.work()
    report = plants.get(Report)
    for sha256, attached, titles in ((report.pdf, 5, 2), (report.public_pdf, 2, 1)):
        content = files.read(sha256)
        assert sum(page.mediabox.width == 300 for page in PdfReader(io.BytesIO(content)).pages) == attached
        assert sum(title in pdf_text(content) for title in ("Equipment leaks", "Secret tanks")) == titles


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"%PDF-1.4 cut short", "not a PDF"), (blank_pdf(1, "x"), "encrypted"), (blank_pdf(0), "no pages")],
    ids=["damaged", "locked", "empty"],
)
def test_a_file_that_cannot_be_attached_is_refused(content, cause):
    with pytest.raises(ValidationError, match=cause):
        checked(content)


def test_a_file_of_too_many_pages_is_refused(monkeypatch):
    monkeypatch.setattr("reports.attachments.MOST_PAGES", 2)
    assert checked(blank_pdf(2)).pages == 2
    with pytest.raises(ValidationError, match="more than 2 pages"):
        checked(blank_pdf(3))


def test_the_workbook_holds_the_rows_behind_the_mass(small_plant, quick_pdfs):
    log("SAN beads", "2026-11-15T23:30", name="=1+1", material_charged="1000 kg")
    log("SAN beads", "2026-11-16T00:30")
    book = load_workbook(io.BytesIO(files.read(drafted(periodic()).workbook)))
    _, (name, _, _, started, _, material, defaults) = book["Batches"].values
    assert (name, started.isoformat(), material) == ("=1+1", "2026-11-15T23:30:00", 1000)
    assert defaults == "HAP"
    assert book["Batches"]["A2"].data_type == "s"


@pytest.mark.long
def test_a_table_breaks_a_word_only_where_it_must(small_plant):
    prose = "The burner tripped and was relit by the operator on the night shift. " * 4
    headings = ["Device", "Day", "Pollutant", "Pounds", "Method", "Cause", "Action"]
    roomy = ["TO-1", "June 3, 2026", "Epichlorohydrin", "12", prose, prose, prose]
    cramped = ["W" * 90, "June 4, 2026", "Phenol", *roomy[3:]]
    snapshot = drafting.snapshot_of(drafting.unsaved(periodic()), drafting.read(periodic()).content)
    tables = [Table(caption="Excess", headings=headings, rows=[row]) for row in (roomy, cramped)]
    snapshot.content.sections, snapshot.content.appendices = [Section(title="Tables", blocks=tables)], []
    said = pdf_text(pdf.render(snapshot))
    assert "Epichlorohydrin" in said
    assert said.count("W") >= 90
    assert "W" * 90 not in said


def lines_by_page(*blocks, **content):
    snapshot = drafting.snapshot_of(drafting.unsaved(periodic()), drafting.read(periodic()).content)
    sections = [Section(title="Only", blocks=list(blocks))]
    snapshot.content = snapshot.content.model_copy(update={"sections": sections, "appendices": [], **content})
    pages = PdfReader(io.BytesIO(pdf.render(snapshot))).pages
    return [page.extract_text().splitlines() for page in pages]


@pytest.mark.long
def test_a_figure_stays_with_its_unit_where_there_is_room(small_plant):
    row = ["Group 2A", "33.334 gal/min", "The strainer of the scrubber's pump fouled. " * 9]
    table = Table(caption="Averages", headings=["Status", "Mean", "Cause"], rows=[row], numbers=[1])
    assert any("Group 2A 33.334 gal/min" in line for line in lines_by_page(table)[1])
    assert not Table(caption="Wide", headings=["Mean"] * 8, rows=[["33.334 gal/min"] * 8]).whole_cells


@pytest.mark.long
def test_a_long_link_breaks_and_squeezes_no_other_column(small_plant):
    link = "https://records.example.com/" + "a1b2c3d4" * 40
    row = ["November 15, 2026", "Recalibration of the thermocouple", f"See {link}"]
    table = Table(caption="Causes", headings=["Day", "Cause", "Action"], rows=[row])
    lines = [line for page in lines_by_page(table) for line in page]
    assert all(any(word in line for line in lines) for word in ("November", "Recalibration", "thermocouple"))
    assert link in "".join(lines)


@pytest.mark.long
def test_no_input_is_split_or_lost_in_a_step_longer_than_a_page(small_plant):
    inputs = [{"name": f"MW of part {n}", "value": 104.15, "unit": "kg/kmol"} for n in range(200)]
    step = {"title": "Mean", "citation": "", "formula": "", "inputs": inputs, "result": inputs[0]}
    pages = lines_by_page(Working(steps=[step]))
    lines = [line for page in pages for line in page]
    assert any("MW of part 0" in line for line in pages[1])
    assert all(any(f"MW of part {n} = 104.15 kg/kmol" in line for line in lines) for n in range(200))


@pytest.mark.long
def test_a_closing_note_stays_with_its_section(small_plant):
    filler = [Text(text="A line.")] * 20
    pages = lines_by_page(*filler, Text(text="Not covered.", tone="small"))
    assert "Not covered." in pages[1]
    assert "2. Certification" in pages[2]


@pytest.mark.long
def test_a_long_running_title_wraps_short_of_the_source(small_plant):
    title = "Report of a Planned Change at a Continuous Vent"
    subject = "Replacement of the second devolatilizer's vacuum system"
    page = lines_by_page(title=title, subject=subject)[1]
    assert f"{title}: {subject}" in " ".join(page)
    assert not any(f"{title}: {subject}" in line for line in page)


@pytest.mark.long
@pytest.mark.parametrize("many", [1, 6], ids=["the cover alone", "the cover with the first pages"])
def test_a_document_set_in_pieces_reads_as_one(small_plant, monkeypatch, many):
    monkeypatch.setattr(typesetting, "MANY_PIECES", many)
    monkeypatch.setattr(typesetting, "PIECE_CELLS", 40)
    rows = [[f"row-{number}.", "1"] for number in range(50)]
    table = Table(caption="Long", headings=["Name", "Value"], rows=rows)
    snapshot = drafting.snapshot_of(drafting.unsaved(periodic()), drafting.read(periodic()).content)
    last = Section(title="Second", blocks=[Heading(text="Vent <V-9>"), Text(text="The end.")])
    snapshot.content.sections, snapshot.content.appendices = (
        [Section(title="First", blocks=[table]), last],
        [],
    )
    reader = PdfReader(io.BytesIO(pdf.render(snapshot)))
    pages = [page.extract_text() for page in reader.pages]

    assert [re.findall(r"Page \d+ of \d+", page) for page in pages] == [
        [f"Page {number} of {len(pages)}"] for number in range(1, len(pages) + 1)
    ]
    assert all("Draft, not certified" in page for page in pages)
    assert re.findall(r"row-\d+\.", "".join(pages)) == [name for name, _ in rows]
    assert sum("Long, continued" in page for page in pages) == 2
    second = next(number for number, page in enumerate(pages) if "The end." in page)
    assert f"Second{second + 1}" in re.sub(r"[. ]", "", pages[0])
    _, heading, (inner,), _ = reader.outline
    assert [(item.title, reader.get_destination_page_number(item)) for item in (heading, inner)] == [
        ("2. Second", second),
        ("Vent <V-9>", second),
    ]
