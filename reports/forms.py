from collections.abc import Iterable
from typing import Any

from allauth.account.adapter import get_adapter
from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from compliance.plant.models import Source
from compliance.records.forms import DayField
from compliance.records.widgets import UploadField
from compliance.requirements.model import State
from compliance.tenancy.models import User
from reports import subjects
from reports.attachments import Pdf, checked
from reports.builder import Check
from reports.subjects import Offer


def offers_of(sources: Iterable[Source]) -> dict[str, Offer]:
    """Every report that could be drafted today, by "source/key"."""
    return {
        f"{source.pk}/{offer.subject.key}": offer for source in sources for offer in subjects.offers(source)
    }


def check_password(request: HttpRequest, user: User, password: str) -> None:
    """Through allauth, so that wrong guesses count against the same limit as at sign-in."""
    if get_adapter().authenticate(request, email=user.email, password=password) != user:
        raise ValidationError("This is not your password.")


class DraftForm(forms.Form):
    report = forms.ChoiceField(help_text="Reports that are due are also drafted by themselves, on schedule.")

    def __init__(self, data: Any, sources: Iterable[Source], obligation: str) -> None:
        self.offers = offers_of(sources)
        wanted = (
            name
            for name, offer in self.offers.items()
            if obligation in {f"{offer.subject.source.pk}/{key}" for key in offer.obligations}
        )
        super().__init__(data, initial={"report": next(wanted, None)})
        by_source: dict[str, list[tuple[str, str]]] = {}
        for name, offer in self.offers.items():
            by_source.setdefault(offer.subject.source.name, []).append((name, str(offer.subject)))
        self.fields["report"].choices = list(by_source.items())  # type: ignore[attr-defined]


HEADINGS = {
    State.NOT_MET: "The report admits that these requirements were not met",
    State.UNDETERMINED: "The report says that compliance with these is undetermined",
    "": "Review before certifying",
}


class Acknowledgments(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def valid_value(self, value: str) -> bool:
        return True  # One that has since been mended is no error.


class CertifyForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    title = forms.CharField(label="Your title", max_length=150, help_text="Such as Plant Manager.")
    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, request: HttpRequest, data: Any, version: int, checks: list[Check]) -> None:
        super().__init__(data, initial={"version": version})
        self.request = request
        headed: dict[str, list[tuple[str, str]]] = {}
        for check in (check for check in checks if not check.blocks):
            headed.setdefault(HEADINGS[check.state], []).append((check.message, check.message))
        if choices := list(headed.items()):
            label = "I have reviewed each of these"
            self.fields["acknowledged"] = Acknowledgments(label=label, required=False, choices=choices)
            self.order_fields(["acknowledged"])

    def clean_password(self) -> None:
        assert isinstance(self.request.user, User)
        check_password(self.request, self.request.user, self.cleaned_data["password"])


class SubmitForm(forms.Form):
    submitted_on = DayField()
    recipient = forms.CharField(max_length=300, help_text="The agency and office that it went to.")
    received_on = DayField(required=False, help_text="If the receipt shows it.")
    receipt = UploadField(required=False, help_text="The delivery receipt or the portal's confirmation.")


class ReviseForm(forms.Form):
    reason = forms.CharField(
        label="Reason for the correction",
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text="It is printed on the new revision's cover.",
    )


class AttachForm(forms.Form):
    name = forms.CharField(label="Title", max_length=150, help_text="Such as Equipment leaks, §63.182(d).")
    file = UploadField(label="PDF")
    confidential = forms.BooleanField(required=False, help_text="Left out of the public version.")

    def clean_file(self) -> Pdf:
        return checked(self.cleaned_data["file"].read())
