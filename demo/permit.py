"""The sample plant's Title V permit, with its limits, its deviations' reports and staff's answers."""

from datetime import date, timedelta
from pathlib import Path

from calculations.years import Span
from compliance.deviations import limits, terms
from compliance.deviations.deadlines import MONITORING
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import DeviationRecord, TermAnswer
from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.reading import files
from compliance.obligations.models import Obligation
from compliance.permits.models import Condition, Permit
from compliance.plant.models import Source
from compliance.records import query_cache
from compliance.records.changes import Change
from demo.author import AUTHOR, REASON
from reports import drafting, subjects

FOLDER = Path(__file__).parent / "sample-permit"
EFFECTIVE, SHOWN_THROUGH = date(2025, 12, 1), date(2026, 11, 30)
"""Deviations after the second day are left for the visitor to report."""
FROM_THE_LOG = "Emissions are calculated each month from the batch log, and summed over 12 months."
STACK_CHECKS = "5.1"
CONDITIONS = {
    "3.1": ("Comply with 40 CFR part 63, subpart JJJ.", "The records and reports that the subpart requires."),
    "4.1": ("Limit styrene from the specialty reactor and the dryer.", FROM_THE_LOG),
    "4.2": ("Limit acrylonitrile from the specialty reactor and the dryer.", FROM_THE_LOG),
    "4.3": ("Limit total HAP from the specialty reactor.", FROM_THE_LOG),
    STACK_CHECKS: ("Check the dryer's stack for visible emissions each week.", "The operators' weekly log."),
}
TOLD = {"reported_to": "State Air Agency, by its portal (fictional)"}
OVER_A_LIMIT = {
    "cause": "Orders for specialty grades ran above the plan (fictional).",
    "corrective_action": "The plant has applied to raise the limit, and now plans batches by the headroom.",
}


def load_limits() -> None:
    importing.load(AUTHOR, files.at(FOLDER), Answers(reason=REASON))


def add(edits: Change) -> None:
    source = Source.objects.select_related("site").get()
    permit = Permit(site=source.site, name="TV-0421", type=Permit.Type.TITLE_V, effective_on=EFFECTIVE)
    permit.agency = "Air Compliance Section\nState Air Agency (fictional)\n1 Capitol Way"
    permit.prompt_report_within, permit.prompt_report_clock = 2, Permit.Clock.WORKING_DAYS
    permit.monitoring_starts = permit.certification_starts = "December 1"
    permit.days_to_report = permit.days_to_certify = 60
    edits.save(permit)
    conditions = [
        Condition(permit=permit, name=name, text=text, method=method)
        for name, (text, method) in CONDITIONS.items()
    ]
    edits.save_all(conditions)
    _report_the_deviations(edits, permit)
    if permit.place.today() > SHOWN_THROUGH:
        _add_a_finding(edits, next(own for own in conditions if own.name == STACK_CHECKS))
        _answer(edits, permit)


def _report_the_deviations(edits: Change, permit: Permit) -> None:
    with query_cache.sharing():
        found = DeviationList(permit.site, Span(EFFECTIVE, SHOWN_THROUGH)).deviations
    for deviation in found:
        discovered = min(limits.known_from(deviation) + timedelta(days=1), permit.place.today())
        record = DeviationRecord(site=permit.site, **deviation.identity, **TOLD)
        record.discovered_on = record.reported_on = discovered
        if not deviation.cause:
            vars(record).update(OVER_A_LIMIT)
        edits.save(record)


def _add_a_finding(edits: Change, condition: Condition) -> None:
    record = DeviationRecord(site=condition.permit.site, condition=condition, subject="Dryer stack", **TOLD)
    record.first_day, record.last_day = date(2026, 7, 6), date(2026, 7, 12)
    record.discovered_on, record.reported_on = date(2026, 7, 13), date(2026, 7, 14)
    record.description = "No check for visible emissions was made in this week (fictional)."
    record.cause = "The operator who makes the check was on leave, and it was not reassigned."
    record.corrective_action = "The check is now a work order that any operator on the shift can close."
    edits.save(record)


def _answer(edits: Change, permit: Permit) -> None:
    for period in MONITORING.periods_begun(permit, SHOWN_THROUGH):
        for question in terms.questions(permit, period.span):
            answer = TermAnswer(
                permit=permit, condition=question.condition, answer=TermAnswer.Answer.COMPLIED
            )
            answer.first_day, answer.last_day = period.span
            if not question.condition:
                answer.basis = "The environmental engineer's review of the permit against the plant's files."
            edits.save(answer)


def draft_if_past(edits: Change) -> None:
    """The schedule drafts the report with the deviations only until it counts as sent."""
    for offer in subjects.offers(Source.objects.select_related("site").get()):
        is_shown = (offer.subject.type.name, offer.subject.day) == (MONITORING.name, SHOWN_THROUGH)
        if is_shown and not Obligation.objects.filter(key=offer.subject.key, closed_on=None).exists():
            drafting.draft(edits, offer.subject)
