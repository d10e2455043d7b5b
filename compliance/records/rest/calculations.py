"""The stateless calculations: a route for each in the catalog, with its own inputs in the schema."""

import inspect
from functools import partial
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from calculations import catalog
from calculations.trace import Severity
from compliance.records.rest.endpoints import endpoint
from compliance.tenancy.current import org_url


@extend_schema_field({"type": ["number", "string", "boolean", "null"]})
class FigureValue(serializers.ReadOnlyField):
    pass


class FigureSerializer(serializers.Serializer):
    name = serializers.CharField()
    value = FigureValue()
    unit = serializers.CharField(allow_blank=True)
    thresholds = serializers.ListField(child=serializers.FloatField(), required=False)


class StepSerializer(serializers.Serializer):
    """One application of an equation or a paragraph."""

    title = serializers.CharField()
    citation = serializers.CharField(allow_blank=True)
    formula = serializers.CharField(allow_blank=True)
    inputs = FigureSerializer(many=True)
    result = FigureSerializer()
    steps = serializers.ListField(
        child=serializers.DictField(), required=False, help_text="The steps that gave its inputs."
    )
    note = serializers.CharField(required=False)
    key = serializers.CharField(required=False)


class FindingSerializer(serializers.Serializer):
    """Something that the person who signs should know."""

    key = serializers.CharField()
    severity = serializers.ChoiceField([severity.value for severity in Severity])
    message = serializers.CharField()
    citation = serializers.CharField(allow_blank=True)
    place = serializers.CharField(allow_blank=True)


class ResultSerializer(serializers.Serializer):
    outputs = serializers.DictField(help_text="Each key ends with its unit.")
    trace = StepSerializer(many=True)
    findings = FindingSerializer(many=True)


class CalculationSerializer(serializers.Serializer):
    name = serializers.CharField()
    description = serializers.CharField(allow_blank=True)
    url = serializers.CharField()


def _description(name: str) -> str:
    """The docstring without its examples, which are in Python."""
    calculation = catalog.CALCULATIONS[name]
    function = calculation.func if isinstance(calculation, partial) else calculation
    return (inspect.getdoc(function) or "").partition(">>>")[0].strip()


@endpoint("GET", responses=CalculationSerializer(many=True))
def calculations(request: Request) -> Response:
    """The calculations that can be run. They read no record and store nothing."""
    return Response(
        [
            {"name": name, "description": _description(name), "url": org_url(f"api-calculation-{name}")}
            for name in catalog.CALCULATIONS
        ]
    )


def _view(name: str) -> Any:
    class Calculate(views.APIView):
        reads_only = True

        @extend_schema(
            description=_description(name), request=catalog.inputs_of(name), responses=ResultSerializer
        )
        def post(self, request: Request) -> Response:
            return Response(catalog.run_given(name, request.data).as_json())

    return Calculate.as_view()


urlpatterns = [
    path("calculations/", calculations, name="api-calculations"),
    *(
        path(f"calculations/{name}/", _view(name), name=f"api-calculation-{name}")
        for name in catalog.CALCULATIONS
    ),
]
