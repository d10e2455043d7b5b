"""§63.525(e)(2): a batch emission episode by direct measurement, in whole or in part."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calculations import intervals
from calculations.epoxy import sampling
from calculations.epoxy.vapor import added
from calculations.figures import compare, written
from calculations.inputs import Inputs, Missing, NotNegative, Positive, Refusal
from calculations.intervals import Interval
from calculations.trace import Figure, Finding, Result, Severity, Step

CITATION = "§63.525(e)(2)"
LONGEST_TEST_MINUTES = 480


class Stretch(Inputs):
    """One part of an emission profile. The parts follow each other from the start of the episode."""

    minutes: Positive
    relative_rate: NotNegative


class Run(sampling.Run):
    starts_after_minutes: NotNegative = 0
    """From the start of the episode."""

    @property
    def window(self) -> Interval:
        return self.starts_after_minutes, self.starts_after_minutes + self.minutes


class Profiled(Inputs):
    minutes: Positive
    profile: list[Stretch] = []

    @model_validator(mode="after")
    def _profile_is_whole(self) -> Self:
        if self.profile and compare(
            covered := sum(stretch.minutes for stretch in self.profile), self.minutes
        ):
            raise ValueError(
                f"The emission profile covers {written(covered, [self.minutes])} minutes, and must cover "
                f"the episode's {written(self.minutes)}"
            )
        if self.profile and not any(stretch.relative_rate for stretch in self.profile):
            raise ValueError("The emission profile has no emissions in it")
        return self

    def _stretches(self) -> Iterator[tuple[Interval, float]]:
        ends = accumulate(stretch.minutes for stretch in self.profile)
        for stretch, end in zip(self.profile, ends, strict=True):
            yield (end - stretch.minutes, end), stretch.relative_rate

    def predicted(self, window: Interval) -> float:
        """The profile's mean rate in a window."""
        within = (intervals.length(intervals.overlap([span], [window])) * r for span, r in self._stretches())
        return sum(within) / (window[1] - window[0])

    def above_average(self) -> list[Interval]:
        average = self.predicted((0, self.minutes))
        return intervals.union(span for span, rate in self._stretches() if compare(rate, average) > 0)


class EpisodeTest(Profiled):
    runs: Annotated[list[Run], Field(min_length=1)]
    """Each measures the episode in one batch."""
    partial_test: Literal["peak", "scaled"] = "peak"
    """Whether a partial run's rate stands for the whole episode, or is scaled to it by the profile."""
    basis: sampling.Basis = "hap"

    def is_partial(self, run: Run) -> bool:
        return compare(run.minutes, self.minutes) < 0


def episode_test(given: EpisodeTest) -> Result:
    """An episode's emissions, and those before control if every run sampled that too."""
    for run in given.runs:
        _refuse_meaningless(given, run)
    emitted, before = means(given)
    trace = [rate.step for rate in (emitted, before) if rate]
    findings = [finding for run in given.runs for finding in _findings(given, run)]
    for omission in sampling.omissions(given.runs, given.basis):
        findings.append(Finding("invalid_test", Severity.ERROR, omission, CITATION))
    outputs = {
        "emissions_kg": emitted.step.value,
        "by_hap_kg": emitted.by_hap,
        "uncontrolled_kg": before.step.value if before else None,
        "valid": not any(finding.severity is Severity.ERROR for finding in findings),
    }
    return Result(outputs, trace, findings)


def means(given: EpisodeTest) -> tuple[sampling.Rate, sampling.Rate | None]:
    """An episode's masses at the outlet, and at the inlet if every run sampled that."""
    formula = "The mean of the runs' results"
    outlets = [_of_the_run(given, run, run.outlet) for run in given.runs]
    inlets = [_of_the_run(given, run, run.inlet) for run in given.runs if run.inlet]
    emitted = sampling.mean("Measured emissions", "§63.525(h)(1)", formula, outlets)
    if len(inlets) < len(outlets):
        return emitted, None
    return emitted, sampling.mean("Measured before control", "§63.525(d)(1)(i)", formula, inlets)


def _refuse_meaningless(given: EpisodeTest, run: Run) -> None:
    if compare(run.window[1], given.minutes) > 0:
        raise Refusal(f"{run.name} ends after the episode's {written(given.minutes)} minutes.", "runs")
    if not given.is_partial(run):
        return
    if not given.profile:
        cause = f"{run.name} covers only part of the episode, which needs an emission profile."
        raise Missing(cause, "profile")
    if not given.predicted(run.window):
        raise Refusal(f"The emission profile predicts no emissions during {run.name}.", "runs")


def _of_the_run(given: EpisodeTest, run: Run, site: sampling.Sampling) -> sampling.Rate:
    measured = sampling.rate("Rate measured", CITATION, site, given.basis)
    citation, formula, note, factor = CITATION, "E = Rate × t", "", 1.0
    figures = [measured.step.result, Figure("t", given.minutes / 60, "h")]
    if given.is_partial(run):
        citation = f"{CITATION}(iv)"
        ratio = given.predicted(run.window) / given.predicted((0, given.minutes))
        figures.append(Figure("Tested", f"minutes {written(run.window[0])} to {written(run.window[1])}"))
        figures.append(Figure("f", ratio, thresholds=(1,)))
        note = "f is the profile's rate in the period tested over its average for the episode."
        if given.partial_test == "scaled":
            formula, factor = "E = Rate × t / f", 1 / ratio
        else:
            note += " The rate measured is taken for the whole episode."
    kg = added([measured.by_hap], factor * given.minutes / 60)
    result = Figure("E", sum(kg.values()), "kg")
    return sampling.Rate(kg, Step(run.name, citation, formula, figures, result, [measured.step], note))


def _findings(given: EpisodeTest, run: Run) -> Iterator[Finding]:
    if run.readings < run.readings_needed and not run.is_summarized:
        message = (
            f"{run.name} has {run.readings} of the {run.readings_needed} flow readings that 15-minute "
            "intervals would give."
        )
        yield Finding("few_flow_readings", Severity.WARNING, message, CITATION)
    if not given.is_partial(run):
        return
    below = compare(given.predicted(run.window), given.predicted((0, given.minutes))) < 0
    if below and given.partial_test == "peak":
        message = (
            f"By the emission profile, {run.name} was made while the rate is below the episode's average."
        )
        yield Finding("invalid_test", Severity.ERROR, message, f"{CITATION}(iv)")
    if compare(given.minutes, LONGEST_TEST_MINUTES) > 0:
        high = given.above_average()
        tested, wanted = intervals.length(intervals.overlap(high, [run.window])), _most_in_eight_hours(high)
        if compare(tested, wanted) < 0:
            message = (
                f"The episode lasts over 8 hours, so {run.name} must include the time in which the rate is "
                f"above average. It has {written(tested, [wanted])} of those minutes, and 8 hours of testing "
                f"could have had {written(wanted)}."
            )
            yield Finding("invalid_test", Severity.ERROR, message, f"{CITATION}(v)")


def _most_in_eight_hours(spans: list[Interval]) -> float:
    """A best window can always be slid until it opens with a span.

    >>> _most_in_eight_hours([(0, 60), (500, 560), (900, 1000)])
    140
    """
    windows = ((start, start + LONGEST_TEST_MINUTES) for start, _ in spans)
    return max((intervals.length(intervals.overlap(spans, [window])) for window in windows), default=0)
