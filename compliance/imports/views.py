from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from compliance.accounts.access import reads_only
from compliance.config import waiting
from compliance.history import files
from compliance.imports import (
    background_exports,
    blank_workbooks,
    exporting,
    importing,
    mappings,
    undoing,
    uploads,
)
from compliance.imports.answer_forms import AnswersForm
from compliance.imports.forms import UndoForm, UploadForm
from compliance.imports.layouts import layouts_of, rules_offered
from compliance.imports.models import Import, Upload
from compliance.jobs import queue
from compliance.records import confirming, regulations
from compliance.records.changes import Rejected, Stale, change
from compliance.records.kinds import Kind, kind_of, kinds_under
from compliance.records.menu import Link
from compliance.records.regulations import installed
from compliance.records.views import about, find, form_view, posted
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import WRITERS, MemberRequest


def _crumbs() -> list[Link]:
    return [Link("Imports", kind_of(Import).url())]


def find_upload(pk: int) -> Upload:
    return get_object_or_404(Upload.objects.defer("content"), pk=pk)


def sent(export: exporting.Export) -> HttpResponse:
    return files.download(export.content, export.name, export.content_type)


@form_view
def upload_page(request: MemberRequest) -> HttpResponse:
    request.actor.require(WRITERS)
    shown = rules_offered()
    importable = {kind.name: kind for kind in kinds_under(shown) if layouts_of(kind)}
    kind = importable.get(request.GET.get("kind", ""))
    only = {"table": layouts_of(kind)[0].name} if kind and len(layouts_of(kind)) == 1 else {}
    form = UploadForm(posted(request), request.FILES or None, initial=only)
    if form.is_valid():
        file, at_once = form.cleaned_data["file"], "load" in request.POST
        return redirect(uploads.receive(request.actor, file, form.answers(), at_once=at_once))
    context = {
        "form": form,
        "crumbs": _crumbs(),
        "kind": kind,
        "starters": {
            rule.label: org_url("starter-xlsx", rule=rule.slug)
            for code, rule in installed().items()
            if code in shown
        },
        "kinds": [kind] if kind else sorted(importable.values(), key=lambda kind: kind.slug),
        "unfinished": Upload.objects.exclude(state=Upload.State.LOADED).only("name", "state", "actor_name")[
            :10
        ],
    }
    return render(request, "imports/upload.html", context)


@form_view
def preview_page(request: MemberRequest, pk: int) -> HttpResponse:
    upload = find_upload(pk)
    if upload.state == Upload.State.LOADED:
        return redirect(upload.loaded_as or kind_of(Import).url())
    context: dict[str, Any] = {"upload": upload, "crumbs": _crumbs()}
    if upload.is_busy:
        return render(request, "imports/working.html", context | _progress(upload))
    offered = request.GET.get("tables", "")
    form = AnswersForm(upload, posted(request), tables=offered)
    if form.is_valid():
        answers = form.answers()
        as_previewed = answers.model_copy(update={"reason": upload.told.reason}) == upload.told
        try:
            if "load" in request.POST and as_previewed:
                uploads.accept(request.actor, upload, answers.reason)
            else:
                uploads.answer(request.actor, upload, answers)
                messages.info(request, "Nothing is loaded yet: this preview has your changes.")
        except uploads.NotNow as error:
            messages.error(request, str(error))
        return redirect(upload)
    context |= {"outcome": form.outcome, "form": form, "offered": offered}
    context["rules_to_choose"] = [] if regulations.in_use() else regulations.installed().values()
    context["mapping"] = mappings.named(form.told.mapping) if form.told.mapping else None
    return render(request, "imports/preview.html", context)


def _progress(upload: Upload) -> dict[str, Any]:
    job = queue.unfinished([upload]).get(queue.subject_of(upload))
    return {"done": uploads.progress_of(upload), "job": job}


@require_safe
def progress_part(request: MemberRequest, pk: int) -> HttpResponse:
    if not (upload := find_upload(pk)).is_busy:
        return HttpResponse(headers={"HX-Redirect": upload.get_absolute_url()})
    return render(request, "imports/progress.html", {"upload": upload} | _progress(upload))


@require_safe
def faults_file(request: MemberRequest, pk: int) -> HttpResponse:
    return sent(exporting.of_faults(find_upload(pk).preview.faults))


@require_POST
def discard(request: MemberRequest, pk: int) -> HttpResponse:
    upload = find_upload(pk)
    try:
        uploads.discard(request.actor, upload)
    except uploads.NotNow as error:
        messages.error(request, str(error))
        return redirect(upload)
    return redirect(org_url("import-new"))


@require_safe
def original_file(request: MemberRequest, pk: int) -> HttpResponse:
    loaded = find(Import, pk)
    try:
        return importing.download(request.actor, loaded)
    except files.DamagedFile as damage:
        messages.error(request, str(damage))
        return redirect(loaded)


@form_view
def undo_page(request: MemberRequest, pk: int) -> HttpResponse:
    request.actor.require(WRITERS)
    loaded = find(Import, pk)
    form = UndoForm(posted(request))
    context = about(request, loaded) | {"form": form, "explanation": undoing.EFFECT}

    def undo() -> bool:
        with change(request.actor, **form.cleaned_data) as edits:
            return undoing.ask_to_undo(edits, find(Import, pk))

    if form.is_valid():
        try:
            with confirming.confirmed(request, undo):
                done = undo()
        except confirming.Unconfirmed as unconfirmed:
            context["unconfirmed"] = unconfirmed
        except Rejected as rejected:
            for problem in rejected.problems:
                form.add_error(None, problem.message)
        except Stale as stale:
            form.add_error(None, str(stale))
        else:
            if done:
                messages.success(request, f"The import of {loaded} has been undone.")
            return redirect(loaded)
    return render(request, "imports/undo.html", context)


@reads_only
@form_view
def list_export(request: MemberRequest, kind: Kind, suffix: str) -> HttpResponse:
    """The whole list, by the filters and the order in the address. A POST leaves it to the worker."""
    if (records := background_exports.listed(kind, request.GET)) is None:
        return redirect(f"{kind.url()}?{request.GET.urlencode()}")  # The list says what is wrong.
    if request.method == "POST":
        return redirect(background_exports.ask_for_list(request.actor, kind, request.GET, suffix))
    with waiting.making_a_file():
        return sent(exporting.of_list(request.actor, kind, records, suffix))


@require_safe
def template_file(request: MemberRequest, kind: Kind) -> HttpResponse:
    return sent(blank_workbooks.template(kind))


@require_safe
def starter_file(request: MemberRequest, rule: str) -> HttpResponse:
    for regulation in installed().values():
        if regulation.slug == rule:
            return sent(blank_workbooks.starter(regulation))
    raise Http404


@require_safe
def export_page(request: MemberRequest) -> HttpResponse:
    return render(request, "imports/export.html", {"caveats": list(exporting.caveats())})


@reads_only
@form_view
def workbook_file(request: MemberRequest) -> HttpResponse:
    if request.method == "POST":
        return redirect(background_exports.ask_for_workbook(request.actor))
    with waiting.making_a_file():
        return sent(exporting.of_organization(request.actor))
