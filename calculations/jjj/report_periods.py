"""§63.1335(e)(5) and (e)(6)(i): when the Notification and the Periodic Reports are due."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from typing import Annotated, NamedTuple

from dateutil.relativedelta import relativedelta
from pydantic import Field

from calculations.inputs import Inputs, Refusal
from calculations.trace import Figure, Result, Step
from calculations.years import DAY, Span, long_date

NOTIFICATION_DAYS = 150
REPORT_DAYS = 60
FIRST_REPORT_DAYS = 240
PERIOD_MONTHS = 6

Day = Annotated[date, Field(ge=date(1970, 1, 1), le=date(2200, 1, 1))]


class Period(NamedTuple):
    number: int
    span: Span
    due: date

    @property
    def includes_mass_input(self) -> bool:
        """§63.1335(e)(6)(iv): every second report."""
        return self.number % 2 == 0


class Schedule(Inputs):
    """A source's reporting periods: the rule's own, or those that a permit sets."""

    compliance_date: Day
    first_period_start: Day | None = None
    days_to_report: Annotated[int, Field(strict=True, ge=1, le=366)] = REPORT_DAYS

    @property
    def notification_due(self) -> date:
        return self.compliance_date + timedelta(days=NOTIFICATION_DAYS)

    @property
    def start(self) -> date:
        return self.first_period_start or self.notification_due

    def period(self, number: int) -> Period:
        # Counted from the first start each time, so that a short month does not shift later periods.
        start, following = (
            self.start + relativedelta(months=PERIOD_MONTHS * n) for n in (number - 1, number)
        )
        due = following - DAY + timedelta(days=self.days_to_report)
        if number == 1 and self.first_period_start is None:
            due = min(due, self.notification_due + timedelta(days=FIRST_REPORT_DAYS))
        return Period(number, Span(start, following - DAY), due)

    def periods_from(self, day: date) -> Iterator[Period]:
        """Every period that ends on or after a day, without end."""
        months = (day.year - self.start.year) * 12 + day.month - self.start.month
        periods = (self.period(number) for number in count(max(months // PERIOD_MONTHS, 1)))
        return (period for period in periods if period.span.end >= day)

    def first_due_after(self, day: date) -> Period:
        earliest_end = day - timedelta(days=self.days_to_report)
        return next(period for period in self.periods_from(earliest_end) if period.due > day)


class ReportPeriod(Schedule):
    on: Day


def report_period(given: ReportPeriod) -> Result:
    """The reporting period that holds a day, and when its report is due."""
    if given.on < given.start:
        raise Refusal(f"The first reporting period starts on {long_date(given.start)}.", "on")
    period = next(given.periods_from(given.on))
    notification = Figure("Notification due", given.notification_due.isoformat())
    trace = [
        Step(
            "Notification of Compliance Status",
            "§63.1335(e)(5)",
            "150 days after the compliance date",
            [Figure("Compliance date", given.compliance_date.isoformat())],
            notification,
        ),
        Step(
            f"Reporting period {period.number}",
            "§63.1335(e)(6)(i)",
            "Period n starts 6(n − 1) months after the first",
            [Figure("First period starts", given.start.isoformat())],
            Figure("Period", str(period.span)),
        ),
        Step(
            "Periodic Report",
            "§63.1335(e)(6)(i)",
            f"{given.days_to_report} days after the period's last day",
            [Figure("Last day", period.span.end.isoformat())],
            Figure("Due", period.due.isoformat()),
            note="The first report is due at the earlier of that and 240 days after the Notification is due."
            if period.number == 1 and given.first_period_start is None
            else "",
        ),
    ]
    outputs = {
        "notification_due": notification.value,
        "number": period.number,
        "start": period.span.start.isoformat(),
        "end": period.span.end.isoformat(),
        "due": period.due.isoformat(),
        "includes_mass_input": period.includes_mass_input,
    }
    return Result(outputs, trace)
