"""How a site stands against its permit limits and the major source thresholds."""

from datetime import date

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.permits import major_source, status, status_output
from compliance.plant.models import Site
from compliance.records import query_cache
from compliance.records.api import valid_query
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


urlpatterns = [
    path("sites/<int:pk>/limits/", limits, name="api-site-limits"),
    path("sites/<int:pk>/major-source/", thresholds, name="api-site-major-source"),
]
