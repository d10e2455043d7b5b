"""Looking a chemical up before adding it."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import api_view
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.plant import library
from compliance.records.api import valid_query
from compliance.records.serializers import Strict


class Find(Strict):
    find = serializers.CharField(max_length=150, help_text="A name or a CAS number.")


class ChemicalMatch(serializers.Serializer):
    exact = serializers.BooleanField(help_text="False for a synonym, which a person should confirm.")
    values = serializers.DictField(help_text="As adding a chemical takes them.")


@extend_schema(parameters=[Find], responses=ChemicalMatch)
@api_view(["GET"])
def look_up(request: Request) -> Response:
    """The library's identity, HAP status and vapor pressure constants for a chemical. Stores nothing."""
    query = valid_query(Find, request).validated_data["find"]
    if (match := library.find(query)) is None:
        raise NotFound(f"The library has no “{query}”.")
    return Response({"exact": match.exact, "values": library.offered(query, match)})


urlpatterns = [path("chemicals/look-up/", look_up, name="api-chemical-look-up")]
