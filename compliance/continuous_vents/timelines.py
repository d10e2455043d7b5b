"""A continuous vent through time: the evaluation in force on each day, and what its changes oblige."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from calculations.jjj.process_sections import SectionLimit
from calculations.part65.process_changes import Duty, Kind, Shift
from calculations.part65.regimes import Regime
from calculations.years import DAY, Span, common, split
from compliance.continuous_vents.features import TreVents, tre_vents_of
from compliance.continuous_vents.models import ContinuousVent, TreDetermination, VentChange, VentEvaluation
from compliance.continuous_vents.models.vents import regime_of
from compliance.continuous_vents.stages import Stage, predated, stages_of
from compliance.jobs import queue
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.records.dates import days
from compliance.records.query_cache import shared
from compliance.requirements import time_to_comply

KEY_PREFIX = "continuous_vent"


class Effect(NamedTuple):
    """What a process change did to a vent. With no change on record, an evaluation gave another group."""

    origin: VentChange | VentEvaluation
    made_on: date
    before: Stage | None
    after: Stage | None
    duties: list[Duty]

    def duty(self, kind: Kind) -> Duty | None:
        return next((duty for duty in self.duties if duty.kind is kind), None)

    @property
    def sides(self) -> list[tuple[str, Stage]]:
        return [(when, stage) for when, stage in (("Before", self.before), ("After", self.after)) if stage]

    @property
    def is_later_stage(self) -> bool:
        """Whether an evaluation that already stood came to give another group."""
        return isinstance(self.origin, VentEvaluation) and self.made_on != self.origin.effective_on

    @property
    def reference(self) -> str:
        """What tells it from every other, in the keys of obligations and reports."""
        day = f":{self.made_on}" if self.is_later_stage else ""
        return f"{self.origin._meta.model_name}:{self.origin.pk}{day}"

    def key(self, kind: Kind) -> str:
        return f"{KEY_PREFIX}:{kind}:{self.reference}"


def duty_key(kind: Kind, vent: ContinuousVent) -> str:
    """The obligation key of a duty that a vent's start-up brings."""
    return f"{KEY_PREFIX}:{kind}:{vent._meta.model_name}:{vent.pk}"


@dataclass
class Timeline:
    vent: ContinuousVent
    stages: list[Stage]
    changes: list[VentChange]
    closed: dict[str, date]
    """The day on which each notice of a change of group was given, by its obligation's key."""
    recalculating: bool

    @cached_property
    def regime(self) -> Regime:
        """The thresholds and citations for the source as it is today."""
        return regime_of(self.vent.source)

    def source_on(self, day: date) -> Source:
        source = self.vent.source
        return days.on(source, day) if source.dated_values else source

    def regime_on(self, day: date) -> Regime:
        return regime_of(self.source_on(day))

    def limit_on(self, day: date) -> SectionLimit | None:
        """The limit of §63.1316 that takes the place of the vent's group."""
        return self.vent.limit_at(self.source_on(day))

    def without_group_on(self, day: date) -> str:
        """The status of a PET or polystyrene vent to which the TRE index gives no group, or else empty."""
        return self.vent.status_without_group(self.source_on(day))

    @property
    def evaluations(self) -> list[VentEvaluation]:
        """The evaluations that are in force on some day, in the order of their days."""
        return [stage.evaluation for stage in self.stages if stage.is_first]

    def stage_of(self, evaluation: VentEvaluation, day: date) -> Stage:
        """What an evaluation gives on a day, or on the nearest of its own days."""
        own = [stage for stage in self.stages if stage.evaluation == evaluation]
        return next((stage for stage in reversed(own) if stage.start <= day), own[0])

    @property
    def rule(self) -> TreVents:
        return tre_vents_of(self.vent.source.regulation)

    def stage_on(self, day: date) -> Stage | None:
        return next((stage for stage in reversed(self.stages) if stage.start <= day), None)

    def during(self, span: Span) -> Iterator[tuple[Span, Stage | None]]:
        """The vent's days of service in a span, split where another stage takes over."""
        for piece in split(common(span, self.vent.service), (stage.start for stage in self.stages)):
            yield piece, self.stage_on(piece.start)

    def complete_before(self, day: date) -> Stage | None:
        return next((stage for stage in reversed(self.stages) if stage.start < day and stage.group), None)

    @cached_property
    def effects(self) -> list[Effect]:
        found = [self._effect(change, change.made_on, self._recalculation(change)) for change in self.changes]
        explained = {effect.after.start for effect in found if effect.after}
        for stage in self.stages:
            before = self.complete_before(stage.start)
            if before and stage.group not in (None, before.group) and stage.start not in explained:
                found.append(self._effect(stage.evaluation, stage.start, stage))
        found.sort(key=lambda effect: effect.made_on)
        return [self._unless_still_bound(effect, found[:number]) for number, effect in enumerate(found)]

    def _unless_still_bound(self, effect: Effect, earlier: list[Effect]) -> Effect:
        """A vent that returns to Group 1 before its fall was notified has had those duties all along."""
        if not (effect.after and effect.after.group == "1" and self._unnotified(earlier, effect.made_on)):
            return effect
        why = "The agency was not told that it had left Group 1, so no time is allowed."
        duties = [
            duty._replace(due=effect.made_on, explanation=why) if duty.kind is Kind.COMPLY else duty
            for duty in effect.duties
        ]
        return effect._replace(duties=duties)

    def _recalculation(self, change: VentChange) -> Stage | None:
        """Of the evaluations from the change until the next one, the first that gives a group.

        A forecast stands only until the changed process has been evaluated.
        """
        following = min(
            (other.made_on for other in self.changes if other.made_on > change.made_on), default=date.max
        )
        since = (stage for stage in self.stages if change.made_on <= stage.evaluation.effective_on)
        own = [stage for stage in since if stage.start < following]
        complete = sorted((stage for stage in own if stage.group), key=lambda stage: stage.is_forecast)
        return next(iter(complete or own), None)

    def _effect(self, origin: VentChange | VentEvaluation, made_on: date, after: Stage | None) -> Effect:
        before = self.complete_before(made_on)
        shift = Shift(
            made_on,
            before.group if before else None,
            after.group if after else None,
            after.determined_on if after else None,
        )
        duties = self._duties(origin, shift)
        if after and after.is_forecast:
            # What it foresees is worth planning for, but nothing can be reported of it yet.
            planned = [duty for duty in duties if duty.kind in (Kind.ADVANCE_REPORT, Kind.COMPLY)]
            duties = [*planned, *self._duties(origin, Shift(made_on, shift.before, None))]
        if after is None and any(
            stage.evaluation.effective_on > made_on and stage.group for stage in self.stages
        ):
            duties = []  # The evaluation of a later change covers this one too.
        if isinstance(origin, VentEvaluation):
            # The time that the rules allow after a change is not for a group that was only found out.
            why = "No process change is on record, so no time is allowed."
            duties = [
                duty._replace(due=made_on, explanation=why) if duty.kind is Kind.COMPLY else duty
                for duty in duties
                if duty.kind is not Kind.ADVANCE_REPORT
            ]
        return Effect(origin, made_on, before, after, duties)

    def _duties(self, origin: VentChange | VentEvaluation, shift: Shift) -> list[Duty]:
        source = self.vent.source
        has_time = shift.before is not None and time_to_comply.has_time(source, shift.made_on)
        approved = origin.approved_date if isinstance(origin, VentChange) else None
        return self.rule.duties_of_a_change(
            shift._replace(has_time=has_time, approved_date=approved), source.schedule
        )

    @cached_property
    def start_up_duties(self) -> list[Duty]:
        """The advance report and the compliance date of a vent that was added, §63.1310(i)(2)."""
        source, day = self.vent.source, self.vent.first_day
        group = next((stage.group for stage in self.stages if stage.group), None)
        if not (self.rule.duties_of_an_addition and self.vent.is_added and (group or self.limit_on(day))):
            return []
        start_up = Shift(day, None, group, has_time=time_to_comply.has_time(source, day))
        advance, comply = self.rule.duties_of_an_addition(start_up, source.schedule)
        if limit := self.limit_on(day):
            why = "Due 180 days before the vent's compliance date."
            return [advance._replace(explanation=why), comply._replace(title=f"Comply with {limit.citation}")]
        return [advance, comply]

    @cached_property
    def first_compliance_date(self) -> date:
        """The source's, or the later one of a vent that was added."""
        vent, source = self.vent, self.vent.source
        started_on = vent.started_on if self.rule.duties_of_an_addition else None
        if started_on and time_to_comply.reaches_the_records(source, started_on):
            return time_to_comply.after_start_up(source, started_on)
        return max(source.compliance_date, vent.first_day if vent.is_added else date.min)

    def compliance_date(self, day: date) -> date:
        """From when the requirements of the vent's group on a day apply to it."""
        shifts = [] if self.limit_on(day) else self._shifts(day)[-1:]
        duties = (duty for shift in shifts for duty in shift.duties if duty.kind is Kind.COMPLY)
        return max([self.first_compliance_date, *(duty.due for duty in duties if duty.due)])

    def in_its_group_since(self, day: date) -> date:
        """The day of its last change of group. `date.min` if the records show none."""
        return max((shift.made_on for shift in self._shifts(day)), default=date.min)

    def _shifts(self, day: date) -> list[Effect]:
        """The changes of group up to a day."""
        return [
            effect
            for effect in self.effects
            if effect.before
            and effect.after
            and effect.after.start <= day
            and effect.after.group not in (None, effect.before.group)
        ]

    def keeps_group_1_duties(self, day: date) -> bool:
        """§63.1335(e)(6)(iii)(D)(2): after a fall to Group 2, until the agency has been told of it."""
        return self._unnotified(self._shifts(day), day)

    def _unnotified(self, effects: Iterable[Effect], day: date) -> bool:
        falls = (effect for effect in effects if effect.duty(Kind.NOTICE))
        return self.rule.keeps_group_1_until_notified and any(
            day < self.closed.get(fall.key(Kind.NOTICE), date.max) for fall in falls
        )

    @cached_property
    def not_yet_2a(self) -> list[Span]:
        """§65.63(f)(5): the days after a fall from Group 1 to 2A, until that determination is completed."""
        return [
            Span(effect.after.start, effect.after.determined_on - DAY)
            for effect in (self.effects if self.rule.keeps_group_1_until_determined else ())
            if effect.before
            and effect.after
            and (effect.before.group, effect.after.group) == ("1", "2A")
            and effect.after.start < effect.after.determined_on
        ]

    def made_group_1_by(self, day: date) -> VentChange | None:
        """The process change that gave the vent its group on a day, if that is Group 1."""
        for effect in self._shifts(day)[-1:]:
            if effect.after and effect.after.group == "1" and isinstance(effect.origin, VentChange):
                return effect.origin
        return None

    def awaited(self, day: date) -> list[Effect]:
        """The changes made by a day whose recalculation is owed and not on record."""
        return [effect for effect in self.effects if effect.made_on <= day and effect.duty(Kind.REDETERMINE)]


@shared
def timelines(vents: Sequence[ContinuousVent]) -> list[Timeline]:
    """Read the vents' timelines in a fixed number of queries."""
    if not vents:
        return []
    evaluations = VentEvaluation.objects.filter(vent__in=vents)
    stored = TreDetermination.objects.filter(evaluation__in=evaluations)
    histories = defaultdict(list)
    for determination in stored.defer("inputs", "records", "trace").order_by("effective_on"):
        histories[determination.evaluation_id].append(determination)
    evaluated = _by_vent(vents, evaluations)
    changes = _by_vent(vents, VentChange.objects.filter(vent__in=vents))
    notices = Obligation.objects.filter(key__startswith=f"{KEY_PREFIX}:{Kind.NOTICE}")
    closed = {key: day for key, day in notices.values_list("key", "closed_on") if day}
    jobs, found = queue.unfinished(vents), []
    for vent in vents:
        in_force = {
            evaluation.effective_on: evaluation
            for evaluation in sorted(evaluated[vent.pk], key=lambda e: e.precedence)
        }
        stages = [
            stage
            for evaluation in in_force.values()
            for stage in stages_of(
                evaluation,
                histories[evaluation.pk],
                evaluation.replaced_on(in_force.values()),
                predated(evaluation, changes[vent.pk]),
            )
        ]
        found.append(Timeline(vent, stages, changes[vent.pk], closed, queue.subject_of(vent) in jobs))
    return found


def _by_vent(vents: Sequence[ContinuousVent], records: Iterable[Any]) -> dict[int, list[Any]]:
    loaded, groups = {vent.pk: vent for vent in vents}, defaultdict(list)
    for record in records:
        record.vent = loaded[record.vent_id]
        groups[record.vent_id].append(record)
    return groups
