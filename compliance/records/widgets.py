"""Form fields and widgets for numbers, quantities, local times and references to records."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString

from calculations.inputs import Refusal
from calculations.units import Dimension, Measured
from compliance.tenancy.current import org_url


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class NumberFormField(forms.FloatField):
    """A text box, because a browser's number box throws away what it cannot read."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "number"})

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = value.strip()
            if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", value):
                value = value.replace(",", "")
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return f"{value:.15g}" if isinstance(value, float) else value


class QuantityWidget(forms.MultiWidget):
    template_name = "forms/quantity.html"
    use_fieldset = False

    def __init__(self, dimension: Dimension, label: str) -> None:
        said = label if label[:2].isupper() else label[:1].lower() + label[1:]
        number = forms.TextInput(attrs={"inputmode": "decimal", "class": "number", "autocomplete": "off"})
        unit = forms.Select({"aria-label": f"Unit of {said}"}, [(s, s) for s in dimension.symbols])
        super().__init__({"": number, "unit": unit})
        self.usual_unit = dimension.us

    def decompress(self, value: str | None) -> list[str]:
        return value.split(" ", 1) if value else ["", self.usual_unit]

    def id_for_label(self, id_: str) -> str:
        return f"{id_}_0"


class QuantityFormField(forms.Field):
    """A number and its unit. A unit typed after the number wins over the one selected."""

    def __init__(self, *, dimension: Dimension, label: str, **kwargs: Any) -> None:
        self.dimension = dimension
        super().__init__(label=label, widget=QuantityWidget(dimension, label), **kwargs)

    def to_python(self, value: Any) -> Measured | None:
        number, unit = value or (None, None)
        if not (number and number.strip()):
            return None
        try:
            return Measured.parse(number, self.dimension, unit or "")
        except Refusal as refusal:
            raise ValidationError(refusal.cause) from None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(initial or data[0])


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class LocalTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"
    clocks: Mapping[str, str] = {}
    """The choices for a time in the hour of a change of the clocks, which the input cannot tell apart."""
    clock = ""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        box = super().render(name, value, attrs, renderer)
        if not self.clocks:
            return box
        which = forms.Select({"aria-label": "By which clock"}, [("", "Choose"), *self.clocks.items()])
        return box + which.render(f"{name}_clock", self.clock, renderer=renderer)

    def format_value(self, value: Any) -> str | None:
        if not isinstance(value, datetime):
            return super().format_value(value)
        return value.replace(tzinfo=None).isoformat(timespec="seconds" if value.second else "minutes")


class LocalTimeField(forms.DateTimeField):
    """A time on the site's clock. It stays naive until the write path knows whose site that is."""

    widget = LocalTimeInput

    def prepare_value(self, value: Any) -> Any:
        return value

    def to_python(self, value: Any) -> datetime | None:
        moment = super().to_python(value)
        return moment and moment.replace(tzinfo=None)


class UploadField(forms.FileField):
    """A file small enough to be hashed and served from memory."""

    largest_mb = 50

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and value.size > self.largest_mb * 2**20:
            raise ValidationError(f"The file is larger than {self.largest_mb} MB.")


class Shortlist:
    """The first of many records, and those chosen. The lines of a column share one, and so one reading."""

    def __init__(self, chosen: Iterable[int | None] = ()) -> None:
        self.chosen = {key for key in chosen if key is not None}
        self._names: dict[int, str] | None = None

    def of(self, records: QuerySet[Any], most: int, also: Sequence[int]) -> dict[int, str]:
        if self._names is None or set(also) - self._names.keys():
            self._names = dict(records.model.full_names(records, most, sorted(self.chosen.union(also))))
        return self._names


class RecordSelect(forms.Select):
    """Lists the first of many records, and a box that searches them all."""

    most = 100
    shortlist: Shortlist | None = None

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        every: Any = self.choices
        field, records = every.field, every.queryset
        chosen = [int(key) for key in self.format_value(value) if re.fullmatch(r"[0-9]{1,18}", key)]
        listed = (self.shortlist or Shortlist()).of(records, self.most + 1, chosen)
        blank = [] if field.empty_label is None else [("", field.empty_label)]
        self.choices = [*blank, *listed.items()]
        context = super().get_context(name, value, attrs)
        self.choices = every
        if len(listed) > self.most and not context["widget"]["attrs"].get("disabled"):
            url = org_url(f"{records.model._meta.model_name}-choices")
            context["widget"] |= {"search_url": url, "most": self.most, "label": field.label}
        return context


class RecordChoiceField(forms.ModelChoiceField):
    widget = RecordSelect
    add_url = ""

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and "\x00" in value:
            raise ValidationError(self.error_messages["invalid_choice"], code="invalid_choice")
        return super().to_python(value)
