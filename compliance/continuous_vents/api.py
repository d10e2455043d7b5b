"""What the records of continuous vents come to, for other systems."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.part65.process_changes import Kind
from compliance.batch_vents.serializers import On
from compliance.continuous_vents import verdicts
from compliance.continuous_vents.models import VentChange
from compliance.continuous_vents.requirements import State
from compliance.continuous_vents.standing import Vents
from compliance.continuous_vents.timelines import timelines
from compliance.plant.models import Source
from compliance.records.api import valid_query
from compliance.records.rest.calculations import FindingSerializer, StepSerializer
from compliance.records.views import find


class VentRequirement(serializers.Serializer):
    title = serializers.CharField()
    citation = serializers.CharField()
    fulfilment = serializers.ChoiceField([each.name.lower() for each in State])
    detail = serializers.CharField()
    trace = StepSerializer(many=True)


class ContinuousVentStanding(serializers.Serializer):
    id = serializers.IntegerField(help_text="The vent's.")
    vent = serializers.CharField()
    status = serializers.CharField(help_text="In the words of the source's rule.")
    group = serializers.CharField(
        allow_null=True, help_text="1, 2A or 2B. Under JJJ, 2A is a monitored Group 2."
    )
    tre_index = serializers.FloatField(allow_null=True)
    determination = serializers.IntegerField(allow_null=True)
    recalculating = serializers.BooleanField()
    requirements = VentRequirement(many=True)
    findings = FindingSerializer(many=True)


class VentChangeDuty(serializers.Serializer):
    owed = serializers.ChoiceField([each.value for each in Kind])
    title = serializers.CharField()
    citation = serializers.CharField()
    due = serializers.DateField(allow_null=True)
    explanation = serializers.CharField()


class VentChangeEffect(serializers.Serializer):
    before = serializers.CharField(allow_null=True, help_text="The group.")
    after = serializers.CharField(allow_null=True, help_text="Null until the vent has been evaluated again.")
    duties = VentChangeDuty(many=True)


def _standing(verdict: verdicts.Verdict) -> dict[str, Any]:
    standing, stage = verdict.standing, verdict.standing.stage
    return {
        "id": standing.vent.pk,
        "vent": standing.vent.name,
        "status": standing.status,
        "group": standing.group,
        "tre_index": standing.outputs.get("tre_index"),
        "determination": stage.determination.pk if stage and stage.determination else None,
        "recalculating": verdict.timeline.recalculating,
        "requirements": [
            {"title": each.title, "citation": each.citation, "detail": each.detail, "trace": each.working}
            | {"fulfilment": each.state.name.lower()}
            for each in verdict.requirements
        ],
        "findings": [each.as_json() for each in verdict.findings],
    }


@extend_schema(parameters=[On], responses=ContinuousVentStanding(many=True))
@api_view(["GET"])
def standings(request: Request, pk: int) -> Response:
    """Each of the source's continuous vents on a day: its group, what that asks, and whether it is done."""
    source = find(Source, pk)
    day = valid_query(On, request).validated_data.get("on") or source.place.today()
    return Response([_standing(each) for each in verdicts.verdicts(Vents(source), day)])


@extend_schema(responses=VentChangeEffect)
@api_view(["GET"])
def effect(request: Request, pk: int) -> Response:
    """The vent's group before and after a process change, and what is due for it."""
    change = find(VentChange, pk)
    found = next((each for each in timelines([change.vent])[0].effects if each.origin == change), None)
    before, after = (each and each.group for each in ((found.before, found.after) if found else (None, None)))
    duties = [each._asdict() | {"owed": each.kind} for each in found.duties] if found else []
    return Response(VentChangeEffect({"before": before, "after": after, "duties": duties}).data)


urlpatterns = [
    path("affected-sources/<int:pk>/continuous-vents/", standings, name="api-source-continuous-vents"),
    path("continuous-vent-changes/<int:pk>/effect/", effect, name="api-ventchange-effect"),
]
