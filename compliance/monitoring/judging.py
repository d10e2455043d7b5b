"""Judging a device's operating days from the records, by its rule. Nothing here writes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from calculations import intervals
from calculations.averages import Average
from calculations.figures import written
from calculations.intervals import Interval
from calculations.jjj.bypass import BypassDay, bypass_day, together
from calculations.trace import Finding, Severity
from calculations.years import DAY, Span
from compliance.control.device_requirements import AUXILIARY, BYPASS_FLOW
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring import readings, unloaded
from compliance.monitoring.calculation_inputs import (
    FILLING_DAYS,
    Judged,
    Monitored,
    OperatingDay,
    look_back_days,
)
from compliance.monitoring.doubts import Doubt, Lack
from compliance.monitoring.features import (
    ExcusedFailures,
    Monitoring,
)
from compliance.monitoring.models import BypassEvent, DeviceDay, MonitorOutage
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_requirements import OperatingRequirement
from compliance.monitoring.series import MINUTE_MS
from compliance.monitoring.venting import Venting, overlapping

Verdict = DeviceDay.Verdict
UPSET, BYPASS_FINDINGS = "upset", ("diversion", "indicator_out")
JUDGED_APART = (UPSET, *BYPASS_FINDINGS)
"""The keys of a day's findings that have requirements of their own."""
UNTIMED = "No period of venting, and no recipe timing, is on record for"
CONTRADICTED = (
    "Non-operation is logged for a time in which other records show venting or the start of a batch."
)
CUT_SHORT = "Non-operation cuts a batch short, and with its recipe's full timing the day would not comply."


def has_averages(device: ControlDevice) -> bool:
    required = any(device.device_rule.measures[measure].continuous for measure in device.required_measures)
    return required or any(parameter.is_continuous for parameter in device.parameters.all())


def has_days(device: ControlDevice) -> bool:
    if device.is_outside_the_rule:
        return False
    watched = bool(device.operating_requirement) or has_averages(device)
    return watched or any(parameter.measures == BYPASS_FLOW for parameter in device.parameters.all())


def stored(parameter: Parameter, average: Average) -> dict[str, Any]:
    """An average as `DeviceDay.results` stores it."""
    spans = average.spans
    return {
        "parameter": parameter.pk,
        "name": parameter.name,
        "unit": parameter.unit,
        "bound": parameter.bound,
        "over": average.over,
        "minutes": [spans[0][0], spans[-1][1]] if spans else None,
        "level": average.level,
        "average": average.value,
        "readings_averaged": average.readings,
        "counted_in": average.counted_in,
        "needed": average.needed,
        "available": average.available,
        "gap_minutes": [list(gap) for gap in average.gaps],
        "past_level": average.past_level,
        "insufficient_data": average.insufficient_data,
        "excursion": average.past_level or average.insufficient_data,
        **average.more,
    }


def level_of(result: Mapping[str, Any]) -> str:
    if result["level"] is None:
        return "none"
    return f"{result['bound']} {result['level']:,.10g} {result['unit']}".strip()


def average_of(result: Mapping[str, Any]) -> str:
    if result["average"] is None:
        return "not loaded" if unloaded.KEY in result else "none"
    level = [] if result["level"] is None else [result["level"]]
    return f"{written(result['average'], level, digits=5)} {result['unit']}".strip()


def data_of(result: Mapping[str, Any], before_unit: str = " ") -> str:
    return f"{result['available']} of {result['needed']}{before_unit}{result['counted_in']}"


def side_of(result: Mapping[str, Any]) -> str:
    """On which side of its operating limit an average is an excursion."""
    return "below" if result["bound"] == Parameter.Bound.MINIMUM else "above"


def type_of(result: Mapping[str, Any]) -> str:
    """What makes an average an excursion, or "" if it is none."""
    types = {"past_level": f"{side_of(result)} {result['bound']}", "insufficient_data": "insufficient data"}
    return " and ".join(words for key, words in types.items() if result[key]).capitalize()


def is_alone(result: Mapping[str, Any], results: list[dict[str, Any]]) -> bool:
    """Whether a result is its parameter's only average of the day."""
    return sum(other["parameter"] == result["parameter"] for other in results) == 1


def found_in(day: DeviceDay) -> Iterator[str]:
    """What makes a day an excursion."""
    yield from day.breaches
    for excursion in (result for result in day.results if result["excursion"]):
        name = (
            excursion["name"]
            if is_alone(excursion, day.results)
            else f"{excursion['name']} ({excursion['over']})"
        )
        if excursion.get("found"):
            yield f"{name}: {excursion['found']}"
            continue
        if excursion["past_level"]:
            yield f"{name}: the average, {average_of(excursion)}, is past the {level_of(excursion)}."
        if excursion["insufficient_data"]:
            yield f"{name}: there are data for only {data_of(excursion)}."


@dataclass
class Judgement:
    day: OperatingDay
    vented: list[Interval]
    """In minutes, within the day itself."""
    parameters: list[tuple[Monitored, Judged]]
    """A parameter comes twice if its rule judges it in two ways."""
    doubts: list[Doubt]
    bypass: BypassDay | None
    breaches: list[str]
    logged_diversion: float = 0
    """In minutes, by the log of bypass events."""
    diverted_only_in_upsets: bool = False
    """Set only under a rule that may excuse that."""
    bypass_unloaded: list[Interval] = field(default_factory=list)
    """The minutes among the flow indicator's outages for which its readings are only not loaded."""

    @property
    def is_excursion(self) -> bool:
        averages = (average for _, judged in self.parameters for average in judged.averages)
        return bool(self.breaches) or any(
            average.past_level or average.insufficient_data for average in averages
        )

    @property
    def seconds(self) -> Interval:
        return self.day.start, self.day.start + 60 * self.day.length

    @property
    def findings(self) -> list[Finding]:
        found = [
            finding.at(one.parameter.name) for one, judged in self.parameters for finding in judged.findings
        ]
        return [*found, *self._of_the_bypass()]

    def row(self) -> DeviceDay:
        results = [
            stored(one.parameter, average) for one, judged in self.parameters for average in judged.averages
        ]
        findings = self.findings
        if self.is_excursion:
            verdict = Verdict.EXCURSION
        elif self.doubts or any(finding.severity is not Severity.NOTE for finding in findings):
            verdict = Verdict.OPEN
        else:
            verdict = Verdict.WITHIN if self.vented else Verdict.IDLE
        return DeviceDay(
            device=self.day.device,
            day=self.day.day,
            verdict=verdict,
            vented_minutes=intervals.length(self.vented),
            breaches=self.breaches,
            doubts=[doubt.sentence for doubt in self.doubts],
            lacks=[[doubt.lack.value, doubt.parameter] for doubt in self.doubts],
            findings=[finding.as_json() for finding in findings],
            bypass=self.bypass._asdict() | {unloaded.KEY: self.bypass_unloaded} if self.bypass else {},
            results=results,
        )

    def _of_the_bypass(self) -> Iterator[Finding]:
        place, citation = AUXILIARY[BYPASS_FLOW].name, self.day.device.regulation[Monitoring].citations.bypass
        severity = Severity.WARNING if self.diverted_only_in_upsets else Severity.ERROR
        if self.logged_diversion:
            message = f"Gas was diverted for {lasting(self.logged_diversion)}."
            yield Finding("diversion", severity, message, citation, "Log of bypass events")
        if not (bypass := self.bypass):
            return
        if minutes := intervals.length(bypass.diversions):
            yield Finding("diversion", severity, f"Gas was diverted for {lasting(minutes)}.", citation, place)
        for spans, lack in (
            (intervals.without(bypass.outages, self.bypass_unloaded), "It was not operating"),
            (self.bypass_unloaded, "Its readings have not been loaded"),
        ):
            if minutes := intervals.length(intervals.overlap(spans, self.vented)):
                message = f"{lack} for {lasting(minutes)} of the venting."
                yield Finding("indicator_out", Severity.WARNING, message, citation, place)


class Judge:
    """Reads what some days need in a few queries. Memory grows with the span, so keep it to a year."""

    def __init__(self, device: ControlDevice, span: Span) -> None:
        self.device, self.monitoring = device, device.regulation[Monitoring]
        self.venting = Venting(device, Span(span.start - look_back_days(device) * DAY, span.end))
        monitored = device.parameters.filter(retired_at=None).prefetch_related("levels")
        self.parameters = [parameter for parameter in monitored if parameter.is_continuous]
        self.indicators = [parameter for parameter in monitored if parameter.measures == BYPASS_FLOW]
        self.required, self.averaged = device.required_measures, has_averages(device)
        read = [*self.parameters, *self.indicators]
        self.readings = {parameter.pk: readings.of(parameter, self.venting.seconds) for parameter in read}
        self.monitors = {
            parameter.pk: {None, parameter.pk, *(one.pk for one in readings.measured_by(parameter))}
            for parameter in read
        }
        """For each parameter, those whose outages are its own. None is the outage of all."""
        changes = {level.effective_on for parameter in self.parameters for level in parameter.levels.all()}
        self.levels = {
            day: {
                parameter.pk: {episode: level.value for episode, level in parameter.levels_on(day).items()}
                for parameter in self.parameters
            }
            for day in sorted({span.start, *filter(span.holds, changes)}, reverse=True)
        }
        """From each day on which any changes, the latest first."""
        outages = list(overlapping(MonitorOutage.objects.filter(device=device), self.venting.seconds))
        self.unloaded = {parameter.pk: self._unloaded(parameter, outages) for parameter in read}
        self.outages = [(outage.parameter_id, outage.seconds) for outage in outages if outage.is_left_out]
        self.requirement = (
            OperatingRequirement(device, self.venting.seconds) if device.operating_requirement else None
        )

        diversions = BypassEvent.objects.filter(device=device, kind=BypassEvent.Kind.DIVERSION)
        self.diversions = [event.seconds for event in overlapping(diversions, self.venting.seconds)]

    def _unloaded(self, parameter: Parameter, outages: list[MonitorOutage]) -> list[Interval]:
        """An outage of any kind states that there are no readings to load, unless its dates are in doubt."""
        own = (outage for outage in outages if outage.parameter_id in self.monitors[parameter.pk])
        stated = (outage.seconds for outage in own if not outage.is_too_long)
        return intervals.without(unloaded.times(parameter, self.venting.seconds), stated)

    def judge(self, day: date) -> Judgement:
        venting = self.venting
        judgement = self._judge(day, venting.batch)
        today = [judgement.seconds]
        if intervals.overlap(today, venting.contradicted):
            judgement.doubts.append(Doubt(Lack.AGREEMENT, CONTRADICTED))
        elif (
            intervals.overlap(today, venting.cut_short)
            and not judgement.is_excursion
            and self._judge(day, intervals.union([*venting.batch, *venting.cut_short])).is_excursion
        ):
            judgement.doubts.append(Doubt(Lack.AGREEMENT, CUT_SHORT))
        if day not in venting.outside_the_rule:
            judgement.logged_diversion = intervals.length(intervals.overlap(today, self.diversions)) / 60
        if self.device.regulation.has(ExcusedFailures):
            read = venting.days.in_seconds(day, judgement.bypass.diversions if judgement.bypass else [])
            diverted = intervals.overlap(today, [*self.diversions, *read])
            judgement.diverted_only_in_upsets = not intervals.without(diverted, venting.upsets)
        return judgement

    def _judge(self, day: date, batch_venting: list[Interval]) -> Judgement:
        venting = self.venting
        start, end = venting.days.seconds(Span(day, day))
        by_fillings = venting.is_by_fillings(day)
        look_back = FILLING_DAYS if by_fillings else self.monitoring.look_back_days
        since, length = venting.days.start(day - look_back * DAY), (end - start) / 60

        def minutes(spans: list[Interval]) -> list[Interval]:
            within = (span for span in spans if span[0] < end and since < span[1])
            return [((max(a, since) - start) / 60, (min(b, end) - start) / 60) for a, b in within]

        reaching = [
            episode for episode in venting.episodes if episode.span[0] < end and since < episode.span[1]
        ]
        batches = {episode.batch_key for episode in reaching if episode.batch}
        episodes = [
            episode._replace(span=((episode.span[0] - start) / 60, (episode.span[1] - start) / 60))
            for episode in venting.episodes
            if episode.batch_key in batches or (episode.span[0] < end and since < episode.span[1])
        ]
        batch, continuous = minutes(batch_venting), minutes(venting.continuous)
        facts = OperatingDay(
            self.device, day, start, length, batch, continuous, episodes, minutes(venting.upsets), by_fillings
        )
        vented = intervals.overlap([*batch, *continuous], [(0, length)])
        outages = [(key, span) for key, seconds in self.outages for span in minutes([seconds])]
        levels = next(found for first, found in self.levels.items() if first <= day)
        judged, watched = [], set()
        for parameter in self.parameters if vented else ():
            if not levels[parameter.pk] and parameter.measures not in self.required:
                continue  # One that the rule does not ask for counts from its first level.
            watched.add(parameter.measures)
            times, values = self.readings[parameter.pk].between(1000 * since, 1000 * end)
            out = [span for key, span in outages if key in self.monitors[parameter.pk]]
            awaited, own_levels = minutes(self.unloaded[parameter.pk]), levels[parameter.pk]
            one = Monitored(parameter, (times - 1000 * start) / MINUTE_MS, values, out, own_levels, awaited)
            judged += [(one, outcome) for outcome in unloaded.judge(facts, one)]
        doubts: list[Doubt] = []
        if vented and self.averaged:
            doubts += dict.fromkeys([*self._unwatched(watched), *_doubts(judged)])
        if unknown := venting.unknown.get(day):
            doubts.append(Doubt(Lack.TIMING, f"{UNTIMED} {', '.join(unknown)}."))
        breaches: list[str] = []
        if self.requirement:
            breaches += self.requirement.breaches(day, venting.days.in_seconds(day, vented))
            if vented and self.requirement.may_have_been_exchanged(day):
                sentence = "The last exchange of the canister before the records start is not on record."
                doubts.append(Doubt(Lack.EXCHANGE, sentence))
            if vented and venting.takes_more_than_vessels(day):
                sentence = "An operating requirement is for storage vessels, and more goes to it."
                doubts.append(Doubt(Lack.PLAN, sentence))
        bypass = None if day in venting.outside_the_rule else self._bypass(facts, outages)
        unloaded_times = (
            span for indicator in self.indicators for span in minutes(self.unloaded[indicator.pk])
        )
        unread = intervals.overlap(unloaded_times, bypass.outages) if bypass else []
        return Judgement(facts, vented, judged, doubts, bypass, breaches, bypass_unloaded=unread)

    def _bypass(self, day: OperatingDay, outages: list[tuple[int | None, Interval]]) -> BypassDay | None:
        """The day of all the device's bypass lines together."""
        lines = []
        for indicator in self.indicators:
            times, values = self.readings[indicator.pk].between(
                1000 * day.start, 1000 * day.start + MINUTE_MS * day.length
            )
            out = [span for key, span in outages if key in self.monitors[indicator.pk]]
            lines.append(bypass_day((times - 1000 * day.start) / MINUTE_MS, values, day.length, out))
        return together(lines) if lines else None

    def _unwatched(self, watched: set[str]) -> Iterator[Doubt]:
        if watched <= self.device.device_type.named:  # An alternative parameter may stand in for any.
            for key in self.device.device_type.lacking(watched) if self.required else ():
                if (measure := self.device.device_rule.measures[key]).continuous:
                    yield Doubt(Lack.PARAMETER, f"{measure.name} is not among the monitored parameters.")
            if not watched:
                yield Doubt(Lack.PARAMETER, "No parameter was monitored against an operating limit.")


def _doubts(judged: list[tuple[Monitored, Judged]]) -> Iterator[Doubt]:
    for one, (averages, *_) in judged:
        for average in averages:
            if average.level is None and not average.data_only:
                yield Doubt(Lack.LIMIT, f"{one.parameter} has no operating limit in force.", one.parameter.pk)
            if awaited := average.more.get(unloaded.KEY):
                time = (
                    "all of the venting" if awaited[-1][1] > 0 else "earlier venting that an average takes in"
                )
                sentence = f"The readings of {one.parameter} have not been loaded for {time}."
                yield Doubt(Lack.EXPORT, sentence, one.parameter.pk)
            elif average.value is None and not (
                average.data_only or any(e.insufficient_data for e in averages)
            ):
                sentence = f"{one.parameter} has no reading to average in the time of venting."
                yield Doubt(Lack.READINGS, sentence, one.parameter.pk)
