"""What the control records come to, for other systems."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.trace import Finding, Severity
from compliance.control import results
from compliance.control.models import PerformanceTest
from compliance.control.status import Judge
from compliance.control.verdicts import Verdict
from compliance.plant.models import Source
from compliance.records.api import valid_query
from compliance.records.rest.calculations import FindingSerializer, ResultSerializer, StepSerializer
from compliance.records.rest.endpoints import endpoint
from compliance.records.serializers import On
from compliance.records.views import find
from compliance.requirements.model import Requirement, State

ADEQUACIES = (
    "meets",
    "averaged",
    "combined",
    "not_yet_due",
    "awaits_test",
    "unknown",
    "no_device",
    "untested",
    "fails",
)


class VentControl(serializers.Serializer):
    id = serializers.IntegerField(help_text="The vent's.")
    vent = serializers.CharField()
    state = serializers.ChoiceField(State.values, help_text="The worst of its requirements of control.")
    adequacy = serializers.ChoiceField(ADEQUACIES, help_text="The chief reason for that state.")
    requirement = serializers.CharField()
    devices = serializers.ListField(child=serializers.IntegerField())
    achieved = serializers.CharField(allow_blank=True)
    findings = FindingSerializer(many=True)
    trace = StepSerializer(many=True)


def _adequacy(verdict: Verdict) -> str:
    if not verdict.unsettled:
        return "combined" if verdict.combination else "averaged" if verdict.averaged else "meets"
    if not verdict.is_due:
        return "not_yet_due"
    if verdict.state is State.NOT_MET:
        return "fails"
    if verdict.untested:
        return "untested" if verdict.on > verdict.test_due else "awaits_test"
    return "unknown" if verdict.devices or verdict.combination else "no_device"


def _finding(requirement: Requirement) -> Finding:
    severity = Severity.ERROR if requirement.state is State.NOT_MET else Severity.WARNING
    return Finding(requirement.key, severity, requirement.full_detail, requirement.citation)


def _control(verdict: Verdict) -> dict[str, Any]:
    return {
        "id": verdict.vent.pk,
        "vent": verdict.vent.name,
        "state": verdict.state.value,
        "adequacy": _adequacy(verdict),
        "requirement": verdict.citation,
        "devices": [device.pk for device in verdict.devices],
        "achieved": verdict.achieved,
        "findings": [_finding(requirement).as_json() for requirement in verdict.unsettled],
        "trace": [step for reduction in verdict.reductions for step in reduction.working],
    }


@endpoint("GET", parameters=[On], responses=VentControl(many=True))
def control(request: Request, pk: int) -> Response:
    """Each of the source's vents that must be controlled on a day, and whether its control is adequate."""
    source = find(Source, pk)
    day = valid_query(On, request).validated_data.get("on") or source.place.today()
    return Response([_control(verdict) for verdict in Judge(source).verdicts(day)])


@endpoint("GET", responses=ResultSerializer)
def result(request: Request, pk: int) -> Response:
    """What a test's runs come to. `valid` is false where it was not made as the rule asks."""
    (tested,) = results.tested([find(PerformanceTest, pk)])
    return Response(tested.result.as_json())


urlpatterns = [
    path("affected-sources/<int:pk>/control/", control, name="api-source-control"),
    path("performance-tests/<int:pk>/result/", result, name="api-performancetest-result"),
]
