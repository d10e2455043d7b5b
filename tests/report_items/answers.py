"""Shorthand for answering a report's questions."""

from datetime import date

from compliance.obligations.deadlines import periods
from compliance.plant.models import Source
from compliance.records.changes import change
from compliance.report_items.models import Transmittal, period_holding
from compliance.report_items.questions import Questionnaire
from reports.attachments import checked
from reports.questions import answering
from tests import plants

NOT_HERE = {"answer": "does_not_apply", "reason": "The source has none."}
NOTHING = {"answer": "nothing_to_report"}


def answer_the_questions():
    """In each source's every routine report, no item applies, or there is nothing to report under it."""
    with change(plants.TESTER) as edits:
        for source in Source.objects.select_related("site"):
            begun = periods(source, period_holding(source, source.place.today()).end)
            reports = [Questionnaire.of_period(source, period.span.end) for period in begun]
            for report in (Questionnaire.of_notification(source), *reports):
                for question in report.questions():
                    applies = question.item.always_applies
                    if not (question.answer or (applies and report.is_running)):
                        answering.answer(edits, question, NOTHING if applies else NOT_HERE)
    plants.work()


def answered(subject):
    """A report's subject, once no question of any report is left."""
    answer_the_questions()
    return subject


def question(key, period_end):
    source = plants.get(Source)
    report = (
        Questionnaire.of_period(source, period_end) if period_end else Questionnaire.of_notification(source)
    )
    return {question.item.key: question for question in report.questions()}[key]


def give(key, period_end, pdf=None, **values):
    with change(plants.TESTER) as edits:
        answering.answer(edits, question(key, period_end), {"reason": ""} | values, pdf and checked(pdf))
    plants.work()


def furnish(tag, source, pdf):
    with change(plants.TESTER) as edits:
        leaks = Questionnaire.of_period(source, date(2026, 11, 15)).questions()[0]
        answering.answer(edits, leaks, {"answer": "attachment", "failure": "no"}, pdf and checked(pdf))
        edits.save(
            Transmittal(source=source, identifiers=tag, contact=f"{tag} contact", telephone="555-0100")
        )
