"""§63.1335(e)(6)(xii): the quarterly reports that repeated excursions bring."""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import count
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from calculations.jjj import report_periods
from calculations.schedules import Day, Schedule
from calculations.trace import Figure, Result, Step
from calculations.years import DAY, Span

CITATION = "§63.1335(e)(6)(xii)"
REPORT_DAYS = 60
QUARTERS_A_YEAR = 4
READING = (
    "Quarters are the halves of the semiannual periods. They start after the second period with an "
    "excursion, and end once four in a row have had none."
)


class Quarter(NamedTuple):
    span: Span
    due: date
    cause: str


def quarter_span(schedule: Schedule, index: int) -> Span:
    start, following = (schedule.start + relativedelta(months=3 * n) for n in (index, index + 1))
    return Span(start, following - DAY)


def quarter_index(schedule: Schedule, day: date) -> int:
    """The number of the quarter that contains a day. It is 0 for the first half of the first period."""
    index = ((day.year - schedule.start.year) * 12 + day.month - schedule.start.month) // 3
    return index if quarter_span(schedule, index).start <= day else index - 1


def quarters(
    schedule: Schedule, excursions: Collection[date], requests: Collection[date], days_to_report: int
) -> Iterator[Quarter]:
    """Each quarter that must be reported, if there are no more excursions than these."""
    marred = {quarter_index(schedule, day) for day in excursions if day >= schedule.start}
    asked = {quarter_index(schedule, day) for day in requests}
    if not (events := marred | asked):
        return
    halves, owed, cause = {index // 2 for index in marred}, 0, ""
    for index in count(min(events)):
        half = index // 2
        if index in asked:
            owed, cause = QUARTERS_A_YEAR, "The Administrator asked for quarterly reports."
        elif not owed and index % 2 == 0 and {half - 2, half - 1} <= halves:
            first, second = (schedule.period(number).span for number in (half - 1, half))
            owed, cause = QUARTERS_A_YEAR, f"There were excursions from {first}, and from {second}."
        if owed:
            span = quarter_span(schedule, index)
            yield Quarter(span, span.end + days_to_report * DAY, cause)
            owed = QUARTERS_A_YEAR if index in marred else owed - 1
        elif index > max(events) + 1:
            return


class QuarterlyReports(report_periods.Schedule):
    excursion_days: list[Day]
    request_days: list[Day] = []


def quarterly_reports(given: QuarterlyReports) -> Result:
    """The quarters for which a control device's emission points must be reported."""
    owed = list(quarters(given, given.excursion_days, given.request_days, REPORT_DAYS))
    step = Step(
        "Quarterly reports",
        CITATION,
        "After excursions in two consecutive semiannual periods, or on request, until a year has none",
        [Figure("Excursions", len(set(given.excursion_days))), Figure("Requests", len(given.request_days))],
        Figure("Quarters", len(owed)),
        [
            Step(
                str(quarter.span),
                f"{CITATION}(C)",
                "60 days after the quarter's last day",
                [Figure("Last day", quarter.span.end.isoformat())],
                Figure("Due", quarter.due.isoformat()),
                note=quarter.cause,
            )
            for quarter in owed
        ],
        note=READING,
    )
    spans = [{"start": str(q.span.start), "end": str(q.span.end), "due": str(q.due)} for q in owed]
    return Result({"quarters": spans}, [step])
