"""Some months of emissions as a workbook: the totals, and the rows that they add up from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from calculations.trace import Step
from calculations.years import Span, long_date
from compliance.config import database
from compliance.emissions import building, closing, lacks
from compliance.emissions.lines import Line, Total, rolling
from compliance.emissions.pages import batch_rows, groups
from compliance.emissions.pages.figures import MassUnit, mass_units, months_in_words, over
from compliance.emissions.pages.groups import GROUPINGS
from compliance.emissions.pollutants import HAP, VOC
from compliance.emissions.spreadsheets import FLAGS, MISSING, STATUSES, rounded
from compliance.emissions.totals import Ledger
from compliance.plant.models import Site
from compliance.records import display, query_cache, workbooks
from compliance.records.workbooks import Cell, Sheet
from compliance.tenancy.current import current_organization

Row = list[Cell]
BOTH = (HAP, VOC)
MOST_ROWS = 1_000_000
"""In one sheet. A spreadsheet holds few more."""
NOTES = {
    "Status": "“At least” lacks what the sheet Gaps lists. “At most” counts a worst case, or gas whose "
    "control the records do not show. An empty cell is never zero.",
    "Totals": "Each site's months, with the 12 months and the calendar year that end with each.",
    "Calculation": "The rows that all totals add up from. Each gives the number of its rows in Equations, "
    "which are of one batch where it has batches, and in the equations' own units.",
    "Batches": "Each batch at each vent, with its control working. What hours without credit for control "
    "added has a row of its own.",
    "Confidentiality": "It names every recipe, confidential ones too, so it is not a public version.",
}


def name_of(spans: Mapping[Site, Span]) -> str:
    owner = next(iter(spans)) if len(spans) == 1 else current_organization()
    months = "".join(f" {span.start:%Y-%m} to {span.end:%Y-%m}" for span in list(spans.values())[:1])
    return f"{owner} emissions{months}.xlsx"


@database.snapshot()
@query_cache.sharing()
def content(spans: Mapping[Site, Span]) -> bytes:
    """It is in the sites' units, or the organization's if theirs differ."""
    systems = {site.units for site in spans}
    small, large = mass_units(systems.pop() if len(systems) == 1 else current_organization().units)
    sites = [
        own for site, span in spans.items() if (own := _SiteRows(site, span, small, large)).ledger.points
    ]

    def masses(*titles: str, unit: MassUnit = small) -> list[str]:
        return [f"{title} ({unit.label})" for title in titles]

    def sheet(name: str, headings: Sequence[str], rows: Iterable[Iterable[Row]]) -> Iterator[Sheet]:
        every = [[site.site.name, *row] for site, own in zip(sites, rows, strict=True) for row in own]
        for number, first in enumerate(range(0, len(every) or 1, MOST_ROWS), start=1):
            yield f"{name} {number}" if first else name, ["Site", *headings], every[first : first + MOST_ROWS]

    totals = [
        *(*masses("Uncontrolled", "Emitted"), *masses("Emitted", unit=large), "Status"),
        *(*masses("Rolling 12 months", unit=large), "Rolling status"),
        *(*masses("Calendar year so far", unit=large), "Year's status"),
    ]
    lines = [
        *("Month", "Emission point", "Chemical", "HAP", "VOC", "Recipe", "First day", "Last day", "Batches"),
        *masses("Uncontrolled, each batch", "Uncontrolled", "Emitted", "Only an upper bound"),
        *("Control device", "Method", "Operating type", "Equations", "How"),
    ]
    batches = [
        *("Month", "Emission point", "Batch", "First day", "Last day", "Started", "Recipe", "Batches"),
        *masses("Uncontrolled HAP", "Emitted HAP", "Uncontrolled VOC", "Emitted VOC"),
    ]
    steps = ["Equations", "Figure", "Value", "Unit", "Citation", "Formula", "Inputs", "Note"]
    about = [row for site in sites for row in site.about()]
    about += ([title, note] for title, note in NOTES.items())
    sheets: list[Sheet] = [("About", ["Actual emissions", current_organization().name], about)]
    sheets += sheet("Totals", ["Month", "Pollutant", *totals, "Closed"], (site.totals() for site in sites))
    for key, grouping in GROUPINGS.items():
        headings = ["Month", grouping.label, "Counts as" if key == "chemical" else "Pollutant", *totals]
        sheets += sheet(f"By {grouping.label.lower()}", headings, (site.grouped(key) for site in sites))
    sheets += sheet("Calculation", lines, (site.calculation() for site in sites))
    sheets += sheet("Batches", batches, (site.batches() for site in sites))
    sheets += sheet("Equations", steps, (site.equations() for site in sites))
    sheets += sheet("Gaps", ["Month", "Point or device", "What is missing"], (site.gaps() for site in sites))
    return workbooks.workbook(sheets, for_reading=True)


def _status(total: Total) -> str:
    if total.at_least and not total.emitted_kg:
        return MISSING
    return STATUSES[total.at_least, bool(total.unshown_kg)]


def _known(kg: float, total: Total, unit: MassUnit) -> float | None:
    return rounded(unit.of(kg)) if kg or not total.at_least else None


def _steps(steps: Iterable[Step], depth: int = 0) -> Iterator[tuple[Cell, ...]]:
    for step in steps:
        inputs = "; ".join(f"{own.name} = {display.figure(own.as_json())}" for own in step.inputs)
        result, title = step.result, "· " * depth + step.title
        yield title, result.value, result.unit, step.citation, step.formula, inputs, step.note
        yield from _steps(step.steps, depth + 1)


class _SiteRows:
    def __init__(self, site: Site, span: Span, small: MassUnit, large: MassUnit) -> None:
        self.site, self.span, self.small, self.large = site, span, small, large
        self.ledger = Ledger(site, Span(rolling(span.start).start, span.end))
        self.months = [month for month in self.ledger.months if span.holds(month)]
        cells = building.months_of(self.ledger.points, span)
        self.lines = {
            (month, point): cells[point.key, month].lines
            for month in self.months
            for point in self.ledger.points
            if (point.key, month) in cells
        }
        self._equations: dict[tuple[tuple[Cell, ...], ...], int] = {}
        self._numbers: dict[int, int] = {}

    def about(self) -> Iterator[Row]:
        yield [
            self.site.name,
            f"{months_in_words(self.span)}, as recorded on {long_date(self.site.today())}.",
        ]
        if self.ledger.is_recalculating:
            yield ["Out of date", "The latest edits were still being calculated. Download it again."]

    def _totals(self, by_month: dict[date, Total], month: date) -> Row:
        own = over(by_month, [month])
        row: Row = [_known(kg, own, self.small) for kg in (own.uncontrolled_kg, own.emitted_kg)]
        sums = (rolling(month), Span(month.replace(month=1), month))
        for total in (own, *(over(by_month, span.months()) for span in sums)):
            row += [_known(total.emitted_kg, total, self.large), _status(total)]
        return row

    def totals(self) -> Iterator[Row]:
        closed, restated = closing.closings(self.ledger), closing.restatements(self.ledger)
        sums = {pollutant: groups.whole_site(self.ledger, pollutant).by_month for pollutant in BOTH}
        for month in self.months:
            status = "Restated" if month in restated else "Closed" if month in closed else "Open"
            for pollutant, by_month in sums.items():
                yield [f"{month:%Y-%m}", pollutant.name, *self._totals(by_month, month), status]

    def grouped(self, key: str) -> Iterator[Row]:
        pollutants = [HAP] if key == "chemical" else BOTH
        found = [group for pollutant in pollutants for group in GROUPINGS[key].groups(self.ledger, pollutant)]
        for month in self.months:
            for group in found:
                kind = group.note if key == "chemical" else group.selection.pollutant.name
                yield [f"{month:%Y-%m}", group.label, kind, *self._totals(group.by_month, month)]

    def _number_of(self, line: Line) -> int | None:
        """Lines with the same equations and inputs share a number."""
        if line.traces and id(line.traces) not in self._numbers:
            steps = tuple(_steps(line.traces))
            self._numbers[id(line.traces)] = self._equations.setdefault(steps, len(self._equations) + 1)
        return self._numbers.get(id(line.traces))

    def calculation(self) -> Iterator[Row]:
        for (month, point), lines in self.lines.items():
            for line in lines:
                for substance, *kg in line.masses:
                    masses = [rounded(self.small.of(own)) for own in kg]
                    yield [
                        *(f"{month:%Y-%m}", point.label, substance.name),
                        *(FLAGS[substance.is_hap], FLAGS[substance.is_voc], str(line.recipe or "")),
                        *(*line.days, rounded(line.batches) or None),
                        *(rounded(masses[0] / line.batches) if line.batches else None, *masses),
                        *(str(line.device or ""), line.method.label, line.origin.label),
                        *(self._number_of(line), line.how),
                    ]

    def batches(self) -> Iterator[Row]:
        by_cell = defaultdict(list)
        for row in batch_rows.rows(self.ledger.points, self.span, BOTH):
            by_cell[row.days.start.replace(day=1), row.point].append(row)
        for (month, point), rows in by_cell.items():
            cell = f"{month:%Y-%m}", point.label
            for row in rows:
                started = row.started and row.started.replace(tzinfo=None)
                masses = (
                    _known(kg, own, self.small)
                    for own in row.totals
                    for kg in (own.uncontrolled_kg, own.emitted_kg)
                )
                yield [
                    *cell,
                    row.name or "Counted",
                    *row.days,
                    started,
                    row.recipe.name,
                    rounded(row.batches),
                    *masses,
                ]
            lines = self.lines.get((month, point), ())
            hap, voc = (
                rounded(self.small.of(batch_rows.lost_credit_kg(lines, (row.totals[n] for row in rows), own)))
                for n, own in enumerate(BOTH)
            )
            if hap or voc:
                yield [*cell, "Hours without credit for control", *[None] * 5, 0, hap, 0, voc]

    def equations(self) -> Iterator[Row]:
        """Those that `calculation` has numbered."""
        return ([number, *step] for steps, number in self._equations.items() for step in steps)

    def gaps(self) -> Iterator[Row]:
        """Those of the earlier months that the rolling totals need are among them."""
        labels = {point.key: point.label for point in self.ledger.points}
        chemicals = (group.selection.pollutant for group in groups.chemicals(self.ledger, HAP))
        found = (gap for own in dict.fromkeys([*BOTH, *chemicals]) for gap in self.ledger.total(own).gaps)
        for gap in sorted(dict.fromkeys(found), key=lambda gap: gap.month):
            yield [f"{gap.month:%Y-%m}", labels[gap.point], gap.what]
        for lack in lacks.unshown(self.ledger.entries, self.site):
            yield [lack.when_with_years, lack.subject, lack.what]
