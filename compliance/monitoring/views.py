"""The monitoring overview, a device's calendar and its days, and loading a historian export."""

import calendar
import csv
import io
from collections import Counter
from datetime import date
from typing import Any

import numpy as np
from dateutil.relativedelta import relativedelta
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_safe

from calculations import intervals
from calculations.jjj.excursions import Day
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice, Parameter
from compliance.history import files
from compliance.imports.faults import Unloadable
from compliance.jobs import queue
from compliance.monitoring import charts, duties, forms, judging, loading, panel, readings
from compliance.monitoring.declarations import LOGS
from compliance.monitoring.models import DataFile, DeviceDay, ExcludedPeriod, Excursion, MonitorOutage
from compliance.monitoring.models.logs import lasting
from compliance.monitoring.operating_days import OperatingDays, judged_days
from compliance.monitoring.venting import overlapping
from compliance.records.kinds import kind_of
from compliance.records.views import about, find, form_view, posted
from compliance.tenancy.roles import WRITERS, MemberRequest

FAULTS_SHOWN = 100
REPLACEMENTS_SHOWN = 200


@require_safe
def overview(request: MemberRequest) -> HttpResponse:
    logs = [(kind, kind.model.objects.count()) for kind in LOGS]
    return render(
        request, "monitoring/overview.html", {"panel": {"standings": panel.standings()}, "logs": logs}
    )


@form_view
def upload(request: MemberRequest) -> HttpResponse:
    request.actor.require(WRITERS)
    form = forms.UploadForm(posted(request), request.FILES or None)
    context: dict[str, Any] = {
        "form": form,
        "tagged": Parameter.objects.exclude(tag="").select_related("device"),
    }
    if form.is_valid():
        given = form.cleaned_data
        file, options = given["file"], forms.options(given)
        try:
            outcome = loading.load(request.actor, file.name, file.file, options, dry_run=given["dry_run"])
        except Unloadable as refusal:
            for question in refusal.questions:
                form.add_error(question.topic, f"{question.remark} Choose one, and the file again.")
            context |= {
                "refused": True,
                "faults": refusal.faults[:FAULTS_SHOWN],
                "count": len(refusal.faults),
            }
        else:
            if outcome.data_file:
                messages.success(request, "Loaded. The days that it bears on are being judged.")
                return redirect(kind_of(DataFile).url("detail", pk=outcome.data_file))
            context["outcome"] = outcome
    return render(request, "monitoring/upload.html", context)


@require_GET
def download(request: MemberRequest, pk: int) -> HttpResponse:
    record = find(DataFile, pk)
    try:
        return loading.download(request.actor, record)
    except files.DamagedFile as damage:
        return render(request, "audit/damaged.html", {"name": record.name, "damage": damage}, status=409)


def _frame(request: MemberRequest, device: ControlDevice) -> dict[str, Any]:
    return about(request, device) | {"busy": bool(queue.unfinished([device]))}


@require_safe
def device_calendar(request: MemberRequest, pk: int) -> HttpResponse:
    """A calendar year; by default, the last twelve months."""
    device = find(ControlDevice, pk)
    whole, today = judged_days(device), device.place.today()
    years = range(whole.start.year, whole.end.year + 1)
    year = next((each for each in years if str(each) == request.GET.get("year")), None)
    first = date(year, 1, 1) if year else min(whole.end, today).replace(day=1) - relativedelta(months=11)
    rows = DeviceDay.objects.filter(device=device, day__range=(first, first + relativedelta(years=1) - DAY))
    days = {row.day: row for row in rows.defer("results", "doubts")}
    weeks = calendar.Calendar(calendar.SUNDAY).monthdatescalendar
    months = [
        (month, [[(day, days.get(day)) for day in week] for week in weeks(month.year, month.month)])
        for month in (first + relativedelta(months=n) for n in range(12))
        if any(day.month == month.month for day in days)
    ]
    counts = Counter(row.verdict for row in days.values())
    context = {
        "months": months,
        "years": years,
        "year": year,
        "legend": [(verdict, counts[verdict]) for verdict in DeviceDay.Verdict],
        "quarters": [each for each in duties.quarters(device) if each.due >= today],
    }
    return render(request, "monitoring/calendar.html", _frame(request, device) | context)


def judgement(pk: int, day: date) -> judging.Judgement:
    """From the records as they are now, or 404."""
    device = find(ControlDevice, pk)
    if device.retired_at or not (judged_days(device).holds(day) and judging.has_daily_averages(device)):
        raise Http404
    return judging.Judge(device, Span(day, day)).judge(day)


def _parameter(
    judged: judging.Judgement, parameter: Parameter, day: Day, result: dict[str, Any]
) -> dict[str, Any]:
    keys, replaced = readings.history(parameter, judged.seconds)
    sources = DataFile.objects.defer("outcome").in_bulk(keys)
    return {
        "parameter": parameter,
        "average": judging.average_of(result),
        "level": judging.level_of(result),
        "data": judging.data_of(result),
        "marked_bad": int(np.isnan(day.values).sum()),
        "files": [sources[key] for key in sorted(sources)],
        "replaced": [(each, sources[each.by]) for each in replaced[:REPLACEMENTS_SHOWN]],
        "replacements": len(replaced),
        **day.result().as_json(),
    }


@require_safe
def day_page(request: MemberRequest, pk: int, day: date) -> HttpResponse:
    judged = judgement(pk, day)
    device, row, local = judged.device, judged.row(), OperatingDays(judged.device.source).local
    start, end = judged.seconds
    context = {
        "row": row,
        "starts": local(start),
        "ends": local(end),
        "vented": lasting(intervals.length(judged.vented)),
        "periods": [[local(start + 60 * edge).strftime("%H:%M") for edge in span] for span in judged.vented],
        "parameters": [
            _parameter(judged, *pair, result)
            for pair, result in zip(judged.parameters, row.results, strict=True)
        ],
        "excursion": Excursion.objects.filter(device=device, day=day).first(),
        "logged": [
            entry
            for model in (MonitorOutage, ExcludedPeriod)
            for entry in overlapping(
                kind_of(model).queryset().filter(device=device, retired_at=None), judged.seconds
            )
        ],
        "previous": judged_days(device).holds(day - DAY) and day - DAY,
        "following": judged_days(device).holds(day + DAY) and day + DAY,
    }
    return render(request, "monitoring/day.html", _frame(request, device) | context)


def _one(pk: int, day: date, number: int) -> tuple[judging.Judgement, Day]:
    if number >= len((judged := judgement(pk, day)).parameters):
        raise Http404
    return judged, judged.parameters[number][1]


@require_safe
def chart(request: MemberRequest, pk: int, day: date, number: int) -> HttpResponse:
    judged, parameter = _one(pk, day, number)
    return HttpResponse(charts.day(parameter, judged.seconds, judged.device.place.zone), "image/svg+xml")


@require_safe
def day_readings(request: MemberRequest, pk: int, day: date, number: int) -> HttpResponse:
    """Every reading behind an average, so that anyone can take it again."""
    judged, parameter = _one(pk, day, number)
    local, counted = OperatingDays(judged.device.source).local, parameter.counted
    writer = csv.writer(text := io.StringIO())
    writer.writerow(["Time", "Value", "In the average"])
    for minute, value, used in zip(
        parameter.minutes.tolist(), parameter.values.tolist(), counted, strict=True
    ):
        at = local(round(judged.seconds[0] + 60 * minute, 3)).isoformat()
        writer.writerow([at, "Bad" if np.isnan(value) else value, "yes" if used else "no"])
    name = f"{judged.device} {judged.parameters[number][0]} {day}.csv"
    return files.download(text.getvalue().encode(), name, "text/csv")
