"""What monitoring makes due: quarterly reports, and monthly seal inspections."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.dispatch import receiver

from calculations.jjj import quarterly_reports
from calculations.jjj.quarterly_reports import Quarter
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.jobs import queue
from compliance.monitoring.days import current_devices, enqueue_once
from compliance.monitoring.models import Excursion, QuarterlyRequest, SealInspection
from compliance.monitoring.operating_days import common, monitored_days
from compliance.monitoring.procedures import procedure_of
from compliance.obligations import calendar
from compliance.plant.models import Source
from compliance.records.changes import Edit, change, changed, edited
from compliance.records.rules import Rule
from compliance.tenancy.roles import Actor

DAYS_FOR_A_FIRST_MONTH = 14
"""§63.1311(o)(2): a month in which less remains needs no inspection."""


def quarters(device: ControlDevice, known_through: date = date.max) -> list[Quarter]:
    """The quarters to report, by the excursions and requests up to a day."""
    if device.source.rule != Rule.JJJ:
        return []
    excursions = Excursion.objects.filter(device=device, day__lte=known_through)
    requests = QuarterlyRequest.objects.filter(device=device, first_day__lte=known_through)
    owed = quarterly_reports.quarters(
        device.source.schedule,
        list(excursions.values_list("day", flat=True)),
        list(requests.values_list("first_day", flat=True)),
    )
    return [each for each in owed if device.serves_during(each.span)]


def quarterly_key(device: ControlDevice, quarter: Quarter) -> str:
    return f"quarterly:{device.pk}:{quarter.span.end}"


@calendar.provider(Rule.JJJ)
def quarterly_reports_due(source: Source, horizon: date) -> Iterator[calendar.Due]:
    for device in current_devices(source=source):
        for quarter in quarters(device):
            yield calendar.Due(
                quarterly_key(device, quarter),
                f"Quarterly report on {device} for {quarter.span}",
                quarterly_reports.CITATION,
                quarter.due,
                f"{quarter.cause} Quarterly reports go on until a year has had no excursion.",
                device,
                is_report=True,
            )


def uninspected_months(device: ControlDevice, ending_in: Span) -> list[Span]:
    """The calendar months, §63.1311(o), that end in a span and have no seal inspection, §63.1324(e)(2)."""
    if device.bypass != ControlDevice.Bypass.SEAL or not procedure_of(device).citations.seals:
        return []
    days = SealInspection.objects.filter(device=device).values_list("inspected_on", flat=True)
    inspected, months = {day.replace(day=1) for day in days}, []
    first = ending_in.start.replace(day=1)
    while (month := Span(first, first + relativedelta(months=1) - DAY)).end <= ending_in.end:
        if first not in inspected and common(month, monitored_days(device)).length >= DAYS_FOR_A_FIRST_MONTH:
            months.append(month)
        first = month.end + DAY
    return months


@receiver(changed)
def follow_excursions(edits: Sequence[Edit], **signal: Any) -> None:
    """Excursions and requests can bring quarterly reports, or end them."""
    causes: list[Excursion | QuarterlyRequest] = [*edited(edits, Excursion), *edited(edits, QuarterlyRequest)]
    for source in {each.device.source for each in causes}:
        enqueue_once(refresh, source, f"Work out the quarterly reports of {source}", source=source.pk)


@queue.handler
def refresh(*, source: int) -> None:
    with change(Actor.system()) as edits:
        for each in Source.objects.filter(pk=source).select_related("site"):
            calendar.refresh(edits, each)
