"""Each form that exports take must read as the clean file does, or be refused with its cause."""

import errno
import io
import os
from datetime import datetime

import pytest
from django.core.management import CommandError, call_command

from compliance.control.models import Parameter
from compliance.history import files as kept
from compliance.imports.faults import Unloadable
from compliance.imports.reading import files
from compliance.monitoring.historian import sheets
from compliance.monitoring.models import Block, DataFile
from compliance.records.changes import rehearsal
from compliance.records.workbooks import workbook
from tests import plants
from tests.monitoring.oxidizer import export, load, steady, stored

CLEAN = "Timestamp,TI-1.PV\n2026-01-19 11:00,1450.5\n2026-01-19 13:15,1460\n"
READ = {"01-19 17:00": 1450.5, "01-19 19:15": 1460}
LONG = "timestamp,tag,value,questionable\n2026-01-19 11:00,TI-1.PV,1450.5,False\n"
CELLS = [[datetime.fromisoformat("2026-01-19 11:00"), 1450.5], [46041 + 13.25 / 24, 1460.0]]


def times(first, second):
    return CLEAN.replace("2026-01-19 11:00", first).replace("2026-01-19 13:15", second)


FORMS = {
    "clean": CLEAN,
    "PI's times": times("19-JAN-26 11:00:00", "19-JAN-26 13:15:00"),
    "AM and PM": times("1/19/2026 11:00:00 AM", "1/19/2026 1:15:00 PM"),
    "two spaces": times("1/19/2026  11:00:00", "1/19/2026  13:15:00"),
    "day first": times("19.01.2026 11:00", "19.01.2026 13:15"),
    "ISO with Z": times("2026-01-19T17:00:00.000Z", "2026-01-19T14:15:00-05:00"),
    "serials": times("46041.4583333", "46041.5520833"),
    "UTC in the heading": times("2026-01-19 17:00", "2026-01-19 19:15").replace("stamp", "stamp (UTC)"),
    "an offset in the heading": times("2026-01-19 12:00", "2026-01-19 14:15").replace(
        "Timestamp", "Time (UTC-5)"
    ),
    "date and time apart": CLEAN.replace("Timestamp", "Date,Time").replace(" ", ","),
    "no heading over the times": CLEAN.replace("Timestamp", ""),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": CLEAN.replace("PV", "PV (°F)").encode("cp1252"),
    "full-width brackets": CLEAN.replace("PV", "PV\uff08°F\uff09"),
    "old Macintosh lines": CLEAN.replace("\n", "\r"),
    "decimal comma": CLEAN.replace(",", ";").replace("0.5", "0,5"),
    "thousands": CLEAN.replace("1450.5", '"1,450.5"').replace("1460", '"1,460"'),
    "unit in the cell": CLEAN.replace("1460", "1460 deg F"),
    "padded": CLEAN.replace(",", " , ").lower(),
    "titles and a total": f'Plant 4\nTag:,TI-1.PV\n"Two\nlines"\n\n{CLEAN}\n,,\nTotal,2910.5\n',
    "a row of units": CLEAN.replace("PV\n", "PV\n,Firebox\nUnits,deg F\n"),
    "a row of no units": CLEAN.replace("PV\n", "PV\n,-\n"),
    "trailing columns": CLEAN.replace("\n", ",,\n"),
    "two files joined": CLEAN + CLEAN,
    "newest first": "Timestamp,TI-1.PV\n2026-01-19 13:15,1460\n2026-01-19 11:00,1450.5",
    "times for each tag": (
        "Time,FI-2.PV,Time,TI-1.PV\n2026-01-01,1,2026-01-19 11:00,1450.5\n,,2026-01-19 13:15,1460"
    ),
    "long": f"{LONG}2026-01-19 11:00,FI-2.PV,3,False\n2026-01-19 13:15,TI-1.PV,1460,False\n",
    "IP.21": "NAME,IP_TREND_TIME,IP_TREND_VALUE,IP_TREND_QSTATUS\n"
    "TI-1.PV,19-JAN-26 11:00:00.0,1450.5,Good\nTI-1.PV,19-JAN-26 13:15:00.0,1460,Good\n",
    "tag in a title": "Tag: TI-1.PV\n" + CLEAN.replace("TI-1.PV", "Value"),
    "a file for each tag": files.bundle(
        "all", [files.File("TI-1.PV.csv", CLEAN.replace("TI-1.PV", "Value").encode())]
    ).content,
    "workbook": workbook([("Data", ["Time", "TI-1.PV"], CELLS)]),
}
REFUSED = {
    "could be month first or day first": times("01/02/2026 11:00", "01/03/2026 11:00"),
    "could have a decimal point or a decimal comma": "Time;TI-1.PV\n2026-01-19 11:00;1.450\n",
    "row 3, column “TI-1.PV”: This is not a number.*14O0": CLEAN.replace("1460", "14O0"),
    "row 5, column “Timestamp”: This is not a date": "\n"
    + CLEAN.replace("\n2026-01-19 13", "\n\n2026-02-30 13"),
    "row 2, column “Timestamp”: This is not a date": times("", "2026-01-19 13:15"),
    "row 3: The row has more cells": CLEAN.replace("1460", "1460,5"),
    "row 4.*cut short": f"{CLEAN}Resize to show all values,\n",
    "row 3.*cut short": CLEAN.replace("1460", "Resize to show all values"),
    "row 2.*clocks skip this time": times("2026-03-08 02:30", "2026-03-08 03:00"),
    "“Timestamp .EST.”: .*daylight saving": CLEAN.replace("stamp", "stamp (EST)"),
    "row 3.*in the future": CLEAN.replace("2026-01-19 13", "2027-01-19 13"),
    "“psia” cannot be converted": CLEAN.replace("PV", "PV [psia]"),
    "row 3: A cell opens with a quotation mark": CLEAN.replace("1460", '"1460'),
    "No heading of an export": "Lot,Mass\nA,5\n",
    "“TI-2.PV” is not the tag of a monitored parameter": CLEAN.replace("TI-1", "TI-2"),
    "No monitored parameter has the tag “TI-2.PV”": LONG.replace("TI-1", "TI-2"),
    "The file is empty": "",
}


@pytest.mark.slow
def test_every_form_reads_as_the_clean_file(oxidizer):
    found = {}
    for name, content in FORMS.items():
        with rehearsal():
            try:
                load(content, columns={"FI-2.PV": "skip"})
                found[name] = stored()
            except Unloadable as refusal:
                found[name] = str(refusal)
    assert {name: read for name, read in found.items() if read != READ} == {}


def test_each_refusal_names_its_cause_and_stores_nothing(oxidizer):
    for cause, content in REFUSED.items():
        with pytest.raises(Unloadable, match=cause):
            load(content)
    assert not DataFile.everything.exists()
    assert not Block.objects.exists()


def test_a_file_that_cannot_be_kept_stores_no_reading(oxidizer, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(kept.StorageFault, match="No space left"):
        load(CLEAN)
    assert not DataFile.everything.exists()
    assert not Block.objects.exists()


def test_answers_settle_what_the_file_leaves_open(oxidizer):
    load("Time;TI-1.PV\n01/02/2026 11:00;1.450\n", date_order="dmy", decimal="comma", time_zone="UTC")
    assert stored() == {"02-01 11:00": 1450}
    load("Time (EST),TI-1.PV\n2026-07-01 11:00,1460\n", time_zone="Etc/GMT+5")
    assert stored()["07-01 16:00"] == 1460


def test_markers_are_missing_readings_and_are_counted(oxidizer):
    markers = [
        "[-11059] No Good Data For Calculation",
        "I/O Timeout",
        "#N/A",
        " ",
        "NaN",
        "inf",
        "I/O Timeout",
    ]
    rows = [f"2026-01-19 11:0{n},{cell}" for n, cell in enumerate([*markers, "", "0"])]
    outcome = load(export(rows))
    assert list(stored().values()) == [None] * 7 + [0]
    assert (outcome.parameters[0].readings, outcome.parameters[0].missing) == (8, 7)
    assert {each.text: each.readings for each in outcome.markers} == dict.fromkeys(
        [markers[0], "#N/A", "A space", "NaN", "inf"], 1
    ) | {"I/O Timeout": 2}


def test_a_questionable_value_is_missing(oxidizer):
    load(f"{LONG}2026-01-19 13:15,TI-1.PV,1460,True\n")
    assert stored() == {"01-19 17:00": 1450.5, "01-19 19:15": None}


def test_celsius_is_converted_and_a_rise_has_no_offset(oxidizer):
    plants.save(Parameter(device=oxidizer, name="Rise", measures="bed_temperature_rise", unit="°F", tag="DT"))
    load("Time,TI-1.PV (°C),DT (°C)\n2026-01-19 11:00,760,50\n")
    assert (stored(), stored("DT")) == ({"01-19 17:00": 1400}, {"01-19 17:00": 90})


def test_the_repeated_hour_is_placed_by_the_order_of_the_rows(oxidizer):
    clock = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
    rows = [f"2026-11-01 {each},{n}" for n, each in enumerate(clock)]
    utc = ["05:30", "06:00", "06:30", "07:00", "07:30", "08:00"]
    for ordered in (rows, rows[::-1], sorted(rows)):
        with rehearsal():
            assert not load(export(ordered)).warnings
            assert stored() == {f"11-01 {each}": n for n, each in enumerate(utc)}


@pytest.mark.parametrize(
    ("clock", "answer", "utc"),
    [
        (["01:00", "01:30"], "before", ["06:00", "06:30"]),
        (["01:00", "01:30"], "after", ["07:00", "07:30"]),
        (["01:00", "01:00", "01:15"], "skip", ["06:00", "07:00"]),
        (["01:30", "01:10", "01:40", "01:20"], "skip", []),
    ],
)
def test_a_repeated_hour_that_the_order_leaves_open_is_a_question(oxidizer, clock, answer, utc):
    content = export([f"2026-11-01 {each},1450" for each in ("00:30", *clock, "02:00")])
    with pytest.raises(Unloadable, match="Repeated hour of 2026-11-01=before"):
        load(content)
    load(content, meanings={"Repeated hour of 2026-11-01": answer})
    assert list(stored()) == [f"11-01 {each}" for each in ("05:30", *utc, "08:00")]


def test_a_file_read_in_many_pieces_is_the_same(oxidizer, monkeypatch):
    """The order of its dates shows only on the 13th, and an hour repeats on the 1st."""
    rows = [f"{row[8:10]}/{row[5:7]}/{row[:4]}{row[10:]}" for row in steady("2026-11-01", 13 * 24, 1450)]
    monkeypatch.setattr(sheets, "PIECE_CHARACTERS", 300)
    load(export(rows))
    assert len(stored()) == 13 * 96
    assert min(stored()) == "11-01 05:00"
    assert Block.objects.count() == 14
    rows[999] += "x5"
    with pytest.raises(Unloadable, match="row 1001,"):
        load(export(rows))


def test_two_values_for_one_time_are_a_question(oxidizer):
    twice = CLEAN.replace("1460", "9\n2026-01-19 13:15,1460")
    with pytest.raises(Unloadable, match="different value: 1"):
        load(twice)
    assert "different value: 1" in load(twice, meanings={"TI-1.PV: two values": "last"}).warnings[0]
    assert stored() == READ


def test_the_command_loads_an_export_and_keeps_it(oxidizer, tmp_path):
    def run(*options):
        call_command("load", path, "--org", "acme", *options, stdout=(output := io.StringIO()))
        return output.getvalue()

    (path := tmp_path / "january.csv").write_text(CLEAN)
    assert "2 readings" in run("--dry-run")
    assert stored() == {}
    run("--time-zone", "Etc/GMT+6")
    assert stored() == READ
    assert kept.read(DataFile.objects.get().file) == CLEAN.encode()
    assert "Nothing changed." in run()
    path.write_text(CLEAN.replace("1460", "14O0"))
    with pytest.raises(CommandError, match=r"Nothing was loaded.\njanuary.csv, row 3"):
        run()
