"""What the PVC records come to, for other systems. Stored results are read as records."""

from django.http import Http404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.plant.models import Source
from compliance.pvc import beds, overview
from compliance.pvc.standing import Standing
from compliance.records.rest.calculations import FindingSerializer, ResultSerializer
from compliance.records.views import find


class PvcRequirement(serializers.Serializer):
    name = serializers.CharField()
    met = serializers.BooleanField(allow_null=True, help_text="Null with no test that counts, or no limit.")
    result = serializers.IntegerField(allow_null=True, help_text="The ID of the PVC test result.")
    next_test_due = serializers.DateField()


class PvcDevice(serializers.Serializer):
    id = serializers.IntegerField(help_text="The control device's.")
    device = serializers.CharField()
    requirements = PvcRequirement(many=True)
    findings = FindingSerializer(many=True)


@extend_schema(responses=PvcDevice(many=True))
@api_view(["GET"])
def standing(request: Request, pk: int) -> Response:
    """Each control device that a PVC source's vents use today, with what its tests show and what it lacks."""
    records = Standing(source := find(Source, pk))
    today = Span(day := source.place.today(), day)
    return Response(
        [
            {
                "id": device.pk,
                "device": device.name,
                "requirements": [
                    {"name": e.name, "met": e.met, "result": e.result and e.result.pk, "next_test_due": e.due}
                    for e in records.requirements(device, today)
                ],
                "findings": [each.finding.as_json() for each in overview.matters_now(records, device)],
            }
            for device in records.in_use(today)
        ]
    )


@extend_schema(responses=ResultSerializer)
@api_view(["GET"])
def canisters(request: Request, pk: int) -> Response:
    """A non-regenerative adsorber's replacement deadlines, to the hour, its bed life and its next reading."""
    if not (found := beds.canisters(find(ControlDevice, pk))):
        raise Http404("The device has no canisters with a breakthrough concentration.")
    return Response(found.result.as_json())


urlpatterns = [
    path("affected-sources/<int:pk>/pvc-devices/", standing, name="api-source-pvc-devices"),
    path("control-devices/<int:pk>/canisters/", canisters, name="api-controldevice-canisters"),
]
