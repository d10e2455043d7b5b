from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict

from compliance.history import files
from compliance.records.forms import form_field
from compliance.records.kinds import kind_of
from compliance.records.validation import check_year
from compliance.records.widgets import UploadField
from compliance.report_items.models import ReportAnswer
from compliance.report_items.questions import Question
from reports.attachments import Pdf, checked

Answer = ReportAnswer.Answer
OWNERS_REPORTS = (Answer.TEXT, Answer.ATTACHMENT)
FAILED_DAYS = ("failed_from", "failed_to")
USED_BY = {
    "reason": (Answer.DOES_NOT_APPLY,),
    "text": (Answer.TEXT,),
    "file": (Answer.ATTACHMENT,),
    "confidential": (Answer.ATTACHMENT,),
    "failure": OWNERS_REPORTS,
    **dict.fromkeys(FAILED_DAYS, OWNERS_REPORTS),
}
"""The answers that call for each of the other fields."""
EMPTY: dict[str, Any] = {"reason": "", "text": "", "confidential": False, "failure": ""} | dict.fromkeys(
    FAILED_DAYS
)
CHANGED_MEANWHILE = "Someone else has changed this answer to “{}”. Save again to replace theirs with yours."


class WhichReport(forms.Form):
    source = forms.IntegerField(min_value=1, max_value=2**31)
    period_end = forms.DateField(required=False, validators=[check_year])


class QuestionForm(forms.Form):
    """One question of the page. The record's own checks decide whether its answer is whole."""

    seen = forms.CharField(required=False, widget=forms.HiddenInput)
    file = UploadField(label="PDF", required=False)

    def __init__(self, question: Question, data: QueryDict | None = None, uploads: Any = None) -> None:
        self.question, given = question, question.answer
        self.stored = {name: getattr(given, name) for name in ("answer", *EMPTY)} if given else {}
        self.version = f"{given.pk}.{given.version}" if given else ""
        initial = self.stored | {"seen": self.version}
        super().__init__(data and data.copy(), uploads, prefix=question.item.key, initial=initial)
        for name in ("answer", *EMPTY):
            if question.report.period_end or name not in FAILED_DAYS:
                field = form_field(kind_of(ReportAnswer).field(name), required=False)
                assert field
                self.fields[name] = field
        refused = {
            Answer.DOES_NOT_APPLY: question.item.always_applies,
            Answer.NOTHING: question.item.needs_content,
        }
        widget = self.fields["answer"].widget
        widget.choices = [choice for choice in widget.choices if not refused.get(choice[0])]
        if given and given.file:
            self.fields["file"].help_text = "Choose one only to replace the PDF that is on record."
        for name in self.fields.keys() & USED_BY.keys():
            when = f"{self.add_prefix('answer')}={'|'.join(USED_BY[name])}"
            if name in FAILED_DAYS:
                when += f" {self.add_prefix('failure')}={ReportAnswer.Failure.YES}"
            self.fields[name].shown_when = when  # type: ignore[attr-defined]
        self.order_fields(["answer", *USED_BY])
        self.values: dict[str, Any] = {}
        """What to store. Empty if the question was left as it was."""
        self.pdf: Pdf | None = None

    def clean_file(self) -> Pdf | None:
        if self.cleaned_data.get("answer") != Answer.ATTACHMENT or not (file := self.cleaned_data["file"]):
            return None
        file.seek(0)
        return checked(file.read())

    def clean(self) -> None:
        data, given = self.cleaned_data, self.question.answer
        if self.errors:
            return
        if not (answer := data["answer"]):
            if any(data.get(name) for name in USED_BY) and not given:
                raise ValidationError({"answer": "Choose the kind of answer that this is."})
            return
        values = {"answer": answer, **EMPTY}
        values |= {name: data[name] for name in EMPTY if answer in USED_BY[name] and name in data}
        values |= {name: values[name].replace("\r\n", "\n") for name in ("reason", "text")}
        if values["failure"] != ReportAnswer.Failure.YES:
            values |= dict.fromkeys(FAILED_DAYS)
        pdf = data["file"]
        if given and values == self.stored and (pdf is None or files.sha256_of(pdf.content) == given.file):
            return
        if given and data["seen"] != self.version:
            self.data[self.add_prefix("seen")] = self.version  # type: ignore[index]
            raise ValidationError({"answer": CHANGED_MEANWHILE.format(given.get_answer_display())})
        if answer == Answer.ATTACHMENT and pdf is None and not (given and given.file):
            raise ValidationError({"file": "Choose the PDF."})
        self.values, self.pdf = values, pdf
