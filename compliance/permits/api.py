"""How a site stands against its permit limits and the major source thresholds, and how a change moves it."""

import math
from datetime import date
from typing import Any

from django.http import Http404
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.permits import change_preview, major_source, status, status_output
from compliance.permits.change_preview import Shift, UnderALimit
from compliance.plant.models import Site
from compliance.records import query_cache
from compliance.records.api import valid_query
from compliance.records.kinds import Kind, kind_of
from compliance.records.rest.calculations import StepSerializer
from compliance.records.rest.endpoints import endpoint
from compliance.records.serializers import On
from compliance.records.views import find


class LimitStatus(serializers.Serializer):
    """By the limit's kind, `_kg` may be `_kg_per_h`, `_m3`, `_hours` or `_batches`."""

    id = serializers.IntegerField(help_text="The permit limit's.")
    site = serializers.CharField()
    permit = serializers.CharField(allow_null=True)
    condition = serializers.CharField()
    points = serializers.ListField(child=serializers.CharField())
    stack = serializers.CharField(allow_null=True)
    pollutant = serializers.CharField(allow_null=True)
    highest_hap = serializers.CharField(allow_null=True, help_text="Under a limit on each HAP.")
    throughput = serializers.CharField(allow_null=True)
    basis = serializers.CharField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    value_kg = serializers.FloatField(required=False, help_text="What is on record.")
    limit_kg = serializers.FloatField(required=False)
    least_kg = serializers.FloatField(required=False)
    most_kg = serializers.FloatField(required=False, allow_null=True, help_text="Null where there is a gap.")
    headroom_kg = serializers.FloatField(required=False)
    within = serializers.BooleanField(allow_null=True, help_text="Null if the records cannot tell.")
    state = serializers.CharField(help_text="That of its requirement.")
    detail = serializers.CharField()
    missing = serializers.ListField(child=serializers.CharField())
    forecast = serializers.ListField(child=serializers.DictField())
    batches_that_fit = serializers.ListField(child=serializers.DictField())
    trace = StepSerializer(many=True)


class LeastAndMost(serializers.Serializer):
    least = serializers.FloatField()
    most = serializers.FloatField(allow_null=True, help_text="Null if nothing bounds it.")


class BeforeAndAfter(serializers.Serializer):
    before = LeastAndMost()
    after = LeastAndMost()
    change = serializers.FloatField(allow_null=True, help_text="Of the most. Null if either has none.")


class ChangeAtAPoint(serializers.Serializer):
    point = serializers.CharField()
    pollutant = serializers.CharField()
    kg_per_year = BeforeAndAfter()
    worst_hour_kg_per_h = BeforeAndAfter()


class ChangeInPotential(serializers.Serializer):
    pollutant = serializers.CharField()
    kg_per_year = BeforeAndAfter()


class ChangeUnderALimit(BeforeAndAfter):
    id = serializers.IntegerField(help_text="The permit limit's.")
    condition = serializers.CharField()
    basis = serializers.CharField()
    unit = serializers.CharField(help_text="kg, kg_per_h, m3, hours or batches.")
    limit = serializers.FloatField()
    headroom = serializers.FloatField(allow_null=True, help_text="The least after the change, if known.")
    within = serializers.BooleanField(allow_null=True, help_text="After it. Null if the records cannot tell.")


class ChangeInEmissions(serializers.Serializer):
    start_up = serializers.DateField()
    first_day = serializers.DateField(help_text="Of the 12 months whose actual totals it starts from.")
    last_day = serializers.DateField()
    points = ChangeAtAPoint(many=True)
    potential_to_emit = ChangeInPotential(many=True)
    limits = ChangeUnderALimit(many=True)
    missing = serializers.ListField(child=serializers.CharField(), help_text="For the potential to emit.")


def _day_asked(request: Request, site: Site) -> date:
    day: date = valid_query(On, request).validated_data.get("on") or site.today()
    if day > site.today():
        raise serializers.ValidationError({"on": ["This is in the future."]})
    return day


@endpoint("GET", parameters=[On], responses=LimitStatus(many=True))
def limits(request: Request, pk: int) -> Response:
    """Each permit limit in force on a day, with its total, its headroom and its forecast."""
    site = find(Site, pk)
    with query_cache.sharing():
        return Response(list(map(status_output.as_json, status.statuses(site, _day_asked(request, site)))))


@endpoint("GET", parameters=[On], responses=OpenApiTypes.OBJECT)
def thresholds(request: Request, pk: int) -> Response:
    """Actual and potential emissions against the major source thresholds, each as its least and its most."""
    site = find(Site, pk)
    with query_cache.sharing():
        return Response(major_source.compared(site, _day_asked(request, site)).as_json())


def _sides(shift: Shift) -> dict[str, Any]:
    return {"before": shift.before.as_json(), "after": shift.after.as_json(), "change": shift.change}


def _under_a_limit(row: UnderALimit) -> dict[str, Any]:
    limit, most = row.limit, row.shift.after.most
    return {
        "id": limit.pk,
        "condition": limit.condition,
        "basis": limit.basis,
        "unit": status_output.unit_of(limit),
        "limit": limit.allowed,
        **_sides(row.shift),
        "headroom": limit.allowed - most if most < math.inf else None,
        "within": row.within,
    }


def _change_route(kind: Kind) -> URLPattern:
    @endpoint("GET", responses=ChangeInEmissions)
    def emissions(request: Request, pk: int) -> Response:
        """What a change does to each point's emissions, the potential to emit and each limit's headroom."""
        if (change := find(kind.model, pk)).retired_at:
            raise Http404
        if not (impact := change_preview.with_its_outcome(change)[0]):
            raise serializers.ValidationError(change_preview.CANNOT_BE_MADE)
        points = [
            {
                "point": row.point,
                "pollutant": row.pollutant,
                "kg_per_year": _sides(row.a_year),
                "worst_hour_kg_per_h": _sides(row.an_hour),
            }
            for row in impact.points
        ]
        potential = [
            {"pollutant": row.pollutant, "kg_per_year": _sides(row.potential)} for row in impact.potential
        ]
        found = {
            "start_up": impact.start_up,
            "first_day": impact.months.start,
            "last_day": impact.months.end,
            "points": points,
            "potential_to_emit": potential,
            "limits": list(map(_under_a_limit, impact.limits)),
            "missing": impact.lacks,
        }
        return Response(ChangeInEmissions(found).data)

    return path(f"{kind.slug}/<int:pk>/emissions/", emissions, name=f"api-{kind.name}-emissions")


urlpatterns = [
    *map(_change_route, map(kind_of, change_preview.START_UPS)),
    path("sites/<int:pk>/limits/", limits, name="api-site-limits"),
    path("sites/<int:pk>/major-source/", thresholds, name="api-site-major-source"),
]
