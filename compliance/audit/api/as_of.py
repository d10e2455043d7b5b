"""The records as they stood, over the API."""

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from compliance.audit.forms import AsOfForm
from compliance.records.kinds import KINDS, Kind
from compliance.records.rest.endpoints import endpoint
from compliance.records.rest.filters import refuse_unknown
from compliance.records.rest.history import form_parameters
from compliance.records.rest.pagination import Pages


class StateSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="record_id")
    name = serializers.CharField(source="record_name")
    entry = serializers.IntegerField(source="sequence", help_text="The history entry that holds this state.")
    state = serializers.DictField(
        source="after", help_text="As the history keeps it, with the values of the day."
    )


@extend_schema_serializer(many=False)
class StatePageSerializer(serializers.Serializer):
    next = serializers.URLField(allow_null=True)
    results = StateSerializer(many=True)


def _asked(request: Request, slug: str, *others: str) -> tuple[Kind, AsOfForm]:
    if (kind := next((kind for kind in KINDS.values() if kind.slug == slug), None)) is None:
        raise Http404
    refuse_unknown(request, ["on", "entry", "in_force_on", *others])
    if not (form := AsOfForm(request.query_params)).is_valid():
        raise serializers.ValidationError(
            {name: list(map(str, errors)) for name, errors in form.errors.items()}
        )
    return kind, form


KIND = OpenApiParameter("kind", location="path", enum=[kind.slug for kind in KINDS.values()])
POINT = [parameter for parameter in form_parameters(AsOfForm) if parameter.name != "before"]


@endpoint(
    "GET",
    operation_id="as_of_list",
    parameters=[KIND, *form_parameters(AsOfForm), OpenApiParameter("page_size", int)],
    responses=StatePageSerializer,
)
def records_as_of(request: Request, kind: str) -> Response:
    """A kind's records as they stood at the end of a day, the retired ones too, the last added first."""
    found, form = _asked(request, kind, "before", "page_size")
    entries, more = form.moment.listing(
        found, Pages().get_page_size(request), before=form.cleaned_data["before"]
    )
    form.moment.read(entries)
    following = more and replace_query_param(request.build_absolute_uri(), "before", more)
    return Response(StatePageSerializer({"next": following, "results": entries}).data)


@endpoint("GET", parameters=[KIND, *POINT], responses=StateSerializer)
def record_as_of(request: Request, kind: str, pk: int) -> Response:
    """One record as it stood at the end of a day, or 404 if it had not yet been entered."""
    found, form = _asked(request, kind)
    if (entry := form.moment.states(found, pk).first()) is None:
        raise Http404
    form.moment.read([entry])
    return Response(StateSerializer(entry).data)
