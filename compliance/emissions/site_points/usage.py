"""What a point did on some days of a month, from the month's own record or else its emissions average's."""

from functools import cached_property

from calculations.days import Days
from calculations.jjj.averaging.periods import month_name
from calculations.years import Span
from compliance.averaging.models import AveragedPoint, AveragingEntry
from compliance.averaging.models.points import OWN_FIELDS
from compliance.emissions.lines import month_of
from compliance.emissions.points import Point
from compliance.emissions.site_points.models import MonthlyAmount, OperatingMonth
from compliance.emissions.site_points.models.months import FIGURES
from compliance.emissions.site_points.setups import Lacking
from compliance.emissions.site_points.site_records import SiteRecords
from compliance.plant.models import Site
from compliance.records.models import Record
from compliance.tenancy.current import org_url

NOUNS = {
    "hours": "operating hours",
    "throughput": "volume throughput",
    "mass_throughput": "mass throughput",
    "uncontrolled": "fixed roof emissions",
    "actual": "floating roof emissions",
}


def month_url(site: Site, month: Span) -> str:
    return f"{org_url('monthly-operation')}?site={site.pk}&month={month.start}"


class Usage:
    """A month's figure is spread evenly over the point's days in it.

    The days are in one calendar month, and in one month of any average that the point is in.
    """

    def __init__(self, records: SiteRecords, point: Point, days: Span, member: AveragedPoint | None) -> None:
        self.records, self.point, self.days, self.member = records, point, days, member
        self.month = month_of(days.start)
        self.used: list[Record] = []

    @cached_property
    def share(self) -> float:
        """The part of a calendar month's figure that falls on these days."""
        return self.days.length / len(self.point.days & Days(self.month))

    @property
    def months(self) -> float:
        return self.days.length / self.month.length

    @cached_property
    def own(self) -> OperatingMonth | None:
        months = self.records.naming(OperatingMonth, self.point)
        return next((record for record in months if record.month == self.month.start), None)

    @property
    def amounts(self) -> list[MonthlyAmount]:
        amounts = self.records.naming(MonthlyAmount, self.point)
        return [amount for amount in amounts if amount.month == self.month.start]

    @cached_property
    def averaging_month(self) -> Span | None:
        return self.member.plan.calendar.containing(self.days.start) if self.member else None

    @cached_property
    def entry(self) -> AveragingEntry | None:
        """The average's entry, if its figures are for the days that the point now has in that month."""
        if not (month := self.averaging_month):
            return None
        entries = self.records.under(AveragingEntry, self.member)
        return next((own for own in entries if own.month == month.start and not own.misfit(month)), None)

    @property
    def idle_by(self) -> Record | None:
        """The record that says that the point emitted nothing."""
        if self.own and (self.own.idle or any(getattr(self.own, name) for name in FIGURES)):
            return self.own if self.own.idle else None
        is_shut_down = self.entry and self.entry.operation == AveragingEntry.Operation.SHUT_DOWN
        return self.entry if is_shut_down else None

    def get(self, name: str, in_the_average: str = "") -> float | None:
        """`in_the_average` is the figure's name there, if it has another."""
        if self.own and (value := getattr(self.own, name, None)) is not None:
            self.used.append(self.own)
            return float(value) * self.share
        entry = self.entry
        if entry and (value := getattr(entry, in_the_average or name, None)) is not None:
            self.used.append(entry)
            entered_for = Span(entry.first_day or self.days.start, entry.last_day or self.days.end)
            return float(value) * self.days.length / entered_for.length
        return None

    def need(self, name: str) -> float:
        if (value := self.get(name)) is not None:
            return value
        if self.averaging_month and (url := self.average_url(name)):
            month = month_name(self.averaging_month)
            raise Lacking(f"Enter its {NOUNS[name]} for {month} in its emissions average.", url)
        raise Lacking(
            f"Enter its {NOUNS[name]} for {month_name(self.month)}.", month_url(self.point.site, self.month)
        )

    def average_url(self, name: str) -> str:
        """The average's page that asks for a figure on all of the point's days in the month, if one does."""
        member, month = self.member, self.averaging_month
        if not (member and month and name in OWN_FIELDS[member.type]):
            return ""
        is_covered = not (self.point.days & Days(self.month)) - Days(member.recorded)
        if name in FIGURES and not is_covered:
            return ""
        has_ended = month.end < self.point.site.today()
        return member.plan.month_url(month) if has_ended else member.plan.get_absolute_url()


class RunningThroughout(Usage):
    """Until its hours are entered, a point is taken to have run in all of them."""

    def get(self, name: str, in_the_average: str = "") -> float | None:
        value = super().get(name, in_the_average)
        return 24 * self.days.length if value is None and name == "hours" else value


class OneHour(Usage):
    """An hour of running, for a point's rate."""

    def need(self, name: str) -> float:
        return 1
