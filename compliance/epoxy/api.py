"""What a subpart W source's records come to, for other systems."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.batch_vents.serializers import On
from compliance.epoxy import results
from compliance.epoxy.models import StackTest
from compliance.epoxy.review import Review
from compliance.epoxy.standing import State
from compliance.epoxy.views import resin_source
from compliance.records.api import valid_query
from compliance.records.rest.calculations import FindingSerializer, ResultSerializer
from compliance.records.views import find


class ResinRequirement(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField()
    citation = serializers.CharField()
    standing = serializers.ChoiceField([each.name.lower() for each in State])
    in_force = serializers.BooleanField()
    result = serializers.CharField(allow_blank=True)
    margin = serializers.CharField(allow_blank=True)


class ResinCompliance(serializers.Serializer):
    on = serializers.DateField()
    recalculating = serializers.BooleanField()
    demonstration = serializers.IntegerField(
        allow_null=True, help_text="The one in force, which has the trace."
    )
    outputs = serializers.JSONField(allow_null=True, help_text="Those of `epoxy.demonstration`.")
    requirements = ResinRequirement(many=True)
    findings = FindingSerializer(many=True)


@extend_schema(parameters=[On], responses=ResinCompliance)
@api_view(["GET"])
def compliance(request: Request, pk: int) -> Response:
    """Where a subpart W source stands on a day against each requirement and option."""
    source = resin_source(pk)
    review = Review(source, valid_query(On, request).validated_data.get("on") or source.place.today())
    standing = review.standing
    requirements = [
        {name: getattr(each, name) for name in ("key", "name", "citation", "result", "margin")}
        | {"standing": each.state.name.lower(), "in_force": each.required}
        for each in (standing.requirements if standing else ())
    ]
    return Response(
        {
            "on": review.on,
            "recalculating": review.recalculating,
            "demonstration": standing and standing.demonstration.pk,
            "outputs": standing and standing.demonstration.outputs,
            "requirements": requirements,
            "findings": [each.as_json() for each in review.findings],
        }
    )


@extend_schema(responses=ResultSerializer)
@api_view(["GET"])
def result(request: Request, pk: int) -> Response:
    """What a test's runs come to, with the level that it gives each parameter, by the parameter's id."""
    answer = results.result_of(test := find(StackTest, pk)).as_json()
    answer["outputs"]["levels"] = {each.parameter.pk: each.level for each in results.established([test.pk])}
    return Response(answer)


urlpatterns = [
    path("affected-sources/<int:pk>/resin-compliance/", compliance, name="api-source-resin-compliance"),
    path("resin-vent-tests/<int:pk>/result/", result, name="api-stacktest-result"),
]
