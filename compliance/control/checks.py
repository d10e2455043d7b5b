"""The rules that span several records: devices, routings, streams, runs and levels."""

from math import fsum

from django.core.exceptions import ValidationError

from calculations.figures import compare
from calculations.inputs import Refusal
from calculations.years import long_date
from compliance.control import results
from compliance.control.calculation_inputs import halogen_run, points
from compliance.control.models import (
    AggregateStream,
    ControlDevice,
    Level,
    Parameter,
    PerformanceTest,
    Routing,
    Run,
    VentRouting,
)
from compliance.control.models.performance import Side


def check_device(device: ControlDevice) -> None:
    if device.works_with and not device.combustion_device:
        raise ValidationError({"works_with": f"{device.source} has no combustion device with this tag."})


def check_inputs(parameter: Parameter) -> None:
    """Check every calculated parameter of the device, since this one may be an input."""
    for calculated in parameter.device.parameters.filter(retired_at=None).exclude(calculation=""):
        for name, given in calculated.inputs.items():
            if given is None:
                raise ValidationError(
                    f"{calculated} is calculated from “{name}”, but {calculated.device} has no measured "
                    "parameter of that name."
                )
            if calculated.calculation == Parameter.Calculation.DIFFERENCE and given.unit != calculated.unit:
                raise ValidationError(
                    f"{calculated} is a difference, so it and {given} must have the same unit."
                )
        if calculated.first_input.casefold() == calculated.second_input.casefold():
            raise ValidationError(f"{calculated} needs two different inputs.")


def check_routing(routing: Routing) -> None:
    siblings = list(Routing.objects.filter(episode=routing.episode))
    for day in sorted(sibling.first_day for sibling in siblings if routing.serves_on(sibling.first_day)):
        if compare(fsum(sibling.share for sibling in siblings if sibling.serves_on(day)), 100) > 0:
            message = f"More than all of this episode would be routed on {long_date(day)}."
            raise ValidationError({"share": f"{message} End the other routing first."})


def check_vent_routing(routing: VentRouting) -> None:
    for other in routing.overlapping("vent"):
        if other.only_for.casefold() == routing.only_for.casefold():
            message = (
                f"This gas already goes to {other.device} on some of these days. End that routing first."
            )
            raise ValidationError({"first_day": message})


def check_stream(stream: AggregateStream) -> None:
    vents = [member.vent for member in stream.members.all()]
    if len(set(vents)) < len(vents):
        raise ValidationError("A vent is listed twice.")
    if len(vents) < (1 if stream.continuous_vent else 2):
        raise ValidationError("A stream joins two or more batch vents, or one and a continuous vent.")
    for other in AggregateStream.objects.filter(members__vent__in=vents).exclude(pk=stream.pk):
        if other.serves_during(stream.days):
            raise ValidationError(f"One of these vents is in {other} on some of the same days.")


def check_level(level: Level) -> None:
    is_from_a_test = level.basis in results.FROM_THE_TEST
    if is_from_a_test and level.test and (cause := results.unsupported(level, *results.tested([level.test]))):
        raise ValidationError({"value": cause})


def check_run(run: Run) -> None:
    try:
        if run.type == PerformanceTest.Type.HALOGEN:
            halogen_run(run)
            return
        sampled = {side for side in Side.values if points(run, side)}
    except Refusal as refusal:
        raise ValidationError(refusal.cause) from None
    for side in Side.values if run.type == PerformanceTest.Type.BATCH else ["outlet"]:
        if side not in sampled:
            raise ValidationError(f"The run needs a sample at the {side}.")
    _check_chemicals(run)
    if run.episode:
        others = Run.objects.filter(test=run.test, episode__isnull=False).exclude(pk=run.pk)
        if others.exclude(episode__recipe=run.episode.recipe_id).exists():
            raise ValidationError(
                {"episode": "A test covers one recipe's cycle. Enter another test for this one."}
            )
        if others.filter(episode=run.episode).exists():
            raise ValidationError({"episode": "Another run of this test has this episode."})


def _check_chemicals(run: Run) -> None:
    """A chemical left out at a point would count as none there."""
    samples = list(run.samples.all())
    for side, point in dict.fromkeys((sample.side, sample.point) for sample in samples):
        listed = {sample.chemical for sample in samples if (sample.side, sample.point) == (side, point)}
        for sample in samples:
            if sample.side in (Side.INLET, side) and sample.chemical not in listed:
                where = f"point {point} of the {side}" if point else f"the {side}"
                raise ValidationError(
                    f"{sample.chemical} has no concentration at {where}. If none was found, say zero."
                )
