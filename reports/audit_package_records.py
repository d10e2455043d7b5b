"""Which records an audit package holds."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from django.db import models
from django.db.models import Q

from calculations.years import DAY, Span
from compliance.audit.calculated import Calculated
from compliance.audit.models import Evidence
from compliance.monitoring.models import Block, DataFile, Excursion, PilotReview, SealInspection
from compliance.monitoring.models.logs import Timed
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.series import DAY_MS
from compliance.plant.models import Source
from compliance.production.models import Batch, BatchCount
from compliance.records.kinds import KINDS, Kind, kind_of
from compliance.records.models import Record
from compliance.tenancy.models import target_of, tenant_relations
from reports.models import Attachment, AttachmentDecision, FiledReport, FlagAnswer, Report, Submission
from reports.models.reports import speaking_for
from reports.subjects import NOTIFICATION

Chosen = dict[Kind, models.QuerySet[Any]]


def logged_span(source: Source, span: Span) -> Span:
    """Mass input is judged on the operating year, so the batch log starts where that does."""
    return Span(source.operating_year(span.start).start, span.end)


def chosen(source: Source, span: Span) -> Chosen:
    """The source's records, retired ones too, with the shared ones that they use and all their evidence."""
    in_period = _in_period(source, span)
    own = {
        kind: kind.model.everything.filter(in_period.get(kind.model, Q()), **{path: source.pk})
        for kind in KINDS.values()
        if (path := _path_to_source(kind.model))
    }
    own |= {
        kind: kind.model.everything.filter(in_period.get(kind.model, Q()), **{path: source.site_id})
        for kind in KINDS.values()
        if (path := _path_to_site(kind.model))
    }
    own[kind_of(DataFile)] = _monitoring_files(source, span)
    found = own | _shared(own)
    files = [
        key
        for kind, records in found.items()
        for key in Evidence.everything.filter(
            record_type=kind.label, record_id__in=records.values("pk")
        ).values_list("pk", flat=True)
    ]
    return found | {kind_of(Evidence): Evidence.everything.filter(pk__in=files)}


def _in_period(source: Source, span: Span) -> dict[type[Record], Q]:
    """The kinds of which only some are wanted. Of any other, an earlier record may still have applied."""
    log = logged_span(source, span)
    reports = [report.pk for report in certified_reports(source, span)]
    first, last = _moments(source, span)
    timed = (kind.model for kind in KINDS.values() if issubclass(kind.model, Timed))
    return {
        **dict.fromkeys(timed, Q(started__lt=last, ended__gt=first)),
        Excursion: Q(day__range=span),
        PilotReview: Q(first_day__lte=span.end, last_day__gte=span.start),
        SealInspection: Q(inspected_on__range=(span.start.replace(day=1), span.end)),
        Batch: Q(day__range=(log.start, log.end)),
        BatchCount: Q(first_day__lte=log.end, last_day__gte=log.start),
        Report: Q(pk__in=reports),
        Attachment: Q(report__in=reports),
        AttachmentDecision: Q(report__in=reports),
        Submission: Q(report__in=reports),
        FlagAnswer: Q(report__in=reports),
        FiledReport: filed_in(span),
    }


def certified_reports(source: Source, span: Span) -> list[Report]:
    certified = Report.everything.filter(speaking_for([source]), certified_at__isnull=False).defer("snapshot")
    return [report for report in certified if _bears_on(report, span)]


def filed_in(span: Span) -> Q:
    """The filed reports that cover a day of a span, or that have no period."""
    return Q(first_day=None) | Q(first_day__lte=span.end, last_day__gte=span.start)


def _moments(source: Source, span: Span) -> tuple[datetime, datetime]:
    """From the first day's midnight to the end of the last operating day."""
    days = OperatingDays(source)
    return datetime.combine(span.start, time.min, days.zone), days.local(days.start(span.end + DAY))


def _monitoring_files(source: Source, span: Span) -> models.QuerySet[DataFile]:
    """The files with the source's readings of the period. A file has no source: it may serve several."""
    first, last = _moments(source, span)
    days = (int(first.timestamp() * 1000) // DAY_MS, int(last.timestamp() * 1000) // DAY_MS)
    blocks = Block.objects.filter(parameter__device__source=source, day__range=days)
    return DataFile.everything.filter(
        pk__in=blocks.values("data_file"), first_reading__lt=last, last_reading__gte=first
    )


def _bears_on(report: Report, span: Span) -> bool:
    if report.type == NOTIFICATION.name:  # It stands until it is corrected.
        return True
    return report.subject.span.start <= span.end and span.start <= report.day


def _path_to_source(model: type[Record]) -> str:
    if model is Source:
        return "pk"
    if not model.belongs_to:
        return ""
    rest = _path_to_source(target_of(kind_of(model).field(model.belongs_to)))
    return rest and f"{model.belongs_to}__{rest}"


def _path_to_site(model: type[Record]) -> str:
    """Only for the site's permits and deviations, and for reports, since some speak for the whole site."""
    is_of_a_report = Report in (model, *(target_of(link) for link in tenant_relations(model)))
    is_wanted = is_of_a_report or model._meta.app_label in ("permits", "deviations")
    return model.path_to_place() if is_wanted else ""


def _shared(own: Chosen) -> Chosen:
    """What some records point at, or what a determination once read, that belongs to no source."""
    wanted = [target for kind, records in own.items() for target in _pointed_at(kind, records, own)]
    results = (records for kind, records in own.items() if issubclass(kind.model, Calculated))
    reads = (read for result in results for read in result.values_list("records", flat=True).iterator(100))
    once_read = {(KINDS[label], key) for read in reads for label, key in read}
    wanted += [(kind, {key}) for kind, key in once_read if kind not in own]
    keys: dict[Kind, set[int]] = defaultdict(set)
    while wanted:
        kind, some = wanted.pop()
        if new := some - keys[kind]:
            keys[kind] |= new
            wanted += _pointed_at(kind, kind.model.everything.filter(pk__in=new), own)
    return {kind: kind.model.everything.filter(pk__in=some) for kind, some in keys.items()}


def _pointed_at(kind: Kind, records: models.QuerySet[Any], own: Chosen) -> Iterator[tuple[Kind, set[int]]]:
    for prefix, model in [("", kind.model), *((f"{lines.name}__", lines.model) for lines in kind.lines)]:
        for relation in tenant_relations(model):
            if (target := KINDS.get(target_of(relation)._meta.label_lower)) and target not in own:
                keys = records.order_by().values_list(prefix + relation.name, flat=True).distinct()
                yield target, set(keys) - {None}
