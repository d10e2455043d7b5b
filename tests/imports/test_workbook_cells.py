"""A workbook's cells are read as Excel shows them, in xlsx and xls alike, or the load stops and says why."""

import io
from datetime import date, time
from pathlib import Path

import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from compliance.imports.faults import Remarks, Unloadable
from compliance.imports.reading import files, formats, limits
from compliance.imports.reading.tables import EPOCH_1900, as_text
from compliance.production.models import Batch
from compliance.records.changes import rehearsal
from tests.imports.books import Styled, conditional_xlsx, styled_xls, styled_xlsx

FILES = Path(__file__).parent / "files"
POUND = 0.45359237
HEAD = ["Batch", "Recipe", "Started", "HAP charged (lb)", "Material charged (lb)"]
both_formats = pytest.mark.parametrize("book", [styled_xlsx, styled_xls], ids=["xlsx", "xls"])


def sample(name):
    return files.File("batches.xlsx", (FILES / f"{name}.xlsx").read_bytes())


def row(day, lot=None, started=None, hap=17000):
    return [lot or f"A{day}", "OP-24", started or f"2026-03-{day:02} 06:10", hap, 19600]


def log(field):
    return list(Batch.objects.order_by("started").values_list(field, flat=True))


def cells_of(content, remarks=None):
    (table,) = files.read(files.File("log", content), remarks or Remarks())
    return [list(map(as_text, cells)) for _, cells in table.rows()]


@pytest.mark.parametrize(
    ("number", "pattern", "read"),
    [
        (7780.25, '#,##0 "kg"', "7780.25 kg"),
        (7780, r"0\ \k\g", "7780 kg"),
        (86, "0.0°\\F", "86 °F"),
        (25, '0" mins"', "25 mins"),
        (74, "0.0_%", "74"),
        (74, '0"%"', "74%"),
        (74, r"0\%", "74%"),
        (0.745, "0%", "74.5%"),
        (0.74, "0.0%_);(0.0%)", "74%"),
        (5, "[>=1]0.0;0%", "5"),
        (0.5, "[>=1]0.0;0%", "50%"),
        (7780, '[<1000]0" kg";0.0," tonne"', "7.78 tonne"),
        (778, '[<1000]0" kg";0.0," tonne"', "778 kg"),
        (-40, '0" °F";[Red](0" °F")', "-40 °F"),
        (-40, "0;-0", "-40"),
        (0, '_(* #,##0_);_(* (#,##0);_(* "-"??_);_(@_)', "0"),
        (1234.5, '_(* #,##0_);_(* (#,##0);_(* "-"??_);_(@_)', "1234.5"),
        (0, '0.0;-0.0;"ND"', "ND"),
        (0.5, '"<"0.0', "<0.5"),
        (0.54, '"<"0.0', "<0.5"),
        (1, '"Yes";;"No"', "Yes"),
        (1, '"R201-"0000', "R201-0001"),
        (12345, '"R201-"0000', "R201-12345"),
        (7, '"Lot "General', "Lot 7"),
        (260042, "00-0000", "26-0042"),
        (100425, "#-00-0", "100-42-5"),
        (42, "0000", "0042"),
        (16329, "0.00E+00", "16329"),
        (1.5, "# ?/?", "1.5"),
        (1.5, "@", "1.5"),
        (46095.25, "[$-409]m/d/yy\\ h:mm\\ AM/PM;@", "2026-03-14 06:00:00"),
        (46095, "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "2026-03-14"),
        (25 / 1440, "h:mm", "0:25"),
        (25 / 1440, "mm:ss.0", "0:25:00"),
        (1.5, "[h]:mm", "36:00:00"),
        (1.5, "[mm]", "36:00:00"),
        (1, "h:mm", "24:00"),
        (-1, "m/d/yy", "########"),
    ],
)
def test_a_format_gives_its_unit_its_prefix_and_its_scale(number, pattern, read):
    assert as_text(formats.number_cell(float(number), pattern, EPOCH_1900)) == read


@pytest.mark.parametrize(
    ("number", "pattern", "cause"),
    [(17000, "#,##0,", "shows it as 17."), (0, "0;-0;", "hides"), (17000, ";;;", "hides")],
)
def test_a_number_that_shows_as_another_or_as_nothing_is_unclear(number, pattern, cause):
    assert cause in formats.number_cell(float(number), pattern, EPOCH_1900).cause


@given(
    st.integers(1, 10**9),
    st.integers(0, 4),
    st.sampled_from(["0", "#,##0", "0.00", "#,##0.0", "General", "0.0E+00"]),
    st.sampled_from(["", "_)", "_%", "* "]),
    st.sampled_from(["", "kg", "lbs", "short tons", "%", "°C"]),
    st.sampled_from(["", ";[Red]-0%", ';(0);"-";@']),
)
def test_a_measurement_keeps_every_digit_and_its_unit(digits, places, figure, padding, unit, others):
    number = digits / 10**places
    cell = formats.number_cell(number, f'[Blue]{figure}" {unit}"{padding}{others}', EPOCH_1900)
    assert (cell, cell.unit) == (number, unit)


@given(st.floats(-1e300, 1e300), st.text('0#?.,;%"\\_*[]<>=1@ymdhsE+-/$ k', max_size=12))
def test_any_format_gives_a_cell(number, pattern):
    cell = formats.number_cell(number, pattern, EPOCH_1900)
    assert isinstance(cell.show(cell) if hasattr(cell, "show") else as_text(cell), str)


def test_units_and_lots_in_formats_are_stored(plant, load):
    load(sample("number-format-text"))
    assert log("name") == ["R201-0001", "R201-9002"]
    assert log("hap_charged") == [pytest.approx(17172 * POUND), 7780]


@both_formats
def test_a_lot_is_stored_as_shown_and_a_mass_unrounded(plant, load, book):
    lots = [Styled(1.1, "0.00"), Styled(7, '000"-B"'), Styled("12", '"R-"@'), 202612000123]
    load(book([HEAD, *(row(n, lot, hap=Styled(1.125, '0" kg"')) for n, lot in enumerate(lots, 1))]))
    assert log("name") == ["1.10", "007-B", "R-12", "202612000123"]
    assert log("hap_charged") == [1.125] * 4


@both_formats
def test_a_lot_or_mass_that_cannot_be_told_is_refused(plant, preview, book):
    lots = [Styled(202612000000, "0.00E+00"), 2026120001234560, date(2026, 3, 4)]
    rows = [*(row(n, lot) for n, lot in enumerate(lots, 1)), row(4, hap=Styled(17000, "0,"))]
    causes = ["losing digits", "losing digits", "made a date", "shows it as 17"]
    faults = preview(book([HEAD, *rows])).faults
    assert [cause in fault.message for cause, fault in zip(causes, faults, strict=True)] == [True] * 4


def test_a_formula_that_was_never_calculated_is_refused():
    book = xlwt.Workbook()
    book.add_sheet("Log").write(1, 4, xlwt.Formula("F2*0.875"))
    book.save(xls := io.BytesIO())
    empty_text = bytes.fromhex("030000000000ffff")  # Other libraries store a zero in its place.
    assert xls.getvalue().count(empty_text) == 1
    zero = xls.getvalue().replace(empty_text, bytes(8))
    for content in (sample("formula-never-calculated").content, xls.getvalue(), zero):
        with pytest.raises(Unloadable, match="cell E2 has never been calculated"):
            cells_of(content)


def test_a_formula_whose_result_a_program_gave_is_read():
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        book.add_worksheet().write_formula("A1", "=2*3", None, 6)
    assert cells_of(output.getvalue()) == [["6"]]


def test_a_merged_mass_is_that_of_each_batch(plant, load):
    load(sample("merged-cells"))
    assert log("hap_charged") == [pytest.approx(15000 * POUND)] * 3


@both_formats
def test_a_merged_heading_is_over_each_column_but_a_caption_is_not(book):
    rows = [["Batch log"], ["Lot", "Monomers"], [None, "Styrene", "AN"], ["A1", 1, 2], ["Total", None, 2]]
    assert cells_of(book(rows, merged=["A1:C1", "A2:A3", "B2:C2", "A5:B5"])) == [
        ["Batch log"],
        ["Lot", "Monomers", "Monomers"],
        ["Lot", "Styrene", "AN"],
        ["A1", "1", "2"],
        ["Total", "", "2"],
    ]


@both_formats
def test_merging_that_only_makes_room_adds_no_row_or_column(book):
    rows = [["Lot", "Mass"], ["A1", 5], [], ["A2", 6]]
    merged = ["B1:C1", "A2:A3", "B2:C3", "B4:IV65536"]
    assert cells_of(book(rows, merged=merged)) == [["Lot", "Mass"], ["A1", "5"], ["A2", "6"]]


def test_merged_cells_count_towards_the_limit(monkeypatch):
    rows = [list(range(20)), *([n, "x"] for n in range(20))]
    monkeypatch.setattr(limits, "CELLS", 100)
    assert cells_of(styled_xlsx(rows))
    with pytest.raises(Unloadable, match="limit of 100 cells"):
        cells_of(styled_xlsx(rows, merged=["B2:T21"]))


def test_half_converted_dates_are_asked_about(plant, preview, load):
    (question,) = preview(file := sample("half-converted-dates")).questions
    assert "Should November 10, 2026 be October 11, 2026?" in str(question)
    assert "--mixed-dates swap" in str(question)
    with rehearsal():
        load(file, mixed_dates="keep")
        assert [(day.month, day.day) for day in log("day")] == [(10, 13), (10, 14), (11, 10), (12, 10)]
    load(file, mixed_dates="swap")
    assert log("day") == [date(2026, 10, day) for day in (11, 12, 13, 14)]


@both_formats
def test_dates_that_cannot_all_have_been_swapped_are_never_swapped(plant, preview, book):
    starts = [date(2026, 3, 4), date(2026, 3, 20), "3/21/2026"]
    content = book([HEAD, *(row(n, started=each) for n, each in enumerate(starts, 1))])
    assert [list(each.choices) for each in preview(content, mixed_dates="swap").questions] == [["keep"]]


def test_a_bare_serial_counts_from_1904_in_such_a_workbook(plant, load):
    load(sample("serial-in-1904-workbook"))
    assert log("day") == [date(2026, 12, 1)]


@both_formats
def test_every_date_of_a_1904_workbook_is_read_alike(plant, load, book):
    starts = [44633.25, Styled(44634.25, "m/d/yy h:mm"), "2026-03-16 06:00"]
    load(book([HEAD, *(row(n, started=each) for n, each in enumerate(starts, 1))], from_1904=True))
    assert log("day") == [date(2026, 3, day) for day in (14, 15, 16)]


def test_the_question_names_a_hidden_row(plant, preview):
    (question,) = preview(sample("hidden-rows")).questions
    assert "Batch log (row 3)" in str(question)


@both_formats
@pytest.mark.parametrize(
    ("hidden", "struck", "lots"), [("read", "skip", ["A1", "A2"]), ("skip", "read", ["A1", "A3"])]
)
def test_hidden_and_struck_rows_count_as_the_user_says(plant, preview, load, book, hidden, struck, lots):
    content = book([HEAD, row(1), row(2), [Styled(cell, struck=True) for cell in row(3)]], hidden_rows=[3, 9])
    assert [each.topic for each in preview(content).questions] == ["hidden_rows", "struck_rows"]
    load(content, hidden_rows=hidden, struck_rows=struck)
    assert log("name") == lots


@both_formats
def test_one_struck_cell_neither_loses_its_row_nor_is_filled_in(plant, preview, book):
    content = book([HEAD, row(1, hap=Styled(17000, struck=True))])
    (fault,) = preview(content, struck_rows="skip").faults
    assert (fault.column, "struck through" in fault.message) == ("HAP charged (lb)", True)


def test_a_conditional_format_that_strikes_through_stops_the_load(plant, preview, load):
    content = conditional_xlsx([HEAD, row(1), row(2)], font_strikeout=True)
    (question,) = preview(content).questions
    assert ("Sheet1 (A2:E9)" in str(question), list(question.choices)) == (True, ["read"])
    assert "does not say which" in preview(content, struck_rows="skip").faults[0].message
    assert preview(conditional_xlsx([HEAD, row(1)], bold=True)).loadable
    load(content, struck_rows="read")
    assert log("name") == ["A1", "A2"]


def test_text_that_is_struck_through_in_part_is_seen():
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        book.add_worksheet().write_rich_string("B2", book.add_format({"font_strikeout": True}), "17", " 200")
    old = xlwt.Workbook()
    old.add_sheet("Log").write_rich_text(1, 1, [("17", xlwt.easyfont("struck_out on")), " 200"])
    old.save(xls := io.BytesIO())
    for content in (output.getvalue(), xls.getvalue()):
        assert files.read(files.File("log", content), Remarks())[0].struck == {2: {1}}


@both_formats
def test_a_hidden_sheet_is_left_out_only_when_the_user_says_so(plant, preview, load, book):
    content = book([HEAD, row(1)], hidden_sheet=[HEAD, row(2)])
    assert [each.topic for each in preview(content).questions] == ["hidden_sheets"]
    with rehearsal():
        load(content, hidden_sheets="skip")
        assert log("name") == ["A1"]
    load(content, hidden_sheets="read")
    assert log("name") == ["A1", "A2"]


@both_formats
def test_a_hidden_column_is_read_and_named(book):
    assert cells_of(book([HEAD], hidden_columns="D"), remarks := Remarks()) == [HEAD]
    assert [note.message for note in remarks.notes] == ["Hidden columns were read like the others: D."]


@both_formats
def test_a_date_with_an_empty_time_is_not_midnight(plant, preview, book):
    day = date(2026, 3, 4)
    rows = [["A1", "OP-24", day, time(0)], ["A2", "OP-24", day, None], ["A3", "OP-24", day, day]]
    faults = preview(book([["Batch", "Recipe", "Date", "Time"], *rows])).faults
    assert [fault.row for fault in faults] == [3, 4]
