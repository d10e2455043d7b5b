"""The pages that a report's figures open."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import wraps
from math import fsum
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from calculations.figures import written
from calculations.years import long_date
from compliance.audit.as_of import AsOf
from compliance.audit.calculated import Calculated
from compliance.batch_vents.models import BatchVent, Determination
from compliance.history.models import Entry
from compliance.plant.models import UnitOperation
from compliance.production.models import Batch, BatchCount, OpeningMass, RecipeEquipment
from compliance.records import views
from compliance.records.kinds import KINDS, kind_of
from compliance.records.menu import Link
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest
from reports.following.records import moment_of, names, relied_on
from reports.following.sums import BatchTerm, sums_in
from reports.models import Report
from reports.snapshot import Snapshot, Term, Total
from reports.views import is_outdated, numbered, snapshot_of

ROWS_A_PAGE = 200

Context = dict[str, Any]


def page_of_a_report(show: Callable[..., Context]) -> Callable[..., HttpResponse]:
    """Make a view of a function from a report and its snapshot to the context of the template of its name."""

    @require_safe
    @wraps(show)
    def view(request: MemberRequest, pk: int, **which: int) -> HttpResponse:
        report = views.find(Report, pk)
        snapshot = snapshot_of(report)
        if which and is_outdated(request, report):
            messages.warning(request, "The report has changed since you opened it. Follow the figure again.")
            return redirect(report)
        context = views.about(request, report) | show(request, report, snapshot, **which)
        return render(request, f"reports/following/{show.__name__}.html", context)

    return view


def _link(entry: Entry, as_of: AsOf) -> Link:
    return Link(entry.record_name, as_of.url(KINDS[entry.record_type], entry.record_id))


@page_of_a_report
def records(request: MemberRequest, report: Report, snapshot: Snapshot) -> Context:
    """`?about=` has the words around a figure. What they name comes first."""
    as_of, about = replace(moment_of(snapshot), in_force_on=report.day), request.GET.get("about", "")
    entries = relied_on(snapshot, as_of)
    named = [entry for entry in entries if entry.record_name and names(about, entry.record_name)]
    by_kind = defaultdict(list)
    for entry in entries:
        by_kind[capfirst(KINDS[entry.record_type].plural)].append(_link(entry, as_of))
    sheets, their_rows = [], []
    for number, sheet in enumerate(snapshot.content.sheets):
        url = f"{org_url('report-sheet', pk=report.pk, number=number)}?version={report.version}"
        sheets.append(Link(sheet.name, url))
        their_rows += [
            Link(f"{sheet.name}: {name}", f"{url}&{urlencode({'q': name})}")
            for name in dict.fromkeys(entry.record_name for entry in named)
            if any(_mentions(row, name) for row in sheet.rows)
        ]
    return {
        "as_of": as_of,
        "named": [(KINDS[entry.record_type].noun, _link(entry, as_of)) for entry in named],
        "their_rows": their_rows,
        "sheets": sheets,
        "by_kind": dict(by_kind),
    }


def _mentions(row: Sequence[object], text: str) -> bool:
    return any(isinstance(cell, str) and text.casefold() in cell.casefold() for cell in row)


@page_of_a_report
def sheet(request: MemberRequest, report: Report, snapshot: Snapshot, number: int) -> Context:
    shown, wanted = numbered(snapshot.content.sheets, number), request.GET.get("q", "").strip()
    rows = [row for row in shown.rows if not wanted or _mentions(row, wanted)]
    page = Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page"))
    cells = [[_exact(cell) if isinstance(cell, float) else cell or "" for cell in row] for row in page]
    return {"sheet": shown, "page": page, "rows": cells, "wanted": wanted}


def _exact(value: float) -> str:
    return written(value, digits=9)


@page_of_a_report
def total(request: MemberRequest, report: Report, snapshot: Snapshot, number: int) -> Context:
    shown, as_of = (
        numbered(snapshot.content.totals, number),
        replace(moment_of(snapshot), in_force_on=report.day),
    )
    page = Paginator(shown.terms, ROWS_A_PAGE).get_page(request.GET.get("page"))
    rows = [
        (
            _link_of_a_term(shown, term, as_of),
            ["–" if value is None else _exact(value) for value in term.values],
        )
        for term in page
    ]
    return {"total": shown, "sums": list(map(_exact, shown.sums)), "as_of": as_of, "page": page, "rows": rows}


def _link_of_a_term(total: Total, term: Term, as_of: AsOf) -> Link:
    if total.device:
        day = date.fromisoformat(term.label)
        return Link(long_date(day), org_url("controldevice-day", pk=total.device, day=day))
    if not term.record:
        return Link(term.label, "")
    kind, key = KINDS[term.record[0]], term.record[1]
    is_final = issubclass(kind.model, Calculated)  # Its own page has its calculation.
    return Link(term.label, kind.url("detail", pk=key) if is_final else as_of.url(kind, key))


@page_of_a_report
def batch_sum(request: MemberRequest, report: Report, snapshot: Snapshot, number: int) -> Context:
    stated, as_of = numbered(sums_in(snapshot.content), number), moment_of(snapshot)
    entries = relied_on(snapshot, as_of)
    vent = next(
        entry
        for entry in entries
        if (entry.record_type, entry.record_name) == (kind_of(BatchVent).label, stated.vent)
    )
    operation = as_of.states(kind_of(UnitOperation), _points_at(vent, "unit_operation"))[0]
    terms = stated.terms(snapshot.content, operation.record_name)
    by_recipe = defaultdict(list)
    for term in terms:
        by_recipe[term.recipe].append(term)
    page = Paginator(terms, ROWS_A_PAGE).get_page(request.GET.get("page"))
    rest_kg = stated.rest_kg(terms)
    return {
        "sum": stated,
        "as_of": as_of,
        "operation": _link(operation, as_of),
        "recipes": [(recipe, *_totals(own)) for recipe, own in sorted(by_recipe.items())],
        "opening": stated.opening_kg and _exact(stated.opening_kg),
        "openings_url": f"{as_of.url(kind_of(OpeningMass))}&unit_operation={operation.record_id}",
        "rest": rest_kg and _exact(rest_kg),
        "total": _totals(terms, stated.opening_kg + rest_kg),
        "determinations": [
            _link(entry, as_of)
            for entry in entries
            if entry.record_type == kind_of(Determination).label
            and _points_at(entry, "vent") == vent.record_id
        ],
        "page": page,
        "terms": _with_links(list(page), operation.record_id, as_of),
    }


def _points_at(entry: Entry, relation: str) -> int:
    key: int = (entry.after or {})[relation]["id"]
    return key


def _totals(terms: Sequence[BatchTerm], more_kg: float = 0) -> tuple[str, str]:
    return _exact(fsum(term.batches for term in terms)), _exact(fsum(term.kg for term in terms) + more_kg)


def _with_links(terms: Sequence[BatchTerm], operation: int, as_of: AsOf) -> list[dict[str, Any]]:
    """The rows have only names. An entry that has been renamed since is found in the list of that time."""
    upstream = RecipeEquipment.everything.filter(equipment=operation, role=RecipeEquipment.Role.DOWNSTREAM)
    reached = Q(unit_operation=operation) | Q(recipe__in=upstream.values("recipe"))
    batches = Batch.everything.filter(reached, name__in={term.batch_name for term in terms})
    narrowed = "" if upstream.exists() else f"&unit_operation={operation}"
    then = as_of.last_entries(kind_of(Batch), list(batches.values_list("pk", flat=True)))
    logged = ((key, entry.after) for key, entry in then.items() if entry.after)
    keys = {(state["name"], state["day"]): key for key, state in logged if not state.get("retired_at")}
    rows = []
    for term in terms:
        kind = kind_of(Batch if term.batch_name else BatchCount)
        key = keys.get((term.batch_name, term.days.start.isoformat()))
        url = as_of.url(kind, key) if key else f"{as_of.url(kind)}{narrowed}"
        rows.append({"term": term, "url": url, "batches": _exact(term.batches), "kg": _exact(term.kg)})
    return rows
