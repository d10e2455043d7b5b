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
from compliance.records import defaults
from compliance.records.forms import MOST_LINES
from compliance.records.help_texts import worded
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Part, Record, Row
from compliance.records.quantities import QuantityField
from compliance.records.states import stored_parts
from compliance.records.validation import check_year

DATED_VALUES = (
    "For each field that has had or will have more than one value, and for `in_service`: its values in "
    "order, each with the day that it `starts_on`, as the history keeps them. The other fields are today's."
)


class Quantity(serializers.Field):
    """Takes "7000 gal" or {"value": 7000, "unit": "gal"}; gives that object, with its SI value too."""

    def __init__(self, dimension: Dimension, **kwargs: Any) -> None:
        self.dimension = dimension
        super().__init__(**kwargs)

    def get_attribute(self, instance: Row) -> tuple[str, float, bool] | None:
        if default := defaults.of(instance, str(self.field_name)):
            return default.value.entered, default.value, True
        entered = instance.entered(str(self.field_name))
        return (entered, getattr(instance, str(self.field_name)), False) if entered else None

    def to_representation(self, value: tuple[str, float, bool]) -> dict[str, Any]:
        number, unit = value[0].split(" ", 1)
        return {
            "value": float(number),
            "unit": unit,
            "si_value": float(value[1]),
            "si_unit": self.dimension.base,
        } | ({"default": value[0]} if value[2] else {})

    def to_internal_value(self, data: Any) -> Measured | None:
        if isinstance(data, dict) and "default" in data:  # Sent back as it was read, it stays a default.
            sent = self.to_internal_value({key: data[key] for key in data.keys() - {"default"}})
            return None if sent == self.to_internal_value(str(data["default"])) else sent
        if isinstance(data, dict):
            if unknown := data.keys() - {"value", "unit", "si_value", "si_unit"}:
                raise serializers.ValidationError(
                    f"A quantity has a value and a unit, but no “{min(unknown)}”."
                )
            number = data.get("value")
            data = f"{f'{number:.15g}' if isinstance(number, float) else number} {data.get('unit') or ''}"
        try:
            return Measured.parse(str(data), self.dimension)
        except Refusal as refusal:
            raise serializers.ValidationError(refusal.cause) from None


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):  # Python would take it for 0 or 1.
            self.fail("invalid")
        return super().to_internal_value(data)


class Reference(serializers.PrimaryKeyRelatedField):
    """Another record's id. A retired one is found too: the write path knows when it may be pointed at."""

    def get_queryset(self) -> models.QuerySet[Any]:
        assert self.queryset is not None
        return self.queryset.model._base_manager.all()

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.IntegerField().run_validation(data))


class LocalTime(serializers.DateTimeField):
    """A time with no offset is on the site's clock, which the write path applies."""

    def enforce_timezone(self, value: datetime) -> datetime:
        return value if timezone.is_naive(value) else super().enforce_timezone(value)


class Strict(serializers.Serializer):
    """Refuses keys that it does not know, where DRF would drop a misspelled one in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := sorted(data.keys() - self.fields.keys())):
            raise serializers.ValidationError({name: ["There is no such field."] for name in unknown})
        return super().to_internal_value(data)


class Why(Strict):
    """What any write may say about itself."""

    version = serializers.IntegerField(
        required=False, help_text="The version that was read. If the record has moved on, the answer is 409."
    )
    reason = serializers.CharField(
        write_only=True, required=False, allow_blank=True, max_length=500, help_text="Kept in the history."
    )
    takes_effect_on = serializers.DateField(
        write_only=True,
        required=False,
        validators=[check_year],
        help_text="The day on which the plant changed, past or future, if that is not today. With "
        "`corrects`, a day on which the record was wrong.",
    )
    corrects = serializers.BooleanField(
        write_only=True,
        required=False,
        allow_null=True,
        help_text="True if the record was wrong: the new values replace the wrong ones for as long as those "
        "stood, and a retired record is void. False if the plant changed.",
    )

    def details(self) -> dict[str, Any]:
        """The keyword arguments for `change`."""
        data = self.validated_data
        day, corrects = data.get("takes_effect_on"), data.get("corrects")
        return {"reason": data.get("reason", ""), "effective_on": day, "corrects": corrects}


class RowSerializer(Strict, serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DateTimeField: LocalTime,
        models.FloatField: Number,
    }
    serializer_related_field = Reference

    def build_standard_field(self, field_name: str, model_field: Any) -> tuple[Any, Any]:
        if isinstance(model_field, DocumentField):
            return serializers.JSONField, {"allow_null": model_field.null}
        field_class, options = super().build_standard_field(field_name, model_field)
        if isinstance(model_field, QuantityField):
            options = {name: options[name] for name in options.keys() - {"min_value", "max_value"}}
            return Quantity, {**options, "dimension": model_field.dimension, "allow_null": model_field.blank}
        return field_class, options

    def include_extra_kwargs(self, kwargs: Any, extra_kwargs: Any) -> Any:
        """A read-only field can still be empty, which DRF forgets and the schema must say."""
        if "help_text" in kwargs:
            kwargs["help_text"] = worded(str(kwargs["help_text"]))
        emptiness = {name: kwargs[name] for name in kwargs.keys() & {"allow_null", "allow_blank"}}
        return emptiness | dict(super().include_extra_kwargs(kwargs, extra_kwargs))

    def get_uniqueness_extra_kwargs(self, field_names: Any, declared_fields: Any, extra_kwargs: Any) -> Any:
        return extra_kwargs, {}  # The write path checks keys.

    def get_validators(self) -> list[Any]:
        return []


class RecordSerializer(Why, RowSerializer):
    def to_internal_value(self, data: Any) -> Any:
        """Too many lines are refused before any is read. The context may have the stored `record`."""
        record = self.context.get("record")
        for lines in kind_of(self.Meta.model).lines if isinstance(data, dict) else ():
            if isinstance(given := data.get(lines.name), list) and lines.excess(len(given)):
                stored = getattr(record, lines.name).count() if record and record.pk else 0
                if excess := lines.excess(len(given), stored):
                    raise serializers.ValidationError({lines.name: [excess]})
        return super().to_internal_value(data)

    def fill(self, record: Record) -> dict[str, list[Part]]:
        """Copy the validated data into a record; return the lines that were sent."""
        kind, data = kind_of(record), self.validated_data
        # A client that drops the keys it does not know sends a default back as a bare figure.
        read = {name: defaults.of(record, name) for name in data if record.pk and not self.partial}
        echoed = {name for name, default in read.items() if default and data[name] in (None, default.value)}
        for name in (data.keys() & kind.fields) - echoed:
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
    stored = {field.name for field in kind.model._meta.fields}
    worked_out: dict[str, serializers.Field] = {
        name: serializers.CharField(read_only=True, allow_null=True)
        for name in kind.listing.columns
        if name not in stored
    }
    if kind.dated:
        worked_out["dated_values"] = serializers.DictField(read_only=True, help_text=DATED_VALUES)
    fields = ["id", *kind.fields, *nested, *kind.derived, *worked_out, "version", "retired_at"]
    fields += [name for name in ("reason", "takes_effect_on", "corrects") if name not in kind.fields]
    # A record's own `reason` is read and validated as its field is, and the history keeps the same words.
    own_reason = {"reason": None} if "reason" in kind.fields else {}
    declared = nested | worked_out | own_reason
    made: type[RecordSerializer] = _class(
        RecordSerializer, kind.model, fields, kind.derived, __doc__=kind.about_under(), **declared
    )
    return made


@cache
def summary_class(kind: Kind) -> type[RecordSerializer]:
    """A record as a list gives it: without its documents, such as a trace, which can be large."""
    whole: Any = serializer_class(kind)
    documents = {field.name for field in kind.model._meta.fields if isinstance(field, DocumentField)}
    fields = [name for name in whole.Meta.fields if name not in documents]
    if fields == whole.Meta.fields:
        return serializer_class(kind)
    meta = type("Meta", (whole.Meta,), {"fields": fields})
    return type(f"{kind.model.__name__}SummarySerializer", (whole,), {"Meta": meta})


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


class On(Strict):
    on = serializers.DateField(required=False, validators=[check_year], help_text="Today, if left out.")
