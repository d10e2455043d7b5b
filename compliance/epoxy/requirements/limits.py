"""§§63.523 and 63.524: the emission limit, the limit on dioxins and furans, and the two leak programs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from calculations.days import Days
from compliance.epoxy.models import ComplianceBasis, ResinPoint, StackTest
from compliance.epoxy.requirements import doubts
from compliance.epoxy.requirements.doubts import Doubt
from compliance.epoxy.source_records import SourceRecords, Stretch, compliance_url, records_of
from compliance.epoxy.standards import DIOXINS, EMISSION_LIMIT, SUBPART_H, Standard
from compliance.plant.models import Source
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State, met_if


def standards_met(scope: Scope) -> Iterator[Requirement]:
    records = records_of(scope.source)
    if not records.history:
        yield from _undescribed(records, scope.days).due_from(scope.source.compliance_date)
    for stretch in records.stretches(scope.span):
        if stretch.standards.snapshot.option not in stretch.standards.open_to_it:
            yield from _without_an_option(records, stretch.days).due_from(scope.source.compliance_date)
        for standard in stretch.standards.listed:
            if standard.is_judged and scope.among([_subject(records, standard)]):
                yield from judge(records, stretch, standard)


def judge(records: SourceRecords, stretch: Stretch, standard: Standard) -> list[Requirement]:
    if standard.requirement_key == EMISSION_LIMIT:
        found = _against(records, stretch, standard, doubts.of_the_limit(records, stretch, standard))
    elif standard.key == DIOXINS:
        found = _dioxins(records, stretch, standard)
    else:
        found = _program(records, stretch, standard)
    due_on = records.source.compliance_date
    if standard.amended:
        due_on = max(due_on, stretch.standards.snapshot.amended_on)
    return [part for requirement in found for part in requirement.due_from(due_on)]


def _subject(records: SourceRecords, standard: Standard) -> Source | ResinPoint:
    return records.points[standard.point_id] if standard.point_id else records.source


def _requirement(records: SourceRecords, stretch: Stretch, standard: Standard) -> partial[Requirement]:
    """Makes a standard's requirement on a stretch of days, from its state, detail and remedy."""
    named = _subject(records, standard), standard.requirement_key, standard.name, standard.citation
    return partial(Requirement, *named, stretch.days, evidence=[stretch.standards.demonstration])


def in_doubt(records: SourceRecords, stretch: Stretch, standard: Standard, doubt: Doubt) -> Requirement:
    whole = _requirement(records, stretch, standard)(State.UNDETERMINED, doubt.detail, doubt.remedy)
    return replace(
        whole,
        days=whole.days if doubt.days is None else doubt.days & whole.days,
        evidence=[*whole.evidence, *doubt.evidence],
        confidential_detail=doubt.confidential_detail,
    )


def _against(
    records: SourceRecords, stretch: Stretch, standard: Standard, found: Iterable[Doubt]
) -> Iterator[Requirement]:
    """A figure decides only on the days when nothing casts doubt on it."""
    requirement = _requirement(records, stretch, standard)
    doubted = [doubt for doubt in found if not (doubt.only_if_met and standard.complies is False)]
    undetermined = [in_doubt(records, stretch, standard, doubt) for doubt in doubted]
    yield from undetermined
    if not (left := stretch.days - Days.union(doubtful.days for doubtful in undetermined)):
        return
    if standard.complies is None:
        remedy = Remedy("Complete what the compliance page lists", compliance_url(records.source.pk))
        decided = requirement(State.UNDETERMINED, "It has no figure.", remedy)
    else:
        detail = (
            f"The result is {standard.result}. Margin: {standard.margin[0].lower()}{standard.margin[1:]}."
        )
        decided = requirement(met_if(standard.complies), detail)
    yield replace(decided, days=left)


def _dioxins(records: SourceRecords, stretch: Stretch, standard: Standard) -> Iterator[Requirement]:
    requirement = _requirement(records, stretch, standard)
    assert standard.point_id
    point = stretch.standards.points_by_key[standard.point_id]
    test = next((test for test in point.tests if test.type == StackTest.Type.DIOXINS), None)
    if standard.complies is None and point.dioxin_exemption:
        detail = "The vent's record claims the exemption from testing of §63.525(m)(7)."
        yield requirement(State.DOES_NOT_APPLY, detail)
    elif standard.complies is None or not test:
        faults = [
            finding.message
            for finding in stretch.standards.findings_at(point)
            if finding.key == "invalid_test"
        ]
        detail = " ".join([f"“{test.name}” does not count." if test else "No test is on record.", *faults])
        remedy = doubts.new_test(point, StackTest.Type.DIOXINS)
        yield requirement(State.UNDETERMINED, detail, remedy)
    else:
        found = [
            *doubts.of_the_test(records, stretch, point, test),
            *doubts.of_its_device(records, stretch, point),
        ]
        yield from _against(records, stretch, standard, found)


def _program(records: SourceRecords, stretch: Stretch, standard: Standard) -> Iterator[Requirement]:
    """Judge only that a leak program is described: Ventbook keeps neither program's monitoring."""
    requirement = _requirement(records, stretch, standard)
    assert records.basis
    snapshot = stretch.standards.snapshot
    if snapshot.subpart_h_program if standard.key == SUBPART_H else snapshot.heat_exchange_program:
        detail = "The compliance basis describes it. Its own records are kept elsewhere, and are not judged."
        yield requirement(State.MET, detail)
    else:
        remedy = Remedy.edit("Describe the program in the compliance basis", records.basis)
        detail = "The compliance basis describes no such program."
        yield requirement(State.UNDETERMINED, detail, remedy)


def _undescribed(records: SourceRecords, days: Days) -> Requirement:
    if records.basis:
        remedy = Remedy("Wait for the demonstration to be calculated", compliance_url(records.source.pk))
        return _no_limit(records, days, "The source has no compliance demonstration yet.", remedy)
    remedy = Remedy.add("Add the source's compliance basis", ComplianceBasis, source=records.source)
    return _no_limit(records, days, "The source's resin and its way of complying are not on record.", remedy)


def _without_an_option(records: SourceRecords, days: Days) -> Requirement:
    assert records.basis
    remedy = Remedy.edit("Choose another option in the compliance basis", records.basis)
    return _no_limit(records, days, "The option chosen is not open to such a source.", remedy)


def _no_limit(records: SourceRecords, days: Days, detail: str, remedy: Remedy) -> Requirement:
    named = EMISSION_LIMIT, "Emission limit", "§63.523 or §63.524"
    return Requirement(records.source, *named, days, State.UNDETERMINED, detail, remedy)
