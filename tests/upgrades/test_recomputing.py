"""A corrected equation reaches every stored result, for the days that it covered."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

import calculations
from calculations.jjj.provisions import Thresholds
from compliance.audit import verification
from compliance.audit.models import Recomputation
from compliance.batch_vents import process_changes
from compliance.batch_vents.models import Determination, SuspectedChange
from compliance.batch_vents.status import in_force_during
from compliance.config import schema
from compliance.continuous_vents.determinations import TRE_DETERMINATIONS
from compliance.continuous_vents.models import TreDetermination
from compliance.history import log
from compliance.jobs import queue
from compliance.obligations.models import Notice, Obligation
from compliance.plant.models import Chemical
from compliance.results import differences, recomputing
from compliance.results.stored import REGISTERED
from reports import checklists
from reports.models import Report
from tests import plants
from tests.batch_vents.vents import V201_CYCLE_KG, apply, standing, tried, vent
from tests.pages import text
from tests.reports.reporting import certified, drafted, periodic

START, JUNE, TODAY = date(2025, 11, 16), date(2026, 6, 1), date(2026, 12, 21)


@pytest.fixture
def next_version(monkeypatch):
    """A function that installs a later version and queues the upgrade.

    Given a level, that version makes Group 1 of any vent that emits as much.
    """

    def install(level_kg=None):
        monkeypatch.setattr(calculations, "VERSION", calculations.VERSION + 1)
        if level_kg:
            monkeypatch.setattr(Thresholds, "is_below_group", lambda self, annual_kg: annual_kg < level_kg)
            monkeypatch.setattr(Thresholds, "emissions_at_cutoff_kg", lambda self, *, flow_scmm: level_kg)
        schema.migrated.send(None, steps=())

    return install


def groups(name="V-201"):
    days = in_force_during(standing(name), vent(name).source.operating_year(JUNE))
    return [(span.start, determination.group) for span, determination in days]


def upgrade_notices():
    return list(Notice.objects.filter(key__startswith="recomputed"))


@pytest.mark.long
def test_equal_results_of_every_kind_leave_no_trace_in_the_history(furnished, quick_pdfs, next_version):
    plants.work()
    length = log.chain().length
    next_version()
    assert all(recomputing.stale(stored).exists() for stored in REGISTERED.values())
    plants.work()
    assert len(REGISTERED) == 6
    assert not any(recomputing.stale(stored).exists() for stored in REGISTERED.values())
    assert log.chain().length == length


def test_an_edit_that_changes_no_input_makes_no_determination_after_an_upgrade(plant, next_version):
    next_version()
    plants.work()
    stored = Determination.everything.count()
    plants.save(plants.get(Chemical, "styrene"), role_basis="Listed")
    plants.save(vent("V-201"), description="Repainted")
    assert Determination.everything.count() == stored


def test_a_result_that_differs_is_superseded_for_its_own_days_only(plant, next_version):
    """V-201 emits 10,500 kg/yr until June, and 5,250 after."""
    plants.save(vent("V-201"), batches_per_year=310, on=JUNE)
    first, second = standing("V-201").history
    next_version(level_kg=10_000)
    plants.work()
    assert [each.pk == second.pk for each in standing("V-201").history] == [False, True]
    assert standing("V-201", JUNE).determination == second
    corrected = standing("V-201", START).determination
    assert (corrected.effective_on, corrected.outputs["below_minimum_level"]) == (START, False)
    assert Determination.everything.get(pk=first.pk).outputs["below_minimum_level"]
    assert not verification.verify().faults


def test_the_notice_gives_both_results_and_no_time_to_comply(plant, next_version, staff):
    old = standing("V-201").determination
    next_version(level_kg=10_000)
    plants.work()
    (notice,) = (each for each in upgrade_notices() if "V-201" in each.name)
    assert "From November 16, 2025, the result was: Group 2, at 10,500 kg/yr." in notice.body
    assert "It is now: Group 1, at 10,500 kg/yr." in notice.body
    assert groups() == [(START, 1)]
    assert standing("V-201").timeline.compliance_date(TODAY) <= START
    assert not SuspectedChange.objects.exists()
    assert "An upgrade superseded this" in text(staff.get(old.get_absolute_url()))
    assert "It supersedes the earlier result" in text(staff.get(notice.path))


def test_a_later_span_that_turns_out_group_1_gets_no_grace(plant, next_version):
    plants.save(vent("V-201"), batches_per_year=660, on=JUNE)
    assert 620 * V201_CYCLE_KG < 11_000 < 660 * V201_CYCLE_KG < 11_800
    next_version(level_kg=11_000)
    plants.work()
    assert groups() == [(START, 2), (JUNE, 1)]
    assert standing("V-201").timeline.compliance_date(TODAY) == date(2026, 6, 1)


def test_an_edit_that_was_waiting_is_no_process_change(plant, next_version):
    plants.save(vent("V-201"), batches_per_year=621, on=JUNE, run_jobs=False)
    next_version(level_kg=10_000)
    queue.run(queue.subject_of(vent("V-201")))
    assert groups() == [(START, 1), (JUNE, 1)]
    assert not SuspectedChange.objects.exists()
    assert not Notice.objects.filter(key__startswith="group:").exists()


def test_a_process_change_that_did_not_make_the_vent_group_1_loses_its_120_days(plant, next_version):
    change = apply(tried(JUNE, (vent("V-201"), {"batches_per_year": 744})))
    comply = Obligation.objects.filter(key__startswith="group_1_compliance")
    assert [each.due_on for each in comply.all()] == [date(2026, 9, 29)]
    next_version(level_kg=10_000)
    plants.work()
    assert not comply.all()
    (effect,) = process_changes.outcome_of(change).effects
    assert (effect.before.group, effect.after.group) == (1, 1)


def test_a_suspicion_goes_when_the_corrected_results_show_no_change(plant, next_version):
    plants.save(vent("V-201"), batches_per_year=744, on=JUNE)
    assert SuspectedChange.objects.count() == 1
    next_version(level_kg=10_000)
    plants.work()
    assert not SuspectedChange.objects.exists()


def test_results_are_superseded_through_several_versions(plant, next_version):
    for level_kg, group in ((10_000, 1), (None, 1), (11_800, 2)):
        next_version(level_kg)
        plants.work()
        assert groups() == [(START, group)]
    assert Determination.everything.filter(vent=vent("V-201")).count() == 3
    assert len([each for each in upgrade_notices() if "V-201" in each.name]) == 2


@pytest.mark.long
def test_nothing_is_certified_until_it_is_done_and_then_the_report_is_flagged(
    full_plant, quick_pdfs, next_version, monkeypatch
):
    report, draft = certified(drafted(periodic(date(2026, 5, 15)))), drafted(periodic())
    assert not any(check.blocks for check in checklists.checklist(draft))
    with monkeypatch.context() as unmigrated:
        unmigrated.setattr(calculations, "VERSION", calculations.VERSION + 1)
        assert "yet to be recomputed" in " ".join(c.message for c in checklists.checklist(draft) if c.blocks)
    next_version(level_kg=10_000)
    assert "yet to be recomputed" in " ".join(c.message for c in checklists.checklist(draft) if c.blocks)
    plants.work()
    assert "yet to be recomputed" not in " ".join(check.message for check in checklists.checklist(draft))
    assert plants.get(Report, pk=report.pk).state == "Certified, flagged"


def test_the_upgrade_is_safe_to_run_twice(plant, next_version):
    next_version(level_kg=10_000)
    plants.work()
    noted, length = Recomputation.objects.count(), log.chain().length
    schema.migrated.send(None, steps=())
    plants.work()
    assert (Recomputation.objects.count(), log.chain().length) == (noted, length)


FIGURES = st.floats(1e-6, 1e9)
OUTPUTS = st.dictionaries(st.sampled_from("abc"), FIGURES | st.lists(FIGURES, max_size=3), min_size=1)


def result(outputs):
    return Determination(outputs=outputs, findings=[])


def scaled(outputs, factor):
    return {
        key: [each * factor for each in value] if isinstance(value, list) else value * factor
        for key, value in outputs.items()
    }


@given(OUTPUTS, FIGURES)
def test_only_a_figure_that_moves_is_a_difference(outputs, figure):
    old = result(outputs | {"figure": figure, "reason": "One wording"})
    same = scaled(outputs | {"figure": figure}, 1 + 1e-13) | {"reason": "Another", "new": 1}
    assert differences.between(old, result(same)) == []
    (found,) = differences.between(old, result(same | {"figure": figure * 1.000001}))
    assert found.name == "figure"


def test_a_change_of_tre_equations_is_told_by_their_names():
    def determination(index, **equations):
        candidates = [{"row": name, "name": name, "tre_index": value} for name, value in equations.items()]
        return TreDetermination(outputs={"tre_index": index, "candidates": candidates}, findings=[])

    old, new = determination(0.5, Flare=0.5, Boiler=2.0), determination(0.25, Incinerator=0.75, Flare=0.25)
    assert list(map(str, TRE_DETERMINATIONS.differences_between(old, new))) == [
        "The TRE index was 0.5, and is 0.25.",
        "The TRE index by each equation was “Flare: 0.5; Boiler: 2”, "
        "and is “Incinerator: 0.75; Flare: 0.25”.",
    ]
