"""§63.526: each vent is monitored, by the rule's parameters, at the operating limits that its tests gave."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from calculations.days import Days
from calculations.figures import written_pair
from calculations.years import common, spans_from
from compliance.control import directions
from compliance.control.device_requirements import AUXILIARY
from compliance.control.models import ControlDevice, Level, Parameter
from compliance.epoxy import levels
from compliance.epoxy.devices import SORBENT
from compliance.epoxy.models import StackTest
from compliance.epoxy.requirements import doubts
from compliance.epoxy.source_records import SourceRecords, Stretch, records_of
from compliance.epoxy.source_snapshot import PointSnapshot, TestSnapshot
from compliance.epoxy.stack_tests import Established
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State

IN_ORDER = "The rule's parameters are on record, and no operating limit is lacking or looser than a test's."


def monitoring(scope: Scope) -> Iterator[Requirement]:
    for requirement in _judged(records_of(scope.source), scope):
        yield from requirement.due_from(scope.source.compliance_date)


def _judged(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    for stretch in records.stretches(scope.span):
        if not stretch.standards.limits_emissions:
            continue
        for point, figures in stretch.standards.points:
            if point.is_vent and scope.among([records.points[point.id]]):
                yield from _vent(records, stretch, point, de_minimis=figures["de_minimis"])
        for device in scope.among(records.devices.values()):
            if (span := common(stretch.span, device.days)).length > 0 and not device.is_outside_the_rule:
                served = stretch._replace(span=span)
                yield from _parameters(records, served, device)
                for parameter in records.parameters_of(device):
                    yield from _operating_limits(records, served, parameter)


def _paragraph(stretch: Stretch) -> str:
    return f"§63.526({'a' if stretch.standards.snapshot.resin == 'blr' else 'b'})"


def _vent(
    records: SourceRecords, stretch: Stretch, point: PointSnapshot, *, de_minimis: bool | None
) -> Iterator[Requirement]:
    record, device = records.points[point.id], records.devices.get(point.device_id or 0)
    requirement = partial(Requirement, record, "monitored", "Monitoring of the vent", _paragraph(stretch))
    remedy = Remedy.edit(f"Name the device or the outlet concentration monitor of {point.name}", record)
    if de_minimis:
        detail = "It emits less than 1 lb of HAP a year without control."
        shown_by = [stretch.standards.demonstration]
        yield requirement(stretch.days, State.DOES_NOT_APPLY, detail, evidence=shown_by)
    elif not device or device.is_outside_the_rule:
        size = "It is not shown to be de minimis" if de_minimis is None else "It is not de minimis"
        lack = (
            f"{device} is not used to comply" if device else "has no device or outlet concentration monitor"
        )
        yield requirement(stretch.days, State.UNDETERMINED, f"{size}, and {lack}.", remedy)
    else:
        if served := stretch.days & Days(device.days):
            yield requirement(served, State.MET, f"It is monitored at {device}.", evidence=[device])
        if idle := stretch.days - served:
            detail = f"Its device, {device}, was not in service."
            yield requirement(idle, State.UNDETERMINED, detail, remedy, [device])


def _of_the_device(device: ControlDevice, stretch: Stretch) -> partial[Requirement]:
    title = "Monitored parameters and operating limits"
    return partial(Requirement, device, "operating_limits", title, _paragraph(stretch), stretch.days)


def _parameters(records: SourceRecords, stretch: Stretch, device: ControlDevice) -> Iterator[Requirement]:
    """No other parameter stands in for one that the rule names: the subpart approves no alternatives."""
    requirement = _of_the_device(device, stretch)
    own = [parameter for parameter in records.parameters_of(device) if parameter.measures not in AUXILIARY]
    sound = [parameter for parameter in own if not parameter.is_reversed]
    lacking = [
        key for key in device.required_measures if key not in {parameter.measures for parameter in sound}
    ]
    for key in lacking:
        name = device.device_rule.measures[key].name.lower().replace("hap", "HAP")
        if wrong := next((parameter for parameter in own if parameter.measures == key), None):
            remedy = Remedy.edit(f"Give {wrong} a {wrong.usual_bound}", wrong)
            yield requirement(State.UNDETERMINED, directions.explanation(wrong), remedy, [wrong])
        else:
            remedy = Remedy.add(f"Add the {name} of {device}", Parameter, device=device, measures=key)
            yield requirement(State.UNDETERMINED, f"No parameter on record measures the {name}.", remedy)
    if not (lacking or sound):
        remedy = Remedy.add(
            f"Add the parameters that the test of {device} established", Parameter, device=device
        )
        yield requirement(State.UNDETERMINED, "No parameter is on record.", remedy)
    elif not lacking:
        shown_by = [
            parameter for parameter in sound if parameter.measures in device.required_measures
        ] or sound
        yield requirement(State.MET, IN_ORDER, evidence=shown_by)


def _operating_limits(
    records: SourceRecords, stretch: Stretch, parameter: Parameter
) -> Iterator[Requirement]:
    if not parameter.bound or parameter.is_reversed:
        return
    device = parameter.device
    points = [point for point in stretch.standards.snapshot.points if point.device_id == device.pk]
    tests = [(point, test) for point in stretch.standards.snapshot.points for test in point.tests]
    own = records.parameters_of(device)
    changes = {level.effective_on for monitored in own for level in monitored.levels.all()}
    changes |= {test.completed_on for _, test in tests}
    for span in spans_from(sorted({stretch.span.start, *filter(stretch.span.holds, changes)})):
        run = stretch._replace(span=common(span, stretch.span))
        requirement = _of_the_device(device, run)
        if in_force := parameter.levels_on(span.start):
            for point, test in tests:
                yield from _against_the_test(records, run, parameter, point, test)
            shown_by = [*in_force.values(), *(records.tests[t.id] for point in points for t in point.tests)]
            yield from _untested(records, run, parameter, points)
            yield requirement(State.MET, IN_ORDER, evidence=shown_by)
        elif _needs_a_limit(parameter, own, span.start):
            remedy = Remedy.add(
                f"Enter the operating limit of {parameter}",
                Level,
                parameter=parameter,
                effective_on=span.start,
            )
            yield requirement(State.UNDETERMINED, f"{parameter} has no operating limit in force.", remedy)


def _needs_a_limit(parameter: Parameter, of_the_device: list[Parameter], day: date) -> bool:
    """One that the rule does not name counts from its first limit, unless the device has no other."""
    if required := parameter.device.required_measures:
        return parameter.measures in required
    return not any(other.levels_on(day) for other in of_the_device)


def _untested(
    records: SourceRecords, run: Stretch, parameter: Parameter, points: list[PointSnapshot]
) -> Iterator[Requirement]:
    """A limit comes from a vent's demonstration, so it shows nothing while the vent has none."""
    for point in points:
        is_tested = any(test.type != StackTest.Type.DIOXINS for test in point.tests)
        if run.standards.demonstration.figures[point.id]["lb_per_year"] is None and not is_tested:
            detail = f"No test or calculation of {point.name} supports the limit of {parameter}."
            remedy = doubts.completing(records, run, point)
            yield _of_the_device(parameter.device, run)(State.UNDETERMINED, detail, remedy)


def _against_the_test(
    records: SourceRecords, run: Stretch, parameter: Parameter, point: PointSnapshot, tested: TestSnapshot
) -> Iterator[Requirement]:
    """A limit must be as strict as that of each test which the demonstration rests on."""
    test, requirement = records.tests[tested.id], _of_the_device(parameter.device, run)
    for_dioxins = tested.type == StackTest.Type.DIOXINS
    figures = run.standards.demonstration.figures[point.id]
    established, name = records.established.get((test.pk, parameter.pk)), f"“{tested.name}” of {point.name}"
    is_expected = (
        point.device_id == parameter.device_id
        and parameter.measures in parameter.device.required_measures
        and for_dioxins == (parameter.measures in SORBENT)
    )
    if not (established or is_expected) or (for_dioxins and not run.standards.amended):
        return
    counts = (figures["dioxins"] or {}).get("valid") if for_dioxins else figures["lb_per_year"] is not None
    if not counts or any(doubts.of_the_test(records, run, point, tested)):
        detail = f"The limit of {parameter} cannot be checked against {name}, which is not shown to count."
        yield requirement(State.UNDETERMINED, detail, doubts.new_test(point, tested.type), [test])
    elif not established:
        remedy = Remedy(f"Enter the values of {parameter} in each run of {name}", test.get_absolute_url())
        detail = f"The runs of {name} have too few values of {parameter} to establish its limit."
        yield requirement(State.UNDETERMINED, detail, remedy, [test])
    else:
        yield from _if_looser(run, established, name)


def _if_looser(run: Stretch, established: Established, name: str) -> Iterator[Requirement]:
    day, parameter, test = run.span.start, established.parameter, established.test
    in_force = parameter.levels_on(day)
    operation = established.unit_operation(run.standards.snapshot.resin, day)
    level = levels.held_to(parameter, {scope: level.value for scope, level in in_force.items()}, operation)
    if level is None or not parameter.is_beyond(level, established.level):
        return
    adopted, given = written_pair(level, established.level)
    remedy = Remedy(f"Adopt the limit that {name} established", test.get_absolute_url())
    # A test may stand for days before it was made, when nobody could have kept to its limit.
    state = State.NOT_MET if (test.completed_on or date.max) <= day else State.UNDETERMINED
    detail = f"The {parameter.bound} of {parameter} is {adopted}, but {name} established {given}."
    yield _of_the_device(parameter.device, run)(state, detail, remedy, [*in_force.values(), test])
