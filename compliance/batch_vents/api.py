"""The use cases of batch process vents, beyond storing their records."""

from functools import partial
from typing import Any

from django.urls import path
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.status import HTTP_201_CREATED

from calculations.trace import Result
from calculations.units import MASS
from compliance.accounts.access import reads_only
from compliance.batch_vents import (
    amendments,
    calculation_inputs,
    determinations,
    limitations,
    more_production,
    process_changes,
    proposals,
    serializers,
)
from compliance.batch_vents.models import (
    BatchVent,
    Episode,
    Limitation,
    ProcessChange,
    ProposedEdit,
    SuspectedChange,
)
from compliance.batch_vents.status import VentStatus, vent_statuses
from compliance.batch_vents.status_output import statuses_of
from compliance.plant.hap_definitions import definition_on
from compliance.production import api as production
from compliance.production import step_api
from compliance.production.balances import Balances
from compliance.production.copying import copy_recipe
from compliance.production.models import Recipe
from compliance.records.api import act, actor_of, placed, represent, serializer_for, valid, valid_query
from compliance.records.changes import Stale, change
from compliance.records.current import current
from compliance.records.dates.days import Day, hold_lines
from compliance.records.kinds import kind_of
from compliance.records.rest import errors
from compliance.records.rest.calculations import ResultSerializer
from compliance.records.rest.endpoints import endpoint
from compliance.records.serializers import On, Why
from compliance.records.states import stored_parts
from compliance.records.validation import field_problems, line_problems, variant_problems
from compliance.records.views import find


def _statuses(found: list[VentStatus]) -> list[dict[str, Any]]:
    return [
        {
            "id": status.vent.pk,
            "source": status.vent.source.name,
            "determination": status.determination and status.determination.pk,
            **own,
        }
        for status, own in zip(found, statuses_of(found), strict=True)
    ]


@endpoint("GET", parameters=[On], responses=serializers.VentStatus(many=True))
def statuses(request: Request) -> Response:
    """The status and findings of every vent in service, at the end of a day."""
    on = valid_query(On, request).validated_data.get("on")
    return Response(
        _statuses([status for status in vent_statuses(current(BatchVent), on) if status.in_service])
    )


@endpoint("GET", parameters=[On], responses=serializers.VentStatus)
def vent_status(request: Request, pk: int) -> Response:
    """One vent's status and findings, at the end of a day."""
    vent, on = find(BatchVent, pk), valid_query(On, request).validated_data.get("on")
    return Response(_statuses(vent_statuses([vent], on))[0])


@endpoint("POST", request=Why, responses=serializer_for(BatchVent))
def confirm(request: Request, pk: int) -> Response:
    """Confirm that every recipe and episode of the vent is entered. From now on its determinations stand."""
    act(request, vent := find(BatchVent, pk), determinations.confirm)
    return represent(vent)


@endpoint("GET", parameters=[serializers.PlannedOn], responses=serializers.ProposedLimitation(many=True))
def proposed_limitations(request: Request, pk: int) -> Response:
    """The largest limitations that one of the vent's determinations allows. Empty if it allows none."""
    vent, on = find(BatchVent, pk), valid_query(serializers.PlannedOn, request).validated_data.get("on")
    (status,) = vent_statuses([vent], on)
    shown = status.determination if on else status.upcoming or status.determination
    unit = MASS.usual(vent.place.units)
    return Response(
        [
            {
                "determination": shown.pk,
                "counts": counts,
                "limit": limit,
                "limit_kg": limitations.largest_kg(shown.outputs, counts),
                "trace": [step for step in shown.trace if step.get("key") == f"limit_{counts}"],
            }
            for counts in Limitation.Counts.values
            if shown and (limit := limitations.proposal(shown.outputs, counts, unit))
        ]
    )


def _estimate(episode: Episode) -> Response:
    calculation_inputs.check_episode(episode)
    day = Day(episode.place.today())
    found = calculation_inputs.estimate(episode, definition_on(episode.vent.source, day))
    emissions = Balances().of(episode, day)
    chemicals = None if emissions.lacking else step_api.masses(emissions.chemicals)
    outputs = found.outputs | {"emissions_kg": found.emissions_kg, "chemicals": chemicals}
    return Response(Result(outputs, [found.step], found.findings).as_json())


@endpoint("GET", responses=ResultSerializer)
def episode_result(request: Request, pk: int) -> Response:
    """The episode's emissions with their working, or 400 with the input that is missing."""
    return _estimate(find(Episode, pk))


@reads_only
@endpoint("POST", request=serializer_for(Episode), responses=ResultSerializer)
def preview_episode(request: Request) -> Response:
    """The emissions that an episode would have. Takes what adding it takes, and stores nothing."""
    kind, episode = kind_of(Episode), Episode()
    parts: dict[str, Any] = stored_parts(episode) | valid(serializer_for(Episode), request).fill(episode)
    problems = field_problems(episode) or list(variant_problems(kind, episode, parts))
    for lines in kind.lines:
        problems += line_problems(episode, lines, parts[lines.name])
    if problems:
        raise ValidationError(errors.located(problems, placed(parts)))
    for name, own in parts.items():
        hold_lines(episode, name, own)
    return _estimate(episode)


@endpoint("POST", request=serializers.Copy, responses={201: serializer_for(Recipe)})
def copy(request: Request, pk: int) -> Response:
    """Copy a recipe with its episodes. The copy starts out of production."""
    recipe, data = find(Recipe, pk), valid(serializers.Copy, request).validated_data
    with change(actor_of(request)) as edits:
        twin = copy_recipe(edits, recipe, **data)
    return represent(twin, HTTP_201_CREATED)


@endpoint("POST", request=serializers.MoreProduction, responses={201: serializer_for(ProcessChange)})
def try_more_production(request: Request, pk: int) -> Response:
    """Draft the process change that raises production by a percentage. Its `outcome/` says what follows."""
    vent, data = find(BatchVent, pk), valid(serializers.MoreProduction, request).validated_data
    with change(actor_of(request)) as edits:
        process_change = more_production.try_more(edits, vent, **data)
    return represent(process_change, HTTP_201_CREATED)


@endpoint("POST", request=serializers.Proposal, responses={201: serializer_for(ProposedEdit)})
def propose(request: Request, pk: int) -> Response:
    """Add a proposed edit to a process change. Its values join any that are proposed for the same record."""
    process_change = find(ProcessChange, pk)
    data: dict[str, Any] = valid(serializers.Proposal, request).validated_data
    kind = proposals.changeable_kinds()[data["record_type"]]
    record = find(kind.model, data["record_id"]) if "record_id" in data else None
    with change(actor_of(request)) as edits:
        earlier = proposals.proposed_for(process_change, record)
        if earlier and earlier.version != data.get("version", earlier.version):
            raise Stale(earlier, data["version"])
        proposal = proposals.propose(edits, process_change, kind, record, data["values"])
    return represent(proposal, HTTP_201_CREATED)


@endpoint("POST", request=serializers.Amendment, responses=serializer_for(ProcessChange))
def amend(request: Request, pk: int) -> Response:
    """Make an edit part of an applied process change, from its start-up."""
    process_change = find(ProcessChange, pk)
    data: dict[str, Any] = valid(serializers.Amendment, request).validated_data
    kind = proposals.changeable_kinds()[data["record_type"]]
    record = find(kind.model, data["record_id"]) if "record_id" in data else None
    with change(actor_of(request), reason=data["reason"]) as edits:
        proposals.amend(edits, process_change, kind, record, data["values"])
    return represent(process_change)


@endpoint("POST", request=serializers.TakingBack, responses=serializer_for(ProcessChange))
def take_back(request: Request, pk: int) -> Response:
    """Undo what an applied process change did to one record. To withdraw the whole change, void it."""
    process_change = find(ProcessChange, pk)
    data: dict[str, Any] = valid(serializers.TakingBack, request).validated_data
    record = find(amendments.dated_kinds()[data["record_type"]].model, data["record_id"])
    with change(actor_of(request), reason=data["reason"]) as edits:
        amendments.take_back(edits, process_change, record)
    return represent(process_change)


@endpoint("POST", request=Why, responses=serializer_for(ProposedEdit))
def withdraw(request: Request, pk: int) -> Response:
    """Take a proposed edit back."""
    act(request, proposal := find(ProposedEdit, pk), proposals.withdraw)
    return represent(proposal)


@endpoint("GET", responses=serializers.Outcome)
def outcome(request: Request, pk: int) -> Response:
    """What a process change would do to each vent, or did, and the duties that follow."""
    return Response(serializers.Outcome(process_changes.outcome_of(find(ProcessChange, pk))).data)


@endpoint("POST", request=serializers.Applying, responses=serializer_for(ProcessChange))
def apply(request: Request, pk: int) -> Response:
    """Apply a process change from its start-up date."""
    process_change, why = find(ProcessChange, pk), valid(serializers.Applying, request)
    seen = why.validated_data.get("digest", "")
    act(request, process_change, partial(process_changes.apply, seen=seen), why)
    return represent(process_change)


@endpoint("POST", request=None, responses={201: serializer_for(ProcessChange)})
def record_suspected(request: Request, pk: int) -> Response:
    """Draft the process change that would account for a suspected one."""
    suspected_change = find(SuspectedChange, pk)
    with change(actor_of(request)) as edits:
        process_change = process_changes.start_from(edits, suspected_change)
    return represent(process_change, HTTP_201_CREATED)


urlpatterns = [
    path("status/", statuses, name="api-status"),
    path("vents/<int:pk>/status/", vent_status, name="api-batchvent-status"),
    path("vents/<int:pk>/confirm/", confirm, name="api-batchvent-confirm"),
    path("vents/<int:pk>/proposed-limitations/", proposed_limitations, name="api-batchvent-limitations"),
    path("vents/<int:pk>/more-production/", try_more_production, name="api-batchvent-more-production"),
    path("recipes/<int:pk>/emissions/", step_api.recipe_emissions, name="api-recipe-emissions"),
    path("episodes/preview/", preview_episode, name="api-episode-preview"),
    path("episodes/<int:pk>/result/", episode_result, name="api-episode-result"),
    *production.urlpatterns,
    path("recipes/<int:pk>/copy/", copy, name="api-recipe-copy"),
    path("process-changes/<int:pk>/propose/", propose, name="api-processchange-propose"),
    path("process-changes/<int:pk>/outcome/", outcome, name="api-processchange-outcome"),
    path("process-changes/<int:pk>/apply/", apply, name="api-processchange-apply"),
    path("process-changes/<int:pk>/amend/", amend, name="api-processchange-amend"),
    path("process-changes/<int:pk>/take-back/", take_back, name="api-processchange-take-back"),
    path("proposed-edits/<int:pk>/withdraw/", withdraw, name="api-proposededit-withdraw"),
    path("suspected-process-changes/<int:pk>/record/", record_suspected, name="api-suspectedchange-record"),
]
