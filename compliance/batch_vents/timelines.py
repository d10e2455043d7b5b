"""A vent's determinations day by day: where its group changed, why, and by when it must then comply.

Nothing here is stored. A correction replaces determinations and leaves no step between them, so it is no
process change and gives no time to comply.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from django.db.models import F

from calculations.jjj import process_changes as rule
from calculations.years import DAY, Span
from compliance.batch_vents import determinations
from compliance.batch_vents.calculation_inputs import AMENDED
from compliance.batch_vents.models import BatchVent, Determination, Limitation, ProcessChange, SuspectedChange
from compliance.history.documents import decoded
from compliance.obligations.models import Obligation
from compliance.requirements import time_to_comply


class Shift(NamedTuple):
    """A day on which the plant or the rule changed, and one complete determination took over from another."""

    before: Determination
    after: Determination
    process_change: ProcessChange | None
    """The one that accounts for it."""

    @property
    def day(self) -> date:
        return self.after.effective_on

    @property
    def groups(self) -> tuple[int | None, int | None]:
        return self.before.group, self.after.group

    @property
    def by_amendment(self) -> bool:
        """Whether the rule's thresholds changed on that day, and nothing else did."""
        if self.before.thresholds == self.after.thresholds:
            return False
        return decoded(self.before.inputs) | {AMENDED: None} == decoded(self.after.inputs) | {AMENDED: None}

    @property
    def adds_a_vent(self) -> bool:
        """Whether a stream that was too small became a batch process vent."""
        return self.after.is_vent and not self.before.is_vent


@dataclass
class Timeline:
    vent: BatchVent
    history: list[Determination]
    suspected_changes: list[SuspectedChange]
    """Both open and answered, the latest first."""
    process_changes: Mapping[int, ProcessChange]
    notified_on: Mapping[int, date]
    """By process change: the day on which the agency was told that it made the vent Group 2."""
    start_ups: Mapping[date, int]
    """The process change that has redetermined the vent on a day, even if that was since superseded."""

    @cached_property
    def shifts(self) -> list[Shift]:
        complete = [determination for determination in self.history if determination.complete]
        return [Shift(before, after, self.cause_of(after)) for before, after in pairwise(complete)]

    @cached_property
    def made_by(self) -> dict[ProcessChange, list[Determination]]:
        """Each change's determinations. One that only accounts for logged batches has none."""
        made: dict[ProcessChange, list[Determination]] = {
            suspected_change.process_change: []
            for suspected_change in self.suspected_changes
            if suspected_change.recipe_id
            and suspected_change.process_change
            and suspected_change.process_change.applied_at
        }
        for determination in self.history[1:]:
            if cause := self.cause_of(determination):
                made.setdefault(cause, []).append(determination)
        return made

    def cause_of(self, determination: Determination) -> ProcessChange | None:
        """The process change that made it, or that was recorded for the edit that did."""
        day = determination.effective_on
        recorded = (
            suspected
            for suspected in self.suspected_edits(day)
            if suspected.state == SuspectedChange.RECORDED
        )
        keys = (
            determination.process_change_id,
            self.start_ups.get(day),
            *(suspected.process_change_id for suspected in recorded),
        )
        return next((self.process_changes[key] for key in keys if key and key in self.process_changes), None)

    def suspected_edits(self, day: date) -> list[SuspectedChange]:
        return [
            suspected
            for suspected in self.suspected_changes
            if not suspected.recipe_id and suspected.first_day == day
        ]

    @cached_property
    def unnotified(self) -> list[Span]:
        """From each fall to Group 2 until the agency was told of it, §63.1335(e)(6)(iii)(D)(2)."""
        spans = []
        for fall in (shift for shift in self.shifts if shift.groups == (1, 2)):
            if fall.process_change:
                told = self._notified_of(fall.process_change)
                spans.append(Span(fall.day, told - DAY if told else date.max))
            elif self.vent.confirmed and not (fall.by_amendment or self._is_dismissed(fall.day)):
                spans.append(Span(fall.day, date.max))
        return spans

    def _notified_of(self, process_change: ProcessChange) -> date | None:
        """Changes that start on one day have one effect on a vent, and one notice."""
        together = (
            key for key, other in self.process_changes.items() if other.starts_on == process_change.starts_on
        )
        return min((self.notified_on[key] for key in together if key in self.notified_on), default=None)

    def _is_dismissed(self, day: date) -> bool:
        states = {suspected_change.state for suspected_change in self.suspected_edits(day)}
        return states == {SuspectedChange.DISMISSED}

    def keeps_group_1_duties(self, day: date) -> bool:
        return any(span.holds(day) for span in self.unnotified)

    @cached_property
    def rises(self) -> list[Shift]:
        return [
            shift
            for shift in self.shifts
            if shift.after.group == 1 and (shift.before.group == 2 or shift.adds_a_vent)
        ]

    def rise_in_force(self, day: date) -> Shift | None:
        """The change to Group 1 that gives the vent its Group 1 duties on a day, if one does."""
        rise = next((shift for shift in reversed(self.rises) if shift.day <= day), None)
        then = determinations.last_complete(self.history, day)
        return rise if rise and then and (then.group == 1 or self.keeps_group_1_duties(day)) else None

    def has_time_to_comply(self, started_on: date) -> bool:
        """§63.1310(i)(2) is for existing sources. A vent that still has Group 1 duties gains none."""
        is_existing = time_to_comply.has_time(self.vent.source, started_on)
        return is_existing and not self.keeps_group_1_duties(started_on - DAY)

    def compliance_date(self, day: date) -> date:
        """From when the vent must meet the requirements of the group that it has on a day."""
        vent, source = self.vent, self.vent.source
        additions = (shift for shift in reversed(self.shifts) if shift.adds_a_vent and shift.day <= day)
        if shift := self.rise_in_force(day) or next(additions, None):
            started_on = shift.process_change.starts_on if shift.process_change else shift.day
            has_time = bool(shift.process_change) and self.has_time_to_comply(started_on)
        elif vent.started_on and time_to_comply.reaches_the_records(source, vent.started_on):
            started_on, has_time = vent.started_on, self.has_time_to_comply(vent.started_on)
        else:
            return source.compliance_date
        return rule.compliance_date(started_on, source.schedule, has_time=has_time)

    def applicable(self, adopted: Sequence[Limitation]) -> list[Limitation]:
        """The limitations, each ending where the vent next leaves Group 2. They are not for saving.

        One that takes effect after the vent has left Group 2 for good is left out.
        """
        departures = [
            shift.day for shift in self.shifts if shift.before.group == 2 and shift.after.group != 2
        ]
        gone_for_good = bool(departures) and self.shifts[-1].after.group != 2
        found = []
        for limitation in adopted:
            leaves_on = next((day for day in departures if day > limitation.effective_on), None)
            if leaves_on and leaves_on <= (limitation.ends_on or date.max):
                ended = copy(limitation)
                ended.ends_on = leaves_on - DAY
                found.append(ended)
            elif leaves_on or not gone_for_good:
                found.append(limitation)
        return found


def timelines(vents: Sequence[BatchVent]) -> dict[int, Timeline]:
    """By vent, in a fixed number of queries."""
    if not vents:
        return {}
    histories, suspected_changes = determinations.histories(vents), defaultdict(list)
    process_changes = ProcessChange.objects.defer("outcome").in_bulk()
    suspected = SuspectedChange.objects.filter(vent__in=vents).order_by("-first_day", "pk")
    for suspected_change in suspected.select_related("process_change").defer("process_change__outcome"):
        suspected_changes[suspected_change.vent_id].append(suspected_change)
    notified_on: dict[int, dict[int, date]] = defaultdict(dict)
    notices = Obligation.objects.filter(key__startswith=rule.Kind.GROUP_2_NOTICE).exclude(closed_on=None)
    for key, closed_on in notices.values_list("key", "closed_on"):
        vent_id, process_change_id = map(int, key.split(":")[1:])
        assert closed_on is not None
        notified_on[vent_id][process_change_id] = closed_on
    # Version 1 did not name the change in a determination that a later edit made on its start-up.
    start_ups: dict[int, dict[date, int]] = defaultdict(dict)
    made = Determination.everything.filter(
        vent__in=vents, process_change__in=process_changes, process_change__starts_on=F("effective_on")
    )
    for vent_id, day, cause in made.order_by("pk").values_list("vent", "effective_on", "process_change"):
        start_ups[vent_id][day] = cause
    return {
        vent.pk: Timeline(
            vent,
            histories[vent.pk],
            suspected_changes[vent.pk],
            process_changes,
            notified_on[vent.pk],
            start_ups[vent.pk],
        )
        for vent in vents
    }
