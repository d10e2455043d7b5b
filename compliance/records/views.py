"""The pages that every kind of record has."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.html import format_html_join
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods, require_safe

from calculations.years import DAY, long_date
from compliance.records import (
    confirming,
    defaults,
    display,
    events,
    lists,
    merging,
    over_time,
    regulations,
    retiring,
    tables,
)
from compliance.records.changes import Change, Rejected, Stale, change
from compliance.records.dates.days import for_editing
from compliance.records.dates.steps import state_on
from compliance.records.forms import DayField, Editor, WhyForm
from compliance.records.kinds import Kind, kind_of, model_field
from compliance.records.menu import TABS, Link
from compliance.records.models import Record
from compliance.records.questions import EDITING, RESTORING, RETIRING, Question
from compliance.records.related import related_to
from compliance.records.sections import sections_of
from compliance.records.states import state_of, with_parts
from compliance.records.widgets import RecordSelect
from compliance.tenancy.models import target_of, tenant_relations
from compliance.tenancy.roles import WRITERS, MemberRequest

EXPORTED_AT_ONCE = 5000
"""A longer list is exported by the worker."""
PAGE_SIZE = 50

form_view = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    """For a button with no form around it: a refused change ends the block, and the next page says why."""
    try:
        yield
    except Rejected as rejected:
        messages.error(request, str(rejected))


def templates_for(kind: Kind, page: str) -> list[str]:
    return [f"{kind.model._meta.app_label}/{kind.name}_{page}.html", f"records/{page}.html"]


def find(model: type[Any], pk: int) -> Any:
    """One of the organization's records, current or retired, or 404."""
    return get_object_or_404(with_parts(kind_of(model).queryset()), pk=pk)


def about(request: MemberRequest, record: Record) -> dict[str, Any]:
    """What the frame of any page about one record needs."""
    kind = kind_of(record)
    may_edit = request.actor.role in kind.writers and not record.is_final
    urls = {label: kind.url(page, pk=record.pk) for label, page in TABS.items()} if record.pk else {}
    tabs = [Link(label, url, url == request.path) for label, url in urls.items()]
    retirement = {"retire_verb": retiring.verb(kind), "left_service_on": retiring.left_service_on(record)}
    return {"kind": kind, "record": record, "tabs": tabs, "may_edit": may_edit} | retirement


@require_safe
def list_page(request: MemberRequest, kind: Kind) -> HttpResponse:
    filters = lists.filterset_class(kind)(request.GET, lists.listed(kind))
    shown = regulations.in_use_for(request)
    for name in (foreign := kind.foreign_to(shown)):
        filters.filters.pop(name, None)
    for name in kind.offered.keys() & filters.filters.keys():
        # On the form, not the filter: once the API's schema has been read, a filter keeps its field.
        filters.form.fields[name].choices = kind.choices_under(name, shown)
    sort = request.GET.get("sort", "")
    page = Paginator(tables.ordered(kind, filters.qs, sort), PAGE_SIZE).get_page(request.GET.get("page"))
    table = tables.Table(kind, page, without=foreign, sort=sort)
    may_add = kind.addable and request.actor.role in kind.writers
    context = {"kind": kind, "filters": filters.form, "table": table, "page": page, "may_add": may_add}
    context |= {"about": kind.about_under(shown), "is_long": page.paginator.count > EXPORTED_AT_ONCE}
    return render(request, templates_for(kind, "list"), context)


@require_safe
def choices_part(request: MemberRequest, kind: Kind) -> HttpResponse:
    """The options of a `RecordSelect` that have every word typed in their own or their parent's name."""
    records, names = kind.queryset().filter(retired_at=None), list(kind.search)
    if parent := kind.model.belongs_to:
        names += [f"{parent}__{name}" for name in kind_of(target_of(kind.field(parent))).search[:1]]
    for word in request.GET.get("q", "").replace("\x00", "").split()[:10]:
        records = records.filter(lists.text_search(word, names))
    options = kind.model.full_names(records, RecordSelect.most)
    return HttpResponse(
        format_html_join("", '<option value="{}">{}</option>', options or [("", "None found")])
    )


@require_safe
def detail_page(request: MemberRequest, kind: Kind, pk: int) -> HttpResponse:
    record = find(kind.model, pk)
    state, zone = state_of(record, documents=False), record.place.zone
    shown = [record.source_rule] if record.source_rule else regulations.in_use_for(request)
    state |= {name: getattr(record, f"get_{name}_display")() for name in kind.offered}
    context = about(request, record) | {
        "facts": display.facts(kind, state | defaults.shown(record), zone, without=kind.foreign_to(shown)),
        "line_tables": [(lines.title, display.line_rows(lines, state, zone)) for lines in kind.lines],
        "related": related_to(record, request.actor, shown),
        "sections": sections_of(record),
        "periods": over_time.periods_of(record),
    }
    return render(
        request,
        templates_for(kind, "detail"),
        context | dict(kind.pages.detail(request, record) if kind.pages.detail else {}),
    )


def blank(request: MemberRequest, kind: Kind) -> Record:
    """A new record that points at whatever the address names, as in `?vent=3`."""
    record = kind.model()
    for relation in tenant_relations(kind.model):
        if relation.name in kind.fields and (key := request.GET.get(relation.name)):
            try:
                setattr(record, relation.name, target_of(relation).objects.get(pk=int(key)))
            except (ValueError, ValidationError, target_of(relation).DoesNotExist):
                continue
    return record


def _proposed(request: MemberRequest, kind: Kind) -> dict[str, Any]:
    """A new record's first values: its kind's own, and the days and choices that the address names."""
    values = dict(kind.pages.initial(request)) if kind.pages.initial else {}
    for name in request.GET.keys() & set(kind.fields):
        field = model_field(kind.model, name)
        if field.choices or field.get_internal_type() == "DateField":
            with suppress(ValidationError):
                values[name] = field.clean(request.GET[name], None)
    return values


def day_asked(text: str | None) -> date | None:
    """The day that an address or a hidden field names, or 404 if that is none."""
    try:
        day: date | None = DayField(required=False).clean(text)
    except ValidationError:
        raise Http404 from None
    return day


def _editor(request: MemberRequest, kind: Kind, pk: int | None, initial: Mapping[str, Any]) -> Editor:
    """The form for the record as it is today, or on the day that the address names in `?on=`."""
    record = blank(request, kind) if pk is None else find(kind.model, pk)
    day = day_asked(request.POST.get("shown_for") or request.GET.get("on"))
    if not day and (left := retiring.left_service_on(record)):
        day = left - DAY
    return Editor(for_editing(record, day) if day else record, posted(request), initial=initial)


@form_view
def edit_page(request: MemberRequest, kind: Kind, pk: int | None = None) -> HttpResponse:
    request.actor.require(kind.writers)
    initial = _proposed(request, kind) if pk is None else {}
    editor = _editor(request, kind, pk, initial)
    record = editor.record
    context = about(request, record) | {
        "adding": pk is None,
        "title": f"Edit {record}" if pk else f"Add {kind.noun}",
    }
    if request.method == "POST" and editor.is_valid():
        try:
            with confirming.confirmed(request, lambda: _save(request, _editor(request, kind, pk, initial))):
                edited = _save(request, editor)
        except confirming.Unconfirmed as unconfirmed:
            context |= {"unconfirmed": unconfirmed, "button": "another" * ("another" in request.POST)}
        except merging.Conflicting as conflicting:
            editor = editor.reopened(conflicting.merged)
            context |= {"conflict": conflicting.events, "conflicts": conflicting.merged.conflicts}
        except Rejected as rejected:
            editor.show(rejected)
        else:
            return _after_saving(request, editor) if edited else _after_no_edit(request, editor)
    status = 409 if "conflict" in context else 200
    context |= {"editor": editor, "initial": initial}
    return render(request, templates_for(kind, "form"), context, status=status)


def _save(request: MemberRequest, editor: Editor) -> bool:
    """Whether the user changed anything."""
    editor.is_valid()
    record, parts, touched = editor.record, editor.parts(), True
    with change(request.actor, **editor.why.details()) as edits:
        if record.pk:
            merged = editor.merge(stored := find(type(record), record.pk))
            if merged.conflicts:
                missed = merging.events_since(stored, editor.why.cleaned_data["version"])
                raise merging.Conflicting(merged, missed)
            parts, touched = merged.parts, bool(merged.touched)
        edits.save(record, parts)
    return touched


def _after_saving(request: MemberRequest, editor: Editor) -> HttpResponse:
    record, day = editor.record, editor.why.details()["effective_on"]
    message = f"{'Saved' if editor.why.fields['version'].required else 'Added'} {record}."
    if day and day > record.place.today() and not editor.why.details()["corrects"]:
        message += f" It takes effect on {long_date(day)}."
    messages.success(request, message)
    return redirect(request.get_full_path() if "another" in request.POST else next_url(request, record))


def _after_no_edit(request: MemberRequest, editor: Editor) -> HttpResponse:
    """Only fields that the user changes are edits, so the form may have shown the wrong day."""
    record, day = editor.record, editor.why.details()["effective_on"]
    state, shown = state_of(record), editor.why.shown or record.place.today()
    if day and merging.differing(editor.kind, state_on(state, day), state_on(state, shown)):
        message = f"You changed no value, so nothing was saved. These are the values of {long_date(day)}."
        messages.info(request, message)
        return redirect(f"{editor.kind.url('edit', pk=record.pk)}?on={day}")
    messages.info(request, f"You changed no value of {record}.")
    return redirect(next_url(request, record))


def conflict(stale: Stale, why: WhyForm) -> list[events.Event]:
    """The changes that the user had not seen. Submitting again will go through."""
    why.accept_version(stale.current.version)
    return merging.events_since(stale.current, stale.version_read)


def next_url(request: MemberRequest, record: Record) -> str:
    wanted = request.GET.get("next", "")
    safe = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return wanted if safe else record.get_absolute_url()


def confirm(
    request: MemberRequest,
    record: Record,
    act: Callable[[Change, Any], object],
    *,
    verb: str,
    explanation: str,
    dated: bool = True,
    question: Question | None = None,
) -> HttpResponse:
    """A page that asks for a reason, and then does one thing to a record.

    With a `question` it also asks what the edit means, and shows its effects before it saves.
    """
    request.actor.require(WRITERS)
    why = WhyForm(record, posted(request), question or (EDITING if dated else None))
    context = about(request, record) | {"form": why, "verb": verb, "explanation": explanation}

    def carry_out(copy: Record) -> None:
        copy.version = why.cleaned_data["version"]
        with change(request.actor, **why.details()) as edits:
            act(edits, copy)

    def rehearse() -> None:
        carry_out(find(type(record), record.pk))

    if why.is_valid():
        try:
            with confirming.confirmed(request, rehearse) if question else nullcontext():
                carry_out(record)
        except confirming.Unconfirmed as unconfirmed:
            context["unconfirmed"] = unconfirmed
        except Rejected as rejected:
            why.add_error(None, str(rejected))
        except Stale as stale:
            context["conflict"] = conflict(stale, why)
        else:
            return redirect(next_url(request, record))
    return render(request, "records/confirm.html", context)


@form_view
def retire_page(request: MemberRequest, kind: Kind, pk: int) -> HttpResponse:
    request.actor.require(kind.writers)
    record, explanation = find(kind.model, pk), retiring.explanation(kind, regulations.in_use_for(request))
    verb = "Void" if record.retired_at else retiring.verb(kind)
    return confirm(request, record, Change.retire, verb=verb, explanation=explanation, question=RETIRING)


@form_view
def restore_page(request: MemberRequest, kind: Kind, pk: int) -> HttpResponse:
    request.actor.require(kind.writers)
    record = find(kind.model, pk)
    explanation = "It returns to the lists and calculations, with whatever went along with it."
    return confirm(
        request, record, retiring.restore, verb="Restore", explanation=explanation, question=RESTORING
    )
