"""Rules over a record together with its lines."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from calculations import catalog
from calculations.inputs import Missing
from calculations.pvc import congeners
from calculations.pvc.worst_hour import LONGEST_H
from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.production.balance_inputs import fields_to_blame
from compliance.production.models import RecipeEquipment
from compliance.pvc import calculation_inputs, service
from compliance.pvc.balances import estimate
from compliance.pvc.models import BlockElection, PvcEpisode, PvcProfile, PvcRun, PvcVent, VentClassification
from compliance.pvc.models.episodes import INPUTS
from compliance.pvc.models.vents import GasLine
from compliance.records.refusals import blaming

MOST_BATCHES = 50_000
EPISODE_FIELDS = {"starts_after_h": "starts_after", "hours": "duration"}
CORRECTED_BY = {
    "none": ([], ""),
    "oxygen": (["oxygen_percent"], "The correction of §63.11945(d) needs this: the limits are at 3% oxygen."),
    "supplemental_gas": (["process_flow", "supplemental_flow"], "The correction of §63.11945(d) needs this."),
}


def check_episode(episode: PvcEpisode) -> None:
    """Refuse an episode that has no answer. One that waits on a chemical's constants may be stored."""
    episode.check_balance()
    if episode.is_measured:
        _check_gas(episode.flow, list(episode.gas.all()))
    with blaming(**fields_to_blame(episode) | INPUTS[episode.type], **EPISODE_FIELDS):
        try:
            estimate(episode)
        except Missing as missing:
            if missing.field.split("[")[0] != "liquid":
                raise


def _check_gas(flow: float | None, gas: Sequence[GasLine]) -> None:
    chemicals = [line.chemical for line in gas]
    if not chemicals:
        raise ValidationError("Give the concentration of at least one chemical.")
    if twice := next((chemical for chemical in chemicals if chemicals.count(chemical) > 1), None):
        raise ValidationError(f"{twice} is listed twice.")
    with blaming():
        catalog.run("pvc.stream_load", calculation_inputs.stream_inputs("", flow, gas))


def check_vent(vent: PvcVent) -> None:
    if vent.type != PvcVent.Type.BATCH:
        _check_gas(vent.flow, list(vent.gas.all()))
    if len(set(passed := vent.device_ids)) < len(passed):
        raise ValidationError("The gas cannot pass a device twice.")
    for device in vent.later_devices.all():
        if device.device.source_id != vent.source.pk:
            raise ValidationError(f"{device.device} is not a device of {vent.source}.")


def check_profile(profile: PvcProfile) -> None:
    if profile.method == PvcProfile.Method.CAPTURE:
        _check_gas(profile.maximum_flow, list(profile.capacity_gas.all()))
    if profile.method == PvcProfile.Method.EQUIPMENT and not profile.events.all():
        raise ValidationError("A profile by equipment needs at least one emission event.")
    if not (lines := list(profile.schedule.all())):
        return
    if profile.log_from:
        raise ValidationError({"log_from": "Give a planned schedule or days of the batch log, not both."})
    if sum(line.batches or 1 for line in lines) > MOST_BATCHES:
        raise ValidationError(f"A schedule can have {MOST_BATCHES:,} batches at most.")
    vents = {route.vent for route in service.routes_through(profile.device)}
    venting = PvcEpisode.everything.filter(service.NOT_VOID, vent__in=vents)
    members = RecipeEquipment.everything.filter(equipment__in={vent.unit_operation_id for vent in vents})
    recipes = {*venting.values_list("recipe", flat=True), *members.values_list("recipe", flat=True)}
    for line in lines:
        if line.recipe_id not in recipes:
            raise ValidationError(f"{line.recipe.full_name} has no episode that vents to {profile.device}.")
        if line.starts_h[-1] > LONGEST_H:
            raise ValidationError(f"The batches of {line.recipe.full_name} run on for over a century.")


def check_run(run: PvcRun) -> None:
    test, inputs = run.test, calculation_inputs.run_inputs(run)
    if not (inputs["measured"] or inputs["congeners"]):
        raise ValidationError("Give the concentration of at least one pollutant.")
    if run.dioxins is not None and inputs["congeners"]:
        raise ValidationError({"dioxins": "Give the toxic equivalency or the congeners, not both."})
    with blaming():
        congeners.toxic_equivalency(
            run.name, [congeners.Congener.parse(given) for given in inputs["congeners"]]
        )
    needed, cause = CORRECTED_BY[calculation_inputs.correction_of(test)]
    run.require(needed, cause)
    train = service.train_of(test.device, Span(test.starts_on, test.starts_on))
    for reading in run.readings.all():
        if reading.parameter.device not in train:
            raise ValidationError(f"{reading.parameter.full_name} is not monitored on the devices tested.")


def is_later_in_series(device: ControlDevice) -> bool:
    """Whether gas reaches it only after another device."""
    routes = service.routes_through(device)
    return bool(routes) and all(route.vent.device_id != device.pk for route in routes)


def check_classification(classification: VentClassification) -> None:
    if is_later_in_series(classification.device):
        first = service.routes_through(classification.device)[0].vent.device
        message = f"The limits go by the first device that the gas reaches. Choose {first}."
        raise ValidationError({"device": message})


def check_election(election: BlockElection) -> None:
    device, routes = election.device, service.routes_through(election.device)
    if not any(route.vent.type == PvcVent.Type.BATCH for route in routes):
        raise ValidationError({"device": f"No batch process vent goes to {device}."})
    for vent, days, _ in routes:
        if vent.type != PvcVent.Type.BATCH and days.holds(election.first_day):
            message = f"{vent} flows to {device} all day, so its monitors are not on a batch operation."
            raise ValidationError({"device": message})
