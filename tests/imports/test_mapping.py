"""A plant's own sheets, headings and words."""

from datetime import UTC, date, datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from compliance.batch_vents.models import Episode
from compliance.imports.answers import Answers
from compliance.imports.cells import RowReader
from compliance.imports.layouts import folded, layouts
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.production.models import Batch, Recipe
from compliance.records.kinds import KINDS
from tests import plants
from tests.imports import untidy
from tests.imports.books import xlsx

POUND = 0.45359237
HEAD = "Batch,Recipe,Started"
ROW = "1,OP-24,2026-12-01 08:00"
MONOMERS = dict.fromkeys(("Styrene (lb)", "ACN (lb)", "AMS (kg)"), "HAP charged")
SUM = " + ".join(MONOMERS)
OWN = ["Nr", "Made", "When"]
OWN_COLUMNS = {"Nr": "Batch", "Made": "Recipe", "When": "Started"}


def asked(outcome):
    return [(question.topic, question.subject) for question in outcome.questions]


def read_as(outcome):
    return [column.read_as for column in outcome.tables[0].columns]


def tab(number):
    return [OWN, [str(number), "OP-24", f"2026-12-{number:02} 08:00"]]


@pytest.mark.parametrize(
    "headings",
    ["Lot,Reactor,Grade,Start", "Work order,Kettle no.,Product code,Date", "LOT #,Vessel ID,Recipe,Started"],
)
def test_columns_are_known_by_their_fields_synonyms(plant, preview, headings):
    outcome = preview(f"{headings}\n1,R-201,OP-24,2026-12-01 08:00\n", "log.csv")
    assert outcome.loadable
    assert read_as(outcome) == ["Batch", "Unit operation", "Recipe", "Started"]


def test_every_synonym_is_of_a_field_and_takes_no_heading_from_another():
    for kind in KINDS.values():
        assert set(kind.imports.synonyms) <= set(kind.fields), kind.label
        assert all(set(lines.synonyms) <= set(lines.fields) for lines in kind.lines), kind.label
    for layout in layouts().values():
        assert all(layout.by_heading[folded(slot.label)].label == slot.label for slot in layout.own)


def test_a_synonym_beside_another_claim_is_asked_about(plant, preview):
    assert asked(preview(f"{HEAD},Work order\n{ROW},77\n")) == [("columns", "batches:Work order")]
    both = preview("Lot,Work order,Recipe,Started\n1,77,OP-24,2026-12-01 08:00\n")
    assert asked(both) == [("columns", "batches:Lot"), ("columns", "batches:Work order")]


def test_only_a_near_miss_is_suggested(plant, preview):
    outcome = preview(f"{HEAD},HAP chrged (lb),Operator,Water (lb)\n{ROW},5,B,9\n")
    assert ["Is it" in question.remark.message for question in outcome.questions] == [True, False, False]
    assert "Is it “HAP charged”?" in outcome.questions[0].remark.message
    assert "Did you mean" not in preview(f"{HEAD}\n1,GP blend,2026-12-01 08:00\n").faults[0].message


def test_a_column_that_holds_anything_is_asked_about_however_far_down(plant, preview):
    rows = [[str(n), "OP-24", f"2026-12-01 08:{n:02}"] for n in range(50)]
    head = ["Batch", "Recipe", "Started", "Wt", "Spare"]
    assert preview(xlsx(batches=[head, *rows]), "log").loadable
    rows[-1] += [17000, None, None, "note"]
    outcome = preview(xlsx(batches=[head, *rows]), "log")
    assert asked(outcome) == [("columns", "batches:Wt"), ("columns", "batches:Column G")]


def test_two_columns_with_one_heading_are_told_apart(plant, load):
    load(
        f"{HEAD},Qty (lb),Qty (lb)\n{ROW},5,9\n",
        columns={"Qty (lb)": "HAP charged", "Column E: Qty (lb)": "Material charged"},
    )
    batch = Batch.objects.get()
    assert (batch.entered("hap_charged"), batch.entered("material_charged")) == ("5 lb", "9 lb")


def test_a_column_mapped_by_hand_keeps_its_time_zone(plant, load):
    load(f"Batch,Recipe,When (UTC)\n{ROW}\n", columns={"When (UTC)": "Started"})
    assert Batch.objects.get().started == datetime(2026, 12, 1, 8, tzinfo=UTC)


def test_each_unknown_sheet_is_asked_about_from_the_usual_tables(plant, preview):
    outcome = preview(
        xlsx(Oct=tab(1), Nov=tab(2), Notes=[["Call the lab"]], products=[["Product"], ["ABS"]]), "w"
    )
    assert asked(outcome) == [("tables", "w, sheet Oct"), ("tables", "w, sheet Notes")]
    assert {"batches", "recipes", "skip"} <= outcome.questions[0].choices.keys()
    assert len(outcome.questions[0].choices) < 16
    assert [(table.title, table.like) for table in outcome.tables[:2]] == [
        ("Oct", ""),
        ("Nov", "w, sheet Oct"),
    ]
    assert [column.sample for column in outcome.tables[0].columns] == tab(1)[1]


def test_like_tabs_follow_the_one_that_is_mapped_but_not_one_that_is_left_out(plant, load, preview):
    content = xlsx(Oct=tab(1), Nov=[["November"], *tab(2)], Dec=tab(3))
    assert asked(preview(content, "w", tables={"Oct": "skip"})) == [("tables", "w, sheet Nov")]
    load(content, "w", tables={"Oct": "skip", "Dec": "batches"}, columns=OWN_COLUMNS)
    assert sorted(Batch.objects.values_list("name", flat=True)) == ["2", "3"]


def test_another_log_with_the_same_headings_does_not_follow(plant, preview):
    rows = [["Device", "Started", "Ended", "Kind"], ["TO-1", "2026-12-01 08:00", "2026-12-01 09:00", "x"]]
    outcome = preview(xlsx(Diversions=rows, Downtime=rows), "w", tables={"Diversions": "bypass_events"})
    assert asked(outcome) == [("tables", "w, sheet Downtime")]


def test_the_heading_row_can_be_chosen(plant, preview):
    content = f"Batch,Date,Recipe,Prepared by,Checked by\nNr,Made,When\n{ROW}\n"
    assert preview(content, heading_rows={"": "2"}, columns=OWN_COLUMNS).tallies[0].added == 1
    assert "no headings in row “9”" in preview(content, heading_rows={"": "9"}).faults[0].message


@pytest.mark.parametrize(
    "top",
    [
        "Batch,Recipe,Start,Start,Monomer (lb),Monomer (lb)\nBatch,Recipe,Date,Time,Styrene,ACN",
        "Batch,Recipe,Start,,Monomer (lb),\n,,Date,Time,Styrene,ACN",
        "Log,,,,,\nWhich,Which,Start,Start,Monomer,Monomer\nLot,Grade,Date,Time,Styrene (lb),ACN (lb)",
    ],
)
def test_headings_may_take_two_rows(plant, load, top):
    parts = dict.fromkeys(("Monomer / Styrene (lb)", "Monomer / ACN (lb)"), "HAP charged")
    load(f"{top}\n1,OP-24,2026-12-01,8:00,300,20\n", columns=parts, sums={" + ".join(parts): "filled"})
    batch = Batch.objects.get()
    assert (batch.entered("hap_charged"), batch.started.hour) == ("320 lb", 14)


def test_columns_are_added_up_only_as_the_user_says(plant, load, preview):
    cells = ("100,20,1", "100,,-", ",,", "0,0,0")
    rows = "".join(f"{n},OP-24,2026-12-0{n} 08:00,{each}\n" for n, each in enumerate(cells, 1))
    content = f"{HEAD},{','.join(MONOMERS)}\n{rows}"
    assert asked(preview(content, columns=MONOMERS)) == [("sums", f"batches:{SUM}")]
    strict = preview(content, columns=MONOMERS, sums={SUM: "filled"})
    assert [(each.row, each.column) for each in strict.faults] == [(3, "ACN (lb)"), (3, "AMS (kg)")]
    load(content, columns=MONOMERS, sums={SUM: "zero"})
    stored = [plants.get(Batch, name).hap_charged for name in "1234"]
    assert stored == [pytest.approx(120 * POUND + 1), pytest.approx(100 * POUND), None, 0]

    with_total = f"{HEAD},{','.join(MONOMERS)},HAP charged (lb)\n{ROW},100,20,0,120\n"
    assert asked(preview(with_total)) == [("sums", f"batches:{SUM} + HAP charged (lb)")]
    one_part = f"{HEAD},ACN (lb)\n9,OP-24,2026-12-09 08:00,20\n"
    assert asked(preview(one_part)) == [("sums", "batches:ACN (lb)")]
    assert preview(one_part, sums={"ACN (lb)": "same"}).loadable


def test_a_column_may_be_part_of_two_sums(plant, load, preview):
    columns = dict.fromkeys(MONOMERS, "HAP charged + Material charged") | {"Water (lb)": "Material charged"}
    head, whole = f"{HEAD},{','.join(columns)}", " + ".join(columns)
    content = f"{head}\n{ROW},100,-,1,500\n2,OP-24,2026-12-02 08:00,,,,\n"
    assert asked(preview(content, columns=columns)) == [
        ("sums", f"batches:{SUM}"),
        ("sums", f"batches:{whole}"),
    ]
    outcome = load(content, columns=columns, sums={SUM: "zero", whole: "zero"})
    assert outcome.tables[0].columns[3].read_as == "HAP charged + Material charged"
    assert list(Batch.objects.order_by("name").values_list("hap_charged", "material_charged")) == [
        pytest.approx((100 * POUND + 1, 600 * POUND + 1)),
        (None, None),
    ]
    (fault,) = preview(f"{head}\n3,OP-24,2026-12-03 08:00,,,,90000\n").faults
    assert "part of two sums is empty" in fault.message


def test_with_no_source_a_sheet_is_offered_a_dozen_tables(preview):
    (question,) = preview("Kettle,Remarks\nK1,Fine\n", "plant.csv").questions
    assert {"sources", "batches"} <= question.choices.keys()
    assert len(question.choices) <= 13


@pytest.mark.parametrize("cells", ["100,-20,0", "100,#N/A,0", "100,n/a,0", "-,-,-"])
def test_a_bad_part_spoils_its_sum(plant, preview, cells):
    outcome = preview(f"{HEAD},{','.join(MONOMERS)}\n{ROW},{cells}\n", columns=MONOMERS, sums={SUM: "zero"})
    assert "ACN (lb)" in [fault.column for fault in outcome.faults]


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.tuples(*[st.none() | st.integers(0, 10**6)] * 3).filter(any))
def test_a_sum_is_its_parts_in_kilograms(org, parts):
    content = f"{HEAD},{','.join(MONOMERS)}\n{ROW},{','.join('' if n is None else str(n) for n in parts)}\n"
    loader = Loader(
        files.File("batches.csv", content.encode()), Answers(columns=MONOMERS, sums={SUM: "zero"})
    )
    (sheet,) = loader.sheets
    values, _ = RowReader(sheet, loader.remarks).read(*next(sheet.rows(loader.remarks)))
    expected = sum((n or 0) * factor for n, factor in zip(parts, (POUND, POUND, 1), strict=True))
    assert values[Batch]["hap_charged"] == pytest.approx(expected, rel=1e-11)


def test_a_missing_column_comes_from_a_constant_the_sheets_name_or_another_column(plant, load):
    rows = [["Grade", "HAP charged (lb)"], ["New", 5]]
    constants = {"Unit operation": "{sheet}", "recipes:Product": "{Grade}", "Material charged": "9 lb"}
    constants["HAP charged"] = "1 lb"
    load(xlsx(**{"R-101": rows, "R-201": rows}), "w", tables={"R-101": "recipes"}, constants=constants)
    found = [
        (
            str(each.unit_operation),
            str(each.product),
            each.entered("hap_charged"),
            each.entered("material_charged"),
        )
        for each in Recipe.objects.filter(name="New").order_by("pk")
    ]
    assert found == [("R-101", "New", "5 lb", "9 lb"), ("R-201", "New", "5 lb", "9 lb")]


def test_a_constant_needs_its_unit_too(plant, preview):
    assert asked(preview(f"{HEAD}\n{ROW}\n", constants={"HAP charged": "9"})) == [
        ("units", "batches:HAP charged")
    ]
    assert preview(f"{HEAD}\n{ROW}\n", constants={"HAP charged": "9"}, units={"HAP charged": "lb"}).loadable


def test_a_plants_word_is_mapped_to_a_choice(plant, load, preview):
    content = "Vent,Recipe,Step,Type,Purge rate (ft3/min)\nV-201,OP-24,Nitrogen sweep,Gas Sweep,75\n"
    question = preview(content, "episodes.csv").causes[0].question
    assert (question.topic, question.subject) == ("values", "episodes:Type:Gas Sweep")
    choice = next(value for value, label in question.choices.items() if label == "Filled vessel purge")
    load(content, "episodes.csv", values={question.subject: choice})
    assert plants.get(Episode, "Nitrogen sweep", recipe__name="OP-24").entered("purge_rate") == "75 ft³/min"


def test_a_plants_word_stands_for_a_record_until_one_has_that_name(plant, load):
    load(f"{HEAD}\n1,op 24x,2026-12-01 08:00\n", values={"recipe:OP 24X": "OP-24"})
    load(
        "Unit operation,Product,Recipe,HAP charged (lb),Material charged (lb)\nR-201,SAN,OP 24X,1,2\n",
        "recipes.csv",
    )
    load(f"{HEAD}\n2,OP 24X,2026-12-02 08:00\n")
    assert [str(plants.get(Batch, name).recipe) for name in "12"] == ["OP-24", "OP 24X"]


def test_errors_are_grouped_by_cause_across_tabs(plant, preview):
    head = ["Batch", "Reactor", "Recipe", "Started", "HAP charged (lb)"]

    def rows(month):
        return [
            head,
            *([f"{month}-{n}", "RX2", "OP-24", f"2026-{month}-0{n} 08:00", f"x{n}"] for n in (1, 2, 3)),
        ]

    outcome = preview(xlsx(Oct=rows(10), Nov=rows(11)[:3]), "w")
    causes = {cause.first[0].column: cause for cause in outcome.causes}
    assert {column: cause.count for column, cause in causes.items()} == {"Reactor": 5, "HAP charged (lb)": 5}
    assert list(causes["Reactor"].question.choices) == ["D-301", "R-101", "R-201", "T-401"]
    assert causes["Reactor"].question.subject == "unit operation:RX2"
    assert "Correct these cells" in causes["HAP charged (lb)"].remedy


def test_a_stack_tests_column_that_is_no_run_is_asked_about(plant, preview):
    outcome = preview("Parameter,Run 1,Run 2,Retest,Average\nDuration (min),60,60,60,60\n", "test_runs.csv")
    assert asked(outcome) == [("columns", "test_runs:Retest")]


@pytest.mark.parametrize("folder", sorted(plants.SAMPLE.parent.glob("*-plant")), ids=lambda path: path.name)
def test_the_demos_tables_raise_no_question(org, folder):
    assert not Loader(files.at(folder)).remarks.blocking


def test_merged_headings_are_joined(plant, preview):
    outcome = preview(untidy.next_month(), "w", tables={"Dec 26": "batches", "Notes": "skip"})
    assert outcome.tables[1].heading_rows == "2-3"
    assert outcome.tables[1].headings == [
        *("Lot #", "Kettle", "Grade", "Charging began / Day", "Charging began / Clock"),
        *(f"Monomer / {name} (lb)" for name in untidy.MONOMERS),
        *("Gross", "Op"),
    ]
    assert outcome.tables[1].columns[3].sample == str(date(2026, 12, 1))
    assert [column.read_as for column in outcome.tables[1].columns[2:5]] == ["Recipe", "", ""]


def test_a_column_of_times_is_offered_as_the_dates_time_of_day(plant, preview):
    [question] = preview(f"{HEAD},Time In\n1,OP-24,2026-12-01,6:30\n").questions
    assert next(iter(question.choices.items())) == ("Started", "The time of day of “Started”")


def test_a_total_is_not_among_a_columns_first_values(plant, preview):
    [*_, column] = preview(f"{HEAD},ACN\n{ROW},5\nTotal,,,900\n").tables[0].columns
    assert (column.sample, column.more_samples) == ("5", [])


def test_a_first_import_is_told_what_its_vents_lack(preview):
    [cause] = preview("Vent,Unit operation,Process unit\nV-1,R-1,Line 1\n", "vents.csv").causes
    assert "supply the column “Affected source”" in cause.first[0].message
    assert cause.remedy.startswith("Add what is missing")


@pytest.mark.parametrize(("title", "causes"), [("R-201 Dec", 0), ("Dec 2026", 0), ("R101 Dec", 1)])
def test_a_constant_does_not_take_in_a_tab_named_for_another_record(plant, preview, title, causes):
    book = xlsx(**{title: [HEAD.split(","), ROW.split(",")]})
    outcome = preview(book, "w.xlsx", tables={title: "batches"}, constants={"Unit operation": "R-201"})
    assert ["named for R-101" in fault.message for fault in outcome.faults] == [True] * causes
