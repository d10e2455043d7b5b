"""Whether a vent that must be controlled is controlled well enough on a day, §63.1322(a) to (c)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from enum import StrEnum
from functools import cache, cached_property

from calculations.figures import compare, written
from calculations.jjj.halogens import HALOGENATED_KG
from calculations.jjj.reduction import REQUIRED_PERCENT
from calculations.trace import Finding, Severity
from calculations.years import Span, long_date
from compliance.batch_vents import determinations
from compliance.batch_vents.models import BatchVent, Determination
from compliance.batch_vents.standing import Standing, last_day_before_compliance, standings
from compliance.control import cycles
from compliance.control.averaged import Averaged
from compliance.control.cycles import Portion, Reduction
from compliance.control.equipment import Equipment
from compliance.control.models import AggregateStream, ControlDevice
from compliance.control.models.routes import is_new_batch_san
from compliance.control.results import standard_of
from compliance.plant.models import Source

TEST_DAYS = timedelta(days=150)
"""§63.1333(a)(5): from the compliance date."""


class State(StrEnum):
    MEETS = "Adequately controlled"
    AVERAGED = "In an emissions average"
    NOT_YET_DUE = "Control not yet required"
    AWAITS_TEST = "Awaiting its test"
    UNKNOWN = "Control cannot be judged"
    NO_DEVICE = "No control on record"
    UNTESTED = "Control not shown by a test"
    FAILS = "Not adequately controlled"


@dataclass
class Verdict:
    """A finding's message never names a recipe, which may be confidential; its place does."""

    vent: BatchVent
    on: date
    determination: Determination
    free_until: date
    """The last day before control is required."""
    requirement: str = ""
    stream: AggregateStream | None = None
    reductions: list[Reduction] = field(default_factory=list)
    achieved: str = ""
    devices: list[ControlDevice] = field(default_factory=list)
    untested: list[ControlDevice] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)
    unknowns: list[Finding] = field(default_factory=list)
    halogen_kg: float | None = None
    averaged: bool = False
    """Whether it is in an emissions average, and so need reach no reduction of its own."""

    @property
    def test_due(self) -> date:
        return max(self.free_until, self.vent.source.compliance_date) + TEST_DAYS

    @property
    def state(self) -> State:
        if (self.devices or self.averaged) and not (self.faults or self.untested or self.unknowns):
            return State.AVERAGED if self.averaged else State.MEETS
        if self.on <= self.free_until:
            return State.NOT_YET_DUE
        if not (self.devices or self.averaged):
            return State.NO_DEVICE
        if self.faults:
            return State.FAILS
        if self.untested:
            return State.UNTESTED if self.on > self.test_due else State.AWAITS_TEST
        return State.UNKNOWN

    @property
    def tone(self) -> str:
        wrong = self.state in (State.NO_DEVICE, State.UNTESTED, State.FAILS)
        return "good" if self.state in (State.MEETS, State.AVERAGED) else "error" if wrong else "warning"

    @property
    def findings(self) -> list[Finding]:
        found = list(self.faults)
        if not (self.devices or self.averaged):
            message = "It must be controlled, and nothing of it is routed to a control device."
            found = [Finding("no_control", Severity.ERROR, message, self.requirement)]
        if self.on <= self.free_until:
            ahead = (
                f"Its compliance date is {long_date(max(self.free_until, self.vent.source.compliance_date))}."
            )
            found = [
                replace(each, severity=Severity.WARNING, message=f"{each.message} {ahead}") for each in found
            ]
        late = self.on > self.test_due
        for device in self.untested:
            message = (
                f"No test that counts covers all that is routed to {device}. One "
                f"{'was' if late else 'is'} due "
                f"by {long_date(self.test_due)}."
            )
            found.append(
                Finding("untested", Severity.ERROR if late else Severity.WARNING, message, "§63.1333(a)(5)")
            )
        return found + (self.unknowns if self.devices else [])

    def fail(self, key: str, message: str, citation: str, place: str = "") -> None:
        self.faults.append(Finding(key, Severity.ERROR, message, citation, place))

    def doubt(self, key: str, message: str, citation: str, place: str = "") -> None:
        self.unknowns.append(Finding(key, Severity.WARNING, message, citation, place))


def must_control(standing: Standing, determination: Determination, day: date) -> bool:
    outputs = determination.outputs
    chosen = "exemption" in outputs or outputs["option"] == BatchVent.Option.CONTROL
    return chosen or outputs["group"] == 1 or standing.keeps_group_1_duties(day)


class Judge:
    """Judges a source's vents on any day, reading each record once."""

    def __init__(self, source: Source) -> None:
        self.source, self.equipment = source, Equipment(source)
        self.standard = standard_of(source)
        self._episode_keys = cache(cycles.episode_keys)
        self.source_reduction = cache(self._source_reduction)

    @cached_property
    def standings(self) -> dict[int, Standing]:
        vents = determinations.current_vents(unit_operation__process_unit__source=self.source)
        return {each.vent.pk: each for each in standings(vents)}

    @cached_property
    def averaged(self) -> Averaged:
        return Averaged(self.source)

    def verdicts(self, day: date) -> list[Verdict]:
        return [verdict for each in self.standings.values() if (verdict := self.verdict(each.vent, day))]

    def verdict(self, vent: BatchVent, day: date) -> Verdict | None:
        """None where the vent need not be controlled."""
        determination = self._determination(vent.pk, day)
        stream = self.equipment.stream_of(vent, day)
        averaged = self.averaged.holds(vent, day) or self.averaged.holds(stream, day)
        if not (determination and (averaged or must_control(self.standings[vent.pk], determination, day))):
            return None
        verdict = Verdict(vent, day, determination, last_day_before_compliance(self.standings[vent.pk], day))
        verdict.stream, verdict.averaged = stream, averaged
        if is_new_batch_san(self.source):
            own = self._judge_source(verdict)
        elif verdict.stream:
            own = self._judge_stream(verdict, verdict.stream)
        else:
            own = self._judge_cycles(verdict)
        if averaged:
            _as_averaged(verdict)
        self._judge_combustion(verdict, own)
        for listed in (verdict.devices, verdict.untested):
            listed[:] = dict.fromkeys(listed)
        return verdict

    def _determination(self, vent_id: int, day: date) -> Determination | None:
        standing = self.standings.get(vent_id)
        in_service = standing and standing.vent.in_service_during(Span(day, day))
        return determinations.in_force(standing.history, day) if standing and in_service else None

    def _cycle(self, determination: Determination, recipe: dict, day: date) -> list[Portion]:
        keys = self._episode_keys(determination)[recipe["id"]]
        return list(cycles.portions(self.equipment, recipe, keys, day))

    def _judge_cycles(self, verdict: Verdict) -> list[ControlDevice]:
        """Every recipe in production must reach the reduction, not only those that decide the group."""
        for recipe in verdict.determination.outputs["recipes"]:
            portions = self._cycle(verdict.determination, recipe, verdict.on)
            verdict.devices += [each.device for each in portions if each.device]
            if recipe["cycle_emissions_kg"] is None:
                message = "A recipe's emissions are not known, so neither is its reduction."
                verdict.doubt("no_emissions", message, "§63.1325(c)(2)", recipe["name"])
            elif (cycle := Reduction(recipe["name"], portions, self.standard, recipe["id"])).emits:
                self._add(verdict, cycle, cycle.name)
        used = [each.device for cycle in verdict.reductions for each in cycle.portions if each.kg]
        flared = used and all(each and each.type == ControlDevice.Type.FLARE for each in used)
        verdict.requirement = "§63.1322(a)(1)" if flared else "§63.1322(a)(2)"
        if self.standard == "asa_amsan":
            verdict.requirement = "§63.1315(e)(2)"
        return list(verdict.devices)

    def _add(self, verdict: Verdict, reduction: Reduction, place: str = "") -> None:
        verdict.reductions.append(reduction)
        lowest = min(
            (each.shown.outputs for each in verdict.reductions), key=lambda each: each["reduction_percent"]
        )
        required = lowest["required_percent"]
        verdict.achieved = (
            f"{written(lowest['reduction_percent'], [required, 100])}% reduction; {required}% required"
        )
        if reduction.shown.outputs["complies"]:
            return
        untested = [each.device for each in reduction.portions if each.device and each.untested]
        verdict.untested += untested
        for finding in reduction.at_best.findings:
            best = " That is with every untested device taken as perfect." if untested else ""
            verdict.fail(finding.key, finding.message + best, finding.citation, place)

    def _judge_stream(self, verdict: Verdict, stream: AggregateStream) -> list[ControlDevice]:
        device, required = stream.device, REQUIRED_PERCENT[self.standard]
        verdict.devices.append(device)
        verdict.requirement = (
            "§63.1322(b)(1)" if device.type == ControlDevice.Type.FLARE else "§63.1322(b)(2)"
        )
        if self.standard == "asa_amsan":
            verdict.requirement = "§63.1315(e)(3)"
        efficiency, test = (
            self.equipment.efficiency(device, verdict.on),
            self.equipment.test_for(device, verdict.on),
        )
        if test and "outlet_ppmv" in test.result.outputs:
            verdict.achieved, complies = test.summary, test.result.outputs["complies"]
        elif efficiency:
            verdict.achieved, complies = f"{efficiency} reduction", compare(efficiency.percent, required) >= 0
        else:
            verdict.untested.append(device)
            return [device]
        if not complies:
            standard = f"{required}%" + (" or 20 ppmv" if self.standard == "ordinary" else "")
            message = f"The stream {stream} does not reach {standard}: {device} gives {verdict.achieved}."
            verdict.fail("reduction_too_low", message, verdict.requirement)
        return [device]

    def _judge_source(self, verdict: Verdict) -> list[ControlDevice]:
        """The vent stands or falls with the whole source."""
        verdict.requirement = "§63.1322(a)(3)"
        reduction, undescribed = self.source_reduction(verdict.on)
        verdict.devices += [each.device for each in reduction.portions if each.device]
        for vent in undescribed:
            message = f"The annual emissions of {vent} are not known, so neither is the source's reduction."
            verdict.doubt("no_emissions", message, "§63.1333(c)")
        if reduction.emits and not undescribed:
            self._add(verdict, reduction)
        return [
            each.device for each in self._year(verdict.vent, verdict.determination, verdict.on) if each.device
        ]

    def _source_reduction(self, day: date) -> tuple[Reduction, list[BatchVent]]:
        """Eq. 50 at planned production, and the vents that it could not count."""
        portions: list[Portion] = []
        undescribed = []
        for standing in self.standings.values():
            if not standing.vent.in_service_during(Span(day, day)):
                continue
            determination = self._determination(standing.vent.pk, day)
            if not (determination and _has_a_year(determination)):
                undescribed.append(standing.vent)
            portions += self._year(standing.vent, determination, day) if determination else ()
        for each in self.equipment.continuous:
            if each.serves_on(day):
                device = each.device if each.device and each.device.serves_on(day) else None
                efficiency = self.equipment.efficiency(device, day) if device else None
                portions.append(
                    Portion(each.name, each.hours_per_year * each.rate_kg_per_hour, device, efficiency)
                )
        return Reduction(self.source.name, portions, "new_batch_san"), undescribed

    def _year(self, vent: BatchVent, determination: Determination, day: date) -> Iterator[Portion]:
        """A vent's annual emissions, summed by where they go."""
        stream, totals = self.equipment.stream_of(vent, day), dict[tuple, Portion]()
        for recipe in determination.outputs["recipes"]:
            for each in self._cycle(determination, recipe, day):
                device = stream.device if stream else each.device
                efficiency = self.equipment.efficiency(stream.device, day) if stream else each.efficiency
                key = (device, efficiency and efficiency.basis)
                kg = each.kg * (recipe["batches_per_year"] or 0) + (totals[key].kg if key in totals else 0)
                totals[key] = Portion(vent.name, kg, device, efficiency)
        yield from totals.values()

    def _judge_combustion(self, verdict: Verdict, devices: Sequence[ControlDevice]) -> None:
        """§63.1333(e) for a flare, and §63.1322(c) for a halogenated stream."""
        vents = (
            [each.vent_id for each in verdict.stream.members.all()] if verdict.stream else [verdict.vent.pk]
        )
        known = [each for pk in vents if (each := self._determination(pk, verdict.on))]
        masses = [each.outputs.get("halogen_kg_per_year") for each in known]
        least_kg = sum(kg or 0 for kg in masses)
        verdict.halogen_kg = None if None in masses else least_kg
        burners = [each for each in dict.fromkeys(devices) if each.combusts]
        for device in burners:
            if device.type == ControlDevice.Type.FLARE:
                self._judge_flare(verdict, device)
            if compare(least_kg, HALOGENATED_KG) >= 0:
                self._judge_halogens(verdict, device)
        if burners and verdict.halogen_kg is None and compare(least_kg, HALOGENATED_KG) < 0:
            verdict.doubt(
                "halogens", "Its gas is combusted, and whether it is halogenated is not known.", "§63.1322(c)"
            )

    def _judge_flare(self, verdict: Verdict, flare: ControlDevice) -> None:
        if test := self.equipment.test_for(flare, verdict.on):
            for finding in test.result.findings:
                verdict.fail(
                    finding.key, f"{flare} failed its demonstration. {finding.message}", finding.citation
                )
        else:
            verdict.untested.append(flare)

    def _judge_halogens(self, verdict: Verdict, device: ControlDevice) -> None:
        scrubbers, flared = (
            self.equipment.scrubbers_of(device, verdict.on),
            device.type == ControlDevice.Type.FLARE,
        )
        scrubbers = [
            each for each in scrubbers if not flared or each.position == ControlDevice.Position.BEFORE
        ]
        verdict.devices += scrubbers
        tests = {each: self.equipment.test_for(each, verdict.on) for each in scrubbers}
        if any(test and test.result.outputs["complies"] for test in tests.values()):
            return
        if untested := [scrubber for scrubber, test in tests.items() if not test]:
            verdict.untested += untested
        elif scrubbers:
            found = "; ".join(f"{scrubber} gives {test.summary}" for scrubber, test in tests.items() if test)
            message = (
                f"Halogens must fall by 99% after combustion, or to under 3,750 kg/yr before it: {found}."
            )
            verdict.fail("halogens", message, "§63.1322(c)")
        elif flared:
            citation = "§63.1322(b)(1)(ii)" if verdict.stream else "§63.1322(a)(1)(ii)"
            verdict.fail("halogens", f"Halogenated gas goes to the flare {device}.", citation)
        else:
            verdict.fail(
                "halogens", f"Halogenated gas is combusted in {device} with no scrubber.", "§63.1322(c)"
            )


def _as_averaged(verdict: Verdict) -> None:
    """It has no reduction to reach, but every device that it relies on must be tested."""
    verdict.requirement, verdict.achieved = "§63.1332(m)(6)", verdict.achieved.partition(";")[0]
    verdict.faults = [each for each in verdict.faults if each.key != "reduction_too_low"]
    portions = (each for reduction in verdict.reductions for each in reduction.portions)
    verdict.untested += [each.device for each in portions if each.device and each.untested]


def _has_a_year(determination: Determination) -> bool:
    used = [each for each in determination.outputs["recipes"] if each["batches_per_year"] is not None]
    enough = len(used) >= max(len(determination.inputs["production_plan"]), 1)
    return enough and all(each["cycle_emissions_kg"] is not None for each in used)
