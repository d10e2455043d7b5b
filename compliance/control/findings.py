"""What a control device's record lacks on a day: parameters, and operating limits that its tests support."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from calculations.inputs import Refusal
from calculations.trace import Finding, Severity
from compliance.batch_vents.models import Episode
from compliance.control import directions, gas_sources, results
from compliance.control.device_requirements import AUXILIARY, BYPASS_FLOW, OTHER
from compliance.control.equipment import Equipment, needs_test
from compliance.control.features import EpisodeLevels
from compliance.control.models import ControlDevice, Level, Parameter
from compliance.control.verdicts import Outcome, listed
from compliance.requirements.model import Remedy, State

NO_LEVEL = "no_level"


class Lack(NamedTuple):
    """Something without which the records cannot show that a device is monitored as its rule asks."""

    key: str
    message: str
    citation: str
    remedy: Remedy
    confidential_detail: str = ""

    @property
    def finding(self) -> Finding:
        return Finding(self.key, Severity.ERROR, self.message, self.citation)

    @property
    def outcome(self) -> Outcome:
        return Outcome(State.UNDETERMINED, self.message, self.remedy, self.confidential_detail)


def findings(equipment: Equipment, device: ControlDevice, day: date) -> list[Finding]:
    """Each lack as an error, and then the advice."""
    lacks = (*parameter_lacks(equipment, device, day), *level_lacks(equipment, device, day))
    return [*(lack.finding for lack in lacks), *advice(equipment, device, day)]


def unmonitored(equipment: Equipment, device: ControlDevice) -> list[str]:
    """The measures that its rule asks for and that no parameter gives in the rule's direction."""
    given = {parameter.measures for parameter in equipment.parameters_of(device) if not parameter.is_reversed}
    return device.device_type.lacking(given) if device.required_measures else []


def lacks_indicator(equipment: Equipment, device: ControlDevice) -> bool:
    tagged = (parameter.measures for parameter in equipment.parameters_of(device) if parameter.tag)
    return device.bypass == ControlDevice.Bypass.FLOW_INDICATOR and BYPASS_FLOW not in tagged


def relied_on(equipment: Equipment, device: ControlDevice, day: date) -> dict[str, list[Parameter]]:
    """For each measure that the device must monitor, the parameters that give it on a day.

    A device whose rule names none has its own under `OTHER`. An alternative counts from its first level.
    """
    parameters = equipment.parameters_of(device)
    in_force = [parameter for parameter in parameters if parameter.levels_on(day)]
    if not (device.device_type.monitors or device.operating_requirement):
        own = [parameter for parameter in parameters if parameter.measures not in AUXILIARY]
        return {OTHER: [parameter for parameter in own if parameter in in_force] or own}
    found = {}
    for measure in device.required_measures:
        covering = device.device_type.covering(measure)
        named = [one for one in parameters if one.measures in covering and not one.is_reversed]
        alternatives = [parameter for parameter in in_force if parameter.stands_in_for(measure)]
        established = [parameter for parameter in named if parameter in in_force or not parameter.bound]
        found[measure] = established or alternatives or named
    return found


def parameters_relied_on(equipment: Equipment, device: ControlDevice, day: date) -> list[Parameter]:
    return list(dict.fromkeys(one for own in relied_on(equipment, device, day).values() for one in own))


def parameter_lacks(equipment: Equipment, device: ControlDevice, day: date) -> Iterator[Lack]:
    """Whether an alternative has its approval is for the app that holds the requests to say."""
    citation = device.device_rule.devices_citation
    for measure, parameters in relied_on(equipment, device, day).items():
        if not parameters:
            yield _unmonitored(equipment, device, measure)
    fed = equipment.feeds_on(device, day) if device.operating_requirement else ()
    if others := [feed.point.record for feed in fed if not gas_sources.is_a_vessels(feed)]:
        message = f"An operating requirement is for storage vessels, and it takes {listed(others)}."
        remedy = Remedy.edit(
            f"Give {device} monitored parameters in place of its operating requirement", device
        )
        yield Lack("unmonitored", message, "§63.1334(f)(3)(ii)", remedy)
    if lacks_indicator(equipment, device):
        message = "The bypass flow indicator has no parameter with a tag, so its records are not kept here."
        label = f"Add the bypass flow indicator of {device} as a parameter, with its historian tag"
        remedy = Remedy.add(label, Parameter, device=device, measures=BYPASS_FLOW)
        yield Lack("no_indicator", message, citation, remedy)
    if device.works_with and not any(other.name == device.works_with for other in equipment.devices):
        message = f"The combustion device {device.works_with} is no longer on record under that tag."
        remedy = Remedy.edit(f"Name the combustion device that {device} works with", device)
        yield Lack("no_combustion_device", message, citation, remedy)
    for parameter in equipment.parameters_of(device):
        for name in (name for name, given in parameter.inputs.items() if not given):
            message = f"{parameter} is calculated from “{name}”, which is no longer on record."
            yield Lack(
                "no_input", message, citation, Remedy.edit(f"Name the inputs of {parameter}", parameter)
            )


def _unmonitored(equipment: Equipment, device: ControlDevice, key: str) -> Lack:
    if key == OTHER:
        message = "No parameter is on record. This type of device needs approved ones of its own."
        remedy = Remedy.add(f"Add a monitored parameter of {device}", Parameter, device=device)
        return Lack("unmonitored", message, device.device_rule.alternatives_citation, remedy)
    measure = device.device_rule.measures[key]
    message = f"A required parameter is not on record: {measure.name}."
    for parameter in equipment.parameters_of(device):
        if parameter.is_reversed and parameter.measures in device.device_type.covering(key):
            message = directions.explanation(parameter)
    label = f"Add the parameter “{measure.name}” to {device}"
    if device.device_rule.approves_alternatives:
        label += ", or say which alternative parameter stands in for it"
    return Lack(
        "unmonitored", message, measure.citation, Remedy.add(label, Parameter, device=device, measures=key)
    )


def level_lacks(equipment: Equipment, device: ControlDevice, day: date) -> Iterator[Lack]:
    for parameter in parameters_relied_on(equipment, device, day):
        levels = parameter.levels_on(day)
        if parameter.bound and (lack := _no_level(equipment, parameter, levels, day)):
            yield lack
        for level in levels.values():
            yield from lacks_of_the_level(equipment, level)
    if len(equipment.tests_of(device, day)) > 1:
        yield from dict.fromkeys(_behind_a_test(equipment, device, day, _vented(equipment, device, day)))


def _no_level(equipment: Equipment, parameter: Parameter, levels: dict[str, Level], day: date) -> Lack | None:
    """Which unit operations need a level of their own is for the rule's own area to say."""
    if "" in levels or any(level.unit_operation_id for level in levels.values()):
        return None
    device, message, secret = parameter.device, f"No operating limit is in force for {parameter}.", ""
    if levels:
        fed = equipment.feeds_on(device, day)
        names = [
            feed.episode if isinstance(feed, gas_sources.Timing) else str(feed.point.record) for feed in fed
        ]
        if not (others := [name for name in names if name.casefold() not in levels]):
            return None
        message = f"{parameter} has operating limits for some episodes, and none for its other venting."
        secret = f"None covers {listed(others)}."
    remedy = Remedy.add(f"Set the operating limit of {parameter} at {device}", Level, parameter=parameter)
    return Lack(NO_LEVEL, message, device.device_rule.levels_citation, remedy, secret)


def lacks_of_the_level(equipment: Equipment, level: Level) -> Iterator[Lack]:
    parameter, device = level.parameter, level.parameter.device
    if not level.procedure or level.basis not in list(Level.Basis):
        return
    remedy = Remedy.edit(f"Base the operating limit of {parameter} at {device} on a valid test", level)
    tested = equipment.test_of(level)
    if level.basis == Level.Basis.ASSESSMENT:
        if needs_test(device) and not equipment.evaluations_of(device):
            message = f"The operating limit of {parameter} rests on assessment alone, but a test is required."
            yield Lack("level_basis", message, device.device_rule.levels_citation, remedy)
    elif tested is None or (level.basis == Level.Basis.SUPPLEMENTED and not tested.counts):
        message = f"The operating limit of {parameter} rests on no valid test that is on record."
        yield Lack("level_basis", message, level.procedure.citation, remedy)
    elif level.basis in results.FROM_THE_TEST and (cause := results.unsupported(level, tested)):
        message = f"The operating limit of {parameter} no longer follows from its test."
        yield Lack("level_basis", message, level.procedure.citation, remedy, cause)


def _vented(equipment: Equipment, device: ControlDevice, day: date) -> list[Episode | None]:
    """The episodes that go to it. None stands for a continuous flow, and for a scrubber's gas."""
    routed = (one for one in equipment.routed_steps if one.device == device and one.days.holds(day))
    credited = (one for one in routed if device.serves_on(day) and not one.route.is_outside_the_rule)
    vented: list[Episode | None] = list(dict.fromkeys(one.episode for one in credited))
    flows = any(isinstance(feed, gas_sources.Stream) for feed in equipment.feeds_on(device, day))
    return [*vented, None] if flows or device.works_with else vented


def doubt_of_a_retest(
    equipment: Equipment, device: ControlDevice, day: date, vented: Iterable[Episode | None]
) -> Outcome | None:
    """A test's result gets no credit while the device is held to a looser limit from another test."""
    if len(equipment.tests_of(device, day)) < 2:
        return None
    return next((lack.outcome for lack in _behind_a_test(equipment, device, day, list(vented))), None)


def _behind_a_test(
    equipment: Equipment, device: ControlDevice, day: date, vented: list[Episode | None]
) -> Iterator[Lack]:
    """§63.1324(f)(1): a level must reflect the efficiency that is credited."""
    for parameter in parameters_relied_on(equipment, device, day):
        levels = parameter.levels_on(day)
        for episode in vented:
            name = episode.name if episode else ""
            level = levels.get(name.casefold(), levels.get(""))
            tested = equipment.test_for(device, day, episode)
            if not (level and tested) or level.test_id == tested.test.pk:
                continue
            if cause := _looser(level, tested, name if level.basis == Level.Basis.TEST else ""):
                message = (
                    f"The result credited to {device} rests on “{tested.test}”, {cause}. "
                    f"The operating limit of {parameter} rests on another test."
                )
                label = f"Adopt the operating limit of {parameter} that “{tested.test}” supports"
                remedy = Remedy.add(label, Level, parameter=parameter, test=tested.test)
                yield Lack("level_behind", message, device.device_rule.levels_citation, remedy)


def _looser(level: Level, tested: results.Tested, episode: str) -> str:
    """Why a test does not support a level that was taken from another, or ""."""
    if level.basis not in results.FROM_THE_TEST:
        return ""
    try:
        established = tested.level(level.parameter, level.basis, episode).outputs["level"]
    except Refusal:
        return f"whose runs establish no limit for {level.parameter}"
    stricter = results.if_stricter(established, level)
    return stricter and f"which gives a stricter limit, {stricter}"


def advice(equipment: Equipment, device: ControlDevice, day: date) -> Iterator[Finding]:
    """What leaves the device's requirements as they are, yet may be a mistake."""
    latest = next(iter(equipment.tests_of(device, day)), None)
    if latest and not latest.counts and (testing := device.test_rule):
        message = f"“{latest.test}” is incomplete or was not made as the rule asks, and does not count."
        yield Finding("invalid_test", Severity.WARNING, message, testing.citation)
    required = parameters_relied_on(equipment, device, day)
    for parameter in equipment.parameters_of(device):
        levels = parameter.levels_on(day)
        if parameter.bound and not levels and parameter not in required:
            message = f"No operating limit is in force for {parameter}, which the rule does not require."
            yield Finding("no_optional_level", Severity.WARNING, message, device.device_rule.levels_citation)
        for level in levels.values():
            yield from _of_no_episode(equipment, level)


def _of_no_episode(equipment: Equipment, level: Level) -> Iterator[Finding]:
    parameter = level.parameter
    routed = equipment.routed.get(parameter.device, ()) if level.episode else ()
    names = {feed.episode.casefold() for feed in routed if isinstance(feed, gas_sources.Timing)}
    if level.episode and level.episode.casefold() not in names:
        message = f"{parameter} has a level for “{level.episode}”, but no episode of that name goes to it."
        yield Finding("level_episode", Severity.WARNING, message, level.regulation[EpisodeLevels].citation)


def of_the_level(equipment: Equipment, level: Level) -> Iterator[Finding]:
    yield from _of_no_episode(equipment, level)
    for lack in lacks_of_the_level(equipment, level):
        yield Finding(
            lack.key, Severity.ERROR, f"{lack.message} {lack.confidential_detail}".strip(), lack.citation
        )
