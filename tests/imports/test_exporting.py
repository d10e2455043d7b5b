import io
from datetime import UTC, date, datetime

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st

from compliance.batch_vents.models import BatchVent, Limitation
from compliance.batch_vents.status import vent_statuses
from compliance.history.models import Entry
from compliance.imports import blank_workbooks, exporting
from compliance.imports.layouts import layouts, layouts_of
from compliance.imports.reading.files import File, bundle
from compliance.imports.reading.tables import tidy
from compliance.obligations.models import Obligation, Task
from compliance.plant.models import Source
from compliance.production.models import Batch, Product, Recipe
from compliance.records.changes import rehearsal
from compliance.records.current import current
from compliance.records.kinds import KINDS, kind_of
from compliance.tenancy.current import org_url, tenant
from tests import plants
from tests.imports.books import csv_rows, opened
from tests.imports.test_loading import run
from tests.system.factories import OURS

LOG = (
    "Batch,Recipe,Started,HAP charged,Material charged (lb)\n"
    "007,OP-24,2026-12-01 08:30,17000.5 lb,20000\n"
    "8,BA-30,2026-11-01T01:30-06:00,16000 lb,20000\n"
    "9,BA-30,2026-12-03,453.59237 kg,20000\n"
)
IMPORTABLE = [kind for kind in KINDS.values() if layouts_of(kind)]


def exported(model, suffix):
    return exporting.of_list(plants.TESTER, kind_of(model), model.objects.order_by("pk"), suffix).content


def statuses():
    return [each.as_json() for each in vent_statuses(current(BatchVent))]


def test_a_list_has_units_in_its_headings_and_real_dates_and_numbers(plant, load):
    load(LOG)
    headings, *rows = opened(exported(Batch, "xlsx")).active.values
    first, _, third = (dict(zip(headings, row, strict=True)) for row in rows)
    assert (first["Batch"], first["Started"]) == ("007", datetime.fromisoformat("2026-12-01 08:30"))
    assert (first["HAP charged (lb)"], third["HAP charged (lb)"]) == (17000.5, 1000)
    assert csv_rows(exported(Batch, "csv"))[0]["Started"] == "2026-12-01 08:30:00"
    assert Entry.objects.filter(action="downloaded", reason="Export of batches (3)").count() == 2


@pytest.mark.slow
def test_every_list_exports_and_loads_back_unchanged(plant, load, preview):
    load(LOG)
    assert plants.get(Batch, "8").started == datetime(2026, 11, 1, 7, 30, tzinfo=UTC)
    counts = {kind: count for kind in IMPORTABLE if (count := kind.model.objects.count())}
    for suffix in ("csv", "xlsx"):
        for kind in KINDS.values():
            content = exported(kind.model, suffix)
            if kind in counts:
                outcome = preview(content, f"{layouts_of(kind)[0].name}.{suffix}")
                assert outcome.loadable
                assert {each.plural: each.unchanged for each in outcome.tallies}[kind.plural] == counts[kind]


@settings(
    max_examples=10,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.sampled_from("=+-@'"), st.text(st.sampled_from("=+-@'\",;aÄ1 _x0<r>"), max_size=12))
@example("=", "SUM(A1)")
@example("'", "=1")
@example("<", "r>a & b</r>")
def test_text_that_looks_like_a_formula_stays_text_and_comes_back(org, load, first, rest):
    text = tidy(first + rest)
    with rehearsal():
        plants.save(Product(name=text, monomers=text))
        as_csv, as_xlsx = exported(Product, "csv"), exported(Product, "xlsx")
    assert csv_rows(as_csv)[0]["Product"][0] not in "=+-@"
    cell = opened(as_xlsx).active["A2"]
    assert (cell.value, cell.data_type) == (text, "s")
    for content in (as_csv, as_xlsx):
        with rehearsal():
            load(content, "products")
            assert Product.objects.values_list("name", "monomers").get() == (text, text)


@pytest.mark.slow
def test_a_filled_template_loads(plant, load, preview):
    templates = [
        File(f"{n}.xlsx", blank_workbooks.template(kind).content) for n, kind in enumerate(IMPORTABLE)
    ]
    outcome = preview(bundle("templates", templates))
    assert outcome.loadable
    assert sorted(table.holds for table in outcome.tables) == sorted(layouts())
    assert all(column.read_as for table in outcome.tables for column in table.columns)
    book = opened(blank_workbooks.template(kind_of(Batch)).content)
    book["batches"].append(["R-201", "OP-24", "A", date(2026, 12, 1), None, 1000])
    book.save(filled := io.BytesIO())
    load(filled.getvalue(), "template.xlsx")
    assert Batch.objects.get().entered("hap_charged") == "1000 lb"


@pytest.mark.slow
def test_the_workbook_of_a_plant_with_a_past_gives_the_same_statuses(plant, load, tmp_path):
    load(LOG)
    old = plants.get(Recipe, "BA-30")
    plants.retire(old)  # Still in the batch log, and its name is then used again.
    again = Recipe(unit_operation=old.unit_operation, product=old.product, name="BA-30", in_production=False)
    plants.save(again, hap_charged="1 kg", material_charged="2 kg")
    for episode in plants.get(BatchVent, "V-201").episodes.filter(name="Charge"):
        plants.save(episode, on=date(2026, 12, 10), volume="25 m³")  # The limit is now above its ceiling.
    plants.save(plants.get(Limitation, vent__name="V-301"), ends_on=date(2026, 11, 30))
    task = Task(source=plants.get(Source), name="Inspect", first_due=date(2026, 12, 1), every_months=6)
    plants.save(task, owner=plants.member("staff"))
    plants.save(
        plants.get(Obligation, "Inspect", due_on=task.first_due), closed_on=task.first_due, closed_by="Done"
    )
    expected = statuses()
    assert expected[1]["emissions_at_limit_kg"] > 11_800

    said = run("export", "--org", "acme", "-o", tmp_path / "all.xlsx")
    for caveat in ("their history", "V-201 (R-201) has its latest determination", "BA-30 (retired", "owner"):
        assert caveat in said
    with tenant(plants.organization("copy")):
        assert "so this was left empty" in run("load", tmp_path / "all.xlsx", "--org", "copy")
        assert statuses() == [plants.close_to(each, rel=1e-12) for each in expected]
        assert list(Obligation.objects.exclude(closed_on=None).values_list("name", "closed_by")) == [
            ("Inspect", "Done")
        ]
        assert plants.get(Batch, "9").recipe.retired_at
        assert plants.get(Batch, "9").entered("hap_charged") == "453.59237 kg"
        assert "Nothing changed" in run("load", tmp_path / "all.xlsx", "--org", "copy")


@pytest.mark.slow
def test_the_workbook_carries_every_kind_that_has_a_table(furnished, quick_pdfs, load):
    def tables(content):
        sheets = (sheet for sheet in opened(content) if sheet.title not in ("About", "obligations"))
        return {sheet.title: [row[:-1] for row in sheet.values] for sheet in sheets}  # Less the IDs.

    plants.save(plants.get(Task), owner=None, run_jobs=False)
    # Only a new SAN source has continuous emissions.
    plants.save(plants.get(Source, f"{OURS} source"), thermoplastic="SAN", age="new", run_jobs=False)
    carried = tables(first := exporting.of_organization(plants.TESTER).content)
    with tenant(plants.organization("copy")):
        load(first, "all.xlsx")
        assert tables(exporting.of_organization(plants.TESTER).content) == carried
    entered = {kind.imports.table for kind in KINDS.values() if kind.imports.table and kind.addable}
    assert entered - carried.keys() == {"closed_months"}  # Their figures are this installation's own.


def test_the_export_page_asks_the_same_however_much_is_on_record_and_leaves_the_log_alone(plant, load, staff):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert "does not carry" in staff.get(org_url("export")).text
        return [each["sql"] for each in captured]

    before = queries()
    load(LOG)
    plants.retire(plants.get(Recipe, "BA-30"))
    plants.save(
        BatchVent(name="V-202", unit_operation=plants.get(Batch, "9").unit_operation), batches_per_year=1
    )
    after = queries()
    assert len(after) == len(before)
    assert len([sql for sql in after if '"dated_values" = ' not in sql]) < 18  # The rest: one a dated kind.
    assert not [sql for sql in after if f'"{Batch._meta.db_table}"' in sql]


def test_the_export_command_refuses_another_format(org, tmp_path):
    with pytest.raises(CommandError, match="end the name"):
        run("export", "--org", "acme", "-o", tmp_path / "all.csv")
