"""Any record as JSON, and JSON into any record."""

from collections.abc import Mapping
from datetime import datetime
from functools import cache
from typing import Any

from django.db import models
from django.utils import timezone
from rest_framework import serializers

from calculations.inputs import Refusal
from calculations.units import Dimension, Measured
from compliance.history.documents import DocumentField
from compliance.history.models import Entry
from compliance.records.forms import MOST_LINES, check_year
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Part, Record, Row
from compliance.records.quantities import QuantityField
from compliance.records.states import stored_parts


class Quantity(serializers.Field):
    """Takes "7000 gal" or {"value": 7000, "unit": "gal"}; gives that object, with its SI value too."""

    def __init__(self, dimension: Dimension, **kwargs: Any) -> None:
        self.dimension = dimension
        super().__init__(**kwargs)

    def get_attribute(self, instance: Row) -> tuple[str, float] | None:
        entered = instance.entered(str(self.field_name))
        return (entered, getattr(instance, str(self.field_name))) if entered else None

    def to_representation(self, value: tuple[str, float]) -> dict[str, Any]:
        number, unit = value[0].split(" ", 1)
        return {
            "value": float(number),
            "unit": unit,
            "si_value": float(value[1]),
            "si_unit": self.dimension.base,
        }

    def to_internal_value(self, data: Any) -> Measured:
        if isinstance(data, dict):
            number = data.get("value")
            data = f"{f'{number:.15g}' if isinstance(number, float) else number} {data.get('unit') or ''}"
        try:
            return Measured.parse(ascii(data)[1:-1] if _has_surrogates(data) else str(data), self.dimension)
        except Refusal as refusal:
            raise serializers.ValidationError(refusal.cause) from None


def _has_surrogates(data: object) -> bool:
    return isinstance(data, str) and any("\ud800" <= character <= "\udfff" for character in data)


class LocalTime(serializers.DateTimeField):
    """A time with no offset is on the site's clock, which the write path applies."""

    def enforce_timezone(self, value: datetime) -> datetime:
        return value if timezone.is_naive(value) else super().enforce_timezone(value)


class Strict(serializers.Serializer):
    """Refuses keys that it does not know, where DRF would drop a misspelled one in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := sorted(data.keys() - self.fields.keys())):
            raise serializers.ValidationError(
                {ascii(name)[1:-1]: ["There is no such field."] for name in unknown}
            )
        return super().to_internal_value(data)


class Why(Strict):
    """What any write may say about itself."""

    version = serializers.IntegerField(
        required=False, help_text="The version that was read. If the record has moved on, the answer is 409."
    )
    reason = serializers.CharField(write_only=True, required=False, allow_blank=True, max_length=500)
    takes_effect_on = serializers.DateField(write_only=True, required=False, validators=[check_year])

    def details(self) -> dict[str, Any]:
        """The keyword arguments for `change`."""
        data = self.validated_data
        return {"reason": data.get("reason", ""), "effective_on": data.get("takes_effect_on")}


class RowSerializer(Strict, serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateTimeField: LocalTime,
    }

    def build_standard_field(self, field_name: str, model_field: Any) -> tuple[Any, Any]:
        if isinstance(model_field, DocumentField):
            return serializers.JSONField, {"allow_null": model_field.null}
        field_class, options = super().build_standard_field(field_name, model_field)
        if isinstance(model_field, QuantityField):
            return Quantity, {**options, "dimension": model_field.dimension}
        return field_class, options

    def get_uniqueness_extra_kwargs(self, *args: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}  # The write path checks keys.

    def get_validators(self) -> list[Any]:
        return []


class RecordSerializer(Why, RowSerializer):
    def fill(self, record: Record) -> dict[str, list[Part]]:
        """Copy the validated data into a record; return the lines that were sent."""
        kind, data = kind_of(record), self.validated_data
        for name in data.keys() & kind.fields:
            setattr(record, name, data[name])
        if record.pk and "version" in data:
            record.version = data["version"]
        return {
            lines.name: [lines.model(**row) for row in data[lines.name]]
            for lines in kind.lines
            if lines.name in data
        }


def _class(
    base: type, model: type[Row], fields: list[str], read_only: tuple[str, ...], **declared: Any
) -> Any:
    meta = type("Meta", (), {"model": model, "fields": fields, "read_only_fields": read_only})
    return type(f"{model.__name__}Serializer", (base,), {"Meta": meta, **declared})


@cache
def serializer_class(kind: Kind) -> type[RecordSerializer]:
    nested = {
        lines.name: _class(RowSerializer, lines.model, list(lines.fields), ())(
            many=True, required=False, max_length=MOST_LINES
        )
        for lines in kind.lines
    }
    fields = [
        "id",
        *kind.fields,
        *nested,
        *kind.derived,
        "version",
        "retired_at",
        "reason",
        "takes_effect_on",
    ]
    made: type[RecordSerializer] = _class(RecordSerializer, kind.model, fields, kind.derived, **nested)
    return made


def differing_values(draft: Record, parts: Mapping[str, list[Part]], stored: Record | None) -> dict[str, Any]:
    """The body of a PATCH that would turn the stored record into the draft with these lines."""
    kind = kind_of(draft)
    fields = serializer_class(kind)().fields

    def body(record: Record, lines: Mapping[str, list[Part]]) -> dict[str, Any]:
        values = {name: fields[name].get_attribute(record) for name in kind.fields}
        values = {
            name: None if getattr(value, "pk", value) is None else value for name, value in values.items()
        }
        shown = {
            name: fields[name].to_representation(value)
            for name, value in (values | dict(lines)).items()
            if value is not None
        }
        return dict.fromkeys(values) | shown

    after = body(draft, parts)
    before = body(stored, stored_parts(stored)) if stored else {}
    return {name: value for name, value in after.items() if value != before.get(name)}


class EntrySerializer(serializers.ModelSerializer):
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)
    context = serializers.JSONField()  # type: ignore[assignment]

    class Meta:
        model = Entry
        exclude = ["id", "organization"]
