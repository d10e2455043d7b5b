"""The page that answers "what did we emit?"."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from itertools import takewhile
from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calculations.years import Span
from compliance.emissions import choosing, closing, lacks
from compliance.emissions import points as site_points
from compliance.emissions.lines import last_complete_month, month_of, rolling
from compliance.emissions.models import ClosedMonth
from compliance.emissions.pages import asking, charts, downloads, groups
from compliance.emissions.pages.figures import (
    MassUnit,
    Shown,
    added,
    mass_units,
    months_in_words,
    over,
    shown,
)
from compliance.emissions.pages.groups import GROUPINGS, Group
from compliance.emissions.pages.periods import BASES, Period
from compliance.emissions.pages.selection import Selection, key_of, months_query
from compliance.emissions.pollutants import HAP, VOC, Pollutant
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site
from compliance.records import query_cache
from compliance.records.kinds import add_url
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest

MEASURES = {"emitted": "Emitted", "uncontrolled": "Uncontrolled"}
BY_SITE = "site"
MOST_LACKS = 6


class Row(NamedTuple):
    label: str
    note: str
    figures: list[Shown]
    periods: Sequence[Period]

    @property
    def cells(self) -> list[tuple[str, str, str]]:
        """Each one's text, address and style."""
        return [
            (figure.text, figure.url, "gap" if figure.at_least else "sum" if period.is_sum else "")
            for figure, period in zip(self.figures, self.periods, strict=True)
        ]


class Headline(NamedTuple):
    title: str
    large: Shown
    small: Shown
    uncontrolled: Shown


class MonthStatus(NamedTuple):
    month: date
    closing: ClosedMonth | None
    restatement: closing.Restatement | None
    close_url: str
    """Empty while the month has not ended."""


@dataclass
class Overview:
    sites: Sequence[Site]
    site: Site
    pollutant: Pollutant
    last: date
    basis: str
    by: str
    measure: str
    unit: MassUnit

    def __post_init__(self) -> None:
        today, self.twelve_months = self.site.today(), rolling(self.last)
        self.records_start = min([today, *(point.records_start for point in site_points.at(self.site))])
        self.periods = BASES[self.basis].periods(self.last, today, self.records_start)
        self._columns = [(list(own.span.months()), months_query(own.span)) for own in self.periods]
        spans = [self.twelve_months, *(period.span for period in self.periods)]
        self.span = Span(min(span.start for span in spans), max(span.end for span in spans))
        self.ledger = Ledger(self.site, self.span)
        self._whole = cache(lambda pollutant: groups.whole_site(self.ledger, pollutant))

    @cached_property
    def ledgers(self) -> list[Ledger]:
        sites = self.sites if self.by == BY_SITE else [self.site]
        return [self.ledger if site == self.site else Ledger(site, self.span) for site in sites]

    @property
    def is_recalculating(self) -> bool:
        return any(ledger.is_recalculating for ledger in self.ledgers)

    @property
    def what(self) -> str:
        return f"{self.pollutant} emitted" if self.measure == "emitted" else f"Uncontrolled {self.pollutant}"

    @property
    def headlines(self) -> dict[Pollutant, list[Headline]]:
        month, (small, large) = month_of(self.last), mass_units(self.site.units)
        so_far = " so far" * (self.last > last_complete_month(self.site.today()))
        year = f"Calendar year {self.last.year}" + f", through {self.last:%B}" * (self.last.month < 12)
        spans = {
            f"{self.last:%B %Y}": month,
            f"12 months through {self.last:%B %Y}": self.twelve_months,
            year: Span(self.last.replace(month=1), month.end),
        }

        def headline(whole: Group, title: str, span: Span) -> Headline:
            total = over(whole.by_month, span.months())
            figures = shown(total, large, url=whole.selection.url(span)), shown(total, small)
            return Headline(title + so_far, *figures, shown(total, large, uncontrolled=True))

        return {
            pollutant: [headline(self._whole(pollutant), *own) for own in spans.items()]
            for pollutant in dict.fromkeys([HAP, VOC, self.pollutant])
        }

    @cached_property
    def _groups(self) -> list[Group]:
        if self.by == BY_SITE:
            return [groups.whole_site(ledger, self.pollutant) for ledger in self.ledgers if ledger.points]
        return list(GROUPINGS[self.by].groups(self.ledger, self.pollutant))

    def _shown(self, group: Group, months: Sequence[date], query: str) -> Shown:
        total, url = over(group.by_month, months), f"{group.selection.address}&{query}"
        return shown(total, self.unit, uncontrolled=self.measure == "uncontrolled", url=url)

    def _row(self, group: Group) -> Row:
        return Row(
            group.label, group.note, [self._shown(group, *column) for column in self._columns], self.periods
        )

    @cached_property
    def rows(self) -> list[Row]:
        return list(map(self._row, self._groups))

    @cached_property
    def totals(self) -> list[Row]:
        if self.by != BY_SITE:
            pollutants = [HAP, VOC] if self.by == "chemical" else [self.pollutant]
            return [self._row(self._whole(own)._replace(label=f"Total {own}")) for own in pollutants]
        by_month = {
            month: added(group.by_month[month] for group in self._groups if month in group.by_month)
            for month in self.span.months()
        }
        figures = self._row(self._whole(self.pollutant)._replace(by_month=by_month)).figures
        return [Row("All sites", "", [figure._replace(url="") for figure in figures], self.periods)]

    @property
    def trend(self) -> charts.Trend:
        row = self.totals[0] if self.by == BY_SITE else self._row(self._whole(self.pollutant))
        columns = list(zip(self.periods, row.figures, strict=True))
        place = " at all sites" * (self.by == BY_SITE)
        return charts.trend(
            f"{self.what}{place} by {BASES[self.basis].column}, {self.unit.label}",
            [
                (period.label, "so far" if period.is_running else period.year, figure)
                for period, figure in takewhile(lambda column: not column[0].is_sum, columns)
            ],
        )

    @property
    def largest(self) -> list[charts.Bar]:
        """In the twelve months that end with the one chosen."""
        column = list(self.twelve_months.months()), months_query(self.twelve_months)
        return charts.largest(
            [(group.label, self._shown(group, *column)) for group in self._groups if group.contributes]
        )

    @cached_property
    def statuses(self) -> dict[date, MonthStatus]:
        """Of the twelve months that end with the one chosen."""
        closed, found = closing.closings(self.ledger), {}
        for month in self.twelve_months.months():
            own, has_ended = closed.get(month), month_of(month).end < self.site.today()
            is_recorded = month_of(month).end >= self.records_start
            url = add_url(ClosedMonth, site=self.site, month=month) if has_ended and is_recorded else ""
            found[month] = MonthStatus(
                month, own, closing.restatement(self.ledger, own) if own else None, url
            )
        return found

    @property
    def status_row(self) -> list[MonthStatus | None]:
        """One for each column, where the columns are one site's months."""
        if self.basis != "month" or self.by == BY_SITE:
            return []
        return [None if period.is_sum else self.statuses.get(period.span.start) for period in self.periods]

    @property
    def last_status(self) -> MonthStatus:
        return self.statuses[self.last]

    @property
    def restated(self) -> list[closing.Restatement]:
        return [status.restatement for status in self.statuses.values() if status.restatement]

    @cached_property
    def in_doubt(self) -> list[lacks.Lack]:
        ledger, span = self.ledger, self.owed
        gaps = over(self._whole(self.pollutant).by_month, span.months()).gaps
        entries = (
            own for own in ledger.entries_of(span) if own.unshown_kg and self.pollutant.counts(own.substance)
        )
        return [
            *lacks.unshown(entries, self.site),
            *lacks.missing(gaps, ledger.points),
        ]

    @property
    def owed(self) -> Span:
        """The months whose gaps are listed. Nothing is owed yet of the running one, unless it was chosen."""
        latest = max(self.last, last_complete_month(self.site.today()))
        return Span(self.span.start, min(self.span.end, month_of(latest).end))

    @property
    def pollutant_choices(self) -> dict[str, str]:
        chemicals = (Pollutant(own.name, own) for own in groups.substances(self.ledger) if own.chemical_id)
        return {key_of(own): own.name for own in (HAP, VOC, *chemicals, self.pollutant)}

    @property
    def month_choices(self) -> dict[str, str]:
        span = Span(min(rolling(self.records_start).start, self.last), self.site.today())
        return {f"{month:%Y-%m}": f"{month:%B %Y}" for month in reversed(list(span.months()))}


class Select(NamedTuple):
    name: str
    label: str
    choices: dict[str, str]
    chosen: str


@require_safe
@query_cache.sharing()
def page(request: MemberRequest) -> HttpResponse:
    sites, site = choosing.site_asked(request)
    groupings = {key: grouping.label for key, grouping in GROUPINGS.items()}
    groupings |= {BY_SITE: "Site"} if sites[1:] else {}
    by_site = [Select("site", "Site", {str(own.pk): own.name for own in sites}, str(site.pk))] if site else []
    selects = by_site if sites[1:] else []
    if not (site and site_points.at(site)):
        return render(request, "emissions/overview.html", {"site": site, "selects": selects})
    basis, (small, large) = asking.choice(request, "basis", BASES), mass_units(site.units)
    # A unit that the site does not use comes from choosing another site.
    unit = {own.label: own for own in (small, large)}.get(request.GET.get("unit", ""))
    overview = Overview(
        sites,
        site,
        asking.pollutant(request),
        asking.month(request, "to", site) or last_complete_month(site.today()),
        basis,
        asking.choice(request, "by", groupings),
        asking.choice(request, "measure", MEASURES),
        unit or (small if basis == "month" else large),
    )
    selects += [
        Select("pollutant", "Pollutant", overview.pollutant_choices, key_of(overview.pollutant)),
        Select("measure", "Emissions", MEASURES, overview.measure),
        Select("by", "By", groupings, overview.by),
        Select("to", "Through", overview.month_choices, f"{overview.last:%Y-%m}"),
        Select("unit", "Unit", {own.label: own.label for own in (small, large)}, overview.unit.label),
    ]
    # A rolling total's earlier months are in the workbook's totals, and its rows are those of the columns.
    exported = overview.twelve_months if basis == "rolling" else overview.span
    context = {
        "site": site,
        "overview": overview,
        "selects": selects,
        "bases": BASES,
        "grouping": groupings[overview.by],
        "units": mass_units(site.units),
        "twelve_months": months_in_words(overview.twelve_months),
        "lacks": overview.in_doubt[:MOST_LACKS],
        "more_lacks": len(overview.in_doubt[MOST_LACKS:]),
        "all_lacks_url": Selection(site, overview.pollutant).url(overview.owed),
        "workbook_is_long": downloads.is_long(site, exported),
        "workbook_url": f"{org_url('emissions-workbook')}?site={site.pk}&{months_query(exported)}",
    }
    return render(request, "emissions/overview.html", context)
