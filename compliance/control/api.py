"""What the control records come to, for other systems."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.batch_vents.serializers import On
from compliance.control import results
from compliance.control.adequacy import Judge
from compliance.control.models import PerformanceTest
from compliance.control.verdicts import State, Verdict
from compliance.plant.models import Source
from compliance.records.api import valid_query
from compliance.records.rest.calculations import FindingSerializer, ResultSerializer, StepSerializer
from compliance.records.views import find


class VentControl(serializers.Serializer):
    id = serializers.IntegerField(help_text="The vent's.")
    vent = serializers.CharField()
    adequacy = serializers.ChoiceField([each.name.lower() for each in State])
    requirement = serializers.CharField()
    devices = serializers.ListField(child=serializers.IntegerField())
    achieved = serializers.CharField(allow_blank=True)
    findings = FindingSerializer(many=True)
    trace = StepSerializer(many=True)


def _control(verdict: Verdict) -> dict[str, Any]:
    return {
        "id": verdict.vent.pk,
        "vent": verdict.vent.name,
        "adequacy": verdict.state.name.lower(),
        "requirement": verdict.requirement,
        "devices": [each.pk for each in verdict.devices],
        "achieved": verdict.achieved,
        "findings": [each.as_json() for each in verdict.findings],
        "trace": [step for each in verdict.reductions for step in each.working],
    }


@extend_schema(parameters=[On], responses=VentControl(many=True))
@api_view(["GET"])
def control(request: Request, pk: int) -> Response:
    """Each of the source's vents that must be controlled on a day, and whether its control is adequate."""
    source = find(Source, pk)
    day = valid_query(On, request).validated_data.get("on") or source.place.today()
    return Response([_control(each) for each in Judge(source).verdicts(day)])


@extend_schema(responses=ResultSerializer)
@api_view(["GET"])
def result(request: Request, pk: int) -> Response:
    """What a test's runs come to. `valid` is false where it was not made as the rule asks."""
    (tested,) = results.tested([find(PerformanceTest, pk)])
    return Response(tested.result.as_json())


urlpatterns = [
    path("affected-sources/<int:pk>/control/", control, name="api-source-control"),
    path("performance-tests/<int:pk>/result/", result, name="api-performancetest-result"),
]
