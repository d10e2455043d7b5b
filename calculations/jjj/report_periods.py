"""§63.1335(e)(5) and (e)(6)(i): when the Notification and the Periodic Reports are due."""

from calculations import schedules
from calculations.inputs import Refusal
from calculations.schedules import Day, Period
from calculations.trace import Figure, Result, Step
from calculations.years import long_date

REPORT_DAYS = 60


def includes_mass_input(period: Period) -> bool:
    """§63.1335(e)(6)(iv): every second report."""
    return period.number % 2 == 0


class Schedule(schedules.AfterNotification):
    notification_days = 150
    first_report_days = 240
    days_to_comply = 120  # §63.1310(i)(2)
    days_to_report: schedules.Days = REPORT_DAYS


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
        "includes_mass_input": includes_mass_input(period),
    }
    return Result(outputs, trace)
