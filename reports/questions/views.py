"""The page that lists a report's questions, and takes all its answers at once."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_safe

from compliance.history import files, log
from compliance.obligations.deadlines import periods
from compliance.plant.models import Source
from compliance.records import query_cache, views
from compliance.records.changes import Change, Rejected, change
from compliance.records.forms import errors_of, show_problems
from compliance.records.kinds import kind_of
from compliance.report_items.models import ReportAnswer, Transmittal, period_holding
from compliance.report_items.questions import Questionnaire
from compliance.tenancy.roles import WRITERS, Actor, MemberRequest
from reports.questions import answering
from reports.questions.assessor import settled_reports
from reports.questions.forms import QuestionForm, WhichReport


def questionnaire(source: Source, period_end: date | None) -> Questionnaire:
    """Raises `Http404` for a day on which no period ends that the records reach into."""
    if not period_end:
        return Questionnaire.of_notification(source)
    report = Questionnaire.of_period(source, period_end)
    if report.period_end != period_end or not report.days:
        raise Http404(f"{source} has no period that has begun and ends on that day.")
    return report


@views.form_view
def page(request: MemberRequest) -> HttpResponse:
    if not request.GET:
        return render(request, "report_items/reports.html", {"sources": list(_reports_by_source())})
    if not (which := WhichReport(request.GET)).is_valid():
        raise Http404
    source = get_object_or_404(Source.objects.select_related("site"), pk=which.cleaned_data["source"])
    report = questionnaire(source, which.cleaned_data["period_end"])
    if request.method != "POST":
        with query_cache.sharing():
            return _shown(request, report, [QuestionForm(question) for question in report.questions()])
    request.actor.require(WRITERS)
    position, forms = log.chain().length, _checked_forms(request, report)
    try:
        with change(request.actor) as edits:
            if log.edits_since(position).filter(record_type=kind_of(ReportAnswer).label).exists():
                forms = _checked_forms(request, questionnaire(source, report.period_end))
            _save(edits, forms)
            if saved := sum(bool(form.values) for form in forms):
                answering.refresh_the_draft(edits, source, report.period_end)
    except Rejected:
        return _shown(request, report, forms)
    messages.success(request, f"Saved {saved} answer{'' if saved == 1 else 's'}." if saved else "No change.")
    return redirect(report.url)


def _checked_forms(request: MemberRequest, report: Questionnaire) -> list[QuestionForm]:
    """Checking parses their PDFs, which takes too long to be done under the write lock."""
    forms = [QuestionForm(question, request.POST, request.FILES) for question in report.questions()]
    for form in forms:
        form.full_clean()
    return forms


def _save(edits: Change, forms: Sequence[QuestionForm]) -> None:
    """Try every answer, so that the page shows all the problems at once, and store all or none."""
    for form in forms:
        if form.is_valid() and form.values:
            try:
                answering.answer(edits, form.question, form.values, form.pdf)
            except Rejected as rejected:
                show_problems(form, rejected)
    if any(form.errors for form in forms):
        raise Rejected([])


def _shown(request: MemberRequest, report: Questionnaire, forms: Sequence[QuestionForm]) -> HttpResponse:
    asked = {form.question.item for form in forms}
    context = {
        "report": report,
        "forms": forms,
        "errors": [error for form in forms for error in errors_of(form, f"{form.question.item.title}. ")],
        "had_files": bool(request.FILES),
        "unanswered": sum(not form.question.is_answered for form in forms),
        "from_the_records": [item for item in report.items if item not in asked],
        "draft": answering.draft_of(report.source, report.period_end),
        "letter": Transmittal.objects.filter(source=report.source).first(),
    }
    return render(request, "report_items/questions.html", context)


def _reports_by_source() -> Iterator[tuple[Source, list[dict[str, Any]]]]:
    for source in Source.objects.select_related("site"):
        settled, running = settled_reports(source), period_holding(source, source.place.today())
        ends = reversed([period.span.end for period in periods(source, running.end)])
        reports = [*(Questionnaire.of_period(source, end) for end in ends), questionnaire(source, None)]
        rows = [
            {"report": report, "is_settled": answering.report_key(report.period_end) in settled}
            for report in reports
            if report.days
        ]
        yield source, rows


@require_safe
def download(request: MemberRequest, pk: int) -> HttpResponse:
    return serve_attachment(request.actor, views.find(ReportAnswer, pk))


def serve_attachment(actor: Actor, answer: ReportAnswer) -> HttpResponse:
    if not answer.file:
        raise Http404
    content, name = files.read(answer.file), f"{slugify(str(answer))}.pdf"
    log.note(actor, answer, "downloaded", context={"file": name})
    return files.download(content, name, "application/pdf")
