"""A Group 1 point's control, and the conditions of its operation whose records are kept elsewhere."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from calculations.days import Days
from calculations.years import DAY, Span, common, edges, long_date, split
from compliance.control.equipment import Equipment
from compliance.points.models import ComplianceOption, OperatingReview
from compliance.points.models.control import Option
from compliance.points.requirements import treatment, vessels
from compliance.points.requirements.outcomes import Controlled, Outcome
from compliance.points.status import Inventory, Status, determination_model, inventory
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State, met_if

CONDITIONS: dict[str, tuple[str, str]] = {
    Option.PROCESS: ("the limits on bypassing the process", "§63.119(f)(3)"),
    Option.FUEL_GAS: ("the limits on bypassing the fuel gas system", "§63.119(f)(3)"),
    Option.BALANCING: ("the certifications and relief valve monitoring of vapor balancing", "§63.119(g)"),
    Option.EQUIVALENT: ("the conditions of its approval", "§63.121"),
    Option.RCRA: ("the permit conditions of the RCRA unit", "§63.138(h)"),
    Option.TRANSFER: ("the notices to the transferee", "§63.132(g)(1)(ii)"),
}
"""What an option asks from day to day that no log, inspection or monitor in Ventbook shows."""


def of_the_control(scope: Scope) -> Iterator[Requirement]:
    points, equipment = inventory(scope.source), Equipment(scope.source)
    for point in scope.among(points.points):
        for status in points.statuses(point, scope.span):
            for requirement in _control(points, equipment, status, common(status.span, scope.span)):
                yield from requirement.due_from(status.compliance_date)


def of_the_compliance_dates(scope: Scope) -> Iterator[Requirement]:
    """The days that a Group 1 point has for complying only if something that is not on record is so."""
    points = inventory(scope.source)
    for point in scope.among(points.points):
        for status in points.statuses(point, scope.span):
            if status.time_in_doubt and status.needs_control:
                days = Days(status.span) & Days(
                    Span(scope.source.compliance_date, status.compliance_date - DAY)
                )
                title, citation = "Compliance date", "§63.1310(i)(2)"
                yield Requirement(point, "compliance_date", title, citation, days, *_time_in_doubt(status))


def _time_in_doubt(status: Status) -> Outcome:
    point = status.point
    if status.time_in_doubt == point:
        condition = f"its first day, {long_date(point.first_day)}, was its initial start-up"
        remedy = Remedy.edit(f"Say whether {point} was added or already there", point)
    else:
        condition = "it was not Group 1 before its process change"
        label = f"Enter the group determination of {point} from before the change"
        remedy = Remedy.add(label, determination_model(point), point=point, first_day=point.first_day)
    until = long_date(status.compliance_date)
    detail = f"It has until {until} to comply only if {condition}, which no record shows."
    return Outcome(State.UNDETERMINED, detail, remedy)


def _control(points: Inventory, equipment: Equipment, status: Status, span: Span) -> Iterator[Requirement]:
    point, option, group = status.point, status.option, status.held_to
    title, citation = ("Control", "§63.119(a)") if point.is_a_vessel else ("Treatment", "§63.138")
    citation = group.outputs.get("standard", citation) if group else citation
    of_control = partial(Requirement, point, "control", title, citation)
    if status.averaged:
        yield of_control(Days(span), State.DOES_NOT_APPLY, "It complies by emissions averaging, §63.1332(a).")
    elif not group:
        if status.group.number:
            yield of_control(
                Days(span), State.DOES_NOT_APPLY, "A Group 2 point needs no control or inspection."
            )
    elif not option or (option.option == Option.NONE and _may_have_left_group_1(status)):
        yield of_control(Days(span), *_not_shown(status))
    elif option.option == Option.NONE:
        duty = "It is Group 1" if status.group.number == 1 else "It keeps its Group 1 duties"
        yield of_control(Days(span), State.NOT_MET, f"{duty}, and has no control.", evidence=[option])
    else:
        for piece in split(span, _turning_days(points, equipment, option)):
            controlled, days = Controlled(option, group, equipment, piece.start), Days(piece)
            found = (
                vessels.control(controlled) if point.is_a_vessel else treatment.control(controlled, points)
            )
            yield of_control(days, *found._replace(evidence=(option, *found.evidence)))
            if option.device and not point.is_a_vessel:
                found = controlled.by_its_device(treatment.VAPOR_PERCENT, has_alternatives=True)
                yield Requirement(point, "vapor_control", "Control of its vapors", "§63.139(c)", days, *found)


def _may_have_left_group_1(status: Status) -> bool:
    """Whether the agency may have been told so, since no later day is entered for that."""
    determination = status.determination
    return status.group.number != 1 and not (
        status.group.known and determination and determination.notified_on
    )


def _not_shown(status: Status) -> Outcome:
    point, determination = status.point, status.determination
    if determination and _may_have_left_group_1(status):
        detail = "It was Group 1, and no record shows that the agency was told otherwise, or its control."
        label = f"Enter the day on which the agency was told that {point} left Group 1"
        return Outcome(State.UNDETERMINED, detail, Remedy.edit(label, determination))
    label = f"Enter how {point} is controlled"
    remedy = Remedy.add(label, ComplianceOption, point=point, first_day=status.span.start)
    return Outcome(State.UNDETERMINED, "It is Group 1, and no control is on record for these days.", remedy)


def _turning_days(points: Inventory, equipment: Equipment, option: ComplianceOption) -> Iterator[date]:
    yield from filter(None, (option.evaluated_on, option.demonstrated_on, option.certified_on))
    if option.device:
        yield from (*equipment.turning_days, *edges([option.device.days]))
        yield from edges(feed.days for feed in equipment.routed.get(option.device, ()))
    if option.option == Option.MEGAGRAM:
        for point in points.points:
            yield from edges(status.span for status in points.statuses(point))
            for other in points.of(point, ComplianceOption):
                yield from filter(None, (other.demonstrated_on, other.certified_on))


def of_the_operation(scope: Scope) -> Iterator[Requirement]:
    points = inventory(scope.source)
    for point in scope.among(points.points):
        for option in (own for own in points.of(point, ComplianceOption) if own.option in CONDITIONS):
            if days := Days(option.days) & points.days_of_control(point) & scope.days:
                yield from _operation(option, points.of(point, OperatingReview), days)


def _operation(option: ComplianceOption, reviews: list[OperatingReview], days: Days) -> Iterator[Requirement]:
    """A review is owed once the reporting period has ended."""
    point, (conditions, citation) = option.point, CONDITIONS[option.option]
    requirement = partial(Requirement, point, "operation", "Conditions of operation", citation)
    for review in reviews:
        kept = review.outcome == review.Outcome.KEPT
        detail = f"Staff's review of the records shows that {conditions} were {'' if kept else 'not '}kept."
        yield requirement(days & Days(review.days), met_if(kept), detail, evidence=[review])
    left = days - Days(*(review.days for review in reviews))
    running = next(point.source.schedule.periods_from(point.place.today())).span
    waiting = left & Days(Span(running.start, date.max))
    yield requirement(waiting, State.NOT_YET_DUE, "Its records are reviewed when the reporting period ends.")
    if owed := left - waiting:
        remedy = Remedy.add(f"Enter an operating review of {point}", OperatingReview, point=point)
        yield requirement(
            owed, State.UNDETERMINED, f"No record shows whether {conditions} were kept.", remedy
        )
