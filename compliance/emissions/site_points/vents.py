"""Continuous vents: the stream that their rule's records describe, times their hours."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import Any, NamedTuple

from calculations.emissions.vented import MASS_BALANCE
from calculations.trace import Figure, Step
from calculations.years import Span
from compliance.averaging.models import StreamTest
from compliance.continuous_vents.calculation_inputs import measured_stream
from compliance.continuous_vents.models import ContinuousVent, MassPerProductTest, SectionTest, VentEvaluation
from compliance.control.models import ControlDevice
from compliance.emissions.lines import Method, calendar_year
from compliance.emissions.pollutants import UNSPECIATED_HAP, Substance
from compliance.emissions.site_points.routes import control_of, through
from compliance.emissions.site_points.setups import (
    Control,
    Flow,
    Kilograms,
    Lacking,
    Setup,
    estimate_url,
    sampled,
)
from compliance.emissions.site_points.site_records import Occasion, plain_tag
from compliance.emissions.site_points.usage import Usage
from compliance.epoxy.models import ComplianceBasis, StackRun, StackTest
from compliance.epoxy.stack_tests import counting
from compliance.plant.models import Chemical
from compliance.records.kinds import add_url, kind_of
from compliance.records.models import Record

BY_HOURS = ("hours",)
LOWEST_TRE = "An evaluation is of the conditions of the lowest TRE index, so this is an upper bound."


class Stream(NamedTuple):
    flow_scmm: float
    ppmv: Mapping[Chemical, float]

    def carried(self, usage: Usage) -> tuple[Kilograms, list[Step]]:
        return sampled(self.ppmv, self.flow_scmm, usage.need("hours"))


def mean(streams: Sequence[Stream]) -> Stream:
    """One stream that carries the mean of several streams' rates. A chemical has those that list it."""
    flow, rates = fmean(stream.flow_scmm for stream in streams), defaultdict(list)
    for stream in streams:
        for chemical, ppmv in stream.ppmv.items():
            rates[chemical].append(ppmv * stream.flow_scmm)
    return Stream(flow, {chemical: fmean(own) / flow if flow else 0 for chemical, own in rates.items()})


def _of_lines(lines: Sequence[Any]) -> Stream:
    """From lines that each have the stream's flow, a chemical and its concentration."""
    return Stream(lines[0].flow, {line.chemical: line.concentration for line in lines})


def _steady(how: str, method: Method, record: Record, streams: Iterable[tuple[Stream, Control]]) -> Setup:
    controlled = list(streams)

    def flows(usage: Usage) -> Iterator[Flow]:
        for stream, control in controlled:
            yield Flow(*stream.carried(usage), control)

    return Setup(f"{how}, times its operating hours.", method, BY_HOURS, flows, [record])


def _at_the_outlet(occasion: Occasion, test: Record, outlet: Stream, inlet: Stream | None) -> Setup:
    control = control_of(occasion)

    def flows(usage: Usage) -> Iterator[Flow]:
        (after, trace), (before, earlier) = (
            outlet.carried(usage),
            inlet.carried(usage) if inlet else (None, []),
        )
        titled = [
            *(replace(step, title="Before control") for step in earlier),
            *(replace(step, title="At the outlet") for step in trace),
        ]
        yield Flow(before, titled, control, after)

    return Setup(
        f"The outlet rate in “{test}”, times its operating hours.",
        Method.OUTLET_TEST,
        BY_HOURS,
        flows,
        [test],
    )


def tre_vent(occasion: Occasion) -> Setup:
    """By its evaluation or a later test for an average, or else by a test per mass of product."""
    evaluations = sorted(
        occasion.records.under(VentEvaluation, occasion.record), key=lambda own: own.precedence
    )
    evaluation = occasion.latest(evaluations, lambda own: own.effective_on)
    stream = measured_stream(evaluation) if evaluation else None
    if setup := _by_its_averages_test(
        occasion, since=evaluation.effective_on if evaluation and stream else None
    ):
        return setup
    if not (evaluation and stream):
        return _by_an_outlet_test(occasion)
    method = Method.CALCULATION if evaluation.method == evaluation.Method.ASSESSMENT else Method.TEST
    streams = [(Stream(*stream), control_of(occasion))]
    return replace(
        _steady(f"The stream in “{evaluation}”", method, evaluation, streams), worst_case=LOWEST_TRE
    )


def _by_its_averages_test(occasion: Occasion, since: date | None) -> Setup | None:
    """`since` is the first day of other figures, which only a later test replaces."""
    if not (member := occasion.averaged):
        return None
    tests = (
        test for test in occasion.records.under(StreamTest, member) if test.tested_on >= (since or date.min)
    )
    if not (test := occasion.latest(tests, lambda own: own.tested_on, reaches_back=not since)):
        return None
    places, is_a_section = _by_place(test), member.type == member.Type.PROCESS_SECTION
    runs = [
        lines
        for place, lines in places.items()
        if not is_a_section or place == plain_tag(occasion.record.name)
    ]
    if not runs:
        return None
    stream, control = mean([*map(_of_lines, runs)]), _as_tested(occasion, test, runs[0], control_of(occasion))
    return _steady(f"The stream in “{test}”", Method.TEST, test, [(stream, control)])


def _by_an_outlet_test(occasion: Occasion) -> Setup:
    vent, records = occasion.record, occasion.records
    tests: list[Any] = [
        *records.under(SectionTest, vent.source),
        *records.under(MassPerProductTest, vent.source),
    ]
    own_tests = [own for own in tests if any(line.vent_id == vent.pk for line in own.outlets.all())]
    if not (test := occasion.latest(occasion.serving(own_tests), lambda own: own.first_day)):
        cause = "No evaluation gives its flow and concentrations. Add them, or an emission estimate."
        raise Lacking(cause, estimate_url(occasion.point))
    return _at_the_outlet(
        occasion, test, _of_lines([line for line in test.outlets.all() if line.vent_id == vent.pk]), None
    )


def _by_place(test: StreamTest) -> dict[str, list[Any]]:
    """A test's samples, by the plain tag of the run or the vent."""
    places = defaultdict(list)
    for sample in test.samples.all():
        places[plain_tag(sample.vent)].append(sample)
    return places


def _as_tested(occasion: Occasion, test: StreamTest, lines: Sequence[Any], own: Control) -> Control:
    if not lines[0].reduction:
        return own
    devices: Sequence[ControlDevice | None] = own.devices or [test.point.device]
    return through(occasion, *devices, percent=lines[0].reduction, basis=f"As stated in “{test}”.")


def process_sections(occasion: Occasion) -> Setup:
    """The vents that an average's test lists, but for those that have records of their own.

    While a vent of such a section is missing from the test, any other tag there may be that vent's.
    """
    member, records = occasion.averaged or occasion.record, occasion.records
    if not (
        test := occasion.latest(
            records.under(StreamTest, member), lambda own: own.tested_on, reaches_back=True
        )
    ):
        raise Lacking("No test of its vents is on record.", add_url(StreamTest, point=member))
    places, source = _by_place(test), member.plan.source
    vents = [vent for vent in records.load(ContinuousVent) if vent.source == source]
    others = [lines for place, lines in places.items() if place not in {plain_tag(own.name) for own in vents}]
    unlisted = [
        vent
        for vent in vents
        if plain_tag(vent.name) not in places
        and occasion.holds(Span(vent.started_on or date.min, vent.service.end))
        and (limit := occasion.day(vent).limit_at(occasion.day(source)))
        and member.standard in (limit.paragraph, f"{limit.paragraph}iii")
    ]
    if others and unlisted:
        raise Lacking(
            f"“{test}” samples {others[0][0].vent}, which is no vent's tag, and leaves out {unlisted[0]}. So "
            "that none counts twice, give each sample the tag of its vent, or add the vent.",
            kind_of(test).url("edit", pk=test.pk),
        )
    streams = ((_of_lines(lines), _as_tested(occasion, test, lines, Control())) for lines in others)
    return _steady(f"The streams in “{test}”", Method.TEST, test, streams)


def pvc_vent(occasion: Occasion) -> Setup:
    vent = occasion.record
    if vent.flow is None or not (gas := {line.chemical: line.concentration for line in vent.gas.all()}):
        raise Lacking("Its flow and its gas are not on record.", vent.get_absolute_url())
    method = Method.TEST if vent.basis == vent.Basis.MEASURED else Method.CALCULATION
    return _steady("Its flow and gas", method, vent, [(Stream(vent.flow, gas), control_of(occasion))])


def rated_vent(occasion: Occasion) -> Setup:
    """A vent whose record has a rate of organic HAP, and no chemicals."""
    vent, control = occasion.record, control_of(occasion)

    def flows(usage: Usage) -> Iterator[Flow]:
        figures = [
            Figure("Rate", vent.rate_kg_per_hour, "kg/h"),
            Figure("t", hours := usage.need("hours"), "h"),
        ]
        result = Figure("E", vent.rate_kg_per_hour * hours, "kg")
        step = Step("Organic HAP", MASS_BALANCE, "E = Rate × t", figures, result, note=vent.documentation)
        yield Flow({UNSPECIATED_HAP: step.value}, [step], control)

    return Setup("Its rate, times its operating hours.", Method.CALCULATION, BY_HOURS, flows, [vent])


def tested_vent(occasion: Occasion) -> Setup:
    """A resin source's continuous vent, by the three-run test that counts on the day."""
    vent, records = occasion.record, occasion.records
    tests = [
        test
        for test in records.under(StackTest, vent)
        if test.completed_on and test.type == test.Type.THREE_RUNS
    ]
    tests = sorted((test for test in tests if records.under(StackRun, test)), key=lambda test: test.days.end)
    if not (test := counting(tests, occasion.day)):
        raise Lacking("No completed three-run test stands for these days.", add_url(StackTest, point=vent))
    runs = [occasion.day(run) for run in records.under(StackRun, test)]
    outlets, inlets = ([_side(run, side) for run in runs] for side in ("outlet", "inlet"))
    inlet = mean([*filter(None, inlets)]) if all(inlets) else None
    return _at_the_outlet(occasion, test, mean([*filter(None, outlets)]), inlet)


def _side(run: StackRun, side: str) -> Stream | None:
    """The mean of a run's samples at one side of the device. A grab sample has its own flow."""
    flows = [flow for flow in run.flows.all() if flow.side == side]
    grabs: dict[int | None, dict[Chemical, float]] = defaultdict(dict)
    for sample in run.samples.all():
        if sample.side == side:
            grabs[sample.grab][sample.chemical] = sample.concentration
    streams = [
        Stream(fmean(flow.flow for flow in flows if grab in (None, flow.grab)), gas)
        for grab, gas in grabs.items()
    ]
    return mean(streams) if streams else None


def annual_loads(occasion: Occasion) -> Setup:
    """A resin source's assessed vent or wastewater system, whose record has the masses of a normal year."""
    point = occasion.record
    if not (loads := list(point.loads.all())):
        raise Lacking("No HAP is listed for it.", point.get_absolute_url())
    bases = occasion.day.serving(occasion.records.under(ComplianceBasis, point.source))
    hours_a_year = bases[0].operating_hours if bases else None

    def flows(usage: Usage) -> Iterator[Flow]:
        if hours_a_year:
            part, whole = Figure("t", usage.need("hours"), "h"), Figure("T", hours_a_year, "h/yr")
        else:
            days = calendar_year(usage.days.start.year).length
            part, whole = Figure("t", usage.days.length, "days"), Figure("T", days, "days/yr")
        masses: dict[Substance, float] = defaultdict(float)
        steps = []
        for load in loads:
            percent = 100 if load.percent_emitted is None else load.percent_emitted
            kg = load.mass * percent / 100 * float(part.value) / float(whole.value)
            figures = [Figure("M", load.mass, "kg/yr"), Figure("Emitted", percent, "%"), part, whole]
            formula = "Ei = M × Emitted / 100 × t / T"
            steps.append(Step(load.chemical.name, MASS_BALANCE, formula, figures, Figure("Ei", kg, "kg")))
            masses[Substance.of(load.chemical)] += kg
        yield Flow(masses, steps)

    how = f"The masses of a normal year, by its {'operating hours' if hours_a_year else 'days'}."
    return Setup(how, Method.CALCULATION, BY_HOURS if hours_a_year else (), flows, [point, *bases])
