"""The page on which staff answer for a permit's terms in one period."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from calculations.years import Span
from compliance.deviations import terms
from compliance.deviations.deadlines import CERTIFICATION, MONITORING
from compliance.deviations.models import TermAnswer
from compliance.deviations.terms import Question
from compliance.permits.models import Permit
from compliance.plant.models import Source
from compliance.records import query_cache, views
from compliance.records.changes import Change, Rejected, change
from compliance.records.forms import DayField, show_problems
from compliance.tenancy.roles import WRITERS, MemberRequest


class WhichPeriod(forms.Form):
    permit = forms.IntegerField(min_value=1, max_value=2**31)
    first_day = DayField()
    last_day = DayField()


class AnswerForm(forms.Form):
    """It starts with the last answer's method and rule, but never with its answer."""

    answer = forms.ChoiceField(required=False, choices=[("", "Not answered"), *TermAnswer.Answer.choices])
    basis = forms.CharField(
        label="Method or reason",
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
        help_text="How compliance was determined, or why the term did not apply.",
    )
    source: "forms.ModelChoiceField[Source]" = forms.ModelChoiceField(
        None,
        label="Incorporates the rule of",
        required=False,
        empty_label="",
        help_text="Only if its wording does not name that rule. The source's deviations count against it.",
    )
    only_as_cited = forms.BooleanField(
        label="It incorporates no rule beyond any sections that it cites", required=False
    )

    def __init__(self, question: Question, data: Any) -> None:
        condition, last = question.condition, next(iter(question.all_answers), None)
        basis = last.basis if last and last.answer == TermAnswer.Answer.COMPLIED else ""
        initial: dict[str, object] = {"basis": basis}
        if said := question.said_of_the_rules:
            initial |= {"source": said.source_id, "only_as_cited": said.only_as_cited}
        super().__init__(data, prefix=f"term-{condition.pk if condition else 'other'}", initial=initial)
        self.question = question
        self.fields["source"].queryset = Source.objects.filter(site=question.permit.site_id)  # type: ignore[attr-defined]
        if not condition:
            del self.fields["source"], self.fields["only_as_cited"]

    def save(self, edits: Change) -> None:
        """For the days that have no answer yet."""
        question = self.question
        for first_day, last_day in question.unanswered.spans if self.cleaned_data["answer"] else ():
            days = {"first_day": first_day, "last_day": last_day}
            edits.save(
                TermAnswer(permit=question.permit, condition=question.condition, **days, **self.cleaned_data)
            )


@views.form_view
def page(request: MemberRequest) -> HttpResponse:
    if not request.GET:
        return render(request, "deviations/periods.html", {"permits": list(_periods_by_permit())})
    if not (which := WhichPeriod(request.GET)).is_valid():
        raise Http404
    permit = get_object_or_404(Permit.objects.select_related("site"), pk=which.cleaned_data["permit"])
    period = Span(which.cleaned_data["first_day"], which.cleaned_data["last_day"])
    if period not in _periods(permit):
        raise Http404
    with query_cache.sharing():
        asked = [AnswerForm(question, views.posted(request)) for question in terms.questions(permit, period)]
        unanswered = [form for form in asked if form.question.unanswered]
    if request.method == "POST" and _saved(request, unanswered):
        messages.success(request, "Saved the answers. Bring any draft of this period up to date.")
        return redirect(request.get_full_path())
    has_ended = period.end < permit.place.today()
    context = {"permit": permit, "period": period, "forms": asked, "has_ended": has_ended}
    may_answer = has_ended and unanswered and request.actor.may_write
    return render(request, "deviations/terms.html", context | {"may_answer": may_answer})


def _saved(request: MemberRequest, unanswered: list[AnswerForm]) -> bool:
    request.actor.require(WRITERS)
    if any(form.errors for form in unanswered):
        return False
    try:
        with change(request.actor) as edits:
            for form in unanswered:
                form.save(edits)
    except Rejected as rejected:
        show_problems(form, rejected)
        return False
    return True


def _periods(permit: Permit) -> list[Span]:
    """Those that have begun, the latest first."""
    today = permit.place.today()
    spans = {
        period.span
        for report in (MONITORING, CERTIFICATION)
        for period in report.periods_begun(permit, today)
    }
    return sorted(spans, key=lambda span: (span.end, span.start), reverse=True)


def _periods_by_permit() -> Iterator[tuple[Permit, list[tuple[Span, str]]]]:
    for permit in Permit.objects.filter(type=Permit.Type.TITLE_V).select_related("site"):
        yield permit, [(period, terms.questions_url(permit, period)) for period in _periods(permit)]
