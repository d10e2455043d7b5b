"""Judging a device's operating days from the records, §63.1334(f). Nothing here writes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from calculations import intervals
from calculations.figures import written
from calculations.intervals import Interval
from calculations.jjj import devices
from calculations.jjj.excursions import Clock, Day
from calculations.years import Span
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring import readings
from compliance.monitoring.models import DeviceDay, MonitorOutage
from compliance.monitoring.series import MINUTE_MS
from compliance.monitoring.venting import Venting, overlapping

Verdict = DeviceDay.Verdict


def has_daily_averages(device: ControlDevice) -> bool:
    required = any(devices.MEASURES[each].continuous for each in device.required_measures)
    return required or any(each.is_continuous for each in device.parameters.all())


def level_of(result: Mapping[str, Any]) -> str:
    """Of one of a day's stored results."""
    if result["level"] is None:
        return "none"
    return f"{result['bound']} {result['level']:,.10g} {result['unit']}".strip()


def average_of(result: Mapping[str, Any]) -> str:
    if result["average"] is None:
        return "none"
    level = [] if result["level"] is None else [result["level"]]
    return f"{written(result['average'], level, digits=5)} {result['unit']}".strip()


def data_of(result: Mapping[str, Any]) -> str:
    counted = "hours" if result["counted_in"] == "hours" else "15-minute periods"
    return f"{result['available']} of {result['needed']} {counted}"


def found_in(results: list[dict[str, Any]]) -> Iterator[str]:
    """What makes a day an excursion."""
    for each in results:
        if each["past_level"]:
            yield f"{each['name']}: the average, {average_of(each)}, is past the {level_of(each)}."
        if each["insufficient_data"]:
            yield f"{each['name']}: there are data for only {data_of(each)}."


@dataclass
class Judgement:
    device: ControlDevice
    day: date
    seconds: Interval
    vented: list[Interval]
    """In minutes from the start of the day."""
    parameters: list[tuple[Parameter, Day]]
    """A parameter comes twice if the device takes both batch vents and an aggregate stream."""
    doubts: list[str]

    def row(self) -> DeviceDay:
        results = [
            {
                "parameter": parameter.pk,
                "name": parameter.name,
                "unit": parameter.unit,
                "bound": parameter.bound,
                "level": judged.maximum if judged.minimum is None else judged.minimum,
                **judged.outputs(),
            }
            for parameter, judged in self.parameters
        ]
        if any(each["excursion"] for each in results):
            verdict = Verdict.EXCURSION
        else:
            verdict = Verdict.OPEN if self.doubts else Verdict.WITHIN if self.vented else Verdict.IDLE
        return DeviceDay(
            device=self.device,
            day=self.day,
            verdict=verdict,
            vented_minutes=intervals.length(self.vented),
            doubts=self.doubts,
            results=results,
        )


class Judge:
    """Reads what some days need in a few queries. Memory grows with the span, so keep it to months."""

    def __init__(self, device: ControlDevice, span: Span) -> None:
        self.device, self.venting = device, Venting(device, span)
        monitored = (
            Parameter.objects.filter(device=device).select_related("device").prefetch_related("levels")
        )
        self.parameters = [each for each in monitored if each.is_continuous]
        self.readings = {each.pk: readings.during(each, self.venting.seconds) for each in self.parameters}
        self.levels = {
            each.pk: sorted(
                (level.effective_on, level.value) for level in each.levels.all() if not level.retired_at
            )
            for each in self.parameters
        }
        outages = MonitorOutage.objects.filter(device=device).exclude(kind=MonitorOutage.Kind.OTHER)
        self.outages = list(overlapping(outages, self.venting.seconds))

    def judge(self, day: date) -> Judgement:
        start, end = seconds = self.venting.days.seconds(Span(day, day))

        def minutes(spans: list[Interval]) -> list[Interval]:
            within = (each for each in spans if each[0] < end and start < each[1])
            return [((max(a, start) - start) / 60, (min(b, end) - start) / 60) for a, b in within]

        vented = {False: minutes(self.venting.batch), True: minutes(self.venting.aggregate)}
        outages = [(each.parameter_id, span) for each in self.outages for span in minutes([each.seconds])]

        @cache
        def clock(out: tuple[Interval, ...], continuous: bool) -> Clock:
            return Clock(vented[continuous], out, () if continuous else minutes(self.venting.left_out))

        judged = []
        for parameter in self.parameters:
            level = next(
                (value for since, value in reversed(self.levels[parameter.pk]) if since <= day), None
            )
            if level is None and parameter.measures not in self.device.required_measures:
                continue  # One that the rule does not ask for counts from its first level.
            times, values = self.readings[parameter.pk].between(1000 * start, 1000 * end)
            at = (times - 1000 * start) / MINUTE_MS
            out = tuple(span for key, span in outages if key in (None, parameter.pk))
            minimum, maximum = (level, None) if parameter.bound == Parameter.Bound.MINIMUM else (None, level)
            judged += [
                (parameter, Day(clock(out, rule), at, values, rule, minimum, maximum, parameter.unit))
                for rule in (False, True)
                if vented[rule]
            ]
        whole = intervals.union([*vented[False], *vented[True]])
        doubts = list(dict.fromkeys(self._doubts(judged))) if whole else []
        if unknown := self.venting.unknown.get(day):
            doubts.append(
                f"No period of venting, and no recipe timing, is on record for {', '.join(unknown)}."
            )
        return Judgement(self.device, day, seconds, whole, judged, doubts)

    def _doubts(self, judged: list[tuple[Parameter, Day]]) -> Iterator[str]:
        if not any(parameter.measures not in self.device.required_measures for parameter, _ in judged):
            monitored = {parameter.measures for parameter, _ in judged}
            for measure in self.device.required_measures:
                if measure not in monitored and devices.MEASURES[measure].continuous:
                    yield f"{devices.MEASURES[measure].name} is not among the monitored parameters."
            if not judged:
                yield "No parameter was monitored against a level."
        for parameter, day in judged:
            if day.minimum is None and day.maximum is None:
                yield f"{parameter} has no level in force."
            if day.average is None and not day.insufficient_data:
                yield f"{parameter} has no reading to average in the time of venting."
