"""A recipe's steps with their emissions by chemical, in the API."""

from collections.abc import Mapping
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.plant.models import Chemical
from compliance.production.models import Recipe
from compliance.production.step_results import by_mass
from compliance.production.timeline import Row, timelines
from compliance.records.api import valid_query
from compliance.records.rest.endpoints import endpoint
from compliance.records.serializers import On
from compliance.records.views import find


class EmittedChemical(serializers.Serializer):
    chemical = serializers.IntegerField()
    name = serializers.CharField()
    kg = serializers.FloatField()
    is_hap = serializers.BooleanField()
    is_voc = serializers.BooleanField(allow_null=True, help_text="Null if it is not known.")


class StepEmissions(serializers.Serializer):
    episode = serializers.IntegerField()
    name = serializers.CharField()
    vent = serializers.CharField()
    starts_after_min = serializers.FloatField()
    minutes = serializers.FloatField(allow_null=True)
    chemicals = EmittedChemical(many=True, allow_null=True, help_text="Uncontrolled, by mass balance.")
    lacking = serializers.CharField(allow_blank=True, help_text="Why the chemicals are null.")
    by_the_rule_kg = serializers.FloatField(allow_null=True)
    differences = serializers.ListField(child=serializers.CharField())
    trace = serializers.ListField(child=serializers.DictField(), help_text="Of the mass balance.")


class BatchEmissions(serializers.Serializer):
    vessel = serializers.IntegerField(help_text="The unit operation in which the batch starts.")
    steps = StepEmissions(many=True)
    faults = serializers.ListField(child=serializers.CharField())


def masses(chemicals: Mapping[Chemical, float]) -> list[dict[str, Any]]:
    return [
        {"chemical": own.pk, "name": own.name, "kg": kg, "is_hap": own.is_hap, "is_voc": own.is_voc}
        for own, kg in by_mass(chemicals)
    ]


def _step(row: Row) -> dict[str, Any]:
    step, emissions, determined, _ = row.result
    return {
        "episode": step.pk,
        "name": step.name,
        "vent": str(step.leaves_by),
        "starts_after_min": row.starts_min,
        "minutes": row.minutes,
        "chemicals": None if emissions.lacking else masses(emissions.chemicals),
        "lacking": emissions.lacking,
        "by_the_rule_kg": determined.step.value if determined else None,
        "differences": row.result.differences,
        "trace": [part.as_json() for part in emissions.trace],
    }


@endpoint("GET", parameters=[On], responses=BatchEmissions(many=True))
def recipe_emissions(request: Request, pk: int) -> Response:
    """One batch of the recipe from each of its vessels, step by step, as it stands on a day."""
    recipe, on = find(Recipe, pk), valid_query(On, request).validated_data.get("on")
    return Response(
        [
            {"vessel": own.start.vessel.pk, "steps": list(map(_step, own.rows)), "faults": own.faults}
            for own in timelines(recipe, on or recipe.place.today())
        ]
    )
