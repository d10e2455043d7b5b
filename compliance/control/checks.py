"""The rules that span several devices, routings or streams."""

from datetime import date
from math import fsum

from django.core.exceptions import ValidationError

from calculations.figures import compare
from calculations.years import Span, long_date
from compliance.control.models import AggregateStream, ControlDevice, Parameter, Routing


def check_device(device: ControlDevice) -> None:
    if device.works_with and not device.combustion_device:
        raise ValidationError({"works_with": f"{device.source} has no combustion device with this tag."})


def check_inputs(parameter: Parameter) -> None:
    """Of every calculated parameter of the device, since this one may be an input."""
    for each in parameter.device.parameters.filter(retired_at=None).exclude(calculation=""):
        for name, given in each.inputs.items():
            if given is None:
                raise ValidationError(
                    f"{each} is calculated from “{name}”, but {each.device} has no measured parameter of "
                    "that name."
                )
            if each.calculation == Parameter.Calculation.DIFFERENCE and given.unit != each.unit:
                raise ValidationError(f"{each} is a difference, so it and {given} must have the same unit.")
        if each.first_input.casefold() == each.second_input.casefold():
            raise ValidationError(f"{each} needs two different inputs.")


def check_routing(routing: Routing) -> None:
    siblings = list(Routing.objects.filter(episode=routing.episode))
    for day in sorted(each.first_day for each in siblings if routing.serves_on(each.first_day)):
        if compare(fsum(each.share for each in siblings if each.serves_on(day)), 100) > 0:
            message = (
                f"More than all of this episode would be routed on {long_date(day)}. End the other routing "
                "first."
            )
            raise ValidationError({"share": message})


def check_stream(stream: AggregateStream) -> None:
    vents = [each.vent for each in stream.members.all()]
    if len(set(vents)) < len(vents):
        raise ValidationError("A vent is listed twice.")
    if len(vents) < (1 if stream.continuous_vent else 2):
        raise ValidationError("A stream joins two or more batch vents, or one and a continuous vent.")
    days = Span(stream.first_day, stream.last_day or date.max)
    for other in AggregateStream.objects.filter(members__vent__in=vents).exclude(pk=stream.pk):
        if other.serves_during(days):
            raise ValidationError(f"One of these vents is in {other} on some of the same days.")
