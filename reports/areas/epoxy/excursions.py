"""§63.528(a)(1), (2) and (4): each excursion's times, its excess emissions, and its 15-minute values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from statistics import fmean

import numpy as np

from calculations import intervals, units
from calculations.averages import PERIOD_MINUTES
from calculations.figures import written
from calculations.years import long_date
from compliance.control.models import Parameter
from compliance.epoxy.models import ExcursionAccount
from compliance.monitoring import readings
from compliance.monitoring.models import Excursion, MonitorOutage
from compliance.monitoring.venting import overlapping
from compliance.tenancy.current import org_url
from reports.areas.epoxy.durations import HOUR, Durations, Lapse
from reports.areas.epoxy.listings import Cell, Listing, started
from reports.areas.epoxy.writer import Writer
from reports.facts.stating import field_value
from reports.facts.values import numbered_words
from reports.snapshot import Block, Section, Table, Text

PERIOD = 60 * PERIOD_MINUTES
VALUES_A_ROW = 8
NOT_ON_RECORD = "Not on record"


def write(report: Writer, durations: Sequence[Durations]) -> None:
    if not any(duration.lapses for duration in durations):
        return
    blocks = [*report.add(_times(report, durations)), *report.add(_accounts(report, durations), columns=5)]
    if any(duration.began_earlier for duration in durations):
        text = "An average that began before the period is listed whole. The totals take the period's part."
        blocks.append(Text(text=text, tone="small"))
    report.builder.sections.append(Section(title="Excursions", citation="§63.528(a)(2), (4)", blocks=blocks))
    if blocks := list(_values(report, durations)):
        report.builder.appendices.append(
            Section(title="15-minute values", citation="§63.528(a)(1)", blocks=blocks)
        )


def _times(report: Writer, durations: Sequence[Durations]) -> Listing:
    rows: list[list[Cell]] = []
    for of_device in durations:
        for lapse in of_device.lapses:
            in_force = next(standards for days, standards in report.stretches if days.holds(lapse.day))
            points = ", ".join(
                point.name for point in in_force.snapshot.points if point.device_id == of_device.device.pk
            )
            began, hours = (
                started(of_device.clock.local(lapse.times[0][0])),
                intervals.length(lapse.times) / HOUR,
            )
            named = of_device.device, lapse.result and lapse.parameter, *began
            stated = report.builder.state("resin.excursion", *named, points=points, hours=hours)
            stated.add(pilot_flame_lost=not lapse.result, past_level=bool(lapse.result) and lapse.past_level)
            rows.append([of_device.device.name, points, lapse.parameter, lapse.type, *began, hours])
    headings = ["Device", "Points", "Parameter", "Excursion type", "Start date", "Start time", "Duration (h)"]
    return Listing("Times of excursions", "§63.528(a)(2), (4)", headings, rows, day_column=4)


def _accounts(report: Writer, durations: Sequence[Durations]) -> Listing:
    """One row for each pollutant of each device's day."""
    rows: list[list[Cell]] = []
    for duration in durations:
        explained = {
            one.day: one for one in Excursion.objects.filter(device=duration.device, day__range=report.span)
        }
        for day in dict.fromkeys(lapse.day for lapse in duration.lapses):
            account, excursion = duration.accounts.get(day), explained.get(day)
            emitted = list(account.pollutants.all()) if account else []
            report.builder.rely_on(filter(None, [account]))
            own = [lapse for lapse in duration.lapses if lapse.day == day]
            lacks_data = not all(lapse.past_level for lapse in own)
            only_past_levels = not lacks_data and all(lapse.result for lapse in own)
            excused = bool(account and account.excuses(only_past_levels=only_past_levels))
            if not account and day < report.standards.snapshot.amended_on:
                _ask_for_an_account(report, duration, day)
            basis = account and _basis(account, excused=excused, lacks_data=lacks_data)
            cause, action = (excursion.cause, excursion.corrective_action) if excursion else ("", "")
            cause = ". ".join(filter(None, (cause, *(lapse.description for lapse in own))))
            action = " ".join(filter(None, (action, *(lapse.corrective_action for lapse in own))))
            classed = ". ".join(filter(None, (account.get_cause_display() if account else "", cause)))
            said = [words or NOT_ON_RECORD for words in (basis, classed, action)]
            pounds: list[list[Cell]] = [
                [e.pollutant, units.MASS.from_base(e.quantity, "lb")] for e in emitted
            ]
            stated = report.builder.state(
                "resin.account", duration.device, day, listed=True, corrective_action=action, excused=excused
            )
            stated.add(cause=cause)
            if account:
                stated.add(
                    class_of_cause=field_value(account, "cause"),
                    excuse=account.excuse,
                    method=not excused and account.method,
                )
            for pollutant, lb in pounds:
                report.builder.state("resin.excess", duration.device, day, pollutant, excess_lb=lb)
            rows += [[duration.device.name, day, *one, *said] for one in pounds or [[None, None]]]
    headings = [
        "Device",
        "Operating day",
        "Pollutant",
        "Over the limit (lb)",
        "Method or excuse",
        "Cause",
        "Corrective action",
    ]
    return Listing("Excess emissions", "§63.528(a)(4)", headings, rows, day_column=1)


def _basis(account: ExcursionAccount, *, excused: bool, lacks_data: bool) -> str:
    if excused:
        return f"Excused under §63.526(c): {account.excuse}"
    fault = "a lack of data" if lacks_data else "a lost pilot flame"
    claim = account.excuse and f"§63.526(c) does not excuse {fault}. Stated: {account.excuse}"
    return "\n".join(filter(None, (account.method, claim)))


def _ask_for_an_account(report: Writer, durations: Durations, day: date) -> None:
    """Until the amendments ask for more, an unknown cause is one that the summary may give."""
    message = (
        f"The excursion of {durations.device} on {long_date(day)} has no account, so its cause is classed as "
        "unknown."
    )
    url = f"{org_url('excursionaccount-add')}?device={durations.device.pk}&day={day}"
    report.builder.ask_to_review(message, url)


def _periods(
    durations: Durations, parameter: Parameter, lapse: Lapse
) -> Iterator[tuple[float, float | None]]:
    """The start and the mean of each 15-minute period, of the readings that the average took."""
    origin = durations.clock.start(lapse.day)
    first, last = origin + (lapse.times[0][0] - origin) // PERIOD * PERIOD, lapse.times[-1][1]
    times, values = readings.during(parameter, (first, last))
    logged = overlapping(MonitorOutage.objects.filter(device=durations.device), (first, last))
    monitors = {None, parameter.pk, *(measured.pk for measured in readings.measured_by(parameter))}
    outages = [outage.seconds for outage in logged if outage.is_left_out and outage.parameter_id in monitors]
    good = ~np.isnan(values) & intervals.holds(intervals.without(lapse.times, outages), times / 1000)
    by_period = defaultdict(list)
    for at, value in zip(times[good].tolist(), values[good].tolist(), strict=True):
        by_period[(at / 1000 - first) // PERIOD].append(value)
    for number, start in enumerate(np.arange(first, last, PERIOD).tolist()):
        if intervals.overlap(lapse.times, [(start, start + PERIOD)]):
            yield start, fmean(by_period[number]) if number in by_period else None


def _grid(caption: str, durations: Durations, values: dict[float, float | None], level: float) -> Table:
    first = min(values)
    rows: dict[float, list[str]] = defaultdict(lambda: ["–"] * VALUES_A_ROW)
    for at, value in values.items():
        row, column = divmod(round((at - first) / PERIOD), VALUES_A_ROW)
        rows[first + row * VALUES_A_ROW * PERIOD][column] = (
            "no data" if value is None else written(value, [level])
        )
    return Table(
        caption=caption,
        headings=["From", *(f"+{n * PERIOD_MINUTES} min" for n in range(VALUES_A_ROW))],
        rows=[[f"{durations.clock.local(at):%H:%M %Z}", *cells] for at, cells in rows.items()],
        numbers=list(range(1, VALUES_A_ROW + 1)),
    )


def _values(report: Writer, durations: Sequence[Durations]) -> Iterator[Block]:
    rows: list[list[Cell]] = []
    for of_device in durations:
        parameters = {one.pk: one for one in of_device.device.parameters.all()}
        for lapse in of_device.lapses:
            if not (lapse.past_level and (result := lapse.result)):
                continue
            parameter = parameters[result["parameter"]]
            values = dict(_periods(of_device, parameter, lapse))
            named = [of_device.device.name, parameter.name, result["over"]]
            rows += [
                [*named, *started(of_device.clock.local(at)), value, parameter.unit]
                for at, value in values.items()
            ]
            caption = (
                f"{parameter} of {of_device.device}, {parameter.unit}: "
                f"{result['over']}, {long_date(lapse.day)}"
            )
            yield _grid(caption, of_device, values, result["level"])
    if rows:
        headings = ["Device", "Parameter", "In the average of", "Date", "Period starts", "Value", "Unit"]
        sheet = Listing("15-minute values", "", headings, rows).sheet()
        figures = ([*row[:2], numbered_words(str(row[2])), *row[3:]] for row in rows)
        report.builder.sheets.append(report.builder.state_rows("resin.value_rows", sheet, figures))
        yield Text(
            text="Each value is the mean of a period's readings. A dash is a period without venting.",
            tone="small",
        )
