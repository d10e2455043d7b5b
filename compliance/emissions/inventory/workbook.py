"""The inventory as a workbook, in the site's units. Its sheet for TRI is always in pounds."""

from collections.abc import Iterator

from django.utils.text import capfirst

from calculations import units
from calculations.units import Dimension
from calculations.years import long_date
from compliance.emissions.inventory.figures import NO_AGENCY_FORM, Inventory
from compliance.emissions.lines import Total
from compliance.emissions.points import Point
from compliance.emissions.pollutants import HAP, VOC
from compliance.emissions.spreadsheets import FLAGS, MISSING, STATUSES, rounded
from compliance.records import workbooks
from compliance.records.workbooks import Cell, Sheet

Row = list[Cell]
NOTES = {
    "Gaps": "A figure marked “At least” lacks what the sheet Gaps lists. One marked “At most” counts a worst "
    "case, or gas whose control is not shown. An empty cell is never zero.",
    "Control": "The reduction is the year's overall one. Hours of excursion, bypass or a lost pilot earn "
    "none, nor does control that the records do not show.",
    "Method codes": "1 continuous monitor; 2 engineering calculation; 3 material balance; 4 stack test; "
    "7 manufacturer's specification; 8 EPA factor; 10 site factor. 24, 28 and 30 are 4, 8 and 10 with a "
    "control efficiency applied.",
    "TRI": "It lists every chemical emitted. Whether one must be reported depends on its listing and its "
    "use, 40 CFR 372.25. With no release point on record, vents and tanks count as stack, and wastewater, "
    "leaks, loading, cooling towers and releases as fugitive.",
    "TRI basis codes": "M1 continuous monitoring; M2 periodic monitoring; C mass balance; E1 published "
    "factor; E2 site-specific factor; O engineering calculation. Each is that of the largest share.",
    "Confidential recipes": "No recipe is named, and the throughput of a point that makes a confidential "
    "one is withheld.",
}


def name_of(inventory: Inventory) -> str:
    return f"{inventory.site} emissions inventory {inventory.year}.xlsx"


def content(inventory: Inventory) -> bytes:
    sheets = _Sheets(inventory)
    return workbooks.workbook(
        [
            sheets.about(),
            sheets.emissions(),
            sheets.processes(),
            sheets.stacks(),
            sheets.tri(),
            sheets.gaps(),
        ],
        for_reading=True,
    )


def _status(*totals: Total, lacks_more: bool = False) -> str:
    at_least = lacks_more or any(total.at_least for total in totals)
    return STATUSES[at_least, any(total.unshown_kg for total in totals)]


def _converted(value: float | None, dimension: Dimension, unit: str) -> float | None:
    return None if value is None else rounded(dimension.from_base(value, unit))


class _Sheets:
    def __init__(self, inventory: Inventory) -> None:
        self.inventory, self.system = inventory, inventory.site.units
        self.mass = units.MASS.usual(self.system)
        self.ton, self.tons = ("short ton", "tons") if self.system == "us" else ("tonne", "Mg")

    def _in(self, value: float | None, dimension: Dimension = units.MASS) -> float | None:
        return _converted(value, dimension, dimension.usual(self.system))

    def _tons(self, kg: float) -> float | None:
        return _converted(kg, units.MASS, self.ton)

    def about(self) -> Sheet:
        inventory, facility = self.inventory, self.inventory.facility
        rows: list[Row] = [
            ["Notice", NO_AGENCY_FORM],
            ["Site", inventory.site.name],
            ["Address", inventory.site.address],
            ["Agency's facility identifier", facility.agency_id],
            ["TRI facility identifier", facility.tri_id],
            ["NAICS code", facility.naics],
            ["County", facility.county],
            ["Records as of", long_date(inventory.site.today())],
        ]
        if inventory.ledger.is_recalculating:
            rows.append(["Out of date", "The latest edits were still being calculated. Download it again."])
        for pollutant, total in inventory.totals.items():
            title = f"Total {pollutant}, {self.tons} ({_status(total)})"
            rows.append([title, self._tons(total.emitted_kg)])
        return (
            "About",
            ["Annual emissions inventory", str(inventory.year)],
            [*rows, *map(list, NOTES.items())],
        )

    PROCESS = ("Emission unit", "Unit ID", "Process", "Process ID", "SCC")

    def _process(self, point: Point) -> Row:
        codes = self.inventory.codes(point)
        return [str(point.operation or point), codes.unit_id, point.label, codes.process_id, codes.scc]

    def emissions(self) -> Sheet:
        headings = [
            *(*self.PROCESS, "Release point", "Release point ID", "Pollutant", "CAS number", "HAP", "VOC"),
            *(f"Emitted ({self.mass})", f"Emitted ({self.tons})", "Status", f"Uncontrolled ({self.mass})"),
            *("Control device", "Reduction (%)", f"Only an upper bound ({self.mass})"),
            *("Method code", "Method", "Operating type"),
        ]
        return "Emissions", headings, self._emission_rows(headings.index("Status"))

    def _emission_rows(self, status_column: int) -> Iterator[Row]:
        inventory = self.inventory
        for point in inventory.points:
            rows = [row for row in inventory.emissions if row.point == point]
            if not rows and point.key in inventory.incomplete:
                yield [*self._process(point), *[None] * (status_column - len(self.PROCESS)), MISSING]
            for row in rows:
                substance, percent = row.substance, row.reduction_percent
                yield [
                    *self._process(point),
                    *((row.stack.name, row.stack.agency_id) if row.stack else ("Not on record", None)),
                    *(
                        substance.name,
                        inventory.cas(substance),
                        FLAGS[substance.is_hap],
                        FLAGS[substance.is_voc],
                    ),
                    *(
                        self._in(row.emitted_kg),
                        self._tons(row.emitted_kg),
                        STATUSES[point.key in inventory.incomplete, bool(row.unshown_kg)],
                    ),
                    *(
                        self._in(row.uncontrolled_kg),
                        str(row.device or ""),
                        percent and round(percent, 4),
                    ),
                    *(self._in(row.unshown_kg or None), row.method_code, row.method.label, row.origin.label),
                ]

    def processes(self) -> Sheet:
        inventory, rows = self.inventory, list[Row]()
        totals = [inventory.ledger.by("point", pollutant) for pollutant in (HAP, VOC)]
        for point in inventory.points:
            done, own = inventory.activity(point), [total[point] for total in totals]
            amount, dimension = (
                (done.volume_m3, units.VOLUME) if done.mass_kg is None else (done.mass_kg, units.MASS)
            )
            rows.append(
                [
                    *self._process(point),
                    *(
                        capfirst(point.noun),
                        str(point.source or ""),
                        str(point.unit or ""),
                    ),
                    *(
                        self._in(amount, dimension),
                        None if amount is None else dimension.usual(self.system),
                        done.material,
                    ),
                    done.hours and round(done.hours, 2),
                    *(
                        self._tons(total.emitted_kg) if total.emitted_kg or not total.gaps else None
                        for total in own
                    ),
                    _status(*own, lacks_more=not done.is_complete),
                ]
            )
        headings = [
            *self.PROCESS,
            "Kind",
            "Affected source",
            "Process unit",
            "Throughput",
            "Throughput unit",
            "Material",
        ]
        return (
            "Processes",
            [*headings, "Operating hours", f"HAP ({self.tons})", f"VOC ({self.tons})", "Status"],
            rows,
        )

    def stacks(self) -> Sheet:
        exits = {
            "Height": ("height", units.LENGTH),
            "Diameter": ("diameter", units.LENGTH),
            "Exit temperature": ("temperature", units.TEMPERATURE),
            "Exit velocity": ("exit_velocity", units.VELOCITY),
            "Exit flow": ("exit_flow", units.ACTUAL_FLOW),
        }
        totals, rows = [self.inventory.by_stack(pollutant) for pollutant in (HAP, VOC)], list[Row]()
        for key in totals[0] | totals[1]:
            row: Row = ["Not on record", *[None] * (len(exits) + 4)]
            if stack := key and self.inventory.at_year_end(key):
                measures = (self._in(getattr(stack, name), dimension) for name, dimension in exits.values())
                row = [
                    stack.name,
                    stack.agency_id,
                    stack.get_type_display(),
                    *measures,
                    *(
                        None if degrees is None else f"{degrees:.6f}"
                        for degrees in (stack.latitude, stack.longitude)
                    ),
                ]
            own = [total.get(key, Total()) for total in totals]
            tons = (
                self._tons(total.emitted_kg) if total.emitted_kg or not total.gaps else None for total in own
            )
            rows.append([*row, *tons, _status(*own)])
        headings = [
            *("Release point", "Release point ID", "Type"),
            *(f"{title} ({dimension.usual(self.system)})" for title, (_, dimension) in exits.items()),
            *("Latitude", "Longitude", f"HAP ({self.tons})", f"VOC ({self.tons})", "Status"),
        ]
        return "Release points", headings, rows

    def tri(self) -> Sheet:
        rows: list[Row] = []
        for substance, fugitive, stack, total in self.inventory.tri:
            pounds = [
                _converted(kg if kg or not total.at_least else None, units.MASS, "lb")
                for kg in (fugitive.kg, stack.kg, fugitive.kg + stack.kg)
            ]
            cas = self.inventory.cas(substance)
            rows.append(
                [
                    substance.name,
                    cas,
                    pounds[0],
                    fugitive.basis_code,
                    pounds[1],
                    stack.basis_code,
                    pounds[2],
                    _status(total),
                ]
            )
        if not rows and self.inventory.gaps:
            rows.append([*[None] * 7, MISSING])
        headings = ["Chemical", "CAS number", "Fugitive (lb)", "Fugitive basis", "Stack (lb)", "Stack basis"]
        return "TRI", [*headings, "Total (lb)", "Status"], rows

    def gaps(self) -> Sheet:
        lacks = (*self.inventory.in_doubt, *self.inventory.missing_labels)
        rows: list[Row] = [
            ["Emissions" if lack.months else "Identification", lack.subject, lack.when, lack.what]
            for lack in lacks
        ]
        return "Gaps", ["Missing from", "Of", "Months", "What is missing"], rows
