"""The monitoring overview, a device's calendar and its days, and loading a historian export."""

import calendar
import csv
import io
from collections import Counter
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from dateutil.relativedelta import relativedelta
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_safe

from calculations import intervals
from calculations.years import DAY, Span, common
from compliance.control.models import ControlDevice, Parameter
from compliance.history import files
from compliance.imports.faults import Unloadable
from compliance.jobs import queue
from compliance.monitoring import charts, deadlines, forms, judging, loading, panel, readings, requirements
from compliance.monitoring.calculation_inputs import Judged, Monitored
from compliance.monitoring.days import current_devices
from compliance.monitoring.declarations import LOGS
from compliance.monitoring.features import Monitoring, QuarterlyReports
from compliance.monitoring.models import (
    BypassEvent,
    DataFile,
    DeviceDay,
    ExcludedPeriod,
    Excursion,
    MonitorOutage,
)
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_days import judged_days
from compliance.monitoring.venting import overlapping
from compliance.records import regulations
from compliance.records.kinds import kind_of
from compliance.records.views import about, find, form_view, posted
from compliance.requirements.model import State
from compliance.tenancy.roles import WRITERS, MemberRequest

DEVICES_SHOWN = 50
FAULTS_SHOWN = 100
REPLACEMENTS_SHOWN = 200
DAY_STYLES = {
    State.NOT_MET: "excursion",
    State.UNDETERMINED: "open",
    State.MET: "within",
    State.DOES_NOT_APPLY: "idle",
}


class CalendarDay(NamedTuple):
    row: DeviceDay
    state: State
    word: str
    """The rule's word for an excursion."""

    @property
    def style(self) -> str:
        return DAY_STYLES[self.state]

    @property
    def label(self) -> str:
        is_excursion = self.row.verdict == DeviceDay.Verdict.EXCURSION
        return f"{self.state.label} ({self.word})" if is_excursion else self.state.label


@require_safe
def overview(request: MemberRequest) -> HttpResponse:
    shown = regulations.in_use()
    logs = [
        (kind, kind.about_under(shown), kind.model.objects.count())
        for kind in LOGS
        if regulations.concerns(kind.needs, shown)
    ]
    devices = ControlDevice.objects.order_by("name", "pk").values_list("pk", flat=True)
    page = Paginator(devices, DEVICES_SHOWN).get_page(request.GET.get("page"))
    tallies = panel.tallies(current_devices(pk__in=list(page)))
    return render(
        request, "monitoring/overview.html", {"panel": panel.context(tallies), "page": page, "logs": logs}
    )


@form_view
def upload(request: MemberRequest) -> HttpResponse:
    request.actor.require(WRITERS)
    form = forms.UploadForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {
        "form": form,
        "tagged": Parameter.objects.exclude(tag="").select_related("device"),
        "remembered": list(forms.forgettable(loading.remembered())),
    }
    if form.is_valid():
        (name, stream), dry_run = form.export(), form.cleaned_data["dry_run"]
        try:
            outcome = loading.load(request.actor, name, stream, form.options(), dry_run=dry_run)
        except Unloadable as refusal:
            if refusal.questions:
                form.keep(name, stream)
            for question in refusal.questions:
                if question.topic in form.fields:
                    form.add_error(question.topic, f"{question.remark} Choose one.")
            context |= {
                "refused": True,
                "asked": list(
                    forms.asked(
                        question for question in refusal.questions if question.topic not in form.fields
                    )
                ),
                "faults": refusal.faults[:FAULTS_SHOWN],
                "count": len(refusal.faults),
            }
        else:
            if not dry_run:
                form.discard()
            if outcome.data_file:
                messages.success(request, "Loaded. The days that it bears on are being judged.")
                return redirect(kind_of(DataFile).url("detail", pk=outcome.data_file))
            context["outcome"] = outcome
    return render(request, "monitoring/upload.html", context)


@require_GET
def download(request: MemberRequest, pk: int) -> HttpResponse | FileResponse:
    record = find(DataFile, pk)
    try:
        return loading.download(request.actor, record)
    except files.DamagedFile as damage:
        return render(request, "audit/damaged.html", {"name": record.name, "damage": damage}, status=409)


def _frame(request: MemberRequest, device: ControlDevice) -> dict[str, Any]:
    return about(request, device) | {"busy": bool(queue.unfinished([device]))}


@require_safe
def device_calendar(request: MemberRequest, pk: int) -> HttpResponse:
    """Show a calendar year or, by default, the last twelve months."""
    device = find(ControlDevice, pk)
    whole, today = judged_days(device), device.place.today()
    years = range(whole.start.year, whole.end.year + 1)
    year = next((year for year in years if str(year) == request.GET.get("year")), None)
    first = date(year, 1, 1) if year else min(whole.end, today).replace(day=1) - relativedelta(months=11)
    span = common(whole, Span(first, first + relativedelta(years=1) - DAY))
    rows = DeviceDay.objects.filter(device=device, day__range=span).only("device", "day", "verdict")
    found, word = requirements.of_operating_days([device], span), device.regulation[Monitoring].excursion
    days = {row.day: CalendarDay(row, requirements.state_of_the_day(found, row.day), word) for row in rows}
    weeks = calendar.Calendar(calendar.SUNDAY).monthdatescalendar
    months = [
        (month, [[(day, days.get(day)) for day in week] for week in weeks(month.year, month.month)])
        for month in (first + relativedelta(months=n) for n in range(12))
        if any(day.month == month.month for day in days)
    ]
    counts = Counter(day.state for day in days.values())
    context = {
        "months": months,
        "years": years,
        "year": year,
        "legend": [(style, state.label, counts[state]) for state, style in DAY_STYLES.items()],
        "quarters": [quarter for quarter in deadlines.quarters([device])[device] if quarter.due >= today],
        "quarterly_reports": device.regulation.get(QuarterlyReports),
    }
    return render(request, "monitoring/calendar.html", _frame(request, device) | context)


def judgement(pk: int, day: date) -> judging.Judgement:
    """Judge a day from the records as they are now, or raise `Http404`."""
    device = find(ControlDevice, pk)
    if device.retired_at or not (judged_days(device).holds(day) and judging.has_days(device)):
        raise Http404
    return judging.Judge(device, Span(day, day)).judge(day)


def _parameter(judgement: judging.Judgement, one: Monitored, judged: Judged) -> dict[str, Any]:
    keys, replaced = readings.history(one.parameter, judgement.seconds)
    sources = DataFile.objects.defer("outcome").in_bulk(keys)
    results = (judging.stored(one.parameter, average) for average in judged.averages)
    return {
        "parameter": one.parameter,
        "averages": [
            result
            | {
                "average": judging.average_of(result),
                "level": judging.level_of(result),
                "data": judging.data_of(result),
                "type": judging.type_of(result),
            }
            for result in results
        ],
        "marked_bad": int(np.isnan(one.values[one.minutes >= 0]).sum()),
        "files": [sources[key] for key in sorted(sources)],
        "replaced": [(reading, sources[reading.by]) for reading in replaced[:REPLACEMENTS_SHOWN]],
        "replacements": len(replaced),
        "trace": [step.as_json() for step in judged.working()],
    }


@require_safe
def day_page(request: MemberRequest, pk: int, day: date) -> HttpResponse:
    judged = judgement(pk, day)
    device, row = judged.day.device, judged.row()
    local = judged.day.local
    found = requirements.of_judged_day(row)
    context = {
        "row": row,
        "bypass": [
            (local(60 * hour).strftime("%H:%M %Z"), *record)
            for hour, record in enumerate(row.bypass.get("hours", ()))
        ],
        "requirements": found,
        "status": CalendarDay(
            row, requirements.state_of_the_day(found, day), device.regulation[Monitoring].excursion
        ),
        "findings": [finding for finding in judged.findings if finding.key != judging.UPSET],
        "starts": local(0),
        "ends": local(judged.day.length),
        "vented": lasting(intervals.length(judged.vented)),
        "periods": [[local(edge).strftime("%H:%M") for edge in span] for span in judged.vented],
        "parameters": [_parameter(judged, *pair) for pair in judged.parameters],
        "excursion": Excursion.objects.filter(device=device, day=day).first(),
        "logged": [
            entry
            for model in (MonitorOutage, ExcludedPeriod, BypassEvent)
            for entry in overlapping(
                kind_of(model).queryset().filter(device=device, retired_at=None), judged.seconds
            )
        ],
        "previous": judged_days(device).holds(day - DAY) and day - DAY,
        "following": judged_days(device).holds(day + DAY) and day + DAY,
    }
    return render(request, "monitoring/day.html", _frame(request, device) | context)


def _numbered_parameter(pk: int, day: date, number: int) -> tuple[judging.Judgement, Monitored, Judged]:
    if number >= len((judged := judgement(pk, day)).parameters):
        raise Http404
    return judged, *judged.parameters[number]


@require_safe
def chart(request: MemberRequest, pk: int, day: date, number: int) -> HttpResponse:
    return HttpResponse(charts.day(*_numbered_parameter(pk, day, number)), "image/svg+xml")


@require_safe
def day_readings(request: MemberRequest, pk: int, day: date, number: int) -> HttpResponse:
    """Every reading behind an average, so that anyone can take it again."""
    whole, one, judged = _numbered_parameter(pk, day, number)
    writer = csv.writer(text := io.StringIO())
    writer.writerow(["Time", "Value", "In the average"])
    for minute, value, used in zip(
        one.minutes.tolist(), one.values.tolist(), charts.counted(one, judged), strict=True
    ):
        if used or minute >= 0:
            at = whole.day.local(minute).isoformat()
            writer.writerow([at, "Bad" if np.isnan(value) else value, "yes" if used else "no"])
    return files.download(
        text.getvalue().encode(), f"{whole.day.device} {one.parameter} {day}.csv", "text/csv"
    )
