"""The filters and the table of any kind's list."""

from functools import cache, reduce
from operator import or_
from typing import Any

import django_filters
import django_tables2
from django import forms
from django.db import models
from django.utils.html import format_html
from django.utils.text import capfirst

from compliance.history.documents import DocumentField
from compliance.records import display, states
from compliance.records.forms import DayField
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Record
from compliance.records.states import with_parts
from compliance.records.widgets import RecordChoiceField
from compliance.tenancy.models import target_of


class DayFilter(django_filters.DateFilter):
    field_class = DayField


class RecordFilter(django_filters.ModelChoiceFilter):
    field_class = RecordChoiceField


class RecordFilterSet(django_filters.FilterSet):
    kind: Kind

    q = django_filters.CharFilter(label="Search", method="search", max_length=200)
    retired = django_filters.BooleanFilter(
        label="Retired only", method="unchanged", widget=forms.CheckboxInput
    )

    def search(self, records: models.QuerySet[Any], name: str, text: str) -> models.QuerySet[Any]:
        return records.filter(reduce(or_, (models.Q(**{f"{f}__icontains": text}) for f in self.kind.search)))

    def unchanged(self, records: models.QuerySet[Any], name: str, value: bool) -> models.QuerySet[Any]:
        return records

    def filter_queryset(self, queryset: models.QuerySet[Any]) -> models.QuerySet[Any]:
        if self.errors:
            return queryset.none()  # Showing everything would pass for an answer.
        retired = bool(self.form.cleaned_data.get("retired"))
        filtered: models.QuerySet[Any] = super().filter_queryset(
            queryset.filter(retired_at__isnull=not retired)
        )
        return filtered


@cache
def filterset_class(kind: Kind) -> type[RecordFilterSet]:
    filters: dict[str, Any] = {}
    for name in kind.filters:
        field = kind.field(name)
        label = capfirst(str(field.verbose_name))
        if isinstance(field, models.ForeignKey):
            filters[name] = RecordFilter(name, label=label, queryset=kind_of(target_of(field)).queryset())
        elif isinstance(field, models.DateField):
            filters[f"{name}_from"] = DayFilter(name, "gte", label=f"{label}: from")
            filters[f"{name}_to"] = DayFilter(name, "lte", label=f"{label}: to")
        elif isinstance(field, models.BooleanField):
            filters[name] = django_filters.BooleanFilter(name, label=label)
        else:
            filters[name] = django_filters.ChoiceFilter(
                name, label=label, choices=field.choices, empty_label=""
            )
    return type(f"{kind.model.__name__}Filters", (RecordFilterSet,), {"kind": kind, **filters})


def listed(kind: Kind) -> models.QuerySet[Any]:
    """A kind's records without their large documents, in a stable order."""
    documents = [f.name for f in kind.model._meta.fields if isinstance(f, DocumentField)]
    return (
        with_parts(kind.queryset())
        .prefetch_related(*kind.prefetch)
        .defer(*documents)
        .order_by(*kind.model._meta.ordering or (), "pk")
    )


class NameColumn(django_tables2.Column):
    def render(self, record: Record) -> str:
        return format_html('<a href="{}">{}</a>', record.get_absolute_url(), record)


class FieldColumn(django_tables2.Column):
    def __init__(self, field: "models.Field[Any, Any]") -> None:
        numeric = isinstance(field, models.FloatField | models.IntegerField) and not field.choices
        attributes = {"cell": {"class": "number"}} if numeric else None
        order = (field.name, "pk")
        super().__init__(capfirst(str(field.verbose_name)), empty_values=(), attrs=attributes, order_by=order)
        self.field = field

    def render(self, record: Record) -> str:
        value = display.value_shown(self.field, states.value_of(record, self.field), record.place.zone)
        return format_html('<a href="{}">{}</a>', value.url, value.text) if value.url else value.text


@cache
def table_class(kind: Kind) -> type[django_tables2.Table]:
    fields = {field.name: field for field in kind.model._meta.fields}
    order = ("name", "pk") if "name" in fields else ("pk",)
    columns = {"record": NameColumn(capfirst(kind.noun), empty_values=(), order_by=order)}
    for name in kind.columns:
        if name in fields:
            columns[name] = FieldColumn(fields[name])
        else:
            columns[name] = django_tables2.Column(capfirst(name.replace("_", " ")), orderable=False)
    return type(f"{kind.model.__name__}Table", (django_tables2.Table,), columns)
