"""Files that a spreadsheet program has saved, which differ in small ways from what libraries write."""

import subprocess
from datetime import UTC, datetime

import pytest

from compliance.imports.reading.files import at
from compliance.plant.models import Chemical
from compliance.production.models import Batch
from tests.imports.books import Styled, conditional_xlsx, opened, styled_xlsx

pytestmark = pytest.mark.slow

POUND = 0.45359237
HEAD = ["Batch", "Recipe", "Started", "HAP charged (lb)", "Material charged (lb)"]
FILTERS = {
    "xlsx": "xlsx",
    "xls": "xls",
    "csv": "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true",
}
"""The CSV file has commas, is in UTF-8, and holds its cells as they are shown."""
WORKBOOKS = ["xlsx", "xls"]


def start(day):
    return Styled(46081.25 + day, "mm/dd/yyyy hh:mm AM/PM")  # 6:00 on that day of March 2026.


def row(day, hap=17000, material=19600):
    return [f"A{day}", "OP-24", start(day), hap, material]


ZERO = [HEAD, ["A1", "OP-24", "2026-03-14 06:00", "=1-1", 19600]]
ORIGINALS = {
    "struck-if": conditional_xlsx(ZERO, font_strikeout=True, num_format="0.000"),
    "bold-if": conditional_xlsx(ZERO, bold=True),
    "formats": styled_xlsx(
        [
            ["Batch log"],
            HEAD,
            [Styled(1, '"R201-"0000'), "OP-24", start(14), "=E3*0.875", Styled(19600, "#,##0.0_%")],
            [
                Styled(42, "0000"),
                "OP-24",
                start(15),
                Styled(7780, '#,##0 "kg"'),
                Styled(8900, '0.0," tonne"'),
            ],
            ["Ä-3", "OP-24", start(16), '=IF(1>2,1,"")', '=IF(1>2,1,"")'],
            ["Total", None, None, "=SUM(D3:D5)", "=0*1"],
        ],
        merged=["A1:E1", "A6:C6"],
    ),
    "merged": styled_xlsx([HEAD, row(1, 15000), row(2, None), row(3, None)], merged=["D2:D4"]),
    "hidden": styled_xlsx(
        [HEAD, row(1), row(2), [Styled(cell, struck=True) for cell in ("A3", "OP-24", "2026-03-03 06:00")]],
        hidden_rows=[3],
        hidden_sheet=[HEAD, row(4)],
    ),
    "from-1904": styled_xlsx(
        [HEAD, ["A1", "OP-24", 44633.25], ["A2", "OP-24", Styled(44634.25, "m/d/yy h:mm")]], from_1904=True
    ),
    "chemicals": styled_xlsx(
        [
            ["Chemical", "CAS", "Molecular weight", "Counts as", "Basis for that"],
            ["a", Styled(100425, "0-00-0"), Styled(104.15, '0.00" g/mol"'), "Polymer or solid", "A test"],
        ]
    ),
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A function that gives one of `ORIGINALS` as LibreOffice has saved it."""
    folder = tmp_path_factory.mktemp("libreoffice")
    for name, content in ORIGINALS.items():
        opened(content).save(folder / f"{name}.xlsx")  # This empties the formulas' results, to be calculated.
    command = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    for target in FILTERS.values():
        arguments = ["--convert-to", target, "--outdir", folder / "saved", *folder.glob("*.xlsx")]
        subprocess.run([*command, *arguments], check=True, capture_output=True, timeout=300)
    return lambda name, suffix: at(folder / "saved" / f"{name}.{suffix}")


def log(*fields):
    return list(Batch.objects.order_by("started").values_list(*fields, flat=len(fields) == 1))


@pytest.mark.parametrize("suffix", FILTERS)
def test_formats_and_formulas(plant, load, saved, suffix):
    load(saved("formats", suffix))
    assert log("name") == ["R201-0001", "0042", "Ä-3"]
    assert log("started") == [datetime(2026, 3, day, 11, tzinfo=UTC) for day in (14, 15, 16)]
    assert log("hap_charged") == [pytest.approx(17150 * POUND), 7780, None]
    assert log("material_charged") == [pytest.approx(19600 * POUND), 8900, None]


@pytest.mark.parametrize("suffix", FILTERS)
def test_a_chemical_list(plant, load, saved, suffix):
    load(saved("chemicals", suffix))
    assert Chemical.objects.values_list("cas", "molecular_weight").get(name="a") == ("100-42-5", 104.15)


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_merged_cells(plant, load, saved, suffix):
    load(saved("merged", suffix))
    assert log("hap_charged") == [pytest.approx(15000 * POUND)] * 3


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_what_is_hidden_or_struck_through(plant, preview, load, saved, suffix):
    topics = [question.topic for question in preview(saved("hidden", suffix)).questions]
    assert topics == ["hidden_sheets", "hidden_rows", "struck_rows"]
    load(saved("hidden", suffix), **dict.fromkeys(topics, "skip"))
    assert log("name") == ["A1"]


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_the_1904_date_system(plant, load, saved, suffix):
    load(saved("from-1904", suffix))
    assert log("started") == [datetime(2026, 3, day, 11, tzinfo=UTC) for day in (14, 15)]


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_conditional_formats_and_a_formula_that_gives_zero(plant, preview, load, saved, suffix):
    (question,) = preview(saved("struck-if", suffix)).questions
    assert "Sheet1 (A2:E9)" in str(question)
    load(saved("bold-if", suffix))
    assert log("hap_charged") == [0]
