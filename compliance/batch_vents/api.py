"""The use cases of batch process vents, beyond storing their records."""

from typing import Any

from django.urls import path
from rest_framework import serializers, status
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.batch_vents import determinations, process_changes, proposals
from compliance.batch_vents.copying import copy_recipe
from compliance.batch_vents.findings import findings
from compliance.batch_vents.models import ProcessChange, ProposedEdit, Recipe, SuspectedChange
from compliance.batch_vents.standing import standings
from compliance.records.api import actor_of, represent, valid
from compliance.records.changes import change
from compliance.records.forms import check_year
from compliance.records.kinds import kind_of
from compliance.records.serializers import Strict, Why
from compliance.records.views import find


class On(serializers.Serializer):
    on = serializers.DateField(required=False, validators=[check_year])


class Copy(Strict):
    name = serializers.CharField(max_length=150)


class Proposal(Strict):
    record_type = serializers.ChoiceField([kind_of(model).slug for model in proposals.CHANGEABLE])
    record_id = serializers.IntegerField(
        required=False, min_value=1, max_value=2**63 - 1, help_text="Leave out to add one."
    )
    values = serializers.DictField(allow_null=True, help_text="As in a PATCH of the record; null retires it.")


@api_view(["GET"])
def vent_status(request: Request) -> Response:
    """Every vent's status and findings, today or `?on=` a day."""
    query = On(data=request.query_params)
    query.is_valid(raise_exception=True)
    found = standings(determinations.current_vents(), query.validated_data.get("on"))
    return Response(
        [
            {
                "id": each.vent.pk,
                "source": each.vent.source.name,
                "determination": each.determination and each.determination.pk,
            }
            | each.as_json()
            | {"findings": [finding.as_json() for finding in findings(each)]}
            for each in found
            if each.in_service
        ]
    )


@api_view(["POST"])
def copy(request: Request, pk: int) -> Response:
    """Copy a recipe with its episodes."""
    recipe = find(Recipe, pk)
    with change(actor_of(request)) as edits:
        twin = copy_recipe(edits, recipe, valid(Copy, request).validated_data["name"])
    return represent(twin, status.HTTP_201_CREATED)


@api_view(["POST"])
def propose(request: Request, pk: int) -> Response:
    """Add a proposed edit to a process change."""
    process_change = find(ProcessChange, pk)
    data: dict[str, Any] = valid(Proposal, request).validated_data
    kind = proposals.changeable_kinds()[data["record_type"]]
    record = find(kind.model, data["record_id"]) if "record_id" in data else None
    with change(actor_of(request)) as edits:
        proposal = proposals.propose(edits, process_change, kind, record, data["values"])
    return represent(proposal, status.HTTP_201_CREATED)


@api_view(["POST"])
def withdraw(request: Request, pk: int) -> Response:
    """Take a proposed edit back."""
    proposal = find(ProposedEdit, pk)
    with change(actor_of(request)) as edits:
        edits.retire(proposal)
    return represent(proposal)


@api_view(["GET"])
def outcome(request: Request, pk: int) -> Response:
    """What a process change would do to each vent, or did, and the duties that follow."""
    found = process_changes.outcome_of(find(ProcessChange, pk))
    body = found.model_dump(mode="json")
    for shown, effect in zip(body["effects"], found.effects, strict=True):
        shown["duties"] = [duty._asdict() for duty in effect.duties]
    return Response(body)


@api_view(["POST"])
def apply(request: Request, pk: int) -> Response:
    """Apply a process change from its start-up date."""
    process_change, why = find(ProcessChange, pk), valid(Why, request)
    process_change.version = why.validated_data.get("version", process_change.version)
    with change(actor_of(request), **why.details()) as edits:
        process_changes.apply(edits, process_change)
    return represent(process_change)


@api_view(["POST"])
def record_suspected(request: Request, pk: int) -> Response:
    """Draft the process change that would account for a suspected one."""
    suspicion = find(SuspectedChange, pk)
    with change(actor_of(request)) as edits:
        process_change = process_changes.start_from(edits, suspicion)
    return represent(process_change, status.HTTP_201_CREATED)


urlpatterns = [
    path("status/", vent_status, name="api-status"),
    path("recipes/<int:pk>/copy/", copy, name="api-recipe-copy"),
    path("process-changes/<int:pk>/propose/", propose, name="api-processchange-propose"),
    path("process-changes/<int:pk>/outcome/", outcome, name="api-processchange-outcome"),
    path("process-changes/<int:pk>/apply/", apply, name="api-processchange-apply"),
    path("proposed-edits/<int:pk>/withdraw/", withdraw, name="api-proposededit-withdraw"),
    path("suspected-process-changes/<int:pk>/record/", record_suspected, name="api-suspectedchange-record"),
]
