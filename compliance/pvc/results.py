"""The stored results of emission profiles and performance tests."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from itertools import takewhile
from typing import Any

from django.db.models import Exists, OuterRef, Q

from calculations import VERSION
from calculations.figures import written
from calculations.inputs import Refusal
from calculations.trace import Finding, Result, Severity
from calculations.years import Span
from compliance.audit.calculated import C, in_force
from compliance.control.models import ControlDevice, Parameter
from compliance.history.documents import digest
from compliance.monitoring.models import Block, BypassEvent
from compliance.plant.models import Chemical, Mixture, Site, Source, UnitOperation
from compliance.production.models import Batch, Recipe, RecipeEquipment
from compliance.pvc import service
from compliance.pvc.calculation_inputs import StoredProfile, of_profile, of_test
from compliance.pvc.models import (
    ProfileResult,
    PvcEpisode,
    PvcLimit,
    PvcProfile,
    PvcRun,
    PvcTest,
    PvcTestResult,
    PvcVent,
    VentClassification,
)
from compliance.records.changes import Edit, edited
from compliance.records.dates.days import Shelf
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.requirements.model import State, met_if
from compliance.results.stored import ANY, StoredResult


class PvcResults(StoredResult[C]):
    def run(self, inputs: dict[str, Any]) -> Result:
        """Records that give no answer give a result that says why."""
        try:
            return super().run(inputs)
        except Refusal as refusal:
            cause = refusal.cause if refusal.cause.endswith(".") else str(refusal)
            return Result({}, [], [Finding("incomplete", Severity.ERROR, cause)])

    def digest(self, result: C) -> str:
        return digest([VERSION, result.inputs])


def has_a_past(device: str) -> Q:
    """Whether the device that a field names has been tested or monitored. Until then it is being set up."""
    tested = PvcTest.objects.filter(device=OuterRef(device)).exclude(completed_on=None)
    read = Block.objects.filter(parameter__device=OuterRef(device), data_file__retired_at=None)
    return Q(Exists(tested)) | Q(Exists(read))


def monitored(records: Sequence[Record]) -> set[int]:
    """Judged days and reports rest on a stored vent, episode or profile, even where no result does."""
    model = type(records[0])
    if not (device := {PvcVent: "device", PvcProfile: "device", PvcEpisode: "vent__device"}.get(model)):
        return set()
    stored = model.everything.filter(
        has_a_past(device), pk__in=[record.pk for record in records if record.pk]
    )
    keys = set(stored.values_list("pk", flat=True))
    return {id(record) for record in records if record.pk in keys}


class ProfileResults(PvcResults[ProfileResult]):
    model = ProfileResult
    subject = "profile"
    calculation = "pvc.emission_profile"
    depends_on = {
        PvcProfile: [("pk", "pk")],
        PvcVent: [("device", "device_id"), *ANY],
        PvcEpisode: [("device", "vent.device_id"), *ANY],
        Recipe: [("device__source__process_units", "unit_operation.process_unit_id")],
        RecipeEquipment: [("device__source__process_units", "recipe.unit_operation.process_unit_id")],
        **dict.fromkeys((Mixture, Chemical, UnitOperation, Site), ANY),
    }

    def reached_by(self, edits: Sequence[Edit]) -> dict[Record, date]:
        reached = super().reached_by(edits)
        if edited(edits, Batch):
            from_the_log = Q(log_from__isnull=False) | Q(dated_values__has_key="log_from")
            profiles = kind_of(PvcProfile).queryset().filter(service.NOT_VOID, from_the_log)
            reached |= dict.fromkeys(profiles, date.min)
        return reached

    def read(self, subjects: Sequence[PvcProfile], shelf: Shelf, since: date) -> list[ProfileResult]:
        return [result for profile in subjects for result in self._of(profile, shelf)]

    def _of(self, profile: PvcProfile, shelf: Shelf) -> Iterator[ProfileResult]:
        """What changes after a profile has left service for good is no concern of it."""
        read = partial(of_profile, StoredProfile(profile, shelf))
        served = service.days_in_service(profile, Span(profile.first_day, date.max))
        last_day = served[-1].end if served else profile.first_day
        results = self.in_spans(profile.first_day, shelf, read)
        return takewhile(lambda result: result.effective_on <= last_day, results)

    def established(self) -> Q:
        answered = ProfileResult.objects.filter(profile=OuterRef("pk")).exclude(load_kg_per_h=None)
        return Q(Exists(answered), has_a_past("device"))

    def columns(self, outputs: dict[str, Any]) -> dict[str, Any]:
        return {"load_kg_per_h": outputs.get("load_kg_per_h")}

    def headline(self, result: ProfileResult) -> str:
        load = result.load_kg_per_h
        return "Incomplete" if load is None else f"A worst-case load of {written(load)} kg of HAP an hour"


class TestResults(PvcResults[PvcTestResult]):
    model = PvcTestResult
    subject = "test"
    calculation = "pvc.performance_test"
    takes_effect = "pk"
    depends_on = dict.fromkeys(
        (
            *(PvcTest, PvcRun, ProfileResult, PvcVent, Parameter, ControlDevice, BypassEvent),
            *(PvcProfile, Source, VentClassification, PvcLimit),
        ),
        ANY,
    )

    def read(self, subjects: Sequence[PvcTest], shelf: Shelf, since: date) -> list[PvcTestResult]:
        past = histories(shelf.load(PvcProfile, pk__in={test.profile_id for test in subjects}))
        return [
            of_test(test, in_force(past.get(test.profile_id or 0, []), test.starts_on)) for test in subjects
        ]

    def columns(self, outputs: dict[str, Any]) -> dict[str, Any]:
        return {"outcome": _outcome(outputs)}

    def headline(self, result: PvcTestResult) -> str:
        met = result.outputs.get("requirements", {}).values()
        if not result.outputs.get("valid") or (None in met and False not in met):
            return f"Emission limits: {State.UNDETERMINED.label}"
        return f"Emission limits: {met_if(all(met)).label}"


PROFILE_RESULTS, TEST_RESULTS = ProfileResults(), TestResults()


def histories(profiles: Iterable[PvcProfile]) -> dict[int, list[ProfileResult]]:
    """Each profile's results in order, without their large documents."""
    found = defaultdict(list)
    results = ProfileResult.objects.filter(profile__in=profiles).select_related(
        "profile__device__source__site"
    )
    for result in results.defer("inputs", "trace").order_by("effective_on"):
        found[result.profile_id].append(result)
    return found


def latest_results(tests: Iterable[PvcTest]) -> dict[int, PvcTestResult]:
    return {result.test_id: result for result in PvcTestResult.objects.filter(test__in=tests)}


def _outcome(outputs: Mapping[str, Any]) -> str:
    """The API's `outcome`, from the runs alone. What the test shows is for `validity` to say."""
    if not outputs:
        return "Incomplete"
    met = list(outputs["requirements"].values())
    if False in met:
        return "Exceeds a limit"
    if not outputs["valid"]:
        return "Does not count"
    return "A limit is missing" if None in met else "Meets its limits"
