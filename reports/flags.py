"""Flagging a certified report when the records behind it change."""

from collections.abc import Sequence
from dataclasses import astuple
from functools import reduce
from operator import or_

from django.db.models import Exists, OuterRef, Q, QuerySet

from calculations.trace import Finding, Severity
from compliance.history import log
from compliance.history.documents import digest
from compliance.history.models import Entry
from compliance.obligations import dashboard, notices
from compliance.plant.models import Source
from compliance.records.changes import Change, change, reject
from compliance.records.dates.clock import TOOK_EFFECT
from compliance.records.kinds import kind_of
from compliance.results.version_1 import GAVE_DATES
from compliance.tenancy.roles import Actor
from reports import drafting
from reports.facts import comparing
from reports.following.records import by_kind
from reports.models import FiledReport, Flag, FlagAnswer, Report, Submission
from reports.questions.assessor import unanswered_status_reports
from reports.snapshot import Snapshot

NOTHING_TO_ANSWER = "The report has no difference that awaits an answer."


def _replaced_among(reports: QuerySet[Report]) -> Exists:
    return Exists(
        reports.filter(source=OuterRef("source"), key=OuterRef("key"), revision__gt=OuterRef("revision"))
    )


def latest_certified() -> QuerySet[Report]:
    """The certified reports that no certified revision has replaced."""
    replaced = _replaced_among(Report.objects.exclude(certified_at=None))
    return kind_of(Report).queryset().exclude(certified_at=None).exclude(replaced)


def lower_the_replaced() -> None:
    Flag.objects.exclude(report__in=latest_certified()).delete()


def flag_of(report: Report) -> Flag:
    """Read a certified report against the records. The flag may be empty, and is not yet stored."""
    certified = report.prepared
    content, builder = drafting.read_for(report)
    return Flag(
        report=report,
        edited=_edited_since(certified),
        differences=[
            (*astuple(changed.difference), changed.key)
            for changed in comparing.changes(certified.content, content)
        ],
        since=[astuple(difference) for difference in builder.since],
    )


def keep(flag: Flag) -> None:
    """Put a flag in place of its report's last, and give notice if it holds a new difference."""
    report = flag.report
    with change(Actor.system()) as edits:
        earlier = Flag.objects.filter(report=report).first()
        known = earlier.unanswered() if earlier else []
        Flag.objects.filter(report=report).delete()
        to_answer = flag.unanswered()
        flag.is_answered = bool(flag.differences) and not to_answer
        if flag.differences or flag.edited:
            flag.save()
        if _is_news(to_answer, known):
            body = (
                "The records have changed since it was certified. See what would differ, and whether "
                "it needs a correction."
            )
            key = f"flag:{report.pk}:{log.chain().length}"
            notices.post(edits, key, report.source, f"Flagged: {report}", body, report)


def _is_news(differences: Sequence[Sequence[str]], before: Sequence[Sequence[str]]) -> bool:
    """Whether a fact awaits an answer that did not before. A flag with no keys has told of them all."""
    known = {tuple(difference[3:]) for difference in before}
    return () not in known and any(tuple(difference[3:]) not in known for difference in differences)


def unanswered(report: Report) -> list[Sequence[str]]:
    flag = Flag.objects.filter(report=report).first()
    return flag.unanswered() if flag else []


def mark_of(differences: Sequence[Sequence[str]]) -> str:
    """What an answer sends back, to show which differences its writer saw."""
    return digest(differences)


def answer(edits: Change, report: Report, *, explanation: str, seen: str) -> FlagAnswer:
    """Lower a report's flag without a revision, until a new difference raises it."""
    if not (differences := unanswered(report)):
        raise reject(report, NOTHING_TO_ANSWER)
    if seen != mark_of(differences):
        raise reject(report, "The differences have changed since you read them. Review them again.")
    by = {"answered_on": report.place.today(), "answered_by": edits.actor.name}
    given = edits.save(FlagAnswer(report=report, explanation=explanation, differences=differences, **by))
    Flag.objects.filter(report=report).update(is_answered=True)
    return given


def _edited_since(certified: Snapshot) -> list[tuple[str, int, str]]:
    scope = by_kind(certified.content.records)
    relied_on = reduce(or_, (Q(record_type=kind.label, record_id__in=keys) for kind, keys in scope))
    entries = Entry.objects.filter(relied_on, sequence__gt=certified.history_length, before__isnull=False)
    entries = entries.exclude(action__in=(TOOK_EFFECT, GAVE_DATES))  # Nobody edited anything.
    rows = entries.order_by("sequence").values_list("record_type", "record_id", "record_name")
    return list({(record_type, pk): (record_type, pk, name) for record_type, pk, name in rows}.values())


def panel(sources: Sequence[Source]) -> dashboard.Panel:
    message = "The records have changed since it was certified, and it would now differ."
    alerts = [
        dashboard.Alert(
            Finding("flagged", Severity.WARNING, message, place=str(flag.report)),
            flag.report.get_absolute_url(),
        )
        for flag in Flag.objects.filter(report__source__in=sources)
        .select_related("report")
        .defer("report__snapshot")
        if flag.is_raised
    ]
    unsent = Report.objects.filter(source__in=sources).select_related("source").defer("snapshot")
    unsent = unsent.exclude(Exists(Submission.objects.filter(report=OuterRef("pk"))))
    filed = kind_of(FiledReport).queryset().filter(source__in=sources, retired_at=None)
    on_file = {(report.source_id, key) for report in filed for key in report.meets}
    context = {
        "unsent": [
            report
            for report in unsent.exclude(_replaced_among(Report.objects.all()))
            if report.is_final or (report.source_id, report.key) not in on_file
        ]
    }
    alerts += unanswered_status_reports(context["unsent"])
    return dashboard.Panel("reports/panel.html", context, alerts, points=0)
