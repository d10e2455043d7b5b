"""Whether a vent that must be controlled is controlled well enough on a day, §63.1322(a) to (c)."""

from dataclasses import replace
from datetime import date
from functools import cache, cached_property
from typing import Any, Self

from calculations import catalog
from calculations.figures import compare
from calculations.jjj.control_provisions import Standard
from calculations.trace import Result
from calculations.years import DAY, Span, edges
from compliance.batch_vents import determinations
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, Determination
from compliance.batch_vents.status import VentStatus, vent_statuses
from compliance.control import combustion, cycles, joining, missing_tests, purposes, reductions
from compliance.control.averaged import Averaged
from compliance.control.calculation_inputs import standard_of
from compliance.control.cycles import Portion, Reduction
from compliance.control.equipment import Equipment, SetAside
from compliance.control.features import PerformanceTests, SanReduction
from compliance.control.models import AggregateStream
from compliance.control.models.routes import is_new_batch_san
from compliance.control.models.statements import RoutingStatement, in_force
from compliance.control.results import Tested
from compliance.control.verdicts import REDUCTION, Outcome, Verdict, listed
from compliance.plant.models import Source
from compliance.records.current import current
from compliance.records.dates import steps
from compliance.records.dates.spans import own_values
from compliance.records.models import Record
from compliance.records.query_cache import shared
from compliance.requirements.model import Remedy, State


class Judge:
    """Judges a source's vents on any day, reading each record once."""

    def __init__(self, source: Source) -> None:
        self.source, self.equipment = source, Equipment(source)
        self._episode_keys = cache(cycles.episode_keys)
        self.source_reduction = cache(self._source_reduction)
        self.verdicts_during = cache(self._verdicts_during)

    @classmethod
    def of_vent(cls, vent: BatchVent) -> Self:
        """A judge that reads none of the source's other vents, unless this one stands or falls with them."""
        judge = cls(vent.source)
        is_san = any(is_new_batch_san(then) for _, then in own_values(vent.source))
        members = (member.vent_id for stream in judge.equipment.streams for member in stream.members.all())
        if not (vent.retired_at or is_san or vent.pk in members):
            judge.statuses = {vent.pk: vent_statuses([vent])[0]}
        return judge

    @property
    def vents(self) -> list[BatchVent]:
        return [status.vent for status in self.statuses.values()]

    @cached_property
    def statuses(self) -> dict[int, VentStatus]:
        vents = current(BatchVent, unit_operation__process_unit__source=self.source)
        return {status.vent.pk: status for status in vent_statuses(vents)}

    @cached_property
    def averaged(self) -> Averaged:
        return Averaged(self.source)

    @cached_property
    def joinable(self) -> list[joining.Joinable]:
        return joining.joinable(self.source) if self.equipment.combinations else []

    def standard_on(self, day: date) -> Standard:
        return standard_of(self.equipment.source_on(day))

    def verdicts(self, day: date) -> list[Verdict]:
        return [verdict for vent in self.vents if (verdict := self.verdict(vent, day))]

    @cached_property
    def turning_days(self) -> list[date]:
        """In order, the days on which a record that a verdict reads begins or ceases to count."""
        equipment = self.equipment
        routings = (routed.route for routed in equipment.routed_steps)
        serving = (*equipment.devices, *equipment.streams, *equipment.continuous, *equipment.combinations)
        statements = (*equipment.batch_statements, *equipment.san_statements)
        spans = [*(record.days for record in (*serving, *routings, *statements)), *self.averaged.all_spans]
        spans += [continuous.service for continuous in self.joinable]
        days = {*equipment.turning_days, *steps.days_of(self.source.dated_values)[1:], *edges(spans)}
        regulation = self.source.regulation
        for amended in (regulation[BatchVents].thresholds, regulation[PerformanceTests].limits):
            days.update(amended.change_days)
        return sorted(days.union(*(purposes.turning_days(one.timeline) for one in self.statuses.values())))

    def _verdicts_during(self, vent: BatchVent, span: Span) -> list[tuple[Span, Verdict | None]]:
        """Each run of days on which nothing can differ, with the verdict of its last day."""
        day, runs = span.start, list[tuple[Span, Verdict | None]]()
        while day <= span.end:
            verdict = self.verdict(vent, day)
            deadlines = (verdict.compliance_date - DAY, verdict.test_due) if verdict else ()
            ends = (span.end, *deadlines, *(turn - DAY for turn in self.turning_days if turn > day))
            last = min(end for end in ends if end >= day)
            runs.append((Span(day, last), verdict and replace(verdict, on=last)))
            day = last + DAY
        return runs

    def verdict(self, vent: BatchVent, day: date) -> Verdict | None:
        """None where the vent need not be controlled."""
        if not (determination := self._determination(vent.pk, day)):
            return None
        timeline, stream = self.statuses[vent.pk].timeline, self.equipment.stream_of(vent, day)
        averaged = self.averaged.holds(vent, day) or self.averaged.holds(stream, day)
        combination = self.equipment.combination_of(vent, day)
        if not (averaged or combination or purposes.must_control(timeline, day)):
            return None
        verdict = Verdict(vent, day, determination, timeline.compliance_date(day), self.source.regulation)
        verdict.statements = self._statements(vent, day)
        if combination:
            verdict.combination, verdict.citation = combination, combination.citation
            outcome = joining.outcome(combination, self.joinable, self.equipment.source_on(day), day)
            verdict.add(vent, REDUCTION, verdict.citation, outcome)
        else:
            verdict.stream, verdict.averaged = stream, averaged
            self._judge(verdict)
        return verdict

    def _judge(self, verdict: Verdict) -> None:
        vent, day, stream, credited = verdict.vent, verdict.on, verdict.stream, list[Tested]()
        subject: Record = stream or vent
        if is_new_batch_san(self.equipment.source_on(day)):
            subject, outcome = self.source, self._of_the_source(verdict)
            own = [part.device for part in self._year(vent, verdict.determination, day) if part.device]
            credited += combustion.judge_continuous_vents(self.equipment, verdict)
        else:
            outcome = self._of_the_stream(verdict, stream) if stream else self._of_the_cycles(verdict)
            own = list(verdict.devices)
        if verdict.averaged:
            subject, verdict.citation, outcome = stream or vent, "§63.1332(m)(6)", self._as_averaged(verdict)
        verdict.add(subject, REDUCTION, verdict.citation, outcome)
        credited += combustion.judge(self.equipment, verdict, self._gas(verdict), own)
        verdict.devices[:] = dict.fromkeys(verdict.devices)
        credited += [portion.tested for portion in verdict.portions if portion.tested]
        credited += filter(None, [self.equipment.test_for(stream.device, day) if stream else None])
        missing_tests.judge(self.equipment, verdict, credited)
        verdict.requirements[:] = dict.fromkeys(verdict.requirements)

    def _as_averaged(self, verdict: Verdict) -> Outcome:
        """An averaged vent has no reduction to reach, but every device that it relies on must be tested."""
        averages = self.averaged.averages_of([verdict.vent, verdict.stream], verdict.on)
        named = f"the emissions average “{listed(averages)}”" if averages else "an emissions average"
        detail = f"It is in {named}, whose debits and credits are judged in place of its own reduction."
        return Outcome(State.DOES_NOT_APPLY, detail, evidence=averages)

    def _determination(self, vent_id: int, day: date) -> Determination | None:
        status = self.statuses.get(vent_id)
        in_service = status and status.vent.in_service_during(Span(day, day))
        return determinations.in_force(status.history, day) if status and in_service else None

    def _statements(self, vent: BatchVent, day: date) -> list[RoutingStatement]:
        """No routing statement counts at a vent that joins a continuous vent, whose routing it takes."""
        determination = self._determination(vent.pk, day)
        joins = determination and determination.outputs["option"] == BatchVent.Option.COMBINED
        if joins or self.equipment.combination_of(vent, day):
            return []
        return in_force(self.equipment.batch_statements, vent.pk, day)

    def _cycle(self, vent: BatchVent, determination: Determination, recipe: dict, day: date) -> list[Portion]:
        keys = self._episode_keys(determination)[recipe["name"]]
        is_complete = bool(self._statements(vent, day))
        return list(cycles.portions(self.equipment, vent, recipe, keys, day, is_complete=is_complete))

    def _of_the_cycles(self, verdict: Verdict) -> Outcome:
        """Every recipe in production must reach the reduction, not only those that decide the group."""
        vent, day, standard, unknown = verdict.vent, verdict.on, self.standard_on(verdict.on), []
        keys = self._episode_keys(verdict.determination)

        def equation(episodes: list[dict[str, Any]]) -> Result:
            inputs = {"episodes": episodes, "source_kind": standard}
            return catalog.run("jjj.cycle_reduction", inputs, cites=verdict.cites, limits=verdict.limits)

        for recipe in verdict.determination.outputs["recipes"]:
            portions = self._cycle(vent, verdict.determination, recipe, day)
            verdict.devices += [portion.device for portion in portions if portion.device]
            set_aside = self.equipment.set_aside(vent, keys[recipe["name"]], day)
            cycle = Reduction(recipe["name"], portions, equation, recipe["id"], set_aside, verdict.statements)
            if recipe["cycle_emissions_kg"] is None:
                unknown.append(recipe["name"])
            elif cycle.emits:
                verdict.reductions.append(cycle)
        used = [portion.device for portion in verdict.portions if portion.kg]
        flared = used and all(device and device.is_flare for device in used)
        verdict.citation = _citation(verdict, standard, "(a)(1)" if flared else "(a)(2)", asa_amsan="(2)")
        detail = "A recipe's emissions are not known, so neither is its reduction."
        secret = f"This concerns {listed(unknown)}." if unknown else ""
        doubt = Outcome(State.UNDETERMINED, detail, _describe(vent), secret)
        return reductions.of_portions(self.equipment, verdict, doubt if unknown else None)

    def _of_the_stream(self, verdict: Verdict, stream: AggregateStream) -> Outcome:
        standard = self.standard_on(verdict.on)
        verdict.devices.append(stream.device)
        ordinary = "(b)(1)" if stream.device.is_flare else "(b)(2)"
        verdict.citation = _citation(verdict, standard, ordinary, asa_amsan="(3)")
        return reductions.of_a_stream(self.equipment, verdict, stream, standard)

    def _of_the_source(self, verdict: Verdict) -> Outcome:
        """The vent stands or falls with the whole source."""
        verdict.citation = f"{verdict.cites.control}(a)(3)"
        reduction, undescribed = self.source_reduction(verdict.on)
        verdict.devices += [portion.device for portion in reduction.portions if portion.device]
        if undescribed:
            detail = (
                f"The annual emissions of {listed(undescribed)} are not known, so neither is the reduction."
            )
            return Outcome(State.UNDETERMINED, detail, _describe(undescribed[0]))
        verdict.reductions += [reduction] if reduction.emits else []
        return reductions.of_portions(self.equipment, verdict, None)

    def _source_reduction(self, day: date) -> tuple[Reduction, list[BatchVent]]:
        """Eq. 50 at planned production, and the vents that it could not count."""
        portions, undescribed = list[Portion](), list[BatchVent]()
        set_aside, statements = list[SetAside](), list[RoutingStatement]()
        for vent in (vent for vent in self.vents if vent.in_service_during(Span(day, day))):
            determination = self._determination(vent.pk, day)
            year = self._year(vent, determination, day) if determination else []
            if not (determination and _has_a_year(determination)):
                undescribed.append(vent)
            elif determination.thresholds.is_too_small(sum(portion.kg for portion in year)):
                continue  # It is no batch process vent, §63.1312.
            if determination:
                portions += year
                keys = [key for own in self._episode_keys(determination).values() for key in own]
                set_aside += self.equipment.set_aside(vent, keys, day)
                statements += self._statements(vent, day)
        for flow in (flow for flow in self.equipment.continuous if flow.serves_on(day)):
            device = flow.device if flow.device and flow.device.serves_on(day) else None
            if device and device.is_outside_the_rule:
                set_aside.append((flow, device))
                device = None
            efficiency = self.equipment.efficiency(device, day) if device else None
            portions.append(
                Portion(flow.name, flow.hours_per_year * flow.rate_kg_per_hour, device, efficiency)
            )
        return Reduction(self.source.name, portions, self._eq_50, None, set_aside, statements), undescribed

    def _eq_50(self, streams: list[dict[str, Any]]) -> Result:
        required = self.source.regulation[SanReduction].percent
        return catalog.run("jjj.source_reduction", {"streams": streams}, required_percent=required)

    def _year(self, vent: BatchVent, determination: Determination, day: date) -> list[Portion]:
        """A vent's annual emissions, summed by where they go."""
        stream, totals = self.equipment.stream_of(vent, day), dict[tuple, Portion]()
        for recipe in determination.outputs["recipes"]:
            batches = recipe["batches_per_year"] or 0
            for part in self._cycle(vent, determination, recipe, day):
                if stream:
                    part = Portion(
                        part.name, part.kg, stream.device, self.equipment.efficiency(stream.device, day)
                    )
                key = (part.device, part.efficiency and part.efficiency.basis, part.unrouted)
                total = totals.get(key, Portion(vent.name, 0))
                kg, episodes = total.kg + part.kg * batches, (*total.episodes, *part.episodes)
                totals[key] = replace(part, name=vent.name, kg=kg, routing=None, episodes=episodes)
        return list(totals.values())

    def _gas(self, verdict: Verdict) -> combustion.Gas:
        """A stream's halogens are the sum of its batch process vents'."""
        stream, day, masses = verdict.stream, verdict.on, dict[BatchVent, float | None]()
        for vent in [member.vent for member in stream.members.all()] if stream else [verdict.vent]:
            determination = self._determination(vent.pk, day)
            if determination and determination.is_vent:
                masses[vent] = determination.outputs.get("halogen_kg_per_year")
            elif not determination and vent.pk in self.statuses and vent.in_service_during(Span(day, day)):
                masses[vent] = None
        unknown = [vent for vent, kg in masses.items() if kg is None]
        known_kg = sum(kg or 0 for kg in masses.values())
        verdict.halogen_kg = None if unknown else known_kg
        halogenated = compare(known_kg, verdict.halogenated_kg) >= 0 or (None if unknown else False)
        vent = unknown[0] if unknown else verdict.vent
        label = f"Enter the flow of each episode of {vent}, and the formula of each chemical in its gas"
        stated = [self._statements(member, day) for member in masses or [verdict.vent]]
        statements = [statement for own in stated for statement in own] if all(stated) else []
        remedy = Remedy(label, vent.get_absolute_url())
        return combustion.Gas(stream or verdict.vent, halogenated, remedy, statements)


def judge_of(source: Source) -> Judge:
    """The judge that is shared by all the parts of a report or a dashboard."""
    return _judges(source)[0]


@shared
def _judges(source: Source) -> list[Judge]:
    return [Judge(source)]


def _citation(verdict: Verdict, standard: Standard, ordinary: str, *, asa_amsan: str) -> str:
    styrenics = verdict.limits.styrenics if standard == "asa_amsan" else None
    return styrenics.asa_amsan + asa_amsan if styrenics else verdict.cites.control + ordinary


def _describe(vent: BatchVent) -> Remedy:
    return Remedy(f"Enter the inputs that the page of {vent} lists as missing", vent.get_absolute_url())


def _has_a_year(determination: Determination) -> bool:
    used = [recipe for recipe in determination.outputs["recipes"] if recipe["batches_per_year"] is not None]
    enough = len(used) >= max(len(determination.inputs["production_plan"]), 1)
    return enough and all(recipe["cycle_emissions_kg"] is not None for recipe in used)
