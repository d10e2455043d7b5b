"""The types of report, and what each can be about. A rule lists the types that it has in `Reports`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from calculations.schedules import Period
from calculations.years import DAY, Span, long_date
from compliance.obligations.deadlines import NOTIFICATION_KEY, periodic_key, periods
from compliance.permits.models import Permit
from compliance.plant.features import Named
from compliance.plant.models import Site, Source
from compliance.records.dates import days
from compliance.records.models import Record
from compliance.records.regulations import Regulation, installed
from compliance.requirements.assessing import latest_day
from compliance.requirements.sites import recorded_days
from reports.features import Outline, Reports


@dataclass(frozen=True)
class ReportType:
    name: str
    title: str
    offers: Callable[[Source], Iterable["Offer"]]
    """The reports of this type that a source could draft today."""
    covers: Callable[["Subject"], Span] | None = None
    """The days that one of them reports, if it is no Periodic Report and yet has a period."""
    as_of_today: bool = False
    """Whether its first draft follows the records up to the day on which it is certified."""
    is_site_wide: bool = False
    """Whether it speaks for every source at a site. It is filed under the first, whatever that one's rule."""


@dataclass(frozen=True)
class Subject:
    """What one report, through all its revisions, is about."""

    type: ReportType
    source: Source
    key: str
    """Unique among the source's reports."""
    day: date
    """A period's last day; otherwise the day whose records are reported."""
    about: Record | None = None

    def __post_init__(self) -> None:
        """A report describes the source as it is on the report's own day."""
        object.__setattr__(self, "source", days.on(self.source, self.day))

    def __str__(self) -> str:
        return f"{self.named.title}: {self.topic}"

    @property
    def outline(self) -> Outline:
        return outlines(self.source.regulation)[self.type.name]

    @property
    def named(self) -> Named:
        return named(self.type.name, self.source)

    @property
    def topic(self) -> str:
        if self.type is PERIODIC:
            return str(self.span)
        if self.type.is_site_wide:
            return f"Permit {self.about}, {self.span}"
        if self.type.covers:
            return f"{self.about}, {self.span}"
        return str(self.about) if self.about else f"As of {long_date(self.day)}"

    @property
    def period(self) -> Period:
        return next(self.source.schedule.periods_from(self.day))

    @property
    def has_a_period(self) -> bool:
        return self.type is PERIODIC or bool(self.type.covers)

    @property
    def is_running(self) -> bool:
        """Whether it is the preview of a report whose period has yet to end."""
        return self.has_a_period and self.day >= self.source.place.today()

    @property
    def last_day_so_far(self) -> date:
        """The preview of a period that is running admits nothing of the days to come."""
        return min(self.span.end, self.source.place.today())

    @property
    def span(self) -> Span:
        if self.type.covers:
            return self.type.covers(self)
        return self.period.span if self.type is PERIODIC else Span(self.day, self.day)

    @property
    def recorded(self) -> Span:
        """The days of its span from the start of the source's records."""
        return Span(max(self.span.start, self.records_start), self.span.end)

    @property
    def records_start(self) -> date:
        source = self.source
        return recorded_days(source.site).start if self.type.is_site_wide else source.records_start

    @property
    def owner(self) -> Site | Source:
        """What it speaks for."""
        return self.source.site if self.type.is_site_wide else self.source

    @property
    def agency(self) -> str:
        return self.about.agency if isinstance(self.about, Permit) else self.source.agency


@dataclass(frozen=True)
class Offer:
    subject: Subject
    obligations: tuple[str, ...]
    """The keys of the obligations that it is for. While one is open, the schedule drafts the report."""
    ready_on: date
    """The first day on which the schedule drafts it."""


SITE_WIDE: list[Outline] = []
"""The reports that no rule lists. `wiring` adds them."""


def outlines(regulation: Regulation) -> dict[str, Outline]:
    """Each report that a rule has, by the name of its type."""
    reports = regulation[Reports]
    every = (
        Outline(PERIODIC, *reports.periodic, citation=""),
        Outline(NOTIFICATION, *reports.notification, citation=""),
        *reports.others,
        *SITE_WIDE,
    )
    return {outline.type.name: outline for outline in every}


def types(rules: Iterable[str]) -> dict[str, ReportType]:
    """The types of report that any of some rules has, by name."""
    listed = (outline.type for code in rules for outline in outlines(installed()[code]).values())
    return {of_type.name: of_type for of_type in listed}


def titles(rules: Iterable[str]) -> dict[str, str]:
    return {name: of_type.title for name, of_type in types(rules).items()}


def type_choices() -> dict[str, str]:
    return titles(installed())


def named(type_name: str, source: Source) -> Named:
    """The title and citation of a type of report, under the source's rule."""
    routine = {PERIODIC.name: source.terms.periodic, NOTIFICATION.name: source.terms.notification}
    outline = outlines(source.regulation)[type_name]
    return routine.get(type_name) or Named(outline.type.title, outline.citation)


def offers(source: Source) -> Iterator[Offer]:
    for of_type in types([source.rule]).values():
        yield from of_type.offers(source)


def notification(source: Source, day: date) -> Subject:
    return Subject(NOTIFICATION, source, NOTIFICATION_KEY, day)


def periodic(source: Source, period_end: date) -> Subject:
    return Subject(PERIODIC, source, periodic_key(period_end), period_end)


def _notifications(source: Source) -> Iterator[Offer]:
    yield Offer(notification(source, latest_day(source)), (NOTIFICATION_KEY,), source.compliance_date)


def _periodic_reports(source: Source) -> Iterator[Offer]:
    """Each period that has ended, and the one that is running, the latest first."""
    running = next(source.schedule.periods_from(source.place.today()))
    for period in reversed(list(periods(source, running.span.end))):
        subject = periodic(source, period.span.end)
        yield Offer(subject, (subject.key,), period.span.end + DAY)


PERIODIC = ReportType("periodic", "Routine report for a period", _periodic_reports)
NOTIFICATION = ReportType(
    "notification", "Notification of Compliance Status", _notifications, as_of_today=True
)
