"""The REST API that every kind of record has."""

from functools import cache
from typing import Any, cast

from django.db import models
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import generics, mixins, status, views, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.settings import api_settings

from compliance.history.models import Entry
from compliance.records import lists, timeline
from compliance.records.changes import Rejected, Stale, change
from compliance.records.kinds import Kind, kind_of
from compliance.records.models import Record
from compliance.records.serializers import EntrySerializer, Why, serializer_class
from compliance.records.states import with_parts
from compliance.tenancy.roles import Actor, MemberRequest


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Stale):
        return Response({"detail": str(error), "version": error.current.version}, status.HTTP_409_CONFLICT)
    if isinstance(error, Rejected):
        by_field: dict[str, list[str]] = {}
        for problem in error.problems:
            by_field.setdefault(problem.field or api_settings.NON_FIELD_ERRORS_KEY, []).append(
                problem.message
            )
        return Response(by_field, status.HTTP_400_BAD_REQUEST)
    return views.exception_handler(error, context)


def actor_of(request: Request) -> Actor:
    return cast(MemberRequest, request).actor


def valid(serializer: type[Any], request: Request) -> Any:
    """A serializer holding the request's validated body."""
    checked = serializer(data=request.data)
    checked.is_valid(raise_exception=True)
    return checked


def represent(record: Record, code: int = status.HTTP_200_OK) -> Response:
    kind = kind_of(record)
    return Response(serializer_class(kind)(with_parts(kind.queryset()).get(pk=record.pk)).data, code)


class Reading(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    kind: Kind
    lookup_value_regex = r"[0-9]{1,18}"
    filter_backends = [DjangoFilterBackend]

    def get_queryset(self) -> models.QuerySet[Any]:
        return with_parts(self.kind.queryset()).order_by(*self.kind.model._meta.ordering or (), "pk")

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset if self.detail else super().filter_queryset(queryset)

    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        page = self.paginate_queryset(timeline.entries_of(self.get_object()))
        return self.get_paginated_response(EntrySerializer(page, many=True).data)

    def store(self, request: Request, record: Record, code: int, *, partial: bool = False) -> Response:
        actor_of(request).require(self.kind.writers)
        serializer = serializer_class(self.kind)(data=request.data, partial=partial)
        serializer.is_valid(raise_exception=True)
        with change(actor_of(request), **serializer.details()) as edits:
            edits.save(record, serializer.fill(record))
        return represent(record, code)


class Adding(Reading):
    def create(self, request: Request) -> Response:
        return self.store(request, self.kind.model(), status.HTTP_201_CREATED)


class Editing(Reading):
    def update(self, request: Request, pk: str) -> Response:
        return self.store(request, self.get_object(), status.HTTP_200_OK)

    def partial_update(self, request: Request, pk: str) -> Response:
        return self.store(request, self.get_object(), status.HTTP_200_OK, partial=True)


class Retiring(Reading):
    def destroy(self, request: Request, pk: str) -> Response:
        """Retire the record. Nothing is erased."""
        record, why = self._target(request)
        with change(actor_of(request), **why.details()) as edits:
            edits.retire(record)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        record, why = self._target(request)
        with change(actor_of(request), **why.details()) as edits:
            edits.restore(record)
        return represent(record)

    def _target(self, request: Request) -> tuple[Record, Why]:
        actor_of(request).require(self.kind.writers)
        record, why = self.get_object(), valid(Why, request)
        record.version = why.validated_data.get("version", record.version)
        return record, why


@cache
def viewset_class(kind: Kind) -> type[Reading]:
    offered = {Adding: kind.addable, Editing: True, Retiring: kind.retirable} if kind.writers else {}
    bases = (*(base for base, wanted in offered.items() if wanted), Reading)
    attributes = {
        "kind": kind,
        "serializer_class": serializer_class(kind),
        "filterset_class": lists.filterset_class(kind),
        "__doc__": kind.about,
    }
    return type(f"{kind.model.__name__}ViewSet", bases, attributes)


class History(generics.ListAPIView):
    """The organization's whole history, newest first."""

    queryset = Entry.objects.order_by("-sequence")
    serializer_class = EntrySerializer
