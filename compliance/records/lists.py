"""The filters and the records of any kind's list."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import django_filters
from django import forms
from django.db import models
from django.utils.text import capfirst

from compliance.records.forms import DayField
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import documents
from compliance.records.states import with_parts
from compliance.records.widgets import RecordChoiceField
from compliance.tenancy.models import target_of


def holding(text: str, fields: Iterable[str]) -> models.Q:
    """The records that have the text in any of these fields, whatever its letter case."""
    return models.Q(*((f"{field}__icontains", text) for field in fields), _connector=models.Q.OR)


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
        return records.filter(holding(text, self.kind.search))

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
    return (
        with_parts(kind.queryset())
        .prefetch_related(*kind.prefetch)
        .defer(*documents(kind.model))
        .order_by(*kind.model._meta.ordering or (), "pk")
    )
