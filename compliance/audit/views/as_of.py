"""Browsing the records as they stood. Every link to another record stays at the same point."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from compliance.audit.as_of import PANELS, AsOf
from compliance.audit.forms import AsOfForm
from compliance.audit.models import Evidence
from compliance.history.documents import DocumentField
from compliance.history.models import Entry
from compliance.records import display, regulations
from compliance.records.events import Event
from compliance.records.history_filters import LARGEST_NUMBER
from compliance.records.kinds import Kind, kind_of
from compliance.records.menu import Link
from compliance.records.related import RELATED_ROWS
from compliance.records.views import PAGE_SIZE
from compliance.tenancy.current import current_organization, org_url
from compliance.tenancy.models import target_of, tenant_relations
from compliance.tenancy.roles import MemberRequest

Page = tuple[str, dict[str, Any]]


def as_of_view(page: Callable[..., Page]) -> Callable[..., HttpResponse]:
    """Make a view from a function of the request and its valid form, which gives a template and context."""

    @require_safe
    @wraps(page)
    def view(request: MemberRequest, **parameters: Any) -> HttpResponse:
        form = AsOfForm(request.GET)
        if not form.is_valid():
            return render(request, "audit/as_of.html", {"form": form, "title": "As of a date"}, status=400)
        template, context = page(request, form, **parameters)
        shown = {
            "form": AsOfForm(initial={"on": form.moment.day, "in_force_on": form.moment.in_force_on}),
            "as_of": form.moment,
        }
        return render(request, template, shown | context)

    return view


@as_of_view
def overview(request: MemberRequest, form: AsOfForm) -> Page:
    as_of = form.moment
    kinds = [Link(capfirst(kind.plural), as_of.url(kind)) for kind in as_of.kinds()]
    panels = [panel(request, as_of) for panel in PANELS]
    return "audit/as_of_overview.html", {"title": "As of a date", "kinds": sorted(kinds), "panels": panels}


@as_of_view
def list_page(request: MemberRequest, form: AsOfForm, kind: Kind) -> Page:
    as_of, before = form.moment, form.cleaned_data["before"]
    context: dict[str, Any] = {"title": capfirst(kind.plural), "kind": kind, "crumbs": _crumbs(as_of)}
    pointing_at = None
    for relation in tenant_relations(kind.model):
        if key := request.GET.get(relation.name):
            target = _last_entry(as_of, kind_of(target_of(relation)), key)
            pointing_at = (relation.name, target.record_id)
            context["of"] = {"link": relation.name, "entry": target}
    listing = as_of.listing(kind, PAGE_SIZE, before=before, pointing_at=pointing_at)
    if before is None and listing.more is None:
        listing.entries.sort(key=lambda entry: entry.record_name if kind.key else "")
    as_of.read(listing.entries)
    return "audit/as_of_list.html", context | {
        "table": _table(as_of, kind, listing.entries),
        "more": listing.more,
    }


@as_of_view
def detail_page(request: MemberRequest, form: AsOfForm, kind: Kind, pk: int) -> Page:
    as_of, zone = form.moment, current_organization().zone
    now = AsOf(LARGEST_NUMBER, as_of.day)
    newest = _last_entry(now, kind, pk)
    crumbs = [*_crumbs(as_of), Link(capfirst(kind.plural), as_of.url(kind))]
    context: dict[str, Any] = {"kind": kind, "crumbs": crumbs, "newest": Event(newest, zone)}
    if (entry := as_of.states(kind, pk).first()) is None:
        added = Event(now.states(kind, pk).reverse()[0], zone)
        return "audit/as_of_detail.html", context | {"title": newest.record_name, "added": added}

    as_of.read([entry])
    authors = {name: Event(entry, zone) for name, entry in as_of.authors(kind, pk).items()}
    fields = [kind.field(name) for name in (*kind.fields, *kind.derived)]
    facts = [
        (
            display.value_shown(field, entry.after.get(field.name), zone, as_of.url, pk),
            authors.get(field.name),
        )
        for field in fields
        if not isinstance(field, DocumentField)
    ]
    return "audit/as_of_detail.html", context | {
        "title": entry.record_name,
        "entry": entry,
        "facts": [(value, author) for value, author in facts if value.text],
        "lines": [
            (lines.title, display.line_rows(lines, entry.after, zone, as_of.url), authors.get(lines.name))
            for lines in kind.lines
        ],
        "related": _related(as_of, kind, pk),
    }


def _crumbs(as_of: AsOf) -> list[Link]:
    return [Link("As of a date", f"{org_url('as-of')}?{as_of.query}")]


def _last_entry(as_of: AsOf, kind: Kind, key: int | str) -> Entry:
    """The entry that holds a record's state, or 404 if the organization never had it."""
    ever = AsOf(LARGEST_NUMBER, as_of.day)
    if str(key).isdecimal() and len(str(key)) <= 18:
        for point in (as_of, ever):
            if entry := point.states(kind, int(key)).first():
                return entry
    raise Http404


def _related(as_of: AsOf, kind: Kind, pk: int) -> list[dict[str, Any]]:
    referrers = [(other, link) for other, link in kind.referrers() if link in other.filters]
    listings = as_of.children(pk, referrers, RELATED_ROWS)
    # The database refuses to move a file to another record, so today's table can say which to look up.
    files = Evidence.everything.filter(record_type=kind.label, record_id=pk).values_list("pk", flat=True)
    attached = list(as_of.last_entries(kind_of(Evidence), list(files)).values())
    as_of.read(entry for listing in listings for entry in listing.entries)
    related = [
        _table(as_of, other, entries if more else entries[::-1], without=link)
        | {"more_url": more and f"{as_of.url(other)}&{link}={pk}"}
        for (other, link), (entries, more) in zip(referrers, listings, strict=True)
        if entries or more
    ]
    return related + ([_table(as_of, kind_of(Evidence), attached)] if attached else [])


def _table(as_of: AsOf, kind: Kind, entries: Sequence[Entry], without: str = "") -> dict[str, Any]:
    zone = current_organization().zone
    stored = {field.name: field for field in kind.model._meta.fields}
    hidden = {without, *(kind.foreign_to(regulations.in_use()) if kind.only else ())}
    fields = [stored[name] for name in kind.listing.columns if name in stored and name not in hidden]
    return {
        "kind": kind,
        "headings": [capfirst(str(field.verbose_name)) for field in fields],
        "rows": [
            (
                entry,
                as_of.url(kind, entry.record_id),
                [
                    display.value_shown(f, entry.after.get(f.name), zone, as_of.url, entry.record_id)
                    for f in fields
                ],
            )
            for entry in entries
        ],
    }
