"""A record's Evidence tab, and the download."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

from compliance.audit import evidence
from compliance.audit.forms import EvidenceForm
from compliance.audit.models import Evidence
from compliance.history.files import DamagedFile
from compliance.records.changes import Rejected, change
from compliance.records.forms import show_problems
from compliance.records.kinds import Kind
from compliance.records.views import about, find, form_view, posted
from compliance.tenancy.roles import MemberRequest


@form_view
def evidence_page(request: MemberRequest, kind: Kind, pk: int) -> HttpResponse:
    record = find(kind.model, pk)
    form = EvidenceForm(posted(request), request.FILES or None)
    if form.is_valid():
        try:
            with change(request.actor) as edits:
                added = evidence.attach(edits, record, form.cleaned_data.pop("file"), **form.cleaned_data)
        except Rejected as rejected:
            show_problems(form, rejected)
        else:
            messages.success(request, f"Attached {added}.")
            return redirect(request.path)
    context = {"files": evidence.attached_to(record), "form": form}
    return render(request, "audit/evidence.html", about(request, record) | context)


@require_GET
def download(request: MemberRequest, pk: int) -> HttpResponse:
    found = find(Evidence, pk)
    try:
        return evidence.download(request.actor, found)
    except DamagedFile as damage:
        return render(request, "audit/damaged.html", {"name": found.filename, "damage": damage}, status=409)
