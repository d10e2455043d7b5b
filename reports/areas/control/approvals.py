"""§63.1335(e)(3): what a plant may rely on only once the Administrator has approved it.

An alternative parameter and an operating limit use the keys of the device's own requirements, so that
neither is shown as met while its approval is lacking.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import Q

from calculations.days import Days
from calculations.years import DAY, Span
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import Episode
from compliance.control import findings
from compliance.control.features import BatchVentControl
from compliance.control.models import Parameter
from compliance.control.status import judge_of
from compliance.control.verdicts import COMPRESSION, LEVELS, PARAMETERS, Outcome
from compliance.records.current import current
from compliance.records.dates.spans import own_values
from compliance.records.kinds import kind_of
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from reports.features import Precompliance
from reports.models import ApprovalRequest

Topic, Decision = ApprovalRequest.Topic, ApprovalRequest.Decision


def _from(day: date | None) -> Days:
    return Days(Span(day, date.max)) if day else Days()


def _approved(request: ApprovalRequest) -> Days:
    """An objection leaves no days: it answers the request, however late it was entered."""
    if request.decision == Decision.OBJECTED:
        return Days()
    deemed_on = request.deemed_approved_on
    return _from(request.decided_on if request.decision else None) | _from(deemed_on and deemed_on + DAY)


class Approvals:
    """A source's requests, with the days on which each is approved."""

    def __init__(self, scope: Scope) -> None:
        self.source = scope.source
        requests = sorted(current(ApprovalRequest, source=scope.source), key=lambda request: request.pk)
        self.days = {request: _approved(request) for request in requests}

    def of_a_parameter(
        self, parameter: Parameter, topic: str, why: str, procedure: str = ""
    ) -> Iterator[tuple[Outcome, Days]]:
        """What the answers show on all days. `why` completes a sentence about the parameter."""
        about = (parameter.pk, topic, procedure)
        asked = [one for one in self.days if (one.parameter_id, one.topic, one.procedure) == about]
        approved = Days.union(self.days[request] for request in asked)
        objections = [request for request in asked if request.decision == Decision.OBJECTED]
        refused = Days.union(_from(request.decided_on) for request in objections) - approved
        label = (
            f"Record the request for approval concerning {parameter} of {parameter.device}, and its answer"
        )
        given = {"source": self.source, "topic": topic, "parameter": parameter, "procedure": procedure}
        remedy = Remedy.edit(label, asked[-1]) if asked else Remedy.add(label, ApprovalRequest, **given)
        said = f"{parameter} {why}, which needs approval."
        yield Outcome(State.MET, f"{said} It is approved.", evidence=asked), approved
        yield Outcome(State.NOT_MET, f"{said} The agency objected to it.", evidence=objections), refused
        lacking = Outcome(State.UNDETERMINED, f"{said} None is on record for these days.", remedy)
        yield lacking, _from(date.min) - approved - refused


def _needs(parameter: Parameter, span: Span) -> Iterator[tuple[str, str, Days, tuple[str, str, str]]]:
    """Each requirement's key, citation and days, with the topic, the reason and the procedure to approve."""
    days, regulation = Days(span), parameter.device.source.regulation
    if parameter.is_alternative:
        citation = parameter.device.device_rule.alternatives_citation
        yield PARAMETERS, citation, days, (Topic.PARAMETERS, "is an alternative parameter", "")
    why = "is recorded with data compression"
    compressed = days & _from(parameter.compressed_from)
    yield COMPRESSION, regulation[BatchVentControl].compression, compressed, (Topic.MONITORING, why, "")
    for level in parameter.levels_on(span.start).values():
        if level.procedure and level.needs_approval:
            why = f"has an operating limit under {level.procedure.citation}"
            citation = f"{regulation[Precompliance].citation}(vii)"
            yield LEVELS, citation, days, (Topic.LEVELS, why, level.basis)


def approvals_of_monitoring(scope: Scope) -> Iterator[Requirement]:
    equipment = judge_of(scope.source).equipment
    needs = [
        (parameter, *need)
        for device in scope.among(equipment.devices)
        for span in equipment.runs_of(device, scope.days)
        for parameter in findings.parameters_relied_on(equipment, device, span.start)
        for need in _needs(parameter, span)
        if need[2]
    ]
    if not needs:
        return
    approvals = Approvals(scope)
    for parameter, key, citation, days, request in needs:
        for outcome, when in approvals.of_a_parameter(parameter, *request):
            requirement = outcome.of(parameter.device, key, citation, days & when)
            yield from requirement.due_from(scope.source.compliance_date)


def approvals_of_assessments(scope: Scope) -> Iterator[Requirement]:
    """Of those asked for here, or still to be. One from elsewhere has its reference on the episode."""
    by_episode: dict[Episode, list[ApprovalRequest]] = {}
    for request in current(ApprovalRequest, source=scope.source, episode__isnull=False):
        if request.episode and scope.among([request.episode.vent]):
            by_episode.setdefault(request.episode, []).append(request)
    for episode, requests in by_episode.items():
        yield from _of_an_assessment(episode, requests)
    pending = Q(ground=Episode.Ground.APPROVAL, approval="", recipe__in_production=True)
    unasked = (
        kind_of(Episode)
        .queryset()
        .filter(pending, retired_at=None)
        .exclude(pk__in=[own.pk for own in by_episode])
    )
    for episode in unasked.filter(vent__unit_operation__process_unit__source=scope.source):
        if scope.among([episode.vent]):
            yield from _of_an_assessment(episode, [])


def _of_an_assessment(episode: Episode, requests: Sequence[ApprovalRequest]) -> Iterator[Requirement]:
    resting = [(span, then) for span, then in own_values(episode) if then.ground == Episode.Ground.APPROVAL]
    relying = Days(*(span for span, then in resting if requests or not then.approval))
    approved = Days.union(map(_approved, requests))
    if not requests:
        given = {"source": episode.vent.source, "topic": Topic.ASSESSMENT, "episode": episode}
        settling = Remedy.add("Ask for its approval in a Precompliance Report", ApprovalRequest, **given)
    else:
        otherwise = (
            "measure the episode"
            if episode.has_no_equation
            else "estimate the episode by the rule's equations"
        )
        settling = Remedy.edit(
            f"Record the agency's approval of “{requests[-1]}”, or {otherwise}", requests[-1]
        )
    for days, state, detail, remedy in (
        (relying & approved, State.MET, "It is approved.", None),
        (
            relying - approved,
            State.UNDETERMINED,
            "None is on record for these days.",
            settling,
        ),
    ):
        yield Requirement(
            episode.vent,
            "assessment_approval",
            "Approval of an engineering assessment",
            f"{episode.regulation[BatchVents].cites.determination}(b)(6)(i)(C)",
            days,
            state,
            f"An episode's emissions rest on an engineering assessment that needs approval. {detail}",
            remedy,
            evidence=requests,
            confidential_detail=f"The episode is {episode.full_name}.",
        )
