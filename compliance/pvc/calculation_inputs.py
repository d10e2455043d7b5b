"""Reading the records into the inputs of the calculations."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time, timedelta
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from calculations.pvc.limits import POLLUTANTS
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.monitoring.models import BypassEvent
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.venting import overlapping
from compliance.production import received_lots
from compliance.production.models import Batch
from compliance.production.steps import Steps
from compliance.production.trains import Run, Trains
from compliance.pvc.balances import episode_inputs
from compliance.pvc.limits import SourceLimits
from compliance.pvc.models import (
    ProfileResult,
    PvcEpisode,
    PvcProfile,
    PvcRun,
    PvcTest,
    PvcTestResult,
    PvcVent,
)
from compliance.pvc.models.vents import GasLine
from compliance.pvc.service import days_in_service, train_of
from compliance.records import display
from compliance.records.current import current
from compliance.records.dates.days import Day, Shelf
from compliance.records.models import Record
from compliance.tenancy.models import Place

Recipes = Sequence[Mapping[str, Any]]
"""As a profile's inputs and its outputs list them."""


def _references(records: Iterable[Record]) -> list[tuple[str, int]]:
    return list(dict.fromkeys((record._meta.label_lower, record.pk) for record in records))


def stream_inputs(name: str, flow: float | None, gas: Iterable[GasLine], basis: str = "") -> dict[str, Any]:
    components = [line.chemical.as_substance() | {"ppmv": line.concentration} for line in gas]
    return {"name": name, "flow_scmm": flow, "gas": components, "basis": basis}


def vent_inputs(vent: PvcVent) -> dict[str, Any]:
    return stream_inputs(vent.name, vent.flow, vent.gas.all(), vent.documentation)


def _logged(recipes: Recipes, span: Span) -> QuerySet[Batch]:
    anywhere = Q(recipe__in=[recipe["id"] for recipe in recipes if "vessel_id" not in recipe])
    by_vessel = (
        Q(recipe=own["id"], unit_operation=own["vessel_id"]) for own in recipes if "vessel_id" in own
    )
    logged = Batch.objects.filter(reduce(or_, by_vessel, anywhere), day__range=span)
    return logged.exclude(pk__in=_repeats(recipes, span))


def _repeats(recipes: Recipes, span: Span) -> list[int]:
    """Downstream equipment's own entries for lots whose steps there are on the timeline already."""
    if not (trains := {recipe["id"] for recipe in recipes if "vessel_id" in recipe}):
        return []
    steps = PvcEpisode.objects.filter(recipe__in=trains)
    described = set(steps.values_list("recipe", "vent__unit_operation"))
    return [
        again.pk
        for again, lot in received_lots.logged_again({operation for _, operation in described}, span)
        if (lot.recipe_id, again.unit_operation_id) in described and span.holds(lot.day)
    ]


def batch_log(recipes: Recipes, span: Span) -> QuerySet[Batch]:
    """The batches that have a place on a timeline, in its order."""
    return _logged(recipes, span).filter(time_unknown=False).order_by("started", "pk")


def untimed_batches(recipes: Recipes, span: Span) -> int:
    """How many of a span's batches have a day and no time, and so may be in any hour of it."""
    return _logged(recipes, span).filter(time_unknown=True).count()


def logged_batches(recipes: Recipes, span: Span, device: ControlDevice) -> tuple[datetime, list[list[float]]]:
    """The start of a span, and the batches that began in it, as a profile's inputs have them."""
    origin = datetime.combine(span.start, time.min, device.place.zone)
    places = {(recipe["id"], recipe.get("vessel_id")): n for n, recipe in enumerate(recipes)}
    return origin, [
        [
            places[recipe, vessel if (recipe, vessel) in places else None],
            max(started.timestamp() - origin.timestamp(), 0) / 3600,
        ]
        for recipe, vessel, started in batch_log(recipes, span).values_list(
            "recipe", "unit_operation", "started"
        )
    ]


class StoredProfile:
    """A profile's records of all days."""

    def __init__(self, profile: PvcProfile, shelf: Shelf) -> None:
        self.profile = profile
        self.vents = shelf.load(PvcVent, device__source=profile.device.source_id, by="name")
        self.steps = Steps(PvcEpisode, Trains(shelf, {vent.unit_operation_id for vent in self.vents}))


class Cycle(NamedTuple):
    """The episodes that a batch from one vessel sends to a device, wherever in its train they are."""

    start: Run
    episodes: list[PvcEpisode]
    has_a_train: bool

    def as_inputs(self) -> dict[str, Any]:
        recipe, vessel = self.start.recipe, self.start.vessel
        own = {"id": recipe.pk, "name": recipe.name, "unit_operation": vessel.name}
        if self.has_a_train:
            ends = (one.starts_after + one.duration for one in self.episodes if one.operation_id == vessel.pk)
            own |= {"vessel_id": vessel.pk, "hours_in_vessel": max(ends, default=0) / 60}
        return own | {"episodes": list(map(episode_inputs, self.episodes))}


def _cycles(steps: Steps[PvcEpisode], vents: list[PvcVent], day: Day) -> tuple[list[Cycle], str]:
    """With the first reason why a recipe's episodes at some of these vents are not known."""
    trains, operations = steps.trains, {vent.unit_operation_id for vent in vents}
    cycles, lacking = [], ""
    for recipe in (recipe for recipe in day.serving(trains.recipes.values()) if recipe.in_production):
        for start in trains.starts(recipe, day):
            runs = [run for run in trains.onward(start, day) if run.operation_id in operations]
            episodes = [step for run in runs for step in steps.of(run, day) if step.vent in vents]
            if episodes:
                episodes.sort(key=lambda episode: (episode.starts_after, episode.pk))
                cycles.append(Cycle(start, episodes, bool(day.serving(trains.equipment[recipe.pk]))))
            if problem := next(filter(None, (steps.unresolved(run, day) for run in runs)), None):
                lacking = lacking or f"{recipe}: {problem}"
    return cycles, lacking


def _counts(vent: PvcVent, day: Day) -> bool:
    """A profile looks ahead, so it has a vent from its entry, or from its first day if that is earlier."""
    if day.serving([vent]):
        return True
    if day.day < vent.first_day:
        day.until = min(day.until, vent.first_day - DAY)
        return False
    return bool(days_in_service(vent, Span(day.day, day.day)))


def of_profile(stored: StoredProfile, day: Day) -> ProfileResult:
    """An unsaved result, with only its inputs and the records that they were read from."""
    profile = day(stored.profile)
    vents = [day(vent) for vent in stored.vents if vent.serves_during(profile.days) and _counts(vent, day)]
    vents = [vent for vent in vents if profile.device_id in vent.device_ids]
    steady = [vent for vent in vents if vent.type != PvcVent.Type.BATCH]
    cycles, lacking = _cycles(stored.steps, vents, day)
    episodes = [episode for cycle in cycles for episode in cycle.episodes]
    keys = [cycle.start.key for cycle in cycles]
    inputs: dict[str, Any] = {
        "method": str(profile.method),
        "recipes": [cycle.as_inputs() for cycle in cycles],
        "batches": [
            [keys.index(key), start]
            for line in profile.schedule.all()
            if (key := (line.recipe_id, line.vessel_id or line.recipe.unit_operation_id)) in keys
            for start in line.starts_h
        ],
        "steady_vents": [vent_inputs(vent) for vent in steady],
        "events": [
            {"name": event.event, "emissions_kg": event.emissions, "hours": event.duration / 60}
            for event in profile.events.all()
        ],
    }
    if lacking:
        inputs["lacking"] = lacking
    if profile.log_from and profile.log_to:
        logged = Span(profile.log_from, profile.log_to)
        origin, batches = logged_batches(inputs["recipes"], logged, profile.device)
        inputs |= {"origin": origin.isoformat(), "batches": batches}
        if untimed := untimed_batches(inputs["recipes"], logged):
            inputs["untimed_batches"] = untimed
    if capacity := list(profile.capacity_gas.all()):
        inputs["capacity"] = stream_inputs("The system at its limits", profile.maximum_flow, capacity)
    lines = [*capacity, *(line for vent in steady for line in vent.gas.all())]
    mixtures = [episode.mixture for episode in episodes if episode.mixture]
    chemicals = [
        *(line.chemical for line in lines),
        *(own for episode in episodes for own in episode.chemicals),
    ]
    recipes = [cycle.start.recipe for cycle in cycles]
    members = [own for recipe in recipes for own in day.serving(stored.steps.trains.equipment[recipe.pk])]
    used = _references([profile, *vents, *recipes, *members, *episodes, *mixtures, *chemicals])
    return ProfileResult(profile=stored.profile, inputs=inputs, records=used)


def of_test(test: PvcTest, profile: ProfileResult | None) -> PvcTestResult:
    """An unsaved result, likewise. `profile` is the result that was in force when the test began."""
    device, runs = test.device, current(PvcRun, test=test)
    limits, entered, classification = SourceLimits(device.source).on(test.starts_on, device)
    parameters = list(dict.fromkeys(reading.parameter for run in runs for reading in run.readings.all()))
    diversions = BypassEvent.objects.filter(device=device, kind=BypassEvent.Kind.DIVERSION)
    inputs: dict[str, Any] = {
        "vents": str(test.vents),
        "worst_case": str(test.worst_case) or None,
        "profile_method": profile and profile.outputs.get("method"),
        "profile_kg_per_h": profile and profile.load_kg_per_h,
        "correction": correction_of(test),
        "diverted": overlapping(diversions, OperatingDays(device.source).seconds(test.days)).exists(),
        "runs": [run_inputs(run) for run in runs],
        "limits": {key: limit.model_dump() for key, limit in limits.entered.items()},
        "parameters": [
            {
                "id": parameter.pk,
                "name": f"{parameter.name} of {parameter.device}",
                "unit": parameter.unit,
                "runs": [[e.value for e in run.readings.all() if e.parameter == parameter] for run in runs],
            }
            for parameter in parameters
        ],
    }
    used = [device, test, *filter(None, [profile]), *runs, *entered.values(), *parameters]
    measured = {key for run in inputs["runs"] for key in run["measured"]}
    if any(run["congeners"] for run in inputs["runs"]):
        measured.add("dioxins")
    # Where entered limits govern throughout, the result does not depend on the source's age or kind of vent.
    if limits.tables_bear_on(measured):
        inputs |= {"source_age": limits.source_age, "process_vent": limits.process_vent}
        used += filter(None, [device.source, classification])
    return PvcTestResult(
        test=test, calculated_on=test.place.today(), inputs=inputs, records=_references(used)
    )


def correction_of(test: PvcTest) -> str:
    """Tables 1 and 2 state each limit at 3 percent oxygen, and item 6.c of Table 8 corrects to it.

    So a result after combustion is corrected with or without supplemental air. Gas that was not burned may
    be little leaner than air, and §63.11945(d)(3) corrects it by flow.
    """
    if any(device.combusts for device in train_of(test.device, test.days)):
        return "oxygen"
    return "supplemental_gas" if test.supplemental_gas else "none"


def run_inputs(run: PvcRun) -> dict[str, Any]:
    return {
        "name": run.name,
        "hours": run.duration / 60,
        "measured": {key: value for key in POLLUTANTS if (value := getattr(run, key)) is not None},
        "congeners": [
            {"name": congener.congener, "ng_per_dscm": congener.concentration, "factor": congener.factor}
            for congener in run.congeners.all()
        ],
        "oxygen_percent": run.oxygen_percent,
        "process_flow_scmm": run.process_flow,
        "supplemental_flow_scmm": run.supplemental_flow,
        "inlet_kg_per_h": run.inlet_load,
    }


def hour_named(origin: str, hours: float, place: Place) -> str:
    """A time in a schedule: by the site's clock if the batches are real, or else since the schedule began."""
    if origin:
        at = datetime.fromisoformat(origin) + timedelta(hours=hours)
        return display.moment(at, place.zone)
    whole, minutes = divmod(round(60 * hours), 60)
    return f"{whole:,} h {minutes:02} min"
