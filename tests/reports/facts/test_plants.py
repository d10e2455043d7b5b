"""Whole reports of every rule: wording never makes a difference, and an edit that shows always does.

VENTBOOK_TEST_EDITS sets how many edits are tried.
"""

import os
import random
import re
from collections import Counter

import pytest
from django.db import transaction

from compliance.epoxy.models import StackRun
from compliance.report_items.models import ReportAnswer
from compliance.tenancy.current import tenant
from demo import plants as demo
from reports.facts import comparing
from reports.snapshot import Working
from tests import plants
from tests.reports.facts import editing
from tests.reports.facts.released import as_released, as_today
from tests.reports.facts.rewording import rearranged, reword

EDITS = int(os.environ.get("VENTBOOK_TEST_EDITS", 6))
"""How many that show in a report are tried on each plant."""
VERDICTS = ("Summary of compliance", "Open matters", "Matters to note", "Requirements judged")
"""The sections that list requirements, of which the first release knew nothing."""
MET = "Requirements judged"
"""The supporting document's list. It adds to the summary only what is met or does not apply."""
ADDED = (
    *("Items that the rule lists", "From the owner or operator", "Pressure relief devices"),
    *("Parameter values during the tests", "Periods without monitoring data"),
    *("Storage vessels", "Process wastewater"),
)
"""How the titles begin of the other sections that it lacked."""
IDENTITY = re.compile(r"SHA-256 of its inputs")
REALLY_DIFFERENT = {
    "styrenics": r"Debits? \(Mg\)|› (WW-1|T-1[12]) ›|^WW-1: debit|^Debits and credits in the workbook"
    r"|› DV-30[12] › Note$|^Evaluation › DV-301 › TRE index$|^Calculations › DV-301: .*\nIncinerator, "
    r"|^Emissions average › Due$|^Calculations › V-251: .* › As entered$",
    "pvc": r"› (Limit|Source of the limit)$|Five-year test of 2025 › As entered$|^Test plan › ",
}
"""Where the released demo had made-up factors, limits and TRE rows, and today's has the rule's. A plan's
update may now also wait for the quarterly report, and today's assessed episodes have their compositions."""


def differences(plant, *pair):
    real = REALLY_DIFFERENT.get(plant)
    found = comparing.differences(*pair)
    return [each for each in found if not (real and re.search(real, f"{each.label}\n{each.before}", re.M))]


def printed(content, but=()):
    """Its lines, without those that name a stored result, or those of some sections."""
    lines = [*content.cover, *(row for sheet in content.sheets for row in sheet.rows)]
    for section in (
        each for each in (*content.sections, *content.appendices) if not each.title.startswith(but)
    ):
        for block in (each for each in section.blocks if each.audience != "public"):
            if isinstance(block, Working):
                steps = (each for step in block.steps for each in (step, *step.get("steps", ())))
                lines += [(each["title"], each["result"]["value"]) for each in steps]
            else:
                lines += [
                    getattr(block, "text", ""),
                    getattr(block, "caption", ""),
                    *getattr(block, "rows", ()),
                ]
    return Counter(str(line) for line in lines if not IDENTITY.search(str(line)))


def assert_wording_makes_no_difference(plant):
    released = as_released(plant)
    today = as_today(released)
    with pytest.MonkeyPatch.context() as patch:
        reword(patch)
        reworded = {name: rearranged(content) for name, content in as_today(released).items()}
    assert reworded.keys() == released.keys()
    for name, old in released.items():
        assert not {each.title for each in old.sections} & {each.title for each in reworded[name].sections}
        assert not (found := comparing.differences(today[name], reworded[name])), f"{name}: {found}"
        for new in (today[name], reworded[name]):
            assert not (found := differences(plant, old, new)), f"{name}: {found}"


def assert_edits_that_show_make_a_difference(plant):
    released, chance = as_released(plant), random.Random(plant)
    before, possible, shown = as_today(released), editing.possible(), 0
    chance.shuffle(possible)
    for kind, field in possible:
        with transaction.atomic():
            after = as_today(released) if (edit := editing.make(kind, field, chance)) else {}
            same_subject = (name for name in after if before[name].subject == after[name].subject)
            changed = [
                name for name in same_subject if printed(before[name], MET) != printed(after[name], MET)
            ]
            for name in changed:
                assert comparing.differences(before[name], after[name]), (edit, name)
                if kind.model is ReportAnswer:  # The first release asked no questions.
                    continue
                if printed(before[name], VERDICTS + ADDED) != printed(after[name], VERDICTS + ADDED):
                    assert comparing.differences(released[name], after[name]), (edit, name)
            transaction.set_rollback(True)
        if (shown := shown + bool(changed)) == EDITS:
            break
    assert shown


def test_rewording_the_sample_plants_reports_makes_no_difference(plant):
    assert_wording_makes_no_difference("sample")


@pytest.mark.long
def test_edits_to_the_sample_plant_make_a_difference(plant):
    assert_edits_that_show_make_a_difference("sample")


@pytest.mark.slow
@pytest.mark.parametrize("slug", ["example", "styrenics", "epoxy", "pvc"])
def test_the_demo_plants_reports(installation, monkeypatch, slug):
    monkeypatch.setattr(demo.tick, "send", lambda sender: None)  # It would draft them all, and their PDFs.
    with tenant(demo.install(slug)):
        assert_wording_makes_no_difference(slug)
        assert_edits_that_show_make_a_difference(slug)


@pytest.mark.slow
def test_a_name_that_only_a_stored_working_prints_is_a_fact(installation, monkeypatch):
    monkeypatch.setattr(demo.tick, "send", lambda sender: None)
    name = "Liquid epoxy resin/notification"
    with tenant(demo.install("epoxy")):
        for run in StackRun.objects.filter(name="Run 2"):
            plants.save(plants.get(StackRun, pk=run.pk), name="Second run")
        found = comparing.differences(as_released("epoxy")[name], as_today([name])[name])
    assert ("Run 2", "Second run") in [(each.before, each.after) for each in found]
