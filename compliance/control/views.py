"""The pages of devices, tests and levels, and what the vent page and the dashboard show of control."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from calculations import units
from calculations.inputs import Refusal
from calculations.years import common
from compliance.batch_vents.models import BatchVent, Episode
from compliance.batch_vents.process_changes import Trial
from compliance.control import change_preview, findings, results
from compliance.control.device_requirements import AUXILIARY, BYPASS_FLOW, TEMPERATURE
from compliance.control.equipment import Equipment, exemption_of
from compliance.control.features import EpisodeLevels
from compliance.control.models import (
    ControlDevice,
    Level,
    Parameter,
    PerformanceTest,
    Routing,
    Run,
    VentRouting,
)
from compliance.control.models.performance import types_for
from compliance.control.models.routes import is_new_batch_san
from compliance.control.status import Judge, judge_of
from compliance.obligations import dashboard
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.records import views
from compliance.records.changes import Rejected, change
from compliance.records.forms import DayField
from compliance.records.kinds import add_url, kind_of
from compliance.records.sections import Section
from compliance.requirements.model import merged
from compliance.tenancy.roles import WRITERS, MemberRequest


def vent_section(vent: BatchVent) -> Section | None:
    if not (verdict := Judge.of_vent(vent).verdict(vent, vent.place.today())):
        return None
    context = {
        "verdict": verdict,
        "whole_source": is_new_batch_san(vent.source),
        "of_others": [requirement for requirement in verdict.unsettled if requirement.subject != vent],
    }
    return Section("control/vent.html", context)


def trial_section(trial: Trial) -> Section | None:
    if not (verdicts := change_preview.verdicts_in(trial)):
        return None
    unsettled = merged(requirement for verdict in verdicts for requirement in verdict.unsettled)
    return Section("control/trial.html", {"verdicts": verdicts, "requirements": unsettled})


def panel(sources: Sequence[Source]) -> dashboard.Panel:
    verdicts = [verdict for source in sources for verdict in judge_of(source).verdicts(source.place.today())]
    return dashboard.Panel("control/panel.html", {"verdicts": verdicts}, [], points=0)


def device_page(request: MemberRequest, device: ControlDevice) -> dict[str, Any]:
    judge, today = Judge(device.source), device.place.today()
    equipment, here = judge.equipment, device.get_absolute_url()
    lacking = findings.unmonitored(equipment, device)
    if findings.lacks_indicator(equipment, device):
        lacking.append(BYPASS_FLOW)
    measures = {**device.device_rule.measures, **AUXILIARY}
    proposals = [
        (measures[key].name, add_url(Parameter, device=device, measures=key, next=here)) for key in lacking
    ]
    verdicts = [verdict for verdict in judge.verdicts(today) if device in verdict.devices]
    judged = {verdict.vent for verdict in verdicts}
    fed = [feed for feed in equipment.routed.get(device, ()) if common(feed.days, device.days).holds(today)]
    complying = {feed.point for feed in fed if not (feed.voluntary or device.is_outside_the_rule)}
    return {
        "points": {
            feed.point: feed.point in complying for feed in fed if feed.point.record not in judged
        }.items(),
        "findings": list(findings.advice(equipment, device, today)) if device.serves_on(today) else [],
        "verdicts": verdicts,
        "exemption": exemption_of(device),
        "proposals": proposals,
        "parameters": [
            (parameter, parameter.levels_on(today).values()) for parameter in equipment.parameters_of(device)
        ],
        "tests": [test for test in equipment.tests if test.test.device_id == device.pk],
    }


def proposed_parameter(request: MemberRequest) -> dict[str, Any]:
    key, device = request.GET.get("measures", ""), views.blank(request, kind_of(Parameter)).parent
    if not isinstance(device, ControlDevice):
        return {}
    proposed = Parameter(device=device, measures=key)
    if not (measure := proposed.measure):
        return {}
    name, bound = measure.name, proposed.usual_bound
    if bound and device.parameters.filter(retired_at=None, name__iexact=name).exists():
        name = f"{name}, {bound}"
    scale = units.TEMPERATURE.usual(device.place.units)
    unit = scale if measure.unit == TEMPERATURE else measure.unit
    return {"name": name, "measures": key, "bound": bound, "unit": unit}


def proposed_test(request: MemberRequest) -> dict[str, Any]:
    device = views.blank(request, kind_of(PerformanceTest)).parent
    types = types_for(device) if isinstance(device, ControlDevice) else ()
    return {"type": types[0]} if len(types) == 1 else {}


def proposed_run(request: MemberRequest) -> dict[str, Any]:
    run = views.blank(request, kind_of(Run))
    assert isinstance(run, Run)
    proposed: dict[str, Any] = {"type": run.test.type} if run.parent else {}
    if run.episode:
        proposed |= {"name": run.episode.name, "duration": run.episode.entered("duration")}
    return proposed


def proposed_level(request: MemberRequest) -> dict[str, Any]:
    level = views.blank(request, kind_of(Level))
    assert isinstance(level, Level)
    if not level.parent:
        return {}
    if not level.test:  # A rule area with tests of its own proposes the level in the address.
        return {
            name: request.GET[name] for name in ("value", "effective_on", "rationale") if name in request.GET
        }
    episode = request.GET.get("episode", "")
    try:
        result = results.tested([level.test])[0].level(level.parameter, episode=episode)
    except Refusal:
        return {"basis": Level.Basis.SUPPLEMENTED}
    (step,) = result.trace
    return {
        "value": level.parameter.adoptable(step.value),
        "episode": episode,
        "effective_on": level.test.completed_on,
        "rationale": f"{step.formula} in “{level.test}”, {step.citation}.",
    }


def test_page(request: MemberRequest, test: PerformanceTest) -> dict[str, Any]:
    (tested,) = results.tested([test])
    started = bool(test.completed_on or tested.runs)
    return {
        "tested": tested,
        "episode_levels": test.regulation.get(EpisodeLevels),
        "findings": tested.result.findings if started else [],
        "working": [step.as_json() for step in tested.result.trace],
        "levels": list(_levels_of(tested)) if tested.counts else [],
        "episodes": _episodes_to_test(tested) if test.type == PerformanceTest.Type.BATCH else [],
        "obligations": Obligation.objects.filter(origin_type=test._meta.label_lower, origin_id=test.pk),
    }


def _levels_of(tested: results.Tested) -> Iterator[dict[str, Any]]:
    test = tested.test
    names = [run.episode.name for run in tested.runs if run.episode and len(tested.runs) > 1]
    for parameter in Parameter.objects.filter(device=test.device).exclude(bound=""):
        adopt = partial(add_url, Level, parameter=parameter, test=test)
        episodes = [(name, adopt(episode=name)) for name in names]
        offer = {"parameter": parameter, "url": adopt(), "episodes": episodes}
        try:
            yield offer | {"working": [step.as_json() for step in tested.level(parameter).trace]}
        except Refusal as refusal:
            yield offer | {"obstacle": refusal.cause}


def _episodes_to_test(tested: results.Tested) -> list[tuple[Episode, str]]:
    """The routed episodes of the tested recipe that have no run yet."""
    done = [run.episode for run in tested.runs if run.episode]
    routed = Episode.objects.filter(Run(test=tested.test).likely("episode")).select_related("vent", "recipe")
    return [
        (episode, add_url(Run, test=tested.test, episode=episode, next=tested.test.get_absolute_url()))
        for episode in routed
        if episode not in done and all(other.recipe_id == episode.recipe_id for other in done)
    ]


def level_page(request: MemberRequest, level: Level) -> dict[str, Any]:
    equipment = Equipment(level.parameter.device.source)
    return {"findings": list(findings.of_the_level(equipment, level)), "working": equipment.working_of(level)}


class RouteForm(forms.Form):
    device: "forms.ModelChoiceField[ControlDevice]" = forms.ModelChoiceField(None, empty_label="")
    episodes: "forms.ModelMultipleChoiceField[Episode]" = forms.ModelMultipleChoiceField(
        None,
        label="Only these episodes",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Choose none to route the whole vent, with every recipe that is added later. Edit an "
        "episode's routing afterwards to give a portion.",
    )
    first_day = DayField()
    purpose = Routing._meta.get_field("purpose").formfield()

    def __init__(self, vent: BatchVent, *args: Any) -> None:
        super().__init__(*args)
        fields: Any = self.fields
        scrubber = ControlDevice.Type.HALOGEN_SCRUBBER
        fields["device"].queryset = ControlDevice.objects.filter(source=vent.source).exclude(type=scrubber)
        venting = Episode.objects.filter(vent=vent).exclude(type=Episode.Type.NO_VENTING)
        fields["episodes"].queryset = venting.select_related("recipe")
        fields["episodes"].label_from_instance = lambda episode: f"{episode.recipe}: {episode}"
        if not venting.exists():
            del fields["episodes"]


@views.form_view
def route(request: MemberRequest, pk: int) -> HttpResponse:
    """Route a whole vent, or select several of its episodes for control at once."""
    request.actor.require(WRITERS)
    vent = views.find(BatchVent, pk)
    form = RouteForm(vent, views.posted(request))
    if form.is_valid():
        chosen = dict(form.cleaned_data)
        episodes = chosen.pop("episodes", ())
        routings = [Routing(episode=episode, **chosen) for episode in episodes]
        try:
            with change(request.actor) as edits:
                edits.save_all(routings or [VentRouting(vent=vent, **chosen)])
        except Rejected as rejected:
            for row, _, message in rejected.problems:
                form.add_error(None, f"{row}: {message}")
        else:
            messages.success(request, f"Routed to {chosen['device']}.")
            return redirect(f"{vent.get_absolute_url()}#control")
    context = {"title": f"Route {vent} to a device", "form": form, "verb": "Route"}
    return render(request, "forms/page.html", views.about(request, vent) | context)
