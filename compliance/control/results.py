"""The result of a performance test, and the levels that it establishes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from calculations import catalog
from calculations.figures import written, written_pair
from calculations.inputs import Refusal
from calculations.jjj import flares
from calculations.jjj.control_provisions import Limits, Procedure
from calculations.jjj.organic_hap import exclusion_steps
from calculations.mixtures import Role, Substance
from calculations.trace import Finding, Result, Severity
from compliance.batch_vents.features import BatchVents
from compliance.control import calculation_inputs, gas_sources, impurities, upsets
from compliance.control.features import PerformanceTests
from compliance.control.models import ControlDevice, Level, Parameter, PerformanceTest, Run
from compliance.control.models.performance import Side
from compliance.plant.features import Impurities
from compliance.plant.hap_definitions import HapDefinition, definition_on
from compliance.plant.models import Chemical, Source
from compliance.records.dates.days import Day, Shelf
from compliance.records.kinds import kind_of
from compliance.records.states import with_parts

Type = PerformanceTest.Type
FROM_THE_TEST = (Level.Basis.TEST, Level.Basis.CYCLE_AVERAGE)


@dataclass
class Tested:
    """A test with its runs, and what they come to by the source and the chemicals of the test's own day."""

    test: PerformanceTest
    runs: list[Run]
    definition: HapDefinition
    day: Day
    upsets_at: Callable[[Source], list[upsets.Upset]]

    @property
    def source(self) -> Source:
        return self.day(self.test.device.source)

    @cached_property
    def rule(self) -> PerformanceTests:
        return self.test.device.source.regulation[PerformanceTests]

    @property
    def cites(self) -> Procedure:
        return self.rule.types[self.test.type]

    @property
    def limits(self) -> Limits:
        return self.rule.limits.on(self.test.days.end)

    def _calculate(self, definition: HapDefinition) -> Result:
        test = self.test
        if lacking := [name for name in test.lacking() if name != "conditions"]:
            names = ", ".join(str(kind_of(test).field(name).verbose_name) for name in lacking)
            raise Refusal(f"Still to be entered: {names}.")
        if test.type == Type.FLARE:
            return catalog.run("jjj.flare", calculation_inputs.of_a_flare(test, self.rule))
        name, inputs = calculation_inputs.of_runs(test, self.runs, self.rule, self.source, definition)
        return catalog.run(name, inputs, cites=self.cites, limits=self.limits)

    @cached_property
    def result(self) -> Result:
        """With `valid: false` and a finding, where the records give no answer."""
        try:
            result = self._calculate(self.definition)
        except Refusal as refusal:
            return Result({"valid": False}, [], [Finding("incomplete", Severity.ERROR, refusal.cause)])
        if faults := [*self._faults(), *self._spoiled(), *self._unstated_impurities(result)]:
            result = Result(result.outputs | {"valid": False}, result.trace, result.findings + faults)
        read = (chemical.as_substance() | self.definition.reading(chemical) for chemical in self._sampled)
        own = self.source.regulation.get(Impurities)
        cites = (own.citation, own.table_name) if own else ()
        left_out = exclusion_steps(map(Substance.parse, read), *cites)
        return replace(result, trace=[*result.trace, *left_out])

    @cached_property
    def _sampled(self) -> list[Chemical]:
        """The chemicals of a test that counts organic HAP. On the TOC basis no definition matters."""
        samples = (sample for run in self.runs for sample in run.samples.all())
        return [] if self.test.basis == "toc" else list(dict.fromkeys(sample.chemical for sample in samples))

    def _unstated_impurities(self, result: Result) -> Iterator[Finding]:
        yield from impurities.findings(
            self.source,
            self.day,
            list(filter(self.definition.presumes, self._sampled)),
            result,
            lambda left_out: self._calculate(self.definition.with_impurities(left_out)),
            self.limits,
            self.cites.definitions(),
        )

    @property
    def recipe_ids(self) -> list[int]:
        return [run.episode.recipe_id for run in self.runs if run.episode]

    @property
    def counts(self) -> bool:
        return bool(self.test.completed_on and self.result.outputs["valid"])

    @property
    def has_failed(self) -> bool:
        """A halogen test passes or fails only at a vent, as batch and continuous ones have other limits."""
        if self.test.completed_on and not self.counts:
            return True
        return self.test.type != Type.HALOGEN and self.result.outputs.get("complies") is False

    @property
    def summary(self) -> str:
        outputs = self.result.outputs
        if not self.test.completed_on:
            return "Not yet completed"
        if not outputs["valid"]:
            return "Does not count"
        if self.test.type == Type.FLARE:
            section = flares.SECTIONS[self.rule.flare_section].citation
            return f"Meets {section}" if outputs["complies"] else f"Does not meet {section}"
        figures: tuple[tuple[str, str, Sequence[float]], ...] = (
            ("efficiency_percent", "% reduction", self.limits.percents),
            ("outlet_ppmv", " ppmv at the outlet", [self.limits.outlet_ppmv]),
            ("outlet_kg_per_year", " kg/yr at the outlet", [self.limits.halogen_kg_per_year])
            if self.source.regulation.has(BatchVents)
            else ("outlet_kg_per_hour", " kg/h at the outlet", [self.limits.halogen_kg_per_hour]),
        )
        return ", ".join(
            written(outputs[name], limits) + words
            for name, words, limits in figures
            if outputs.get(name) is not None
        )

    def _faults(self) -> Iterator[Finding]:
        test, device = self.test, self.test.device
        small_boiler = device.type == ControlDevice.Type.BOILER and not device.boiler_exemption
        has_inlet = any(sample.side == Side.INLET for run in self.runs for sample in run.samples.all())
        if small_boiler and has_inlet and not test.fuels_sampled:
            message = "The inlet must include the primary and secondary fuels."
            yield Finding("fuels", Severity.ERROR, message, self.cites.tests("(c)(1)(v)"))
        if gas := test.calibration_gas and self.day(test.calibration_gas):
            citation = self.cites.tests("(c)(1)(i)(D)(1)")
            if self.definition.role(gas) != Role.HAP:
                yield Finding("method_25a", Severity.ERROR, f"{gas} is not an organic HAP.", citation)
            if any(sample.chemical != gas for run in self.runs for sample in run.samples.all()):
                message = f"Method 25A gives one concentration, as {gas}. Enter no other chemical."
                yield Finding("method_25a", Severity.ERROR, message, citation)

    def _spoiled(self) -> Iterator[Finding]:
        test, device = self.test, self.test.device
        if found := upsets_of(test, self.upsets_at(device.source)):
            message = upsets.explanation(device.source, found)
            if not test.sampling_started:
                message += " If every run was outside it, enter when the sampling started and ended."
            yield Finding("upset", Severity.ERROR, message, self.cites.conditions())

    def level(self, parameter: Parameter, basis: str = Level.Basis.TEST, episode: str = "") -> Result:
        """The level that the test alone gives a parameter, perhaps for one episode, or a `Refusal`."""
        if not self.counts:
            raise Refusal(f"{self.test} is not completed, or does not count.")
        if not self.runs or not parameter.bound:
            raise Refusal("A flare has no level.")
        if any(run.profile for run in self.runs):
            citation = self.rule.levels("(c)")
            raise Refusal(f"Only part of an episode was tested, so the level must follow {citation}.")
        batch = self.test.type == Type.BATCH or any(run.episode_id for run in self.runs)
        if basis == Level.Basis.CYCLE_AVERAGE and not batch:
            raise Refusal("Only a test of batch episodes has an average over the cycle.")
        runs, named = [], episode.casefold()
        chosen = [
            run for run in self.runs if not named or (run.episode and run.episode.name.casefold() == named)
        ]
        if not chosen:
            raise Refusal(f"{self.test} has no run of an episode named “{episode}”.")
        for run in chosen:
            values = [line.value for line in run.readings.all() if line.parameter_id == parameter.pk]
            if not values:
                raise Refusal(f"Not every run has a value of {parameter}.")
            runs.append({"name": run.name, "values": values})
        procedure = "cycle_average" if basis == Level.Basis.CYCLE_AVERAGE else "episodes" if batch else "runs"
        inputs = {"bound": str(parameter.bound), "runs": runs, "unit": parameter.unit}
        inputs["procedure"] = "episode" if episode else procedure
        return catalog.run("jjj.monitoring_level", inputs, cite=self.rule.levels)


def upsets_of(test: PerformanceTest, among: list[upsets.Upset] | None = None) -> list[upsets.Upset]:
    """The upsets that may have come while a test was sampled."""
    return upsets.during(
        test.device.source,
        test.days,
        [feeder.pk for feeder in gas_sources.fed_through(test.device)],
        started=test.sampling_started,
        ended=test.sampling_ended,
        among=among,
    )


def tested(tests: Iterable[PerformanceTest]) -> list[Tested]:
    if not (tests := list(tests)):
        return []
    runs = defaultdict(list)
    for run in with_parts(Run.objects.filter(test__in=tests).select_related("episode__recipe")):
        runs[run.test_id].append(run)
    shelf, upsets_at, found = Shelf(), cache(upsets.on_record), []
    for test in tests:
        day = Day(test.days.end, shelf)
        for sample in (sample for run in runs[test.pk] for sample in run.samples.all()):
            sample.chemical = day(sample.chemical)
        found.append(Tested(test, runs[test.pk], definition_on(test.device.source, day), day, upsets_at))
    return found


def unsupported(level: Level, test: Tested) -> str:
    """Why the test alone does not give this level, or "". A stricter level may be adopted."""
    try:
        established = test.level(level.parameter, level.basis, level.episode).outputs["level"]
    except Refusal as refusal:
        return refusal.cause
    stated = if_stricter(established, level)
    return stated and f"The test gives {stated}. A looser level needs an assessment too."


def if_stricter(established: float, level: Level) -> str:
    """Such as "a minimum of 1,500 °F", or "" if the level is at least as strict."""
    if not level.parameter.is_beyond(level.value, established):
        return ""
    shown = f"{written_pair(established, level.value)[0]} {level.parameter.unit}".strip()
    return f"a {level.parameter.bound} of {shown}"
