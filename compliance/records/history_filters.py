"""The filters of the history, the same for its pages and its API."""

from datetime import date, datetime, time, tzinfo
from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst

from calculations.years import DAY
from compliance.records import regulations, timeline
from compliance.records.events import noun_of
from compliance.records.forms import DayField
from compliance.records.kinds import KINDS
from compliance.records.models import Record
from compliance.tenancy.current import current_organization
from compliance.tenancy.models import User

NO_USER = "none"
LARGEST_NUMBER = 2**62


def position_at_end_of(day: date, zone: tzinfo) -> int:
    return timeline.position_at(datetime.combine(day + DAY, time.min, zone))


class NumberInAddress(forms.IntegerField):
    """A number that links carry and nobody types."""

    widget = forms.HiddenInput

    def __init__(self, help_text: str = "") -> None:
        super().__init__(required=False, min_value=0, max_value=LARGEST_NUMBER, help_text=help_text)


class HistoryFilters(forms.Form):
    user = forms.CharField(
        label="Person",
        required=False,
        widget=forms.Select,
        help_text=f"A user's number, or “{NO_USER}” for Ventbook itself and the command line.",
    )
    action = forms.CharField(required=False, widget=forms.Select, help_text="Such as “signed in”.")
    record_type = forms.CharField(
        label="Kind of record", required=False, widget=forms.Select, help_text="Such as batch_vents.recipe."
    )
    record_name = forms.CharField(
        label="Record's name",
        required=False,
        max_length=255,
        help_text="The whole of its present name. Entries under its earlier names are found too.",
    )
    record_id = NumberInAddress("With `record_type`: only that record's own entries.")
    day_from = DayField(label="From", required=False, help_text="The first day, on the local clock.")
    day_to = DayField(label="To", required=False, help_text="The last day, on the local clock.")
    before = NumberInAddress("Only entries with a lower number than this.")
    after = NumberInAddress("The entries that follow this number.")

    def __init__(self, data: QueryDict, record: Record | None = None) -> None:
        super().__init__(data)
        self.record = record
        self.zone = (record.place if record else current_organization()).zone
        if record:
            del self.fields["record_name"], self.fields["record_id"]

    def offer_choices(self) -> None:
        """List what the history holds. Only a page needs that."""
        people = [
            (str(user.pk), str(user)) for user in User.objects.filter(pk__in=timeline.values_of("user_id"))
        ]
        scope, shown = self._own_scope, regulations.in_use()
        own = {kind.label for kind, _ in scope if regulations.concerns(kind.needs, shown)}
        types = own or timeline.values_of("record_type")
        offered = {
            "user": [*people, (NO_USER, "Ventbook, or the command line")],
            "action": [(action, capfirst(action)) for action in timeline.values_of("action")],
            "record_type": [(label, capfirst(noun_of(label))) for label in types],
        }
        for name, choices in offered.items():
            self.fields[name].widget.choices = [("", ""), *sorted(choices, key=lambda choice: choice[1])]
        for field in self.fields.values():
            field.help_text = ""

    def clean_user(self) -> str | int:
        user: str = self.cleaned_data["user"]
        return (
            user
            if user in ("", NO_USER)
            else forms.IntegerField(min_value=1, max_value=LARGEST_NUMBER).clean(user)
        )

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("day_from") and data.get("day_to") and data["day_to"] < data["day_from"]:
            self.add_error("day_to", "This is before the first day.")
        if data.get("record_id") is not None and (
            data.get("record_type") not in KINDS or data.get("record_name")
        ):
            self.add_error("record_id", "Give this with the kind of record, and without a name.")
        if data.get("before") is not None and data.get("after") is not None:
            self.add_error("after", "Give “before” or “after”, not both.")

    def page(self, size: int, *, from_the_oldest: bool = False) -> timeline.Page:
        """The entries that a valid form asks for."""
        data = self.cleaned_data
        facets: dict[str, Any] = {name: data[name] for name in ("action", "record_type") if data[name]}
        if data["user"] != "":
            facets["user_id"] = None if data["user"] == NO_USER else data["user"]
        bounds = {}
        if data["day_from"]:
            bounds["first"] = position_at_end_of(data["day_from"] - DAY, self.zone) + 1
        if data["day_to"]:
            bounds["last"] = position_at_end_of(data["day_to"], self.zone)
        selection = timeline.Selection(facets, self._scope(), **bounds)
        before, after = data["before"], data["after"]
        if from_the_oldest and before is None:
            after = after or 0
        return selection.page(size, before=before, after=after)

    @cached_property
    def _own_scope(self) -> timeline.Scope:
        return timeline.scope_of(self.record) if self.record else []

    def _scope(self) -> timeline.Scope | None:
        if self.record:
            return self._own_scope
        if (key := self.cleaned_data["record_id"]) is not None:
            return [(KINDS[self.cleaned_data["record_type"]], [key])]
        return timeline.named(name) if (name := self.cleaned_data["record_name"]) else None
