"""Units, quality codes, sentinels and unknown columns: each is read rightly, or the load stops and asks."""

import io
import json
import re
from datetime import date
from html import unescape
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from compliance.control.models import Level, Parameter
from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.faults import Unloadable
from compliance.imports.reading import files
from compliance.monitoring import loading
from compliance.monitoring.historian import sheets
from compliance.monitoring.models import DataFile
from compliance.monitoring.outcomes import Options
from compliance.records.changes import Rejected, rehearsal
from compliance.tenancy.current import org_url
from tests import plants
from tests.imports import books
from tests.imports.books import Styled
from tests.monitoring.oxidizer import day, export, load, result, steady, stored, vented

FILES = Path(__file__).parent / "files"
FIRST, SECOND = "2026-01-19 11:00", "2026-01-19 11:15"


def table(heading, first, second):
    return f"{heading}\n{FIRST},{first}\n{SECOND},{second}\n"


def read(content, tag="TI-1.PV", name="export.csv", **answers):
    """The values that a file would store, or else the subjects of its questions and its faults."""
    stream = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    with rehearsal():
        try:
            loading.load(plants.TESTER, name, stream, Options(**answers))
        except Unloadable as refusal:
            return " | ".join([*(q.subject or q.topic for q in refusal.questions), *map(str, refusal.faults)])
        return list(stored(tag).values())


def sample(name):
    return (FILES / name).read_text().replace("TI-4101", "TI-1")


@pytest.fixture
def flow(oxidizer):
    flow = Parameter(
        device=oxidizer, name="Flow", measures="other", bound="minimum", unit="gal/min", tag="FI-2.PV"
    )
    return plants.save(flow, run_jobs=False)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ip21.csv", [1526] * 9),
        ("wonderware.csv", [1500] * 9),
        ("wincc.csv", [1500.5] * 9),
        ("sentinel.csv", [1400] * 4 + [None] + [1400] * 4),
    ],
)
def test_each_historians_own_export_loads_with_no_question(oxidizer, name, expected):
    assert read(sample(name)) == expected


IN_CELSIUS = {
    "PI's column": table("Timestamp,Name,Value,UnitsAbbreviation", "TI-1.PV,830,°C", "TI-1.PV,760,°C"),
    "a tag's column": table("Time,TI-1.PV,TI-1.PV Units", "830,degC", "760,degC"),
    "a column before the value": table("Time,UOM,TI-1.PV", "C,830", "F,1400"),
    "after the tag": table("Time,TI-1.PV deg C", 830, 760),
    "joined to the tag": table("Time,TI-1.PV_degC", 830, 760),
    "after a server and a tag": table(r"Time,\\PI01\TI-1.PV [℃]", 830, 760),
    "after the word Value": table("Time,Tag,Value °C", "TI-1.PV,830", "TI-1.PV,760"),
    "a row above": table("Units,DEGC\nTime,TI-1.PV", 830, 760),
    "a title": table("Tag: TI-1.PV\nEng Units: DEGC\nTime,Value", 830, 760),
    "a row below": table("Time,TI-1.PV\n,Firebox\n,(°C)", 830, 760),
    "the cells": table("Time,TI-1.PV", "830℃", "1400 °F"),
}
UNCLEAR_UNITS = {
    "TI-1.PV: Cel": table("Time,TI-1.PV\n,Cel", 830, 760),
    "TI-1.PV: Grad C": table("Time,Tag,Value,Unit", "TI-1.PV,830,Grad C", "TI-1.PV,760,Grad C"),
    "TI-1.PV: centigrade": table("Time,TI-1.PV (centigrade)", 830, 760),
    "TI-1.PV: °C": table("All temperatures in °C\nTime,TI-1.PV", 830, 760),
    "TI-1.PV: degC": table("Time,TI-1.PV\n,Firebox temperature degC", 830, 760),
}


@pytest.mark.parametrize("form", IN_CELSIUS)
def test_a_unit_is_converted_wherever_it_is_stated(oxidizer, form):
    assert read(IN_CELSIUS[form]) == [1526, 1400]


@pytest.mark.parametrize("subject", UNCLEAR_UNITS)
def test_an_unclear_unit_is_a_question(oxidizer, subject):
    assert read(UNCLEAR_UNITS[subject]) == subject
    assert read(UNCLEAR_UNITS[subject], units={subject: "°C"}) == [1526, 1400]


def test_units_that_disagree_or_are_lacking_stop_the_load(oxidizer):
    assert "two units" in read(table("Time,TI-1.PV (°C)\nUnits,°F", 830, 760))
    assert "row 3, column “TI-1.PV”: This has no unit" in read(table("Time,TI-1.PV", "830 °C", 760))
    assert "This has no unit" in read(table("Time,TI-1.PV,Unit", "830,°C", "760,"))
    assert read(table("Time,TI-1.PV-C", 830, 760)) == "TI-1.PV-C"


def test_a_liquid_flow_is_converted(flow):
    """A US gallon is 3.785411784 liters."""
    assert read(table("Time,FI-2.PV (L/min)", 37.85411784, 0), "FI-2.PV") == [10, 0]


GOOD_THEN_BAD = {
    "after the tag": table("Time,TI-1.PV,TI-1.PV Quality", "1450,Good", "70,Bad"),
    "a tag's attribute": table("Time,TI-1.PV.Status,TI-1.PV", "Normal,1450", "Comm Fail,70"),
    "data quality": table("Time,TI-1.PV,Data Quality", "1450,216", "70,Uncertain"),
    "before the value": table("Time,Quality,TI-1.PV", "Good,1450", "Bad,70"),
    "before each value": table("Time,Quality,FI-2.PV,Quality,TI-1.PV", "Bad,4,OK,1450", "OK,4,Bad,70"),
    "after each value": table("Time,TI-1.PV,Quality,FI-2.PV,Quality", "1450,OK,4,Bad", "70,Bad,4,OK"),
    "a second heading": table(
        ",FI-2.PV,,TI-1.PV,\nTime,Value,Status,Value,Status", "4,Bad,1450,OK", "4,OK,70,Bad"
    ),
    "a merged heading": table("Time,TI-1.PV,TI-1.PV\nTime,Value,OPC Quality", "1450,192", "70,0"),
    "OPC": table("Time,Tag,Value,OPCQuality", "TI-1.PV,1450,219", "TI-1.PV,70,64"),
    "Wonderware": table(
        "DateTime,TagName,Value,Quality,QualityDetail", "TI-1.PV,1450,133,252", "TI-1.PV,70,16,64"
    ),
    "PI": table("Timestamp,Name,Value,Good,Substituted", "TI-1.PV,1450,True,False", "TI-1.PV,70,False,False"),
    "WinCC": table(
        "TimeString,VarName,VarValue,Validity", "TI-1.PV,1450,1", f"TI-1.PV,70,0\n{SECOND},$RT_OFF$,0,2"
    ),
    "not a number": table("Time,TI-1.PV", 1450, "1.#QNAN"),
    "the largest number": table("Time,TI-1.PV", 1450, "-3.4028235E+38"),
    "below absolute zero": table("Time,TI-1.PV", 1450, -9999),
}


@pytest.mark.parametrize("form", GOOD_THEN_BAD)
def test_a_bad_reading_is_missing_and_a_good_one_counts(flow, form):
    assert read(GOOD_THEN_BAD[form]) == [1450, None]


def test_an_unknown_quality_column_or_code_is_asked_once(oxidizer):
    content = table("Time,TI-1.PV,Health", "1450,0", "70,7")
    assert read(content) == "Health"
    assert read(content, columns={"Health": "quality"}) == "Health: 0 | Health: 7"
    outcome = load(
        content, columns={"Health": "quality"}, meanings={"Health: 0": "good", "health: 7": "missing"}
    )
    assert [(each.text, each.readings) for each in outcome.markers] == [("Health: 7", 1)]
    february = content.replace("-01-", "-02-")
    assert read(february) == [1450, None, 1450, None]
    assert read(february, meanings={"Health: 7": "ask"}) == "Health: 7"
    plants.retire(DataFile.objects.get())
    assert read(february) == "Health"


def test_a_quality_that_could_be_read_two_ways_is_a_question(flow):
    assert read(table("Time,TI-1.PV,Quality", "1450,0", "70,192")) == "Quality: 0"
    assert (
        read(table("Time,TI-1.PV,Signal quality", "1450,OK", "70,Bad"), columns={"*": "skip"})
        == "Signal quality"
    )
    shared = table("Time,TI-1.PV,FI-2.PV,Quality", "1450,4,OK", "70,4,Bad")
    assert read(shared) == "Quality column"
    assert read(shared, meanings={"Quality column": "all"}) == [1450, None]
    assert read(shared, meanings={"Quality column": "left"}) == [1450, 70]


def test_other_tags_are_left_out_only_when_the_user_says_so(oxidizer):
    content = table("Time,TI-1.PV,FI-2.PV,FI-2.PV Quality,,Empty", "1450,4,OK,x,", "1460,5,Bad,,")
    assert read(content) == "FI-2.PV | Column 5 | *"
    assert "“Column 5”, “FI-2.PV”" in load(content, columns={"*": "skip"}).notes[0]
    assert read(content.replace("Empty", "New").replace("x,", "x,1")) == "New"
    plants.save(Parameter(device=oxidizer, name="Flow", measures="other", bound="minimum", tag="FI-2.PV"))
    assert read(content, "FI-2.PV") == [4, None]


def test_a_tag_or_a_heading_can_be_mapped(oxidizer):
    wide = table("Time,Firebox (°C),Firebox Status", "830,OK", "20,Bad")
    assert read(wide, columns={"Firebox": "TI-1.PV"}) == [1526, None]
    assert read(table("Time,Tag,Value", "T1,1450", "T1,1460"), columns={"T1": "ti-1.pv"}) == [1450, 1460]
    german = table("Zeit,Messstelle,Wert", "TI-1.PV,1450", "TI-1.PV,1460")
    assert read(german) == "Messstelle | Wert | *"
    assert read(german, columns={"Messstelle": "tag", "Wert": "value"}) == [1450, 1460]
    assert "does not fit" in read(german, columns={"Messstelle": "tag", "Wert": "skip"})


def test_a_file_of_values_with_no_tag_is_asked_about_each_time(oxidizer):
    load(content := table("Time,Value", 1450, 1460), tables={"export": "TI-1.PV"})
    assert list(stored().values()) == [1450, 1460]
    assert read(content) == "export"


def test_a_sheet_with_no_readings_is_left_out_only_when_the_user_says_so(oxidizer):
    parts = [
        files.File("data.csv", table("Time,TI-1.PV", 1450, 1460).encode()),
        files.File("Notes.csv", b"Hello"),
    ]
    content = files.bundle("all", parts).content
    assert read(content) == "Notes"
    load(content, tables={"Notes": "skip"})
    assert read(content) == [1450, 1460]


@pytest.mark.parametrize("sentinel", [9999, -999, 32767, 999.9])
def test_a_likely_sentinel_is_a_question(flow, sentinel):
    content, subject = table("Time,FI-2.PV", 40, sentinel), f"FI-2.PV: {sentinel}"
    assert read(content, "FI-2.PV") == subject
    assert read(content, "FI-2.PV", meanings={subject: "missing"}) == [40, None]
    assert read(content, "FI-2.PV", meanings={subject: "good"}) == [40, sentinel]


def test_a_sentinel_is_seen_before_its_unit_is_converted_and_a_true_reading_is_not_one(flow):
    assert read(table("Time,TI-1.PV (°C)", 760, 999)) == "TI-1.PV: 999"
    assert read(table("Time,FI-2.PV", 9950, 9999), "FI-2.PV") == [9950, 9999]
    assert read(table("Time,FI-2.PV", 40, -0.3), "FI-2.PV") == [40, -0.3]


def series(tag, *values):
    return f"Time,{tag}\n" + "".join(f"2026-01-19 11:{n:02},{value}\n" for n, value in enumerate(values))


@pytest.mark.parametrize(
    ("tag", "usual", "wild", "side"),
    [("TI-1.PV", 1390, 2500, "above"), ("FI-2.PV", 40, 4123.5, "above"), ("FI-2.PV", 40, -612, "below")],
)
def test_a_reading_far_from_the_rest_is_a_question_each_time(flow, tag, usual, wild, side):
    content, subject = series(tag, usual, usual, wild, usual, usual), f"{tag}: far {side}"
    assert read(content, tag) == subject
    assert read(content, tag, meanings={subject: "good"})[2] == wild
    assert read(content, tag, meanings={subject: "missing"}) == [usual, usual, None, usual, usual]
    load(content, meanings={subject: "missing"})
    assert read(content.replace("-01-", "-02-"), tag) == subject


def test_a_shutdown_a_ramp_and_a_reading_within_the_range_need_no_answer(flow):
    for tag, values in (
        ("TI-1.PV", [1450, 1450, 70, 1450, 1450]),
        ("TI-1.PV", [70] * 9 + [1450]),
        ("FI-2.PV", [40] * 12 + [0, -0.4, 70, 130]),
        ("FI-2.PV", [0] * 9 + [12]),
    ):
        assert read(series(tag, *values), tag) == values
    plants.save(flow, range_high=5000, run_jobs=False)
    assert read(series("FI-2.PV", 40, 40, 4000, 40), "FI-2.PV") == [40, 40, 4000, 40]


def test_an_empty_quality_is_asked_about_once(oxidizer):
    content = table("Time,TI-1.PV,Quality", "1450,Good", "1300,")
    assert read(content) == "Quality: empty"
    assert read(content, meanings={"Quality: empty": "missing"}) == [1450, None]
    load(content, meanings={"Quality: empty": "good"})
    assert read(content.replace("-01-", "-02-")) == [1450, 1300] * 2


@pytest.mark.long
def test_a_range_reaches_the_days_already_judged_and_loses_nothing(oxidizer):
    vented(oxidizer, "2026-12-01 08:00", "2026-12-01 10:00")
    rows = steady("2026-12-01 08:00", 2, 1390)
    rows[4] = rows[4].replace("1390", "2990")
    load(export(rows), meanings={"TI-1.PV: far above": "good"})
    assert (day("2026-12-01").verdict, result("2026-12-01")["average"]) == ("within", 1590)
    plants.save(plants.get(Parameter), range_low=0, range_high=2000)
    assert (day("2026-12-01").verdict, result("2026-12-01")["average"]) == ("excursion", 1390)
    outcome = load(table("Time,TI-1.PV", 2000, 2001))
    assert (outcome.parameters[0].missing, outcome.markers[0].readings) == (1, 1)
    plants.save(plants.get(Parameter), range_high=3000)
    assert result("2026-12-01")["average"] == 1590
    assert stored()["01-19 17:15"] == 2001


def test_a_range_comes_by_import_and_by_the_api(oxidizer, staff):
    rows = b"Device,Name,Range low,Range high\nTO-1,Firebox,-40,2200\n"
    importing.load(plants.TESTER, files.File("parameters.csv", rows), Answers())
    found = staff.get(org_url("api-parameter-detail", pk=plants.get(Parameter).pk)).json()
    assert (found["range_low"], found["range_high"]) == (-40, 2200)


def test_a_range_cannot_turn_every_excursion_into_missing_data(oxidizer):
    with pytest.raises(Rejected, match="must reach past the operating limit"):
        plants.save(plants.get(Parameter), range_low=1400, range_high=1800)
    with pytest.raises(Rejected, match="above the low end"):
        plants.save(plants.get(Parameter), range_low=100, range_high=0)
    plants.save(plants.get(Parameter), range_low=1000, run_jobs=False)
    with pytest.raises(Rejected, match="must reach past its operating limit"):
        plants.save(plants.get(Level), value=900)


def test_a_date_alone_is_midnight_only_where_the_rows_show_it(oxidizer):
    assert read("Time,TI-1.PV\n2026-01-18 23:45,1\n2026-01-19,2\n2026-01-19 00:15,3") == [1, 2, 3]
    forgotten = f"Time,TI-1.PV\n{FIRST},1\n2026-01-19,2\n2026-01-19 11:30,3"
    assert read(forgotten) == read(f"Time,TI-1.PV\n2026-01-19,2\n{SECOND},3") == "Dates with no time"
    assert read(forgotten, meanings={"Dates with no time": "skip"}) == [1, 3]
    assert "See both its columns" in read('Date,Time,TI-1.PV\n2026-01-19,11:00,1\n2026-01-19,"",2')


def test_a_doubtful_year_or_zone_stops_the_load(oxidizer):
    content = table("Time,TI-1.PV", 1450, 1460)
    assert read(content.replace(SECOND, "2006-01-19 11:15")) == "Early readings"
    assert "in the future" in read(content.replace(SECOND, "2062-01-19 11:15"))
    assert "Give their time zone" in read(f"All times are UTC\n{content}")
    assert read(f"PT-101 and others; exported 08:00 CST\n{content}") == [1450, 1460]


def test_a_time_zone_is_remembered_for_the_tags_that_it_was_given_for(flow):
    load(table("Time,TI-1.PV", 1450, 1460), time_zone="UTC")
    load("Time,TI-1.PV,FI-2.PV\n2026-02-19 11:00,1470,4")
    assert (stored()["02-19 11:00"], stored("FI-2.PV")) == (1470, {"02-19 17:00": 4})


def test_a_timestamp_beside_a_time_of_day_is_not_added_to_it(oxidizer):
    load(table("Date,Time,TI-1.PV", "11:00,1450", "11:15,1460"))
    assert stored() == {"01-19 17:00": 1450, "01-19 17:15": 1460}
    assert "See both its columns" in read(table("Date,Time,TI-1.PV", "11:00,1450", "12:15,1460"))


@pytest.mark.parametrize("book", [books.styled_xlsx, books.styled_xls])
class TestWorkbooks:
    def test_a_unit_in_a_number_format_is_converted(self, oxidizer, book):
        rows = [["Time", "TI-1.PV"], [Styled(46041.5, "m/d/yyyy h:mm"), Styled(830, '0 "°C"')]]
        assert read(book(rows)) == [1526]

    def test_a_number_does_not_depend_on_the_decimal_mark(self, flow, book):
        rows = [["Time", "FI-2.PV"], [FIRST, 1.234], [SECOND, "2,5"]]
        assert read(book(rows), "FI-2.PV", decimal="comma") == [1.234, 2.5]
        assert read(book([rows[0], [SECOND, "2,500"]]), "FI-2.PV") == "decimal"

    def test_a_scaled_number_is_refused(self, oxidizer, book):
        assert "does not scale it" in read(book([["Time", "TI-1.PV"], [FIRST, Styled(1450, "0,")]]))

    def test_hidden_rows_are_a_question(self, oxidizer, book):
        content = book([["Time", "TI-1.PV"], [FIRST, 1450], [SECOND, 70]], hidden_rows=[3])
        assert read(content) == "hidden_rows"
        assert read(content, hidden_rows="skip") == [1450]

    def test_a_hidden_sheet_is_asked_about_once(self, oxidizer, book):
        content = book([["Time", "TI-1.PV"], [FIRST, 1450]], hidden_sheet=[["Time", "TI-1.PV"], [SECOND, 70]])
        assert read(content) == "hidden_sheets"
        load(content, hidden_sheets="skip")
        assert read(content) == [1450]

    def test_half_converted_dates_are_a_question(self, oxidizer, book):
        november_10 = (date(2026, 11, 10) - date(1899, 12, 30)).days + 0.5
        content = book(
            [["Time", "TI-1.PV"], [Styled(november_10, "d/m/yyyy h:mm"), 1], ["10/13/2026 12:00", 2]]
        )
        assert read(content) == "mixed_dates"
        load(content, mixed_dates="swap")
        assert stored() == {"10-11 17:00": 1, "10-13 17:00": 2}

    def test_a_serial_counts_from_its_workbooks_first_day(self, oxidizer, book):
        load(book([["Time", "TI-1.PV"], [46041.5 - 1462, 1450]], from_1904=True))
        assert stored() == {"01-19 18:00": 1450}


UNKNOWN = table("Timestamp,TI-9.PV,TI-8.PV", "1450,1", "1460,2")


def test_the_browser_asks_and_carries_its_answers_on(oxidizer, staff):
    def send(answers):
        file = SimpleUploadedFile("export.csv", UNKNOWN.encode())
        return staff.post(org_url("datafile-load"), {"file": file, "answers": answers})

    def values(pattern, page):
        return [unescape(each) for each in re.findall(pattern, page.text)]

    page = send(values(r'<option value="([^"]+)">Readings of', send([]))[:1])
    carried = values(r'type="hidden" name="answers" value="([^"]+)"', page)
    assert send(carried + values(r'<option value="([^"]+)">Leave it out', page)).status_code == 302
    assert list(stored().values()) == [1450, 1460]
    forget = values(r'type="checkbox" name="answers" value="([^"]+)"', staff.get(org_url("datafile-load")))
    assert "“TI-8.PV” is not the tag" in send(forget[:1]).text
    assert "The answers could not be read" in send(['["columns", 1]']).text


def test_the_api_asks_and_takes_answers(oxidizer, staff):
    def send(**answers):
        file = SimpleUploadedFile("export.csv", UNKNOWN.encode())
        return staff.post(org_url("api-datafile-load"), {"file": file, **answers})

    assert "For “TI-9.PV”, give one of: skip, TI-1.PV" in send().json()["columns"][0]
    assert "JSON object" in send(columns="[1]").json()["columns"][0]
    assert send(columns=json.dumps({"TI-9.PV": "TI-1.PV", "*": "skip"})).status_code == 201
    assert send().json()["remembered"]["columns"] == {"TI-9.PV": "TI-1.PV", "TI-8.PV": "skip"}


def test_the_command_names_the_tags_that_match_no_parameter(oxidizer, tmp_path):
    def run(content, *options):
        (path := tmp_path / "export.csv").write_text(content)
        call_command("load", path, "--org", "acme", *options, stdout=io.StringIO())

    for content in (
        UNKNOWN,
        sample("wincc.csv").replace("TI-1", "TI-9"),
        sample("ip21.csv").replace("TI-1", "TI-9"),
    ):
        with pytest.raises(CommandError, match=r"--column TI-9\.PV=skip, with one of: skip, TI-1\.PV"):
            run(content)
    with pytest.raises(CommandError) as refusal:
        run("Date,Colour,Weight\n2026-01-19,Red,5\n")
    assert "monitored parameter" not in str(refusal.value)
    run(UNKNOWN, "--column", "TI-9.PV=TI-1.PV", "--column", "*=skip")
    assert list(stored().values()) == [1450, 1460]


@pytest.mark.long
@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    readings=st.lists(st.tuples(st.integers(7000, 9000), st.booleans()), min_size=1, max_size=40),
    columns=st.permutations(["Value", "Unit", "Quality"]),
    long=st.booleans(),
    separator=st.sampled_from(",;\t"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    piece=st.integers(40, 400),
)
def test_any_arrangement_gives_the_same_readings(
    oxidizer, monkeypatch, readings, columns, long, separator, line_end, encoding, piece
):
    monkeypatch.setattr(sheets, "PIECE_CHARACTERS", 2 * piece)
    rows = [["Time", "Tag", *columns] if long else ["Time", *(f"TI-1.PV {each}" for each in columns)]]
    for minute, (tenths, good) in enumerate(readings):
        value = str(tenths / 10).replace(".", "," if separator == ";" else ".")
        cells = {"Value": value, "Unit": "°C", "Quality": "Good" if good else '"Bad\ninput"'}
        rows.append([f"2026-01-19 11:{minute:02}", *["TI-1.PV"] * long, *map(cells.get, columns)])
    content = line_end.join(map(separator.join, rows)).encode(encoding)
    assert read(content) == [pytest.approx(tenths * 0.18 + 32) if good else None for tenths, good in readings]
