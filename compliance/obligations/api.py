"""A source's requirements, and a site's, in the API."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.obligations.requirement_views import REVERSED, assessed
from compliance.plant.models import Site, Source
from compliance.records.api import valid_query
from compliance.records.rest.endpoints import endpoint
from compliance.records.serializers import Strict
from compliance.records.validation import check_year
from compliance.records.views import find
from compliance.requirements.model import State


class RequirementQuery(Strict):
    first_day = serializers.DateField(
        required=False,
        validators=[check_year],
        help_text="By default, the start of the first period whose report is overdue or not yet due.",
    )
    last_day = serializers.DateField(required=False, validators=[check_year], help_text="By default, today.")
    state = serializers.ChoiceField(State.choices, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if {"first_day", "last_day"} <= attrs.keys() and attrs["first_day"] > attrs["last_day"]:
            raise serializers.ValidationError({"first_day": REVERSED})
        return attrs


class RecordReference(serializers.Serializer):
    type = serializers.CharField()
    id = serializers.IntegerField()
    name = serializers.CharField()


class SpanOfDays(serializers.Serializer):
    first_day = serializers.DateField()
    last_day = serializers.DateField()


class RequirementSerializer(serializers.Serializer):
    subject = RecordReference()
    key = serializers.CharField(help_text="Tells it from the subject's other requirements.")
    title = serializers.CharField()
    citation = serializers.CharField()
    state = serializers.CharField(help_text=f"One of: {', '.join(State.values)}.")
    days = SpanOfDays(many=True)
    detail = serializers.CharField(help_text="What the records show.")
    remedy = serializers.DictField(
        child=serializers.CharField(),
        allow_null=True,
        help_text="The `label` and `url` of the form to fill in.",
    )
    evidence = RecordReference(many=True)


@endpoint("GET", parameters=[RequirementQuery], responses=RequirementSerializer(many=True))
def requirements(request: Request, pk: int) -> Response:
    """What the rule asks at a source, and what its records show. No day before they start is judged."""
    found = assessed(find(Source, pk), **valid_query(RequirementQuery, request).validated_data)
    return Response([requirement.as_json() for requirement in found.requirements])


@endpoint("GET", parameters=[RequirementQuery], responses=RequirementSerializer(many=True))
def site_requirements(request: Request, pk: int) -> Response:
    """What a site's permits ask, and what its records show."""
    found = assessed(find(Site, pk), **valid_query(RequirementQuery, request).validated_data)
    return Response([requirement.as_json() for requirement in found.requirements])


urlpatterns = [
    path("affected-sources/<int:pk>/requirements/", requirements, name="api-source-requirements"),
    path("sites/<int:pk>/requirements/", site_requirements, name="api-site-requirements"),
]
