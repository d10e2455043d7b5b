"""What monitoring makes due: quarterly reports, monthly seal inspections and new canisters."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any

from dateutil.relativedelta import relativedelta

from calculations.days import Days
from calculations.jjj.quarterly_reports import Quarter
from calculations.years import DAY, Span, common, long_date
from compliance.control import gas_sources
from compliance.control.averaged import Averaged
from compliance.control.models import ControlDevice
from compliance.control.shortfalls import shortfalls
from compliance.control.status import Judge
from compliance.monitoring import operating_requirements
from compliance.monitoring.days import current_devices, enqueue_once
from compliance.monitoring.features import (
    Monitoring,
    QuarterlyReports,
)
from compliance.monitoring.models import Excursion, QuarterlyRequest, SealInspection
from compliance.monitoring.operating_days import days_under_the_rule, monitored_days
from compliance.obligations import calendar
from compliance.plant.models import Source
from compliance.records.changes import Edit, change, edited
from compliance.records.models import Record
from compliance.tenancy.roles import Actor

DAYS_FOR_A_FIRST_MONTH = 14
"""§63.1311(o)(2): a month in which less remains needs no inspection."""


SourceExcursions = Callable[[Source, date], Iterable[Span]]
_of_the_source: list[SourceExcursions] = []


def add_source_excursions(function: SourceExcursions) -> None:
    """Register the times, up to a day, in which a source was past a standard for its vents together."""
    _of_the_source.append(function)


def under_84_percent(source: Source, through: date) -> Iterable[Span]:
    return (shortfall.span for shortfall in shortfalls(Judge(source), through))


def quarters(
    devices: Sequence[ControlDevice], known_through: date = date.max
) -> dict[ControlDevice, list[Quarter]]:
    """For each of a source's devices, the quarters to report, by the excursions and requests up to a day."""
    if not devices or not (rule := (source := devices[0].source).regulation.get(QuarterlyReports)):
        return {device: [] for device in devices}
    excursions = Excursion.objects.filter(device__source=source, day__lte=known_through)
    requests = QuarterlyRequest.objects.filter(device__source=source, first_day__lte=known_through)
    days, first_days = excursions.values_list("device", "day"), requests.values_list("device", "first_day")
    shortfall_days, found = _shortfall_days(source, known_through), {}
    averaged, feeds_of = cache(lambda: Averaged(source)), cache(gas_sources.feeds_of)
    outside_the_rule = cache(gas_sources.days_outside_the_rule)

    def causes(device: ControlDevice) -> tuple[list[date], list[date]]:
        """The days of its excursions, and those of its requests."""
        shared = (
            day for day in shortfall_days if device.serves_on(day) and day not in outside_the_rule(device)
        )
        marred = [*(day for key, day in days if key == device.pk), *shared]
        return marred, [day for key, day in first_days if key == device.pk]

    def points(device: ControlDevice, span: Span) -> set[Record]:
        span = common(span, device.days)
        return {feed.point.record for feed in feeds_of(device) if common(span, feed.days).length > 0}

    def inherited(heir: ControlDevice, earlier: ControlDevice) -> Iterator[Quarter]:
        """The reports are the emission point's, so they follow it to another device."""
        marred, asked = causes(earlier)
        if first := next(rule.quarters(source.schedule, marred, asked), None):
            later = [day for day in causes(heir)[0] if day >= first.span.start]
            for quarter in rule.quarters(source.schedule, marred + later, asked):
                last = max(day for day in marred + asked if day <= quarter.span.end)
                kept = points(earlier, Span(quarter.span.end, quarter.span.end))
                if (points(earlier, Span(last, last)) - kept) & points(heir, quarter.span):
                    yield quarter

    others = (
        list(source.control_devices.filter(retired_at=None)) if days or first_days or shortfall_days else []
    )
    for device in devices:
        owed = {
            quarter.span: quarter for one in others if one != device for quarter in inherited(device, one)
        }
        owed |= {quarter.span: quarter for quarter in rule.quarters(source.schedule, *causes(device))}
        serving = [
            owed[span] for span in sorted(owed) if Days(common(span, device.days)) - outside_the_rule(device)
        ]
        found[device] = [
            quarter for quarter in serving if not _all_averaged(device, quarter.span, averaged())
        ]
    return found


def _shortfall_days(source: Source, known_through: date) -> list[date]:
    """An excursion of the whole source is one of each of its devices."""
    through = min(known_through, source.place.today())
    return [day for find in _of_the_source for span in find(source, through) for day in span.days()]


def _all_averaged(device: ControlDevice, span: Span, averaged: Averaged) -> bool:
    """Averaged points have quarterly reports of their own, §63.1335(e)(6)(xi)."""
    if not averaged.holds_any(span.start):
        return False
    points = gas_sources.points_of(device, span)
    streams = list(device.streams.filter(retired_at=None).prefetch_related("members__vent"))

    def is_averaged(point: Record) -> bool:
        wholes = [
            point,
            *(stream for stream in streams if any(one.vent == point for one in stream.members.all())),
        ]
        return any(averaged.holds(whole, span.start) and averaged.holds(whole, span.end) for whole in wholes)

    return bool(points) and all(is_averaged(point.record) for point in points)


def quarterly_key(device: ControlDevice, quarter: Quarter) -> str:
    return f"quarterly:{device.pk}:{quarter.span.end}"


def quarterly_reports_due(source: Source, horizon: date) -> Iterator[calendar.Due]:
    for device, owed in quarters(current_devices(source=source)).items():
        for quarter in owed:
            yield calendar.Due(
                quarterly_key(device, quarter),
                f"Quarterly report on {device} for {quarter.span}",
                source.regulation[QuarterlyReports].citation,
                quarter.due,
                f"{quarter.cause} Quarterly reports go on until a year has had no excursion.",
                device,
                is_report=True,
            )


def needs_an_inspection(month: Span, under_the_rule: Days) -> bool:
    return len(Days(month) & under_the_rule) >= DAYS_FOR_A_FIRST_MONTH


def uninspected_months(device: ControlDevice, ending_in: Span) -> list[Span]:
    """The calendar months, §63.1311(o), that end in a span and have no seal inspection, §63.1324(e)(2)."""
    if device.bypass != ControlDevice.Bypass.SEAL or not device.regulation[Monitoring].citations.seals:
        return []
    days = SealInspection.objects.filter(device=device).values_list("inspected_on", flat=True)
    inspected, under_the_rule = {day.replace(day=1) for day in days}, days_under_the_rule(device)
    return [
        month
        for first in ending_in.months()
        if first not in inspected
        and (month := Span(first, first + relativedelta(months=1) - DAY)).end <= ending_in.end
        and needs_an_inspection(month, under_the_rule)
    ]


def seal_inspections_due(source: Source, horizon: date) -> Iterator[calendar.Due]:
    """Inspections are listed through next month only, so that they do not crowd the calendar."""
    last = source.place.today() + relativedelta(months=1, day=31)
    for device in current_devices(source=source, bypass=ControlDevice.Bypass.SEAL):
        for month in uninspected_months(device, Span(monitored_days(device).start, last)):
            yield calendar.Due(
                f"seal:{device.pk}:{month.end}",
                f"Inspect the bypass seal of {device} in {month.start:%B %Y}",
                device.regulation[Monitoring].citations.seals,
                month.end,
                "Once in each calendar month. It leaves the calendar when an inspection is logged.",
                device,
            )


def canisters_due(source: Source, horizon: date) -> Iterator[calendar.Due]:
    for device in current_devices(source=source, service_life_days__isnull=False):
        latest = operating_requirements.canisters(device)[-1]
        if latest.last_day + DAY in Days(Span(date.min, device.days.end)) - gas_sources.days_outside_the_rule(
            device
        ):
            yield calendar.Due(
                f"canister:{device.pk}:{latest.fitted}",
                f"Exchange the canister of {device}",
                operating_requirements.citation(device),
                max(latest.last_day, source.records_start),  # The calendar holds nothing earlier.
                f"{latest.life_days} days after it was fitted, on {long_date(latest.fitted)}. "
                "It leaves the calendar when an exchange is logged.",
                device,
            )


def follow_excursions(edits: Sequence[Edit], **signal: Any) -> None:
    """Excursions and requests can bring quarterly reports, or end them."""
    causes: list[Excursion | QuarterlyRequest] = [*edited(edits, Excursion), *edited(edits, QuarterlyRequest)]
    for source in {cause.device.source for cause in causes}:
        enqueue_once(refresh, source, f"Work out the quarterly reports of {source}", source=source.pk)


def refresh(*, source: int) -> None:
    with change(Actor.system()) as edits:
        for stored in Source.objects.filter(pk=source).select_related("site"):
            calendar.refresh(edits, stored)
