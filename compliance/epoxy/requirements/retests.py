"""§63.525(a), (e) and (m): each test is repeated within 60 calendar months."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from calculations.days import Days
from calculations.years import Span, long_date
from compliance.epoxy.models import StackTest
from compliance.epoxy.models.stack_tests import CITATIONS
from compliance.epoxy.requirements import doubts
from compliance.epoxy.source_records import records_of
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Requirement, State
from compliance.requirements.names import RequirementName

HAP_RETEST = "hap_retest", "Repeat test for HAP"
DIOXIN_RETEST = "dioxin_retest", "Repeat test for dioxins and furans"


def retests(scope: Scope) -> Iterator[Requirement]:
    records = records_of(scope.source)
    for stretch in records.stretches(scope.span):
        for point, test, due in stretch.standards.retests():
            if not scope.among([subject := records.points[point.id]]):
                continue
            named = DIOXIN_RETEST if test.type == StackTest.Type.DIOXINS else HAP_RETEST
            duty, remedy = RequirementName(*named, CITATIONS[test.type]), doubts.new_test(point, test.type)
            requirement = partial(duty.of, subject, remedy=remedy, evidence=[records.tests[test.id]])
            made = f"“{test.name}” was completed on {long_date(test.completed_on)}"
            if in_time := stretch.days & Days(Span(date.min, due)):
                yield requirement(in_time, State.NOT_YET_DUE, f"{made}. The next is due by {long_date(due)}.")
            if late := stretch.days - in_time:
                detail = f"{made}, and had to be repeated by {long_date(due)}."
                if due < scope.source.records_start:
                    detail += " That is before the records start, and they hold no later test."
                    yield requirement(late, State.UNDETERMINED, detail)
                else:
                    yield requirement(late, State.NOT_MET, detail)
