"""The page that shows what a report's public version withholds, before it is released."""

from contextlib import suppress
from typing import IO

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from compliance.accounts.access import reads_only
from compliance.history import files, log
from compliance.jobs import downloads
from compliance.records import views
from compliance.records.changes import change
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Actor, MemberRequest
from reports.confidentiality import attached, marks, public_files, withholding
from reports.confidentiality.secrets import todays_secrets
from reports.models import Report
from reports.views import FILES, filename_of, numbered, serve, snapshot_of

PUBLIC_FILES = {"public": "Public version", "public-supporting": "Public supporting document"}


@require_safe
def public_version(request: MemberRequest, pk: int) -> HttpResponse:
    report = views.find(Report, pk)
    stored, context = snapshot_of(report), views.about(request, report)
    try:
        today = marks.marked(stored, reading_attachments=True)
    except files.DamagedFile as damage:
        return render(request, "reports/public_version.html", context | {"damage": damage}, status=409)
    context |= {
        "is_confidential": today.is_confidential,
        "marks_changed": stored.format > 1 and marks.marked(stored).marks != stored.marks,
        "blocks": list(withholding.withheld_blocks(today)),
        "struck": withholding.struck_texts(today).items(),
        "attachments": attached.releases(stored, todays_secrets()),
    }
    return render(request, "reports/public_version.html", context)


@reads_only
@require_POST
def ask_for_file(request: MemberRequest, pk: int) -> HttpResponse:
    """A public PDF that must be rendered again is left to the worker."""
    report, which = views.find(Report, pk), request.POST.get("which", "")
    if which not in PUBLIC_FILES:
        raise Http404
    with suppress(files.DamagedFile):  # The download says what is damaged.
        if not public_files.is_ready(report, FILES[which][0]):
            title = f"{PUBLIC_FILES[which]} of the {report}"
            return redirect(downloads.ask(request.actor, title, prepare_file, pk=pk, which=which))
    return redirect(org_url("report-download", pk=pk, which=which))


def prepare_file(*, download: int, pk: int, which: str) -> None:
    def write(actor: Actor, output: IO[bytes]) -> str:
        report: Report = kind_of(Report).queryset().get(pk=pk)
        sha256, filename = public_files.current(report, FILES[which][0]), filename_of(report, which)
        output.write(files.read(sha256))
        log.note(actor, report, "downloaded", reason=filename, context={"hash": sha256})
        return filename

    downloads.fill(download, write)


def serve_attachment(actor: Actor, report: Report, number: int) -> HttpResponse:
    """Attachments are numbered from 0, in the report's order."""
    sha256 = numbered(snapshot_of(report).content.attachments, number).sha256
    return serve(actor, report, sha256, f"attachment-{number + 1}.pdf", "application/pdf")


@require_safe
def attachment(request: MemberRequest, pk: int, number: int) -> HttpResponse:
    return serve_attachment(request.actor, views.find(Report, pk), number)


@require_POST
def decide(request: MemberRequest, pk: int) -> HttpResponse:
    report, posted = views.find(Report, pk), request.POST
    with views.refusal_as_message(request), change(request.actor) as edits:
        attached.decide(edits, report, file=posted.get("file", ""), released=posted.get("released") == "yes")
    return redirect(f"{org_url('report-public-version', pk=pk)}#attachments")
