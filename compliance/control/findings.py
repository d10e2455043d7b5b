"""What a control device lacks on a day: parameters, levels, or a test that counts."""

from collections.abc import Iterator
from datetime import date

from calculations.jjj import devices
from calculations.trace import Finding, Severity
from compliance.control import results
from compliance.control.equipment import Equipment, needs_test
from compliance.control.models import ControlDevice, Level, Parameter

ADDED_LATER = "no_level_yet"
"""A parameter has no first day: an optional one with no level may not have existed on a past day."""


def unmonitored(equipment: Equipment, device: ControlDevice) -> list[str]:
    """The measures that §63.1324(c) asks for and that no parameter gives."""
    given = {each.measures for each in equipment.parameters_of(device)}
    if devices.ORGANIC_MONITOR in given and device.type in devices.RECOVERY:
        return []
    return [measure for measure in device.required_measures if measure not in given]


def findings(equipment: Equipment, device: ControlDevice, day: date) -> list[Finding]:
    found = [*_of_the_device(equipment, device, day)]
    for parameter in equipment.parameters_of(device):
        found += _of_the_parameter(equipment, parameter, day)
    return sorted(found, key=lambda finding: list(Severity).index(finding.severity))


def _of_the_device(equipment: Equipment, device: ControlDevice, day: date) -> Iterator[Finding]:
    parameters = equipment.parameters_of(device)
    # Whether an alternative has its approval is for the reports to say: they hold the requests.
    severity = (
        Severity.NOTE
        if any(each.is_alternative and each.level_on(day) for each in parameters)
        else Severity.ERROR
    )
    for measure in (devices.MEASURES[name] for name in unmonitored(equipment, device)):
        message = f"A required parameter is not monitored: {measure.name}."
        yield Finding("unmonitored", severity, message, f"§63.1324{measure.paragraph}")
    if device.type == ControlDevice.Type.OTHER and not parameters:
        message = "No parameter is monitored. This type of device needs approved ones of its own."
        yield Finding("unmonitored", Severity.ERROR, message, "§63.1324(d)(1)")
    if device.works_with and not any(each.name == device.works_with for each in equipment.devices):
        message = f"The combustion device {device.works_with} is no longer on record under that tag."
        yield Finding("no_combustion_device", Severity.ERROR, message, "§63.1322(c)")
    latest = next(iter(equipment.tests_of(device, day)), None)
    if latest and not latest.counts:
        message = f"“{latest.test}” is incomplete or was not made as the rule asks, and does not count."
        yield Finding("invalid_test", Severity.WARNING, message, "§63.1325")


def _of_the_parameter(equipment: Equipment, parameter: Parameter, day: date) -> Iterator[Finding]:
    if not parameter.bound:
        return
    device, level = parameter.device, parameter.level_on(day)
    if level is None:
        overdue = not needs_test(device) or any(each.counts for each in equipment.tests_of(device, day))
        message = f"No monitoring level is in force for {parameter}."
        key = "no_level" if parameter.measures in device.required_measures else ADDED_LATER
        yield Finding(key, Severity.ERROR if overdue else Severity.WARNING, message, "§63.1324(f)")
    else:
        yield from of_the_level(equipment, level)


def of_the_level(equipment: Equipment, level: Level) -> Iterator[Finding]:
    parameter = level.parameter
    test = next((each for each in equipment.tests if each.test.pk == level.test_id), None)
    if level.basis == Level.Basis.ASSESSMENT:
        if needs_test(parameter.device):
            message = f"The level of {parameter} rests on assessment alone, but the device must be tested."
            yield Finding("level_basis", Severity.ERROR, message, "§63.1334(a)")
    elif test is None:
        message = f"The level of {parameter} rests on a test that is not on record."
        yield Finding("level_basis", Severity.WARNING, message, "§63.1326(c)")
    elif not level.needs_approval and (cause := results.unsupported(level, test)):
        message = f"The level of {parameter} no longer follows from its test. {cause}"
        yield Finding("level_basis", Severity.ERROR, message, "§63.1334(b)")
