"""The form that edits any record, with its lines."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, cached_property
from typing import Any

from django import forms
from django.db import models
from django.forms.models import construct_instance
from django.http import QueryDict

from compliance.records import clock_changes, defaults, merging, regulations, retiring
from compliance.records.changes import Rejected
from compliance.records.dates import editing
from compliance.records.help_texts import worded
from compliance.records.kinds import Kind, Lines, kind_of, model_field
from compliance.records.models import Part, Record, Row, quantities
from compliance.records.questions import ADDING, EDITING, RESTORING, CorrectsField, Question
from compliance.records.states import stored_parts
from compliance.records.validation import check_year
from compliance.records.widgets import (
    DateInput,
    LocalTimeField,
    QuantityFormField,
    RecordChoiceField,
    Shortlist,
)
from compliance.tenancy.models import Place, target_of

MOST_LINES = 500
SPARE_LINES = 20
"""Beyond a record's limit, for the lines of its form that are blank or being removed."""
SETTING_UP = "Nothing rests on this record yet, so with no answer and no day, this holds for all days."


def form_field(field: "models.Field[Any, Any]", **options: Any) -> Any:
    if isinstance(field, models.ForeignKey) and issubclass(target_of(field), Record):
        options |= {"form_class": RecordChoiceField, "empty_label": ""}
    elif isinstance(field, models.DateTimeField):
        options["form_class"] = LocalTimeField
    elif isinstance(field, models.DateField):
        options["widget"] = DateInput()
    elif field.choices:
        options["choices"] = field.get_choices(include_blank=not field.has_default(), blank_choice=[("", "")])
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 3})
    return field.formfield(**options)


def initial_values(row: Row, names: tuple[str, ...], place: Place) -> dict[str, Any]:
    """A row's values as its form shows them: quantities as typed, times on the site's clock."""
    values = forms.model_to_dict(row, names)
    for name, value in values.items():
        if name in quantities(type(row)):
            values[name] = None if row.pk and defaults.of(row, name) else row.entered(name)
        elif isinstance(value, datetime):
            values[name] = value.astimezone(place.zone)
    return values


class RowForm(forms.Form):
    """It only fills in its row, where a `ModelForm` would validate that too. The write path does that."""

    row_model: type[Row]

    def __init__(
        self,
        *args: Any,
        place: Place,
        instance: Row | None = None,
        rules: Collection[str] = (),
        shortlists: Mapping[str, Shortlist] | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.instance: Any = instance or self.row_model()
        for name, field in self.fields.items():
            field.help_text = worded(str(field.help_text), rules)
            if isinstance(field, QuantityFormField):
                field.widget.usual_unit = field.dimension.usual(place.units)
            elif isinstance(field, LocalTimeField):
                if (shown := self._shown_time(name)) and clock_changes.is_unclear(shown):
                    field.widget.clocks = clock_changes.choices(shown)
                    field.widget.clock = clock_changes.AFTER if shown.fold else clock_changes.BEFORE
            elif isinstance(field, RecordChoiceField):
                target = kind_of(target_of(model_field(self.row_model, name)))
                own = shortlists[name] if shortlists else Shortlist([self.initial.get(name)])
                field.widget.shortlist = own
                # What the record already points at stays a choice, even if it has been retired.
                offered = models.Q(retired_at=None) | models.Q(pk__in=own.chosen)
                field.queryset = target.queryset().filter(offered)
                field.add_url = target.url("add") if target.addable and target.writers else ""

    def clean(self) -> None:
        construct_instance(self, self.instance)
        for name, field in self.fields.items():
            if isinstance(field, LocalTimeField) and (typed := self.cleaned_data.get(name)):
                self._ask_which_clock(name, field, typed.replace(tzinfo=self.instance.place.zone))

    def _shown_time(self, name: str) -> datetime | None:
        return shown if isinstance(shown := self.initial.get(name), datetime) else None

    def _ask_which_clock(self, name: str, field: forms.Field, local: datetime) -> None:
        widget, shown = field.widget, self._shown_time(name)
        kept = widget.clock if shown and shown.replace(microsecond=0) == local else ""
        widget.clocks = clock_changes.choices(local) if clock_changes.is_unclear(local) else {}
        widget.clock = self.data.get(f"{self.add_prefix(name)}_clock", kept)
        if widget.clock in widget.clocks:
            setattr(self.instance, name, clock_changes.instant(local, widget.clock))
        elif widget.clocks:
            self.add_error(name, f"{clock_changes.cause(local)} Choose the clock that it was read from.")


@cache
def form_class(model: type[Row], fields: tuple[str, ...]) -> type[RowForm]:
    own = forms.fields_for_model(model, fields, formfield_callback=form_field)
    return type(f"{model.__name__}Form", (RowForm,), {"row_model": model, **own})


class DayField(forms.DateField):
    widget = DateInput
    default_validators = [check_year]


class WhyForm(forms.Form):
    """What the history keeps about a change, beside the change itself."""

    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    shown_for = DayField(widget=forms.HiddenInput, required=False)
    corrects = CorrectsField(required=False)
    effective_on = DayField(label="Day", required=False)
    reason = forms.CharField(
        label="Reason for the change", required=False, max_length=500, help_text="Kept in the history."
    )

    def __init__(
        self, record: Record, data: QueryDict | None = None, question: Question | None = None
    ) -> None:
        """With no `question`, the edit is one that has no day."""
        super().__init__(data, initial={"version": record.version})
        self.fields["version"].required = record.pk is not None
        kind = kind_of(record)
        self.question, self._record_fields = question, kind.fields
        self.shown: date | None = getattr(record, "shown_for", None)
        if question and (kind.dated if question is EDITING else kind.leaves_service):
            self.fields["corrects"] = CorrectsField(question, required=False)
            self.fields["effective_on"].help_text = question.day_help
            self.initial.update(shown_for=self.shown, effective_on=self.shown)
            self.initial["corrects"] = self._likely(record, question)
            if self.initial["corrects"] is None and (record.pk or record.parent):
                self.fields["corrects"].help_text = SETTING_UP
        else:
            for name in ("shown_for", "corrects", "effective_on"):
                del self.fields[name]

    def add_prefix(self, field_name: str) -> str:
        """Keep an input apart from the record's own field of that name, as an excluded period's reason is."""
        return f"history-{field_name}" if field_name in self._record_fields else field_name

    def _likely(self, record: Record, question: Question) -> bool | None:
        """None while the record is being set up, when the question needs no answer."""
        if question is RESTORING:
            return not retiring.left_service_on(record)
        if self.shown or record.retired_at:
            return True
        if (record.pk or record.parent) and editing.relied_on([record]):
            return False
        return None

    @property
    def is_optional(self) -> bool:
        """Whether a page may fold the form away."""
        said = (self[name].value() not in (None, "") for name in self.fields if name != "version")
        return not (self.errors or any(said))

    def clean(self) -> None:
        asked = self.cleaned_data
        if asked.get("corrects") and asked.get("effective_on") and self.question is not EDITING:
            self.add_error("effective_on", "A mistake has no day. Empty this, or choose the other answer.")

    def details(self) -> dict[str, Any]:
        """The keyword arguments for `change`."""
        asked = self.cleaned_data
        corrects, day = asked.get("corrects"), asked.get("effective_on")
        return {
            "reason": asked["reason"],
            "effective_on": day or (self.shown if corrects else None),
            "corrects": corrects,
        }

    def accept_version(self, version: int) -> None:
        """Let the next submission through, now that the user has been shown the other change."""
        data = QueryDict(mutable=True)
        data.update(self.data)
        data["version"] = str(version)
        self.data = data


@dataclass
class LinesEditor:
    lines: Lines
    formset: forms.BaseFormSet
    when: str
    help: str

    @cached_property
    def blank(self) -> RowForm:
        return self.formset.empty_form

    def rows(self) -> list[RowForm]:
        """The forms that stand for a line: filled in, and not marked for removal."""
        kept = []
        for form in self.formset.forms:
            form.is_valid()
            if form.cleaned_data and not form.cleaned_data.get("DELETE"):
                kept.append(form)
        return kept


class Editor:
    """A record's form, its lines' formsets and the reason for the change, handled as one."""

    def __init__(
        self,
        record: Record,
        data: QueryDict | None = None,
        *,
        initial: Mapping[str, Any] | None = None,
        parts: Mapping[str, list[Part]] | None = None,
    ) -> None:
        self.kind, self.record = kind_of(record), record
        kind, place = self.kind, record.place
        values = initial_values(record, kind.fields, place) | dict(initial or {})
        known = record.source_rule if record.pk or (record.parent and record.parent.source_rule) else ""
        self.rules = [known] if known else regulations.narrowed(kind.needs, regulations.in_use())
        options: dict[str, Any] = {"place": place, "rules": self.rules}
        self.form = form_class(kind.model, kind.fields)(data, instance=record, initial=values, **options)
        self.why = WhyForm(record, data, EDITING if record.pk else ADDING)
        self._keep_to_the_rule()
        for name, field in self.form.fields.items():
            given = bool(record.pk or isinstance(field, RecordChoiceField))
            field.disabled = name in kind.fixed and given and bool(values[name])
            if record.parent and isinstance(field, RecordChoiceField) and field.queryset is not None:
                field.queryset = field.queryset.filter(record.likely(name))
            field.shown_when = _shown_when(kind, name)  # type: ignore[attr-defined]
        switched = [variant for variant in kind.variants if variant.switch in self.form.fields]
        unused = {name for variant in switched for name in variant.unused(self.form[variant.switch].value())}
        self._unused = unused if data is not None else set()

        self.lines = []
        parts = stored_parts(record) | dict(parts or {})
        for lines in kind.lines:
            rows = [initial_values(part, lines.fields, place) for part in parts[lines.name]]
            most = max(lines.most, len(rows)) + SPARE_LINES if lines.most else MOST_LINES
            factory = forms.formset_factory(
                form_class(lines.model, lines.fields),
                extra=1,
                can_delete=True,
                max_num=most,
                absolute_max=most,
                validate_max=True,
            )
            shared = {
                name: Shortlist(row[name] for row in rows)
                for name in lines.fields
                if model_field(lines.model, name).is_relation
            }
            formset = factory(
                data,
                initial=rows,
                prefix=lines.name,
                form_kwargs=options | {"shortlists": shared},
                error_messages={
                    "too_many_forms": f"There are too many lines. The most is {lines.most or most}."
                },
            )
            self.lines.append(
                LinesEditor(lines, formset, _shown_when(kind, lines.name), worded(lines.help, self.rules))
            )

    def _keep_to_the_rule(self) -> None:
        """Leave out the fields and choices that belong to other rules than the record's can be."""
        kind, shown = self.kind, self.rules
        for name in kind.foreign_to(shown):
            self.form.fields.pop(name, None)
        for name, field in self.form.fields.items():
            if isinstance(field, RecordChoiceField) and field.queryset is not None:
                if path := field.queryset.model.path_to_rule():
                    field.queryset = field.queryset.filter(**{f"{path}__in": shown})
            elif isinstance(field, forms.ChoiceField):
                choices = dict(
                    kind.choices_under(name, shown) if name in kind.offered else field.widget.choices
                )
                blank = not field.required or self.form.initial.get(name) == ""
                field.choices = list(({"": ""} | choices if blank else choices).items())

    def is_valid(self) -> bool:
        self.form.is_valid()
        for name in self._unused & self.form.fields.keys():  # Hidden, and so neither checked nor kept.
            self.form.errors.pop(name, None)
            setattr(self.record, name, None if self.kind.field(name).null else "")
        formsets = [line.formset for line in self.lines if line.lines.name not in self._unused]
        return all([not self.form.errors, self.why.is_valid(), *(formset.is_valid() for formset in formsets)])

    def parts(self) -> dict[str, list[Part]]:
        return {
            line.lines.name: [] if line.lines.name in self._unused else [row.instance for row in line.rows()]
            for line in self.lines
        }

    def merge(self, stored: Record) -> merging.Merged:
        """Keep in a valid form's record only the user's own edits, on top of what is stored now."""
        version, day = self.why.cleaned_data["version"], self.why.details()["effective_on"]
        return merging.merge(self.record, self.parts(), stored, version, day)

    def reopened(self, merged: merging.Merged) -> "Editor":
        """The form again after a conflict, with both people's edits in it. Sending that one goes through."""
        editor = Editor(self.record, parts=merged.parts)
        editor.why = self.why
        editor.why.accept_version(self.record.version)
        return editor

    def show(self, rejected: Rejected) -> None:
        """Put each problem at its field, or at the top if it has none here."""
        forms_by_row: dict[int, RowForm] = {}
        for line in self.lines:
            forms_by_row |= {id(form.instance): form for form in line.formset.forms}
        for row, name, message in rejected.problems:
            if (
                form := self.form if self._is_own(row) else forms_by_row.get(id(row))
            ) and name in form.fields:
                form.add_error(name, message)
            else:
                self.form.add_error(
                    None, message if form or not isinstance(row, Record) else f"{row}: {message}"
                )

    def _is_own(self, row: Row) -> bool:
        """Whether a row is the record being edited, or a copy of it that a use case made."""
        return row is self.record or (type(row) is type(self.record) and self.record.pk in (None, row.pk))

    @property
    def errors(self) -> list[tuple[str, str]]:
        """Every error with the id of its input, for the summary at the top of the page."""
        found = errors_of(self.form) + errors_of(self.why)
        for line in self.lines:
            if line.lines.name not in self._unused and line.formset.is_bound:
                found += [("", str(error)) for error in line.formset.non_form_errors()]
                for number, form in enumerate(line.formset.forms, start=1):
                    if form not in line.formset.deleted_forms:
                        found += errors_of(form, f"{line.lines.title}, line {number}: ")
        return found


def show_problems(form: forms.BaseForm, rejected: Rejected) -> None:
    """Put each problem at its field, or at the top if the form has no such field."""
    for problem in rejected.problems:
        form.add_error(problem.field if problem.field in form.fields else None, problem.message)


def errors_of(form: forms.BaseForm, prefix: str = "") -> list[tuple[str, str]]:
    found = [("", f"{prefix}{error}") for error in form.non_field_errors()]
    for field in form:
        found += [(field.id_for_label, f"{prefix}{field.label}: {error}") for error in field.errors]
    return found


def _shown_when(kind: Kind, name: str) -> str:
    """The condition under which the page's script shows a field: "switch=a|b switch=c"."""
    conditions = ((variant.switch, variant.values_using(name)) for variant in kind.variants)
    return " ".join(f"{switch}={'|'.join(values)}" for switch, values in conditions if values)
