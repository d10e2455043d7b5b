"""The pages of a report's life."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import slugify
from django.views.decorators.http import require_POST, require_safe

from compliance.history import files, log
from compliance.jobs import queue
from compliance.obligations import summaries
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.records import views, workbooks
from compliance.records.changes import Change, Rejected, Stale, change
from compliance.records.forms import show_problems
from compliance.records.models import Record
from compliance.tenancy.roles import WRITERS, Actor, MemberRequest
from reports import certifying, checklists, drafting, flag_views, on_screen, supporting
from reports.confidentiality import public_files
from reports.facts import comparing
from reports.following.links import Linker
from reports.forms import AttachForm, CertifyForm, DraftForm, ReviseForm, SubmitForm
from reports.models import Attachment, FiledReport, Report, Submission
from reports.since_the_last import since_the_last
from reports.snapshot import Snapshot

T = TypeVar("T")

FILES = {
    "pdf": ("pdf", ".pdf", "application/pdf"),
    "public": ("public_pdf", "-public.pdf", "application/pdf"),
    "supporting": ("supporting_pdf", "-supporting.pdf", "application/pdf"),
    "public-supporting": ("public_supporting_pdf", "-supporting-public.pdf", "application/pdf"),
    "workbook": ("workbook", ".xlsx", workbooks.CONTENT_TYPE),
}


def report_page(request: MemberRequest, report: Report) -> dict[str, Any]:
    snapshot, revisions = report.document, list(report.revisions)
    is_draft = not (report.is_final or report.retired_at)
    checks = checklists.shown(report, wait="check" in request.GET) if is_draft else []
    earlier = next((other for other in reversed(revisions) if other.revision < report.revision), None)
    context: dict[str, Any] = {
        "snapshot": snapshot,
        "parts": Linker(report, snapshot).parts(on_screen.parts(snapshot)) if snapshot else [],
        "job": queue.unfinished([report]).get(queue.subject_of(report)),
        "is_draft": is_draft,
        "is_being_certified": is_draft and certifying.is_under_way(report),
        "refusal": is_draft and certifying.last_refusal(report),
        "notes": supporting.notes_in(snapshot.content) if snapshot and is_draft else [],
        "checks": checks,
        "blocked": any(check.blocks for check in checks or []),
        "out_of_date": bool({checklists.OUT_OF_DATE, checklists.OF_AN_EARLIER_DAY} & set(checks or [])),
        "may_certify": request.actor.role in certifying.OFFICIALS,
        "later": next((revision for revision in revisions if revision.revision > report.revision), None),
        "earlier": earlier,
        "since": snapshot and since_the_last(report, snapshot),
    }
    if snapshot and earlier and earlier.document:
        context["corrections"] = comparing.differences(earlier.document.content, snapshot.content)
    if flag := report.flags.first():
        context["flag"] = flag_views.flag_context(flag)
    return context


def filed_report_page(request: MemberRequest, report: FiledReport) -> dict[str, Any]:
    return {"met": Obligation.objects.filter(source=report.source_id, key__in=report.meets)}


def snapshot_of(report: Report) -> Snapshot:
    if (snapshot := report.document) is None:
        raise Http404
    return snapshot


def is_outdated(request: MemberRequest, report: Report) -> bool:
    """A link has the version of its page, since a newer draft may number its parts otherwise."""
    return request.GET.get("version", str(report.version)) != str(report.version)


def numbered(parts: Sequence[T], number: int) -> T:
    if number >= len(parts):
        raise Http404
    return parts[number]


@require_safe
def working(request: MemberRequest, pk: int, number: int) -> HttpResponse:
    report = views.find(Report, pk)
    context = views.about(request, report)
    if is_outdated(request, report):
        return render(request, "reports/working.html", context | {"outdated": True})
    heading, block = numbered(list(on_screen.workings(snapshot_of(report))), number)
    return render(request, "reports/working.html", context | {"heading": heading, "steps": block.steps})


def use_case(
    request: MemberRequest,
    form: forms.Form,
    act: Callable[[Change, dict[str, Any]], Record],
    about: Record | None = None,
    **context: Any,
) -> HttpResponse:
    """A form whose values go to one use case, which returns the record to show next."""
    request.actor.require(WRITERS)
    if form.is_valid():
        try:
            with change(request.actor) as edits:
                return redirect(act(edits, form.cleaned_data))
        except Rejected as rejected:
            show_problems(form, rejected)
    context |= views.about(request, about) if about else {}
    return render(request, "forms/page.html", {"form": form, **context})


@views.form_view
def draft(request: MemberRequest) -> HttpResponse:
    """Finding a source's reports takes many queries, so one of many sources is chosen first."""
    request.actor.require(WRITERS)
    sources, obligation = list(Source.objects.select_related("site")), request.GET.get("obligation", "")
    if len(sources) > summaries.FEW_SOURCES:
        chosen = request.GET.get("source") or obligation.partition("/")[0]
        if not (own := [source for source in sources if str(source.pk) == chosen]):
            return render(
                request, "reports/choose_source.html", {"sources": sources, "title": "Draft a report"}
            )
        sources = own
    form = DraftForm(views.posted(request), sources, obligation)
    return use_case(
        request,
        form,
        lambda edits, data: drafting.draft(edits, form.offers[data["report"]].subject),
        title="Draft a report",
        verb="Draft",
    )


@require_POST
def refresh(request: MemberRequest, pk: int) -> HttpResponse:
    report = views.find(Report, pk)
    with views.refusal_as_message(request), change(request.actor) as edits:
        drafting.refresh(edits, report)
    return redirect(report)


@require_POST
def include_calculations(request: MemberRequest, pk: int) -> HttpResponse:
    report = views.find(Report, pk)
    with views.refusal_as_message(request), change(request.actor) as edits:
        drafting.include_calculations(edits, report, wanted=request.POST.get("include") == "yes")
    return redirect(report)


@require_POST
def detach(request: MemberRequest, pk: int) -> HttpResponse:
    attachment = views.find(Attachment, pk)
    with views.refusal_as_message(request), change(request.actor) as edits:
        drafting.detach(edits, attachment)
    return redirect(attachment.report)


@views.form_view
def discard(request: MemberRequest, pk: int) -> HttpResponse:
    explanation = "The draft stays in the history. The schedule will not draft it again, but you can."
    return views.confirm(
        request, views.find(Report, pk), drafting.discard, verb="Discard", explanation=explanation
    )


@views.form_view
def attach(request: MemberRequest, pk: int) -> HttpResponse:
    report = views.find(Report, pk)

    def act(edits: Change, data: dict[str, Any]) -> Report:
        return drafting.attach(edits, report, pdf=data.pop("file"), **data).report

    form = AttachForm(views.posted(request), request.FILES or None)
    explanation = "For a part of the source that Ventbook does not keep. It is added at the end of the PDF."
    return use_case(request, form, act, report, title="Attach a PDF", verb="Attach", explanation=explanation)


@views.form_view
def revise(request: MemberRequest, pk: int) -> HttpResponse:
    report = views.find(Report, pk)
    return use_case(
        request,
        ReviseForm(views.posted(request)),
        lambda edits, data: drafting.revise(edits, report, data["reason"]),
        report,
        title=f"Correct {report}",
        verb="Draft the correction",
        explanation="The certified revision stays as it is. The new one is drafted from today's records.",
    )


@views.form_view
def submit(request: MemberRequest, pk: int) -> HttpResponse:
    report = views.find(Report, pk)

    def act(edits: Change, data: dict[str, Any]) -> Report:
        upload = data.pop("receipt")
        certifying.submit(edits, report, receipt=(upload.name, upload.read()) if upload else None, **data)
        return report

    initial = {
        "submitted_on": report.place.today(),
        "recipient": " ".join(report.subject.agency.splitlines()[:1]),
    }
    form = SubmitForm(views.posted(request), request.FILES or None, initial=initial)
    explanation = (
        "Ventbook does not file reports. Record here that you have; that closes the obligations it met."
    )
    return use_case(
        request, form, act, report, title="Record the submission", verb="Record", explanation=explanation
    )


@views.form_view
def certify(request: MemberRequest, pk: int) -> HttpResponse:
    request.actor.require(certifying.OFFICIALS)
    report = views.find(Report, pk)
    if report.is_final or report.retired_at or certifying.is_under_way(report):
        return redirect(report)
    if (checks := checklists.shown(report, wait=request.method == "POST" or "check" in request.GET)) is None:
        return render(request, "reports/certify.html", views.about(request, report))
    # The version comes from the page that the official reviewed, by way of the link's address.
    seen = request.GET.get("version", "")
    form = CertifyForm(
        request,
        views.posted(request),
        int(seen) if seen.isdecimal() and len(seen) < 10 else report.version,
        checks,
    )
    if form.is_valid():
        data = form.cleaned_data
        report.version = data["version"]
        try:
            certifying.ask(
                request.actor, report, checks, title=data["title"], acknowledged=data.get("acknowledged", [])
            )
        except Rejected as rejected:
            show_problems(form, rejected)
        except Stale:
            messages.error(
                request,
                "The draft has changed since you opened it, so nothing was certified. Review it again.",
            )
            return redirect(report)
        else:
            return redirect(report)
    context = views.about(request, report) | {
        "form": form,
        "blockers": [check for check in checks if check.blocks],
        "notes": supporting.notes_in(snapshot.content) if (snapshot := report.document) else [],
    }
    return render(request, "reports/certify.html", context)


def serve(actor: Actor, record: Record, sha256: str, filename: str, content_type: str) -> HttpResponse:
    if not sha256:
        raise Http404
    try:
        content = files.read(sha256)
    except files.DamagedFile as damage:
        return _damaged(damage)
    log.note(actor, record, "downloaded", reason=filename, context={"hash": sha256})
    return files.download(content, filename, content_type)


def _damaged(damage: files.DamagedFile) -> HttpResponse:
    return HttpResponse(f"{damage} Restore it from a backup.", "text/plain; charset=utf-8", status=409)


def filename_of(report: Report, which: str) -> str:
    state = f"r{report.revision}" if report.is_final else "draft"
    owner, of_type = slugify(report.subject.owner.name), slugify(report.type.replace("_", " "))
    return f"{owner}-{of_type}-{report.day}-{state}{FILES[which][1]}".lstrip("-")


def serve_report(actor: Actor, report: Report, which: str) -> HttpResponse:
    if which not in FILES:
        raise Http404
    field, _, content_type = FILES[which]
    try:
        sha256 = public_files.current(report, field) if "public" in which else getattr(report, field)
    except files.DamagedFile as damage:
        return _damaged(damage)
    return serve(actor, report, sha256, filename_of(report, which), content_type)


@require_safe
def download(request: MemberRequest, pk: int, which: str) -> HttpResponse:
    return serve_report(request.actor, views.find(Report, pk), which)


def serve_receipt(actor: Actor, submission: Submission) -> HttpResponse:
    return serve(actor, submission, submission.receipt, submission.receipt_name, "application/octet-stream")


@require_safe
def receipt(request: MemberRequest, pk: int) -> HttpResponse:
    return serve_receipt(request.actor, views.find(Submission, pk))
