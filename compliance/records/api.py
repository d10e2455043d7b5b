"""The REST API that every kind of record has."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar, cast

from django.db import models
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.records import lists, retiring
from compliance.records.changes import Change, Rejected, change
from compliance.records.dates.days import for_editing
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Record, Row
from compliance.records.rest import errors, filters, history
from compliance.records.serializers import RecordSerializer, Why, serializer_class, summary_class
from compliance.records.states import with_parts
from compliance.tenancy.roles import Actor, MemberRequest

R = TypeVar("R", bound=Record)


def actor_of(request: Request) -> Actor:
    return cast(MemberRequest, request).actor


def valid(serializer: type[Any], request: Request) -> Any:
    """A serializer holding the request's validated body."""
    checked = serializer(data=request.data)
    checked.is_valid(raise_exception=True)
    return checked


def valid_query(serializer: type[Any], request: Request) -> Any:
    """A serializer holding the request's validated query parameters."""
    checked = serializer(data=request.query_params.dict())
    checked.is_valid(raise_exception=True)
    return checked


def serializer_for(model: type[Record]) -> type[RecordSerializer]:
    return serializer_class(kind_of(model))


def placed(lists_sent: Mapping[str, Sequence[Row]]) -> dict[int, str]:
    """Where in the body each row of some lists stood, for `errors.located`."""
    return {id(row): f"{name}[{n}]" for name, rows in lists_sent.items() for n, row in enumerate(rows)}


def represent(record: Record, code: int = status.HTTP_200_OK) -> Response:
    kind = kind_of(record)
    return Response(serializer_class(kind)(with_parts(kind.queryset()).get(pk=record.pk)).data, code)


def act(request: Request, record: R, use_case: Callable[[Change, R], object], why: Why | None = None) -> None:
    """Do one thing to a record, with the version and the reason that the request gives."""
    why = why or valid(Why, request)
    record.version = why.validated_data.get("version", record.version)
    with change(actor_of(request), **why.details()) as edits:
        use_case(edits, record)


class Reading(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    kind: Kind
    lookup_value_converter = "int"
    filter_backends = [filters.Filters, filters.Ordering]

    def get_queryset(self) -> models.QuerySet[Any]:
        return with_parts(self.kind.queryset()) if self.detail else lists.listed(self.kind)

    def get_serializer_class(self) -> type[Any]:
        return summary_class(self.kind) if self.action == "list" else serializer_class(self.kind)

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset if self.detail else super().filter_queryset(queryset)

    @history.described
    @action(detail=True)
    def history(self, request: Request, pk: int) -> Response:
        """The entries about this record and those that it owns, newest first."""
        return history.entries(request, self.get_object())

    def store(self, request: Request, record: Record, code: int) -> Response:
        actor_of(request).require(self.kind.writers)
        serializer = serializer_class(self.kind)(
            data=request.data, partial=request.method == "PATCH", context={"record": record}
        )
        serializer.is_valid(raise_exception=True)
        if request.method == "PUT" and "version" not in serializer.validated_data:
            raise ValidationError({"version": "Give the version that you read, or use PATCH."})
        if request.method == "PATCH" and (day := serializer.validated_data.get("takes_effect_on")):
            record = for_editing(record, day)
        parts = serializer.fill(record)
        try:
            with change(actor_of(request), **serializer.details()) as edits:
                edits.save(record, parts)
        except Rejected as rejected:
            raise ValidationError(errors.located(rejected.problems, placed(parts))) from None
        return represent(record, code)


class Adding(Reading):
    def create(self, request: Request) -> Response:
        return self.store(request, self.kind.model(), status.HTTP_201_CREATED)


class Editing(Reading):
    def update(self, request: Request, pk: int) -> Response:
        """Store the record as it was read and then edited. `version` is required."""
        return self.store(request, self.get_object(), status.HTTP_200_OK)

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change the fields that are sent. A list of lines replaces all of those lines."""
        return self.store(request, self.get_object(), status.HTTP_200_OK)


class Retiring(Reading):
    @extend_schema(parameters=[Why])
    def destroy(self, request: Request, pk: int) -> Response:
        """Take the record out of service from a day, or with `corrects`, void it. Nothing is erased."""
        actor_of(request).require(self.kind.writers)
        record = self.get_object()
        if request.query_params and request.data:
            raise ValidationError("Give the version and the reason in the query or in the body, not both.")
        act(request, record, Change.retire, valid_query(Why, request) if request.query_params else None)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=Why)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: int) -> Response:
        """Bring a retired record back, with those that were retired along with it."""
        actor_of(request).require(self.kind.writers)
        act(request, record := self.get_object(), retiring.restore)
        return represent(record)


@cache
def viewset_class(kind: Kind) -> type[Reading]:
    offered = {Adding: kind.addable, Editing: True, Retiring: kind.retirable} if kind.writers else {}
    bases = (*(base for base, wanted in offered.items() if wanted), Reading)
    attributes = {
        "kind": kind,
        "filterset_class": filters.filterset_class(kind),
        "ordering_fields": filters.ordering_fields(kind),
        "__doc__": kind.about_under(),
    }
    return type(f"{kind.model.__name__}ViewSet", bases, attributes)
