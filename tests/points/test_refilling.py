"""A defect that is answered by emptying. It is found on February 1, so its 45 days end on March 18."""

from datetime import date

import pytest

from calculations.years import Span
from compliance.plant.models import Source
from compliance.records.changes import Rejected
from compliance.requirements.assessing import assess
from compliance.requirements.model import State
from reports import subjects
from tests import plants
from tests.points import building
from tests.reports.reporting import wording

FOUND, EMPTIED = date(2026, 2, 1), date(2026, 2, 3)


def defect(unit, procedure, **done):
    return building.inspect(unit, procedure, FOUND, defect="failure", description="A torn seal", **done)


def failures(unit):
    found = assess(plants.get(Source), Span(FOUND, date(2026, 11, 15)), only=unit)
    return {own.key: own.days.first for own in found if own.state is State.NOT_MET}


def test_a_vessel_that_is_refilled_unrepaired_fails_and_returns_to_the_reports(source):
    """§63.120(a)(4)."""
    roof = building.unit(building.vessel(source), "single_seal")
    inspection, autumn = defect(roof, "hatches", emptied_on=EMPTIED), date(2026, 11, 15)
    plants.save(inspection, still_empty_on=autumn)
    assert (failures(roof), "A torn seal" in wording(subjects.periodic(source, autumn))) == ({}, False)
    plants.save(inspection, refilled_on=date(2026, 6, 1), still_empty_on=None)
    assert failures(roof) == {"refill": date(2026, 6, 1)}
    assert "Open on November 15, 2026" in wording(subjects.periodic(source, autumn))


@pytest.mark.parametrize(
    ("refilled_on", "repaired_on", "expected"),
    [
        (date(2026, 2, 10), date(2026, 3, 18), {}),
        (date(2026, 2, 10), date(2026, 3, 19), {"refill": date(2026, 3, 18)}),
        (date(2026, 6, 1), date(2026, 6, 1), {}),
    ],
)
def test_a_wastewater_tank_has_45_days_or_as_long_as_it_is_empty(source, refilled_on, repaired_on, expected):
    """§63.133(h) and §63.140(b)."""
    roof = building.unit(building.stream(source), "single_seal")
    defect(roof, "emptied", refilled_on=refilled_on, repaired_on=repaired_on, repair="A new seal")
    assert {key: day for key, day in failures(roof).items() if not key.startswith("inspection")} == expected


@pytest.mark.parametrize(
    ("emptied_on", "cause"), [(None, "only for a unit that was emptied"), (EMPTIED, "before it was emptied")]
)
def test_a_refilling_follows_an_emptying(source, emptied_on, cause):
    roof = building.unit(building.vessel(source), "single_seal")
    with pytest.raises(Rejected, match=cause):
        defect(roof, "hatches", emptied_on=emptied_on, refilled_on=FOUND)


def doubts(unit):
    found = assess(plants.get(Source), Span(FOUND, date(2026, 11, 15)), only=unit)
    own = (one for one in found if one.state is State.UNDETERMINED and not one.key.startswith("inspection"))
    return {requirement.key: requirement.days.spans[0] for requirement in own}


MARCH_18, JUNE_1, JUNE_2, END = date(2026, 3, 18), date(2026, 6, 1), date(2026, 6, 2), date(2026, 11, 15)


@pytest.mark.parametrize(
    ("done", "expected"),
    [
        ({}, {"refill": Span(MARCH_18, END)}),
        ({"still_empty_on": JUNE_1}, {"refill": Span(JUNE_2, END)}),
        ({"still_empty_on": END}, {}),
        ({"repaired_on": MARCH_18}, {}),
        ({"repaired_on": JUNE_1}, {"refill": Span(MARCH_18, JUNE_1)}),
        ({"repaired_on": JUNE_1, "still_empty_on": JUNE_1}, {}),
        ({"last_day": EMPTIED}, {}),
    ],
)
def test_a_unit_is_empty_only_as_long_as_a_record_says_so(source, done, expected):
    done = dict(done)
    roof = building.unit(building.vessel(source), "single_seal", last_day=done.pop("last_day", None))
    defect(roof, "hatches", emptied_on=EMPTIED, repair="A new seal", **done)
    assert (doubts(roof), failures(roof)) == (expected, {})


def test_a_defect_stays_in_the_reports_while_its_unit_may_have_been_refilled(source):
    defect(building.unit(building.vessel(source), "single_seal"), "hatches", emptied_on=EMPTIED)
    assert "A torn seal" in wording(subjects.periodic(source, END))


def test_the_repair_and_the_notice_before_a_refilling_wait_for_its_day(source):
    """§63.120(a)(5) and (7). Notice on February 1 is in time for a refilling from March 3."""
    roof, next_day = building.unit(building.vessel(source), "single_seal"), date(2026, 2, 2)
    inspection = defect(roof, "emptied", notified_on=FOUND, repaired_on=EMPTIED, repair="A new seal")
    assert doubts(roof) == {"notice": Span(next_day, END), "repair": Span(next_day, EMPTIED)}
    plants.save(inspection, still_empty_on=date(2026, 3, 2))
    assert set(doubts(roof)) == {"notice"}
    plants.save(inspection, still_empty_on=date(2026, 3, 3))
    assert doubts(roof) == {}


def test_a_wastewater_tank_that_was_found_empty_admits_no_late_repair_for_lack_of_its_refilling(source):
    defect(roof := building.unit(building.stream(source), "single_seal"), "emptied")
    assert doubts(roof) == {"refill": Span(MARCH_18, END)}
    assert not {"attempt", "repair"} & set(failures(roof))
