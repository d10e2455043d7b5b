"""From a column's cells to a parameter's readings: in its unit, and missing where they are no measurement."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from calculations import units
from calculations.inputs import Refusal
from calculations.intervals import Floats
from compliance.control import ranges
from compliance.control.models import Level, Parameter
from compliance.imports.answers import SKIP
from compliance.imports.faults import Remark, quoted
from compliance.imports.reading.tables import tidy
from compliance.monitoring.historian import conversion, outliers, quality, sentinels, values
from compliance.monitoring.historian.channels import Channel
from compliance.monitoring.historian.interview import Interview
from compliance.monitoring.historian.piece import Mask, Piece, Places
from compliance.monitoring.historian.tags import name_of

MARKERS_NAMED = 50
OUT_OF_RANGE = "Outside what the instrument can read"
SAME, MISSING = "same", "missing"
CODE_CHOICES = {"good": "The reading is good", MISSING: "The reading is not good, and counts as missing"}
SENTINEL_CHOICES = {
    MISSING: "It stands for no reading, and counts as missing",
    "good": "It is a true reading",
}
OUTLIER_CHOICES = {
    "good": "They are true readings, and count",
    MISSING: "They are faults of the instrument, and count as missing",
}


@dataclass
class Screen:
    """It serves all the pieces of one table."""

    interview: Interview
    markers: Counter[str]
    _unlabeled: dict[tuple[int, Parameter], Remark] = field(default_factory=dict)
    """By column and parameter, the first number that has no unit."""
    _converted_from: dict[tuple[int, Parameter], set[str]] = field(default_factory=lambda: defaultdict(set))
    _usual: dict[Parameter, Floats] = field(default_factory=dict)
    """A sample of the readings so far."""
    _limits: dict[Parameter, list[float]] = field(default_factory=dict)

    def readings(
        self, piece: Piece, channel: Channel, parameter: Parameter, cells: values.Values, rows: Mask, tag: str
    ) -> tuple[Floats, Mask]:
        """A number for each row of the piece, NaN if missing; and those of `rows` that are not left out."""
        self.piece, self.channel, self.parameter, self.tag = piece, channel, parameter, tag
        numbers, in_cells = cells.numbers.copy(), self._texts(cells, rows)
        for (number, _), places in in_cells.items():
            numbers[places] = number
        self._drop_bad_quality(numbers, rows)
        written = numbers.copy()
        measured = rows & ~np.isnan(numbers)
        kept = rows & ~self._convert(numbers, measured, in_cells)
        low, high = ranges.of(parameter)
        if outside := int(np.count_nonzero(beyond := kept & ((numbers < low) | (numbers > high)))):
            self._count(OUT_OF_RANGE, outside)  # They are stored, so that a corrected range can restore them.
        settled = self._drop_sentinels(numbers, written, kept & ~beyond)
        self._drop_outliers(numbers, kept & ~beyond & ~settled & ~np.isnan(numbers))
        return numbers, kept

    def _texts(self, cells: values.Values, rows: Mask) -> dict[tuple[float, str], Places]:
        """Count the markers, and give the places of each number that has a unit in its cell."""
        found: dict[tuple[float, str], Places] = {}
        for text, everywhere in cells.texts.items():
            if not len(places := everywhere[rows[everywhere]]):
                continue
            try:
                if quantity := values.with_unit(text, cells.mark, self.parameter.unit):
                    found[quantity] = np.append(found.get(quantity, places[:0]), places).astype(np.intp)
                else:
                    self._count(tidy(text) or "A space", len(places))
            except Refusal as refusal:
                self.piece.fault(places, self.channel.value, str(refusal))
        return found

    def _drop_bad_quality(self, numbers: Floats, rows: Mask) -> None:
        for column, name, codes in self.channel.qualifiers:
            for code, some in self.piece.groups(column, rows & ~np.isnan(numbers)):
                good, code = quality.is_good(code, codes), code or "empty"
                if good is None:
                    what = "an empty quality" if code == "empty" else f"the quality {quoted(code)}"
                    message = f"Ventbook does not know what {what} says of a reading."
                    remark = self.piece.remark(some, column, message)
                    good = (
                        self.interview.ask("meanings", f"{name}: {code:.80}", remark, CODE_CHOICES) != MISSING
                    )
                if not good:
                    numbers[some] = np.nan
                    self._count(f"{name}: {code}", int(some.sum()))

    def _convert(self, numbers: Floats, rows: Mask, in_cells: dict[tuple[float, str], Places]) -> Mask:
        """Put the numbers into the parameter's unit. Gives the rows that the user leaves out."""
        left_out = np.zeros(len(rows), bool)
        own: dict[str, Mask] = defaultdict(left_out.copy)
        for (_, unit), places in in_cells.items():
            own[unit][places] = rows[places]
        bare = rows & ~np.logical_or.reduce(list(own.values())) if own else rows
        groups = [([], bare), *(([unit], some) for unit, some in own.items())]
        for column in self.channel.unit_columns:
            groups = [
                ([*stated, unit] if unit.strip("-") else stated, part)
                for stated, some in groups
                for unit, part in self.piece.groups(column, some)
            ]
        for stated, some in groups:
            if some.any() and (unit := self._unit(stated, some)):
                try:
                    if unit == SKIP:
                        left_out |= some
                    elif not conversion.are_the_same(unit, self.parameter.unit):
                        numbers[some] = conversion.converted(numbers[some], unit, self.parameter)
                except Refusal as refusal:
                    self._fault(some, str(refusal))
        return left_out

    def _unit(self, on_the_rows: list[str], rows: Mask) -> str:
        """The unit of some rows, or `SKIP`. Empty for the parameter's own, or while a question is open."""
        key, wanted = (self.channel.value, self.parameter), self.parameter.unit
        stated = [
            self._understood(spelling, rows)
            for spelling in on_the_rows or self.channel.units or self._mentioned(rows)
        ]
        if SKIP in stated:
            return SKIP
        if not (given := list(filter(None, stated))):
            message = "This has no unit, and other readings of its tag are in {}. Give the unit of each."
            self._unlabeled.setdefault(key, self.piece.remark(rows, self.channel.value, message))
        elif other := next((unit for unit in given if not conversion.are_the_same(unit, given[0])), ""):
            self._fault(
                rows, f"The file gives this reading two units: {quoted(given[0])} and {quoted(other)}."
            )
        elif not conversion.are_the_same(given[0], wanted):
            self._converted_from[key].add(given[0])
        return given[0] if given else ""

    def _mentioned(self, rows: Mask) -> list[str]:
        """With no unit stated, one that a title or a description mentions may be the unit."""
        for text in (self.tag, *self.channel.descriptions):
            if word := conversion.other_unit_in(text, self.parameter.unit):
                return [self._ask_unit(word, rows, f"The file mentions {quoted(word)}, in {quoted(text)}.")]
        return []

    def _understood(self, unit: str, rows: Mask) -> str:
        if unit in ("", SKIP) or conversion.are_the_same(unit, self.parameter.unit):
            return unit
        if conversion.is_known(unit) and conversion.is_known(self.parameter.unit):
            return unit
        return self._ask_unit(unit, rows, f"Ventbook cannot convert from {quoted(unit)}.")

    def _ask_unit(self, spelling: str, rows: Mask, cause: str) -> str:
        wanted, name = self.parameter.unit, name_of(self.parameter)
        symbols = [symbol for dimension in conversion.dimensions_of(wanted) for symbol in dimension.symbols]
        choices = {symbol: f"They are in {symbol}" for symbol in symbols}
        choices |= {SAME: f"They are in {wanted or 'no unit'}, as the parameter is", SKIP: "Leave them out"}
        remark = self.piece.remark(
            rows, self.channel.value, f"{cause} Which unit are the readings of {name} in?"
        )
        answer = self.interview.ask("units", f"{name}: {spelling:.80}", remark, choices)
        return wanted if answer == SAME else answer

    def _drop_sentinels(self, numbers: Floats, written: Floats, rows: Mask) -> Mask:
        """Ask about each that may be one, unless the parameter has the end of its range on that side.

        Gives the rows that were asked about.
        """
        name, asked = name_of(self.parameter), np.zeros(len(rows), bool)
        for sentinel, place in sentinels.likely(written if rows.all() else written[rows]):
            if (self.parameter.range_low if sentinel < 0 else self.parameter.range_high) is not None:
                continue
            message = (
                f"{sentinel:.15g} is far from the readings of {name} around it, and control systems write it "
                "when they have no reading. The parameter's instrument range would settle all such values."
            )
            remark = self.piece.remark(np.flatnonzero(rows)[place:], self.channel.value, message)
            asked |= (found := rows & (written == sentinel))
            if (
                self.interview.ask("meanings", f"{name}: {sentinel:.15g}", remark, SENTINEL_CHOICES)
                == MISSING
            ):
                numbers[found] = np.nan
                self._count(f"{sentinel:.15g}", int(found.sum()))
        return asked

    def _drop_outliers(self, numbers: Floats, rows: Mask) -> None:
        """Ask about readings far from the rest, on a side where the parameter has no end of its range.

        They may be a real excursion, so no answer is remembered for the next file.
        """
        parameter, name = self.parameter, name_of(self.parameter)
        if not rows.any() or None not in (parameter.range_low, parameter.range_high):
            return
        low, high = self._believable(numbers[rows])
        for side, end, far in (
            ("below", parameter.range_low, rows & (numbers < low)),
            ("above", parameter.range_high, rows & (numbers > high)),
        ):
            if end is None and far.any():
                least, most = (f"{value:,.6g}" for value in (numbers[far].min(), numbers[far].max()))
                span = f"{least if least == most else f'{least} to {most}'} {parameter.unit}".strip()
                message = (
                    f"Some readings of {name} are far {side} the rest, such as {span}. The parameter's "
                    "instrument range would settle all such values."
                )
                remark, about = self.piece.remark(far, self.channel.value, message), f"{name}: far {side}"
                if self.interview.ask("meanings", about, remark, OUTLIER_CHOICES, remember=False) == MISSING:
                    numbers[far] = np.nan
                    self._count(f"Far {side} the other readings", int(far.sum()))

    def _believable(self, measured: Floats) -> ranges.Range:
        parameter = self.parameter
        if parameter not in self._limits:
            self._limits[parameter] = [level.value for level in Level.objects.filter(parameter=parameter)]
        usual = np.append(self._usual.get(parameter, ()), outliers.sample(measured))
        self._usual[parameter] = outliers.sample(usual)
        is_temperature = units.TEMPERATURE in conversion.dimensions_of(parameter.unit)
        reach = outliers.TEMPERATURE if is_temperature else outliers.OTHER
        return outliers.believable(measured, usual, self._limits[parameter], reach)

    def close(self) -> None:
        """Where some of a tag's readings needed converting, one with no unit cannot be taken as it is."""
        for key, remark in self._unlabeled.items():
            if others := self._converted_from[key]:
                self.interview.remarks.fault(replace(remark, message=remark.message.format(min(others))))

    def _fault(self, rows: Mask, message: str) -> None:
        self.piece.fault(np.flatnonzero(rows)[:1], self.channel.value, message)

    def _count(self, marker: str, readings: int) -> None:
        marker = quoted(marker)[1:-1]
        named = marker in self.markers or len(self.markers) < MARKERS_NAMED
        self.markers[marker if named else "Other text"] += readings
