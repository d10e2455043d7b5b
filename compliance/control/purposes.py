"""The days on which its rule has a batch vent's gas controlled, so that a device is used to comply."""

from datetime import date

from calculations.days import Days
from calculations.years import DAY, Span, edges, spans_from
from compliance.batch_vents import determinations
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.timelines import Timeline, timelines
from compliance.control.averaged import Averaged
from compliance.control.models import AggregateStream, Combination, Routing, VentRouting
from compliance.plant.models import Source
from compliance.records.current import current


def must_control(timeline: Timeline, day: date) -> bool:
    """Whether the vent is Group 1, keeps the duties of one, or has chosen to be controlled as one.

    A vent whose inputs become incomplete keeps the group that it last had.
    """
    determination = determinations.in_force(timeline.history, day)
    if not (determination and determination.is_vent):
        return timeline.keeps_group_1_duties(day)
    outputs = determination.outputs
    chosen = "exemption" in outputs or outputs["option"] == BatchVent.Option.CONTROL
    known = determinations.last_complete(timeline.history, day)
    return chosen or bool(known and known.group == 1) or timeline.keeps_group_1_duties(day)


def turning_days(timeline: Timeline) -> set[date]:
    """The days on which a vent's status, or its compliance date, can differ from the day before's."""
    vent = timeline.vent
    spans = [Span(vent.first_day, vent.shut_down_on or date.max), *timeline.unnotified]
    return {*edges(spans), *(determination.effective_on for determination in timeline.history)}


class ControlledDays:
    """The days on which a routing or a stream that states no purpose is there to comply."""

    def __init__(self, source: Source) -> None:
        vents = current(BatchVent, unit_operation__process_unit__source=source)
        self._averaged = Averaged(source)
        self._vents = {
            key: _days_of_duty(timeline, source) | Days(*self._averaged.spans(timeline.vent))
            for key, timeline in timelines(vents).items()
        }
        for combination in current(Combination, vent__in=vents):
            self._vents[combination.vent_id] -= Days(combination.days)

    def of(self, route: Routing | VentRouting | AggregateStream) -> Days:
        """One Group 1 vent brings a whole stream under §63.1322(b)."""
        if not isinstance(route, AggregateStream):
            return self._vents.get(route.vent_id, Days())
        members = Days.union(self._vents.get(member.vent_id, Days()) for member in route.members.all())
        return members | Days(*self._averaged.spans(route))


def _days_of_duty(timeline: Timeline, source: Source) -> Days:
    """The time that §63.1310(i)(2) gives a vent to comply is left out."""
    return Days.union(
        Days(span) - Days(Span(source.compliance_date, timeline.compliance_date(span.start) - DAY))
        for span in spans_from(sorted(turning_days(timeline)))
        if timeline.vent.in_service_during(span) and must_control(timeline, span.start)
    )
