"""A site's deviations in the API."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.deviations import rows
from compliance.deviations.deviation import name_of
from compliance.obligations.api import RecordReference, RequirementQuery
from compliance.plant.models import Site
from compliance.records import query_cache
from compliance.records.api import valid_query
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.records.rest.endpoints import endpoint
from compliance.records.validation import check_year
from compliance.records.views import find
from compliance.requirements.model import State


class DeviationQuery(RequirementQuery):
    first_day = serializers.DateField(
        required=False, validators=[check_year], help_text="By default, the start of the month a year before."
    )
    state = None  # type: ignore[assignment]


class ExcessSerializer(serializers.Serializer):
    pollutant = serializers.CharField()
    kg = serializers.FloatField()
    method = serializers.CharField()
    record = RecordReference(help_text="Two records may tell of the same emissions.")


class PromptReportSerializer(serializers.Serializer):
    due_on = serializers.DateField()
    state = serializers.CharField(help_text=f"One of: {', '.join(State.values)}.")
    detail = serializers.CharField()


class DeviationSerializer(serializers.Serializer):
    affected_source = serializers.IntegerField(
        allow_null=True, help_text="The affected source whose rule it is under."
    )
    subject = RecordReference(help_text="A deviation record gives its `name` as `subject`.")
    requirement = serializers.CharField(help_text="The requirement's key.")
    title = serializers.CharField()
    citation = serializers.CharField()
    first_day = serializers.DateField()
    last_day = serializers.DateField(help_text="At the latest, the last day asked for.")
    times = serializers.CharField()
    detail = serializers.CharField()
    cause = serializers.CharField()
    corrective_action = serializers.CharField()
    excess_emissions = ExcessSerializer(many=True)
    reported_on = serializers.DateField(allow_null=True)
    prompt_report = PromptReportSerializer(allow_null=True, help_text="Null if no permit sets a deadline.")
    records = serializers.ListField(child=serializers.IntegerField(), help_text="Its deviation records' IDs.")


@endpoint("GET", parameters=[DeviationQuery], responses=DeviationSerializer(many=True))
def deviations(request: Request, pk: int) -> Response:
    """Every requirement that was not met at a site, and staff's own findings. The latest first."""
    site, days = find(Site, pk), valid_query(DeviationQuery, request).validated_data
    with query_cache.sharing():
        return Response(list(map(_as_json, rows.rows(rows.listed(site, **days)))))


def _as_json(row: rows.Row) -> dict[str, Any]:
    deviation, prompt, _ = row
    told = deviation.reported
    return {
        "affected_source": deviation.source.pk if deviation.source else None,
        "subject": _reference(deviation.subject),
        "requirement": deviation.requirement.key,
        "title": deviation.requirement.title,
        "citation": deviation.citation,
        "first_day": deviation.span.start,
        "last_day": deviation.span.end,
        "times": deviation.times,
        "detail": deviation.detail(),
        "cause": deviation.cause,
        "corrective_action": deviation.corrective_action,
        "excess_emissions": [
            {**excess._asdict(), "method": account.method, "record": _reference(account.record)}
            for account in deviation.accounts
            for excess in account.excess
        ],
        "reported_on": told.reported_on if told else None,
        "prompt_report": prompt and {"due_on": prompt.due, "state": prompt.state, "detail": prompt.in_words},
        "records": [record.pk for record in deviation.records],
    }


def _reference(record: Record) -> dict[str, Any]:
    return {"type": kind_of(record).name, "id": record.pk, "name": name_of(record)}


urlpatterns = [path("sites/<int:pk>/deviations/", deviations, name="api-site-deviations")]
