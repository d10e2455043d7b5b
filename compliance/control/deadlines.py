"""The calendar's entries for performance tests: when one is due, its notice, and its results.

Rule areas that have tests of their own use the first three functions.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from calculations.years import long_date
from compliance.batch_vents.models import Determination
from compliance.control.features import BatchVentControl, PerformanceTests
from compliance.control.models import ControlDevice, PerformanceTest
from compliance.control.models.bases import ScheduledTest
from compliance.control.status import judge_of
from compliance.obligations import calendar
from compliance.obligations.calendar import Due
from compliance.plant.models import Source
from compliance.records.changes import Change
from compliance.records.current import current
from compliance.results.stored import Revision

NOTICE_DAYS, NOTICE_OF_DELAY_DAYS, RESULTS_DAYS = 30, 7, 60


def notice_due(test: ScheduledTest, key: str, citation: str, days: int, before: tuple[str, date]) -> Due:
    """`before` is the day that the notice is counted back from, in words and as a date."""
    words, day = before
    why, due = f"{days} days before {words}, {long_date(day)}.", day - timedelta(days)
    return Due(f"{key}:{test.pk}", f"Give notice of {test.title}", citation, due, why, test)


def results_due(test: ScheduledTest, key: str, citation: str, manner: str) -> Due:
    """`manner` ends the explanation's sentence, with how the results are sent."""
    why, due = (
        f"{RESULTS_DAYS} days after the test is completed{manner}.",
        test.days.end + timedelta(RESULTS_DAYS),
    )
    return Due(f"{key}:{test.pk}", f"Submit the results of {test.title}", citation, due, why, test)


def earliest(deadlines: Iterable[Due]) -> Iterable[Due]:
    """One deadline for each device's test, however many emission points await it."""
    latest_first = sorted(deadlines, key=lambda due: (due.on, due.citation), reverse=True)
    return {due.key: due for due in latest_first}.values()


def deadlines(source: Source, horizon: date) -> Iterable[Due]:
    judge, rule = judge_of(source), source.regulation[BatchVentControl]
    why = (
        f"{rule.days_to_test} days after the compliance date. It leaves the calendar once a test that counts "
        "is on record."
    )
    return earliest(
        Due(f"test:{device.pk}", f"Test {device}", f"{rule.testing}(5)", verdict.test_due, why, device)
        for verdict in (judge.verdicts(source.place.today()) if judge.equipment.devices else ())
        for device, _ in verdict.untested
    )


def notices_and_results(source: Source, horizon: date) -> Iterator[Due]:
    rule = source.regulation[PerformanceTests]
    for test in current(PerformanceTest, device__source=source):
        scheduled = "the day it was first scheduled for", test.first_scheduled_on or test.starts_on
        yield notice_due(test, "test_notice", rule.notice, NOTICE_DAYS, scheduled)
        if test.first_scheduled_on:
            why = "As soon as possible and 7 days ahead, unless the new date is agreed with the agency."
            key, name = (
                f"test_delay:{test.pk}:{test.starts_on}",
                f"Give notice of the new date of {test.title}",
            )
            yield Due(key, name, rule.notice, test.starts_on - timedelta(NOTICE_OF_DELAY_DAYS), why, test)
        manner = "; electronically, where EPA's software supports the method"
        yield results_due(test, "test_results", rule.results, manner)


def follow_the_vents(change: Change, revisions: Sequence[Revision[Determination]], **signal: Any) -> None:
    controlled = set(ControlDevice.objects.values_list("source", flat=True))
    for source in {
        revision.subject.source for revision in revisions if revision.subject.source.pk in controlled
    }:
        calendar.refresh(change, source)
