"""How each vent was controlled over a report's days, and the blocks that both reports use."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, groupby
from typing import Any, NamedTuple

from django.utils.text import capfirst

from calculations.jjj.provisions import Citations
from calculations.years import Span, long_date
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent
from compliance.control import gas_sources
from compliance.control.features import ControlDevices, PerformanceTests
from compliance.control.models import ControlDevice, Level, Parameter, PerformanceTest
from compliance.control.results import Tested
from compliance.control.status import Judge, judge_of
from compliance.control.verdicts import Verdict
from reports.builder import ReportBuilder, claimed
from reports.facts.values import Labeled, found, remark
from reports.snapshot import Block, Facts, Heading, Section, Text, Working
from reports.subjects import Subject


class EffectivePeriod(NamedTuple):
    """Days on which a vent's control did not change."""

    span: Span
    verdict: Verdict


def _essence(verdict: Verdict | None) -> object:
    return verdict and (verdict.state, verdict.citation, verdict.achieved, verdict.devices)


@dataclass
class ControlReport:
    subject: Subject
    builder: ReportBuilder
    workings: list[Block] = field(default_factory=list)
    """For the appendix."""

    @cached_property
    def judge(self) -> Judge:
        return judge_of(self.subject.source)

    @cached_property
    def periods(self) -> dict[BatchVent, list[EffectivePeriod]]:
        """Every day counts, since a fault that was mended before the last is an exception all the same."""
        by_vent = defaultdict(list)
        for vent in self._vents():
            runs = self.judge.verdicts_during(vent, self.subject.span)
            for _, alike in groupby(runs, lambda run: _essence(run[1])):
                if periods := [EffectivePeriod(span, verdict) for span, verdict in alike if verdict]:
                    first, last = periods[0], periods[-1]
                    by_vent[vent].append(EffectivePeriod(Span(first.span.start, last.span.end), last.verdict))
        return by_vent

    def _vents(self) -> list[BatchVent]:
        """A quarterly report is about one device's emission points only."""
        vents, device = self.judge.vents, self.subject.about
        if not (vents and isinstance(device, ControlDevice)):
            return vents
        served = {point.record for point in gas_sources.points_of(device, self.subject.span)}
        return [vent for vent in vents if vent in served]

    @cached_property
    def devices(self) -> list[ControlDevice]:
        if self.subject.about:
            return [device for device in self.judge.equipment.devices if device == self.subject.about]
        used = {device for _, verdict in chain(*self.periods.values()) for device in verdict.devices}
        used.update(self.judge.equipment.in_use(self.subject.span))
        return [device for device in self.judge.equipment.devices if device in used]

    @property
    def parameters(self) -> list[Parameter]:
        return [own for device in self.devices for own in self.judge.equipment.parameters_of(device)]

    @property
    def cites(self) -> Citations:
        return self.subject.source.regulation[BatchVents].cites

    @property
    def device_rule(self) -> ControlDevices:
        return self.subject.source.regulation[ControlDevices]

    def rely_on_verdicts(self) -> None:
        for _, verdict in chain(*self.periods.values()):
            self.builder.rely_on([verdict.stream, verdict.combination, *verdict.devices])
            for portion in verdict.portions:
                self.builder.rely_on([portion.routing])
                if tested := portion.tested:
                    self.builder.rely_on([tested.test, *tested.runs])

    def tests(self, tests: Sequence[Tested]) -> Iterator[Section]:
        if tests:
            blocks = [self.complete_reports(), *chain(*map(self.test, tests))]
            yield Section(title="Performance tests", citation=tests[0].rule.citation, blocks=blocks)

    def complete_reports(self) -> Text:
        """Ventbook holds a test's figures, not its field sheets and calibrations."""
        if self.subject.about:  # A routine report has a question for it.
            self.builder.ask_to_review("Attach one complete test report for each test method.")
        caveat = "A complete test report is part of this report only if it is attached."
        return Text(text=f"These are the tests' results. {caveat}")

    def test(self, tested: Tested) -> Iterator[Block]:
        test = tested.test
        self.builder.rely_on([test, *tested.runs])
        claims = claimed(tested.recipe_ids)
        ticked = (name for name in ("supplemental_air", "fuels_sampled") if getattr(test, name))
        stated = self.builder.state("control.test", test.device, test, **_outcome(tested))
        named = stated.fields(test, "type", "starts_on", "completed_on", "method", "basis", *ticked)
        yield Heading(text=f"{test.device}: {test}")
        yield Facts(rows=[*named, ("Result", tested.summary)])
        profiles = [(f"Emission profile of {run}", run.profile) for run in tested.runs if run.profile]
        notes = [("Finding", str(finding)) for finding in tested.result.findings]
        stated.add(profile=[text for _, text in profiles], finding=list(map(found, tested.result.findings)))
        yield Facts(rows=[*stated.fields(test, "conditions"), *profiles, *notes], claims=claims)
        if steps := [step.as_json() for step in tested.result.trace]:
            working = Working(steps=steps, names=[run.name for run in tested.runs], claims=claims)
            self.workings += [Heading(text=f"{test.device}: {test}", claims=claims), working]

    def level(self, level: Level) -> Iterator[Block]:
        self.builder.rely_on([level, level.parameter])
        title = f"{level.parameter.device}: {level.parameter}{level.episode and f' during {level.episode}'}"
        tested = self.judge.equipment.test_of(level)
        claims = claimed(tested.recipe_ids if tested else ())
        stated = self.builder.state("control.level", level.parameter.device, level.parameter, level.episode)
        stated.add(basis=level.procedure and level.basis, **level_values(level))
        facts = Facts(
            rows=[
                ("Level", capfirst(level.stated)),
                *([("Basis", f"{basis.name}, {basis.citation}")] if (basis := level.procedure) else []),
                *stated.fields(level, "effective_on", "test", "rationale"),
            ]
        )
        yield from (Heading(text=title), facts)
        if steps := self.judge.equipment.working_of(level):
            self.workings += [Heading(text=title, claims=claims), Working(steps=steps, claims=claims)]

    def reductions(self, verdict: Verdict) -> None:
        for reduction in (reduction for reduction in verdict.reductions if reduction.working):
            claims = claimed([reduction.recipe_id])
            subject = verdict.vent if reduction.recipe_id else self.subject.source
            heading = Heading(text=f"{subject} on {long_date(verdict.on)}: {reduction.name}", claims=claims)
            self.builder.state("control.working", subject, reduction=reduction.name)
            if heading not in self.workings:
                names = [reduction.name, *(portion.name for portion in reduction.portions)]
                self.workings += [heading, Working(steps=reduction.working, names=names, claims=claims)]

    def calculations(self) -> Section | None:
        testing = self.subject.source.regulation.get(PerformanceTests)
        if not (testing and self.workings):
            return None
        return Section(title="Calculations for control", citation=testing.citation, blocks=self.workings)


def level_values(level: Level) -> dict[str, Any]:
    """What `Level.stated` says, as a fact's items."""
    return {"bound": level.parameter.bound, "level": level.value, "unit": level.parameter.unit}


def verdict_values(verdict: Verdict) -> dict[str, Any]:
    """What both reports say of a vent's control, as a fact's items."""
    values: dict[str, Any] = {
        "requirement": verdict.citation,
        "status": Labeled(value=verdict.state.value, label=verdict.state.label),
    }
    if verdict.devices:
        values |= {"devices": ", ".join(map(str, verdict.devices)), "achieved": remark(verdict.achieved)}
    return values


def _outcome(tested: Tested) -> dict[str, Any]:
    """What `Tested.summary` says, as a fact's items."""
    outputs = tested.result.outputs
    if not (tested.test.completed_on and outputs["valid"]):
        return {"does_not_count": bool(tested.test.completed_on)}
    if tested.test.type == PerformanceTest.Type.FLARE:
        return {"flare_complies": outputs["complies"]}
    return {name: outputs.get(name) for name in ("efficiency_percent", "outlet_ppmv", "outlet_kg_per_year")}
