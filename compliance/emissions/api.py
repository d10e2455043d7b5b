from datetime import date
from typing import Any

from django.http import HttpResponse
from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calculations.years import Span
from compliance.emissions import listing
from compliance.emissions.inventory import views as inventory
from compliance.emissions.pages import downloads
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site
from compliance.records import query_cache
from compliance.records.current import current
from compliance.records.rest.endpoints import A_FILE, endpoint


class MonthField(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        try:
            return listing.month_in(super().to_internal_value(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None

    def run_validators(self, value: date) -> None:
        """Those of text have no use for a date."""


class EmissionsQuery(serializers.Serializer):
    to = MonthField(required=False, help_text="The last month, such as 2026-11. By default, the running one.")
    site = serializers.IntegerField(required=False, help_text="Its ID. By default, every site.")

    def get_fields(self) -> dict[str, Any]:
        first = MonthField(required=False, help_text="The first month. By default, 11 before the last.")
        return {"from": first} | super().get_fields()


class EmissionsRow(serializers.Serializer):
    """A row has either a chemical and its masses, or `missing`."""

    month = serializers.CharField()
    point = serializers.CharField()
    site = serializers.CharField()
    status = serializers.CharField(help_text="Of the month: `open`, `closed` or `restated`.")
    recalculating = serializers.BooleanField(help_text="Whether an edit has yet to reach the site's figures.")
    chemical = serializers.CharField(required=False)
    hap = serializers.BooleanField(required=False, allow_null=True)
    voc = serializers.BooleanField(required=False, allow_null=True, help_text="Null if that is not known.")
    uncontrolled_kg = serializers.FloatField(required=False)
    emitted_kg = serializers.FloatField(required=False)
    unshown_kg = serializers.FloatField(
        required=False, help_text="The part of `emitted_kg` that is a worst case, or control not shown."
    )
    missing = serializers.CharField(required=False, help_text="What the point's month lacks.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | {"source": serializers.CharField(allow_null=True)}


def _asked(request: Request) -> dict[Site, Span]:
    (query := EmissionsQuery(data=request.query_params)).is_valid(raise_exception=True)
    asked = query.validated_data
    sites = [site for site in current(Site) if site.pk == asked.get("site", site.pk)]
    if "site" in asked and not sites:
        raise serializers.ValidationError({"site": "There is no such site."})
    try:
        return {site: listing.months_asked(site, asked.get("from"), asked.get("to")) for site in sites}
    except ValueError as error:
        raise serializers.ValidationError({"to": str(error)}) from None


@endpoint("GET", parameters=[EmissionsQuery], responses=EmissionsRow(many=True))
def emissions(request: Request) -> Response:
    """What was emitted, by month, point and chemical. A month with a `missing` row is "at least"."""
    with query_cache.sharing():
        ledgers = (Ledger(site, span) for site, span in _asked(request).items())
        return Response([row for ledger in ledgers for row in listing.rows(ledger)])


@endpoint("GET", parameters=[EmissionsQuery], responses=A_FILE)
def workbook(request: Request) -> HttpResponse:
    """The emissions as a workbook, with the batches and the calculation behind each total."""
    return downloads.response(_asked(request))


urlpatterns = [
    path("emissions/", emissions, name="api-emissions"),
    path("emissions/workbook/", workbook, name="api-emissions-workbook"),
    path("sites/<int:pk>/inventory/", inventory.api_figures, name="api-site-inventory"),
    path("sites/<int:pk>/inventory/workbook/", inventory.api_workbook, name="api-site-inventory-workbook"),
]
