"""The history as JSON, under the same filters as its pages."""

from django import forms
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import remove_query_param, replace_query_param

from compliance.records.history_filters import HistoryFilters
from compliance.records.models import Record
from compliance.records.rest.filters import refuse_unknown
from compliance.records.rest.pagination import Pages
from compliance.records.serializers import EntrySerializer

NEWEST_FIRST, OLDEST_FIRST = "-sequence", "sequence"


@extend_schema_serializer(many=False)
class EntryPageSerializer(serializers.Serializer):
    """There is no count, which would take reading the whole history."""

    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = EntrySerializer(many=True)


def _parameter(name: str, field: forms.Field) -> OpenApiParameter:
    number, day = isinstance(field, forms.IntegerField), isinstance(field, forms.DateField)
    type_ = OpenApiTypes.INT if number else OpenApiTypes.DATE if day else OpenApiTypes.STR
    return OpenApiParameter(name, type_, description=str(field.help_text))


def form_parameters(form: type[forms.Form]) -> list[OpenApiParameter]:
    return [_parameter(name, field) for name, field in form.base_fields.items()]


described = extend_schema(
    parameters=[
        *form_parameters(HistoryFilters),
        OpenApiParameter("ordering", enum=[NEWEST_FIRST, OLDEST_FIRST]),
        OpenApiParameter("page_size", int, description=Pages.page_size_query_description),
    ],
    responses=EntryPageSerializer,
    filters=False,
)


def entries(request: Request, record: Record | None = None) -> Response:
    filters = HistoryFilters(request.query_params, record)
    refuse_unknown(request, [*filters.fields, "ordering", "page_size"])
    if (ordering := request.query_params.get("ordering") or NEWEST_FIRST) not in (NEWEST_FIRST, OLDEST_FIRST):
        raise serializers.ValidationError({"ordering": f"Use: {OLDEST_FIRST}, {NEWEST_FIRST}."})
    if not filters.is_valid():
        raise serializers.ValidationError(
            {name: list(map(str, errors)) for name, errors in filters.errors.items()}
        )
    page = filters.page(Pages().get_page_size(request), from_the_oldest=ordering == OLDEST_FIRST)
    here = remove_query_param(remove_query_param(request.build_absolute_uri(), "before"), "after")
    older = None if page.older is None else replace_query_param(here, "before", page.older)
    newer = None if page.newer is None else replace_query_param(here, "after", page.newer)
    body = {"next": older, "previous": newer, "results": page.entries}
    if ordering == OLDEST_FIRST:
        body = {"next": newer, "previous": older, "results": page.entries[::-1]}
    return Response(EntryPageSerializer(body).data)


class History(views.APIView):
    @described
    def get(self, request: Request) -> Response:
        """The organization's history, newest first. To follow it, use `after` and `ordering=sequence`."""
        return entries(request)
