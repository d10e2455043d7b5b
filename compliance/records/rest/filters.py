"""Filtering and ordering a list. A parameter that is not understood is refused, never ignored."""

from functools import cache
from typing import Any

import django_filters
from django.db import models
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema_field
from rest_framework import filters
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from compliance.history.documents import DocumentField
from compliance.records import lists
from compliance.records.kinds import Kind

LARGEST_ID = 2**63 - 1


def refuse_unknown(request: Request, known: list[str]) -> None:
    faults = {}
    for name, values in request.query_params.lists():
        if name not in known:
            faults[name] = f"There is no such parameter. Use: {', '.join(sorted(known))}."
        elif len(values) > 1:
            faults[name] = "Give this once."
    if faults:
        raise ValidationError(faults)


class Filters(DjangoFilterBackend):
    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        filterset = self.get_filterset_class(view, queryset)
        refuse_unknown(
            request, ["ordering", "page", "page_size", *(filterset.base_filters if filterset else ())]
        )
        return super().filter_queryset(request, queryset, view)


class Ordering(filters.OrderingFilter):
    """By the view's `ordering_fields`."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        if not (wanted := request.query_params.get(self.ordering_param)):
            return queryset
        terms = wanted.split(",")
        if any(term.removeprefix("-") not in view.ordering_fields for term in terms):
            raise ValidationError({self.ordering_param: f"Use: {', '.join(view.ordering_fields)}."})
        return lists.in_order(queryset, terms)

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        terms = [f"{sign}{name}" for name in view.ordering_fields for sign in ("", "-")]
        return [
            {
                "name": self.ordering_param,
                "in": "query",
                "description": "Fields to sort by. A minus sign reverses one.",
                "explode": False,
                "schema": {"type": "array", "items": {"type": "string", "enum": terms}},
            }
        ]


def ordering_fields(kind: Kind) -> list[str]:
    fields = (kind.field(name) for name in ("id", *kind.fields, *kind.derived))
    return [field.name for field in fields if not isinstance(field, DocumentField | models.JSONField)]


@extend_schema_field(bool)
class TrueOrFalse(django_filters.TypedChoiceFilter):
    """A page's checkbox would take `0` for true, and its select would take `yes` for no filter."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        choices = [("true", "true"), ("false", "false")]
        super().__init__(*args, choices=choices, coerce=lambda text: text == "true", **kwargs)


@cache
def filterset_class(kind: Kind) -> type[django_filters.FilterSet]:
    """The filters of the kind's page, and its exact name."""
    page = lists.filterset_class(kind)
    own: dict[str, Any] = {
        name: TrueOrFalse(page_filter.field_name, label=page_filter.label, method=page_filter.method)
        for name, page_filter in page.base_filters.items()
        if isinstance(page_filter, django_filters.BooleanFilter)
    }
    if "name" in (*kind.fields, *kind.derived):
        own["name"] = django_filters.CharFilter(
            label="The whole name, in any letter case",
            method=lambda records, _, name: lists.named(records, name),
        )
    return type(page.__name__, (page,), own)
