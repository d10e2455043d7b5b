"""When a source's status report and its routine reports are due, under each rule."""

from abc import abstractmethod
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from typing import Annotated, ClassVar, NamedTuple

from dateutil.relativedelta import relativedelta
from pydantic import Field

from calculations.inputs import Inputs
from calculations.years import DAY, Span, long_date

Day = Annotated[date, Field(ge=date(1970, 1, 1), le=date(2200, 1, 1))]
Days = Annotated[int, Field(strict=True, ge=1, le=366)]

LATEST_STATUS_DAYS = 240
DAYS_AFTER_DEMONSTRATION = 60


class Period(NamedTuple):
    number: int
    span: Span
    due: date


class Schedule(Inputs):
    """A source's reporting periods: the rule's own, or those that a permit sets."""

    months: ClassVar[int] = 6
    days_to_comply: ClassVar[int]
    """From the start-up of an addition or a process change at an existing source, if the rule gives time."""

    compliance_date: Day
    first_period_start: Day | None = None
    days_to_report: Days = 60

    @property
    @abstractmethod
    def notification_due(self) -> date: ...

    @property
    @abstractmethod
    def notification_basis(self) -> str:
        """Why it is due then."""

    @property
    @abstractmethod
    def own_start(self) -> date:
        """The day from which the rule itself counts periods."""

    @property
    def start(self) -> date:
        return self.first_period_start or self.own_start

    def report_number(self, period: Period) -> int | None:
        """None under a permit's periods: they do not tell how many reports came before the first."""
        return None if self.first_period_start else period.number

    def own_first_period(self, period: Period) -> Period:
        """For a rule whose first period is unlike the others."""
        return period

    def period(self, number: int) -> Period:
        # Counted from the first start each time, so that a short month does not shift later periods.
        start, following = (self.start + relativedelta(months=self.months * n) for n in (number - 1, number))
        end = following - DAY
        period = Period(number, Span(start, end), end + timedelta(days=self.days_to_report))
        return self.own_first_period(period) if number == 1 and not self.first_period_start else period

    def periods_from(self, day: date) -> Iterator[Period]:
        """Every period that ends on or after a day, without end."""
        months = (day.year - self.start.year) * 12 + day.month - self.start.month
        periods = (self.period(number) for number in count(max(months // self.months, 1)))
        return (period for period in periods if period.span.end >= day)

    def first_due_after(self, day: date) -> Period:
        earliest_end = day - timedelta(days=self.days_to_report)
        return next(period for period in self.periods_from(earliest_end) if period.due > day)


class AfterNotification(Schedule):
    """Periods run from the Notification's due date. A rule's subclass gives the numbers of days."""

    notification_days: ClassVar[int]
    """From the compliance date."""
    first_report_days: ClassVar[int]
    """The latest that the first report may be, from the day on which the Notification is due."""

    @property
    def notification_due(self) -> date:
        return self.compliance_date + timedelta(days=self.notification_days)

    @property
    def notification_basis(self) -> str:
        return f"{self.notification_days} days after the compliance date, {long_date(self.compliance_date)}."

    @property
    def own_start(self) -> date:
        return self.notification_due

    def own_first_period(self, period: Period) -> Period:
        latest = self.notification_due + timedelta(days=self.first_report_days)
        return period._replace(due=min(period.due, latest))


class AfterDemonstration(Schedule):
    """§65.5(d)(2). Part 63 comes to the same: 180 days to test, §63.7(a)(2), then 60, §63.9(h)(2)(ii)."""

    demonstrated_on: Day | None = None

    @property
    def notification_due(self) -> date:
        latest = self.compliance_date + timedelta(days=LATEST_STATUS_DAYS)
        if self.demonstrated_on is None:
            return latest
        return min(latest, self.demonstrated_on + timedelta(days=DAYS_AFTER_DEMONSTRATION))

    @property
    def notification_basis(self) -> str:
        done = long_date(self.demonstrated_on) if self.demonstrated_on else "enter its day on the source"
        return (
            f"60 days after the initial compliance demonstration ({done}), and at the latest 240 days "
            f"after the compliance date, {long_date(self.compliance_date)}."
        )


class CalendarHalves(AfterDemonstration):
    """§63.10(e)(3)(v): by the 30th day after each calendar half."""

    days_to_report: Days = 30

    @property
    def own_start(self) -> date:
        day = self.compliance_date
        return date(day.year, day.month - (day.month - 1) % self.months, 1)

    def own_first_period(self, period: Period) -> Period:
        return period._replace(span=Span(self.compliance_date, period.span.end))


class CalendarQuarters(CalendarHalves):
    """§63.10(e)(3)(v), where a rule asks for the report quarterly."""

    months = 3


class Part65(AfterDemonstration):
    """§65.5(e)(2)(i): a source that became subject to part 65 on its compliance date."""

    @property
    def own_start(self) -> date:
        return self.compliance_date

    def own_first_period(self, period: Period) -> Period:
        return period._replace(due=self.own_start + relativedelta(months=8, day=31))


class Part65FromStartUp(Part65):
    """§65.5(e)(2)(ii)."""

    @property
    def own_start(self) -> date:
        return self.notification_due
