"""The filters, the order and the records of any kind's list."""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.db import models
from django.db.models.functions import Lower
from django.utils.text import capfirst

from compliance.records import defaults
from compliance.records.forms import DayField
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import documents
from compliance.records.states import with_parts
from compliance.records.widgets import RecordChoiceField
from compliance.tenancy.models import target_of, tenant_relations


def named(records: models.QuerySet[Any], name: str) -> models.QuerySet[Any]:
    """Those with the whole name, whatever its letter case."""
    return records.alias(folded=Lower("name")).filter(folded=Lower(models.Value(name)))


def text_search(text: str, fields: Iterable[str]) -> models.Q:
    """The records that have the text in any of these fields, whatever its letter case."""
    return reduce(or_, (models.Q(**{f"{field}__icontains": text}) for field in fields), models.Q())


class DayFilter(django_filters.DateFilter):
    field_class = DayField


class RecordFilter(django_filters.ModelChoiceFilter):
    field_class = RecordChoiceField


class RecordFilterSet(django_filters.FilterSet):
    kind: Kind

    q = django_filters.CharFilter(label="Search", method="unchanged", max_length=200)
    retired = django_filters.BooleanFilter(
        label="Retired only", method="unchanged", widget=forms.CheckboxInput
    )

    def unchanged(self, records: models.QuerySet[Any], name: str, value: object) -> models.QuerySet[Any]:
        """For the filters that `filter_queryset` applies itself, first and last."""
        return records

    def filter_queryset(self, queryset: models.QuerySet[Any]) -> models.QuerySet[Any]:
        if self.errors:
            return queryset.none()  # Showing everything would pass for an answer.
        retired = bool(self.form.cleaned_data.get("retired"))
        filtered: models.QuerySet[Any] = super().filter_queryset(
            queryset.filter(retired_at__isnull=not retired)
        )
        text = self.form.cleaned_data.get("q")
        return filtered.filter(text_search(text, self.kind.search)) if text else filtered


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
        .prefetch_related(*kind.listing.prefetch)
        .defer(*documents(kind.model))
        .order_by(*kind.model._meta.ordering or (), "pk")
    )


def in_order(records: models.QuerySet[Any], terms: Sequence[str]) -> models.QuerySet[Any]:
    """By some fields, downwards where a minus sign comes first, and then by key.

    So pages neither overlap nor leave gaps. The key runs the way of the last field, as it does in an index.
    """
    model: Any = records.model
    order, sign = [], ""
    targets = {relation.name: target_of(relation) for relation in tenant_relations(model)}
    for term in terms:
        sign, name = ("-", term[1:]) if term.startswith("-") else ("", term)
        if amount := defaults.in_sql(model, name):
            records, term = records.alias(**{f"{name}_shown": amount}), f"{term}_shown"
        order.append(Lower(name).desc() if term == "-name" else Lower(name) if term == "name" else term)
        if parent := getattr(targets.get(name), "belongs_to", ""):
            order.append(f"{sign}{name}__{parent}_id")  # Two reactors' recipes of one name stay apart.
    return records.order_by(*order, f"{sign}pk")
