"""§63.11925(d)(5) and (e)(4)(i): a first test within 180 days, and another every 5 years."""

from collections import defaultdict
from collections.abc import Iterator

from calculations.years import Span, long_date
from compliance.control.models import ControlDevice
from compliance.pvc import retests
from compliance.pvc.models import PvcTest
from compliance.pvc.retests import PollutantTests
from compliance.pvc.source_records import RETEST, SourceRecords
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

TESTS = RequirementName(
    "performance_tests", "Initial and 5-year performance tests", "§63.11925(d)(5) and (e)(4)(i)"
)


def enter_a_test(device: ControlDevice) -> Remedy:
    return Remedy.add(f"Enter the latest performance test of {device}", PvcTest, device=device)


def alike(found: list[PollutantTests]) -> Iterator[tuple[str, PollutantTests]]:
    """The pollutants that have the same tests, named together."""
    groups = defaultdict(list)
    for tested in found:
        groups[tested.result, tuple(map(str, tested.attempts))].append(tested)
    for group in groups.values():
        yield "; ".join(tested.pollutant for tested in group), group[0]


def performance_tests(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    for device in scope.among(records.devices):
        for span in records.steady_spans(scope.span):
            for pollutants, tested in alike(retests.tested_on(records, device, span.start)):
                yield _deadline(records, device, span, pollutants, tested)


def _deadline(
    records: SourceRecords, device: ControlDevice, span: Span, pollutants: str, tested: PollutantTests
) -> Requirement:
    test, due = tested.result and tested.result.test, long_date(tested.due)
    evidence = [test, *(attempt.result.test for attempt in tested.attempts)]
    if test and span.start <= tested.due:
        detail = f"“{test}” counts for {pollutants}. The next test is due by {due}."
        return TESTS.of(device, span, State.MET, detail, evidence=[test])
    records_start, remedy = records.source.records_start, enter_a_test(device)
    lacking = f"No {'later ' if test else ''}test that counts is on record for {pollutants}."
    if tested.attempts:
        lacking, remedy = f"{lacking} {tested.attempts[0]}", tested.attempts[0].defects[0].remedy
    if span.start <= tested.due:
        state, deadline = State.NOT_YET_DUE, f"The first is due by {due}."
    elif tested.due >= records_start:
        state, deadline = State.NOT_MET, f"One was due by {due}."
    elif span.start > records_start + RETEST:
        state, deadline = State.NOT_MET, "The records go back more than 5 years."
    else:
        state = State.UNDETERMINED
        deadline = "One may have been made before the records start, so the day that one is due is not known."
    if state is State.NOT_MET and (
        pending := [attempt for attempt in tested.attempts if not attempt.is_void]
    ):
        state, remedy = State.UNDETERMINED, pending[0].defects[0].remedy
    return TESTS.of(device, span, state, f"{lacking} {deadline}", remedy, evidence)
