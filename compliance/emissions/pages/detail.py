"""The page that a figure opens to: its points, a point's months, or a month's batches and calculation."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations import units
from calculations.figures import written
from calculations.trace import Figure, Step
from calculations.years import Span
from compliance.emissions import batches, choosing, closing, lacks, totals
from compliance.emissions.lines import Total, month_of
from compliance.emissions.pages import asking, batch_rows
from compliance.emissions.pages.batch_rows import BatchRow
from compliance.emissions.pages.figures import Shown, mass_units, months_in_words, shown
from compliance.emissions.pages.selection import (
    NO_SOURCE,
    NO_STACK,
    NONE,
    Selection,
    has_figures,
    key_or_none,
)
from compliance.emissions.points import Point
from compliance.emissions.stacks.discharges import Discharges, by_stack
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site
from compliance.production.models import Batch, BatchCount
from compliance.records import display, query_cache
from compliance.records.menu import Link
from compliance.records.views import PAGE_SIZE
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest

MOST_LACKS = 100


class Part(NamedTuple):
    label: str
    uncontrolled: Shown
    emitted: Shown
    emitted_in_tons: Shown


class Detail:
    def __init__(self, selection: Selection, span: Span) -> None:
        self.selection, self.span, self.site = selection, span, selection.site
        self.ledger, self.units = Ledger(self.site, span), mass_units(self.site.units)
        self.points, self.discharges = selection.among(self.ledger.points), Discharges(self.site)
        self.stacks = {key_or_none(stack): stack for stack in (*self.discharges.stacks, None)}
        is_unknown = (selection.point or selection.source) and not self.points
        if is_unknown or selection.stack not in ("", *self.stacks):
            raise Http404
        self.whole = self._total(span, self.points)

    @property
    def subject(self) -> str:
        selection, names = self.selection, []
        if selection.point:
            names.append(self.points[0].label)
        elif selection.source:
            names.append(NO_SOURCE if selection.source == NONE else str(self.points[0].source))
        if selection.stack:
            names.append(str(self.stacks[selection.stack] or NO_STACK))
        return " › ".join(names) or self.site.name

    def _total(self, span: Span, points: list[Point]) -> Total:
        pollutant, stack = self.selection.pollutant, self.selection.stack
        if not stack:
            return self.ledger.total(pollutant, span, points)
        return by_stack(self.ledger, pollutant, self.discharges, span, points).get(
            self.stacks[stack], Total()
        )

    def part(self, label: str, total: Total, url: str = "") -> Part:
        small, large = self.units
        return Part(
            label, shown(total, small, uncontrolled=True), shown(total, small, url=url), shown(total, large)
        )

    def parts(self) -> Iterator[Part]:
        """The months of one point, or else the points."""
        if self.selection.point:
            for days in map(month_of, self.ledger.months):
                yield self.part(
                    months_in_words(days), self._total(days, self.points), self.selection.url(days)
                )
            return
        for point in self.points:
            if has_figures([total := self._total(self.span, [point])]):
                yield self.part(point.label, total, replace(self.selection, point=point.key).url(self.span))

    def in_doubt(self) -> list[lacks.Lack]:
        counts, points = self.selection.pollutant.counts, self.points
        if self.selection.stack:
            points = [point for point in points if self._total(self.span, [point]).unshown_kg]
        entries = (entry for entry in self.ledger.entries_of(self.span, points) if counts(entry.substance))
        return [*lacks.unshown(entries, self.site), *lacks.missing(self.whole.gaps, self.points)]


def _entry_of(row: BatchRow, entries: list[Batch | BatchCount]) -> Batch | BatchCount | None:
    """The record that a row of batches comes from, if that is just one."""
    own = [
        entry
        for entry in entries
        if entry.recipe_id == row.recipe.pk
        and (entry.name if isinstance(entry, Batch) else "") == row.name
        and entry.span.start <= row.days.end
        and row.days.start <= entry.span.end
    ]
    return own[0] if len(own) == 1 else None


def _in_site_units(step: Step, site: Site) -> dict[str, Any]:
    """A mass is given in the site's unit, beside the kilograms that its equation works in."""
    told, kg = step.as_json(), step.result.value
    if step.result.unit == "kg" and site.units == "us" and not isinstance(kg, str):
        both = f"{display.amount(kg, units.MASS, site.units)} ({written(kg)} kg)"
        told["result"] = Figure(step.result.name, both).as_json()
    return told | {"steps": [_in_site_units(own, site) for own in step.steps]}


def _calculation(request: MemberRequest, detail: Detail, point: Point, month: date) -> dict[str, Any]:
    pollutant, lines = detail.selection.pollutant, totals.behind(point, month)
    rows, entries = batch_rows.rows([point], month_of(month), [pollutant]), batches.logged(point, month)
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    lost_kg = batch_rows.lost_credit_kg(lines, (row.totals[0] for row in rows), pollutant)
    closed = closing.closings(detail.ledger).get(month)
    return {
        "point": point,
        "lines": [(line, [_in_site_units(step, detail.site) for step in line.traces]) for line in lines],
        "page": page,
        "batches": [(row, _entry_of(row, entries), detail.part("", row.totals[0])) for row in page],
        "counts": [entry for entry in entries if isinstance(entry, BatchCount)],
        "batch_count": round(sum(row.batches for row in rows), 6),
        "lost": detail.units.small.of(lost_kg),
        "closing": closed,
        "is_restated": bool(closed and closing.restatement(detail.ledger, closed)),
    }


@require_safe
@query_cache.sharing()
def page(request: MemberRequest) -> HttpResponse:
    _, site = choosing.site_asked(request)
    if not site:
        return render(request, "emissions/overview.html")
    keys = (request.GET.get(name, "") for name in ("point", "source", "stack"))
    selection, span = Selection(site, asking.pollutant(request), *keys), asking.months(request, site)
    detail = Detail(selection, span)
    in_doubt = detail.in_doubt()
    context = {
        "detail": detail,
        "site": site,
        "months": months_in_words(span),
        "units": detail.units,
        "total": detail.part("Total", detail.whole),
        "lacks": in_doubt[:MOST_LACKS],
        "more_lacks": len(in_doubt[MOST_LACKS:]),
        "crumbs": [Link("Actual emissions", f"{org_url('emissions')}?site={site.pk}")],
    }
    if selection.point and len(detail.ledger.months) == 1:
        context |= _calculation(request, detail, detail.points[0], span.start)
    else:
        context["parts"] = list(detail.parts())
    return render(request, "emissions/detail.html", context)
