"""The sample plant under made-up batch vent provisions, whose thresholds are amended on June 1, 2026."""

import re
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import pytest

import calculations
from calculations.dated import Dated
from calculations.days import Days
from calculations.jjj import provisions, report_periods
from calculations.jjj.determination import Vent, determination
from calculations.years import Span
from compliance.audit.models import Recomputation
from compliance.batch_vents import process_changes, requirements
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.mass_inputs import Emission, MassInput
from compliance.batch_vents.models import Determination, Episode
from compliance.config import schema
from compliance.plant.features import AffectedSources
from compliance.tenancy.current import org_url
from rules.jjj import JJJ
from tests import plants
from tests.batch_vents.vents import V201_ANNUAL_KG, groups, judged, open_suspicions, standing, tried, vent
from tests.calculations import examples
from tests.pages import text

START, JUNE_1 = date(2025, 11, 16), date(2026, 6, 1)
OF_JJJ = re.compile(r"63\.13(?:12|2[1-7])|11,800|\b225 kg")
CITES = provisions.Citations(
    **{name: f"§99.{number}" for number, name in enumerate(vars(provisions.CITATIONS), start=10)}
    | {"determination": "§99.1", "hap_table": "Table 5", "first_equation": 1}
)
THRESHOLDS = replace(provisions.THRESHOLDS, vent_kg=1_200, group_kg=12_500, advance_report_days=100)
AMENDED = replace(THRESHOLDS, group_kg=4_000, cutoff_slope=0.01, cutoff_intercept_scmm=40)
OWN = BatchVents(cites=CITES, thresholds=Dated(THRESHOLDS, "§99.1").amended(JUNE_1, AMENDED, "§99.2"))


class Schedule(report_periods.Schedule):
    days_to_comply = 90


REPLACED = {BatchVents: OWN, AffectedSources: replace(JJJ[AffectedSources], schedule=Schedule)}
# It keeps the code that the sample plant's files give.
SIBLING = replace(JJJ, features=tuple(REPLACED.get(type(own), own) for own in JJJ.features))


@pytest.fixture
def sibling(org, settings):
    settings.REGULATIONS = [f"{__name__}.SIBLING", *settings.REGULATIONS[1:]]
    plants.load_sample(batches=False)


def determine(thresholds=THRESHOLDS, **changes):
    return determination(Vent.parse(examples.vent(**changes)), provisions.Provisions(CITES, thresholds))


@pytest.mark.parametrize(
    ("batches", "inclusive", "below"),
    [(624, True, True), (625, True, False), (625, False, True), (626, False, False)],
)
def test_emissions_at_the_threshold_reach_it_only_if_it_is_inclusive(batches, inclusive, below):
    result = determine(
        replace(THRESHOLDS, group_inclusive=inclusive), batches_per_year=batches
    )  # 20 kg each.
    assert result.outputs["below_minimum_level"] is below


@pytest.mark.parametrize(("inclusive", "batches"), [(True, 624), (False, 625)])
def test_a_limitation_may_allow_exactly_a_threshold_that_is_exclusive(inclusive, batches):
    thresholds = replace(THRESHOLDS, group_inclusive=inclusive)
    outputs = determine(thresholds, batches_per_year=600, option="mass_input_limitation").outputs
    assert outputs["limitation"]["batches"] == batches

    first, last = date(2026, 1, 1), date(2026, 12, 31)
    stage = SimpleNamespace(
        determination=SimpleNamespace(outputs=outputs, thresholds=thresholds), span=Span(first, last)
    )
    emitted = [Emission(first, 1, 625, 12_500, 12_500), Emission(JUNE_1, 1, 1, 20, 20)]
    year = SimpleNamespace(stages=[stage], emitted=emitted, days_due=Days(stage.span))
    over = Days(Span(first if inclusive else JUNE_1, last))
    assert MassInput.days_over_the_ceiling.func(year) == {12_500: over}


@pytest.mark.parametrize(("batches", "group"), [(378, 2), (379, 1)])
def test_the_cutoff_flow_has_the_rules_constants(batches, group):
    """The vent's 35.8 scmm is the cutoff at (35.8 + 40) / 0.01 = 7,580 kg/yr."""
    result = determine(AMENDED, batches_per_year=batches)
    assert (result.outputs["group"], result.outputs["limitation"]["batches"]) == (group, 378)
    (cutoff,) = (step for step in result.trace if step.key == "cutoff_flow")
    assert (cutoff.citation, cutoff.formula) == ("§99.1(f), Eq. 15", "CFR = 0.01 × AE − 40")


@pytest.mark.parametrize("source_kind", ["asa_amsan", "new_batch_san"])
def test_a_rule_with_no_provisions_for_styrenics_determines_every_vent(source_kind):
    assert determine(source_kind=source_kind).outputs["group"] == 2


@pytest.mark.long
def test_an_amendment_ends_a_determination_and_an_upgrade_keeps_both(sibling, monkeypatch):
    """V-201 emits 10,500 kg/yr, and V-401 emits 1,105."""
    assert groups("V-201") == [(START, 2), (JUNE_1, 1)]
    assert standing("V-201").outputs["cutoff_flow_scmm"] == pytest.approx(0.01 * V201_ANNUAL_KG - 40)
    assert standing("V-401").determination.status == "Not a batch process vent"
    assert open_suspicions() == []

    stored = set(Determination.everything.values_list("pk", flat=True))
    monkeypatch.setattr(calculations, "VERSION", calculations.VERSION + 1)
    schema.migrated.send(None, steps=())
    plants.work()
    assert Recomputation.objects.filter(result_type="batch_vents.determination").exists()
    assert set(Determination.everything.values_list("pk", flat=True)) == stored


@pytest.mark.long
def test_a_process_change_is_previewed_with_the_values_of_its_day(sibling):
    """700 batches emit 11,855 kg/yr: past subpart JJJ's threshold, and not past this rule's."""
    early = tried(date(2026, 3, 1), (vent("V-201"), {"batches_per_year": 700}))
    (effect,) = process_changes.outcome_of(early).effects
    assert (effect.before.below_minimum_level, effect.after.below_minimum_level) == (True, True)

    late = tried(date(2027, 3, 1), (vent("V-401"), {"batches_per_year": 2000}), name="Blending")
    (effect,) = process_changes.outcome_of(late).effects
    assert [(duty.citation, duty.due) for duty in effect.duties] == [
        (CITES.change_report, date(2027, 2, 19)),  # 100 days before the compliance date,
        (CITES.compliance_dates, date(2027, 5, 30)),  # which is 90 days after start-up.
    ]


@pytest.mark.long
def test_nothing_of_a_vent_cites_subpart_jjj(sibling, staff):
    said = [str([made.outputs, made.trace, made.findings]) for made in Determination.objects.all()]
    said += [f"{each.citation} {each.detail}" for key in requirements.KEYS for each in judged("V-201", key)]
    change = tried(date(2027, 3, 1), (vent("V-101"), {"description": "Repainted"}))
    shown = (vent("V-201"), vent("V-401"), standing("V-201").determination, Episode.objects.first(), change)
    urls = [record.get_absolute_url() for record in shown]
    urls += [org_url(f"{name}-add") for name in ("batchvent", "episode", "recipe", "limitation")]
    said += [text(staff.get(url)) for url in (*urls, org_url("batchvent-list"))]
    assert "§99.1(b)(8), Eq. 12" in said[0]
    assert [
        words[max(0, found.start() - 60) : found.end()] for words in said for found in OF_JJJ.finditer(words)
    ] == []
