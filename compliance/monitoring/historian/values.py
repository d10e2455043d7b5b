"""Columns of values as numbers. Text means no value, never zero."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from calculations.inputs import LARGEST, Refusal
from calculations.intervals import Floats
from compliance.imports.reading import numbers
from compliance.imports.reading.tables import tidy
from compliance.monitoring.historian.layout import dimension_of, folded

CUT_SHORT = "resize to show all values"
CUT_SHORT_ADVICE = "The export was cut short. Resize its range in the spreadsheet, and export it again."
LIKE_A_NUMBER = re.compile(r"[-+<>≤≥=−~(\s]*[.,]?\d")
MARKED = r"^[-+\d.,' ]*[.,]\d"
WITH_A_COMMA = r"^(-?\d+)(?:,(\d+))?$"


class Values(NamedTuple):
    numbers: Floats
    """NaN where the cell is empty or has text."""
    texts: dict[str, NDArray[np.intp]]
    """Each text that is not a plain number, with the rows that have it."""
    filled: NDArray[np.bool_]


def mark_shown(columns: Iterable[pl.Series]) -> tuple[str, str]:
    """The decimal mark that the columns show, or else a number that could have either."""
    doubtful = ""
    for column in columns:
        for text in column.filter(column.str.contains(MARKED)).unique(maintain_order=True):
            if mark := numbers.mark_shown(tidy(text)):
                return mark, ""
            doubtful = doubtful or (text if numbers.split(tidy(text), "point") else "")
    return "", doubtful


def plain(columns: pl.DataFrame, mark: str) -> pl.DataFrame:
    """The cells that are plain numbers, and null for the others. Polars takes the columns in parallel."""
    if set(columns.dtypes) == {pl.Float64}:
        return columns
    cells = pl.all()
    if mark == "comma":
        cells = cells.str.extract(WITH_A_COMMA, 0).str.replace(",", ".", literal=True)
    return columns.select(cells.cast(pl.Float64, strict=False))


def read(cells: pl.Series, plain_numbers: pl.Series, mark: str) -> Values:
    if cells.dtype == pl.Float64:
        return Values(cells.to_numpy(), {}, np.ones(len(cells), bool))
    found = plain_numbers.to_numpy(writable=True)
    filled = cells.is_not_null().to_numpy(writable=True)
    (rows,) = np.nonzero(filled & ~(np.abs(found) <= LARGEST))
    texts = {}
    if len(rows):
        found[rows] = np.nan
        others = pl.DataFrame({"text": cells.gather(rows), "rows": rows}).group_by(
            "text", maintain_order=True
        )
        for text, places in others.agg("rows").iter_rows():
            if not text:  # A pair of quotation marks.
                filled[places] = False
            elif (number := numbers.split(tidy(text), mark)) and not number[1] and _fits(number[0]):
                found[places] = float(number[0])
            else:
                texts[text] = np.array(places)
    return Values(found, texts, filled)


def _fits(digits: str) -> bool:
    return abs(float(digits)) <= LARGEST


def with_unit(text: str, mark: str, wanted: str) -> tuple[float, str] | None:
    """A cell such as "1,450 °F"; None for a marker. Raises `Refusal` for what is neither."""
    if CUT_SHORT in text.casefold():
        raise Refusal(CUT_SHORT_ADVICE)
    number = numbers.split(tidy(text), mark)
    if number and _fits(number[0]) and (dimension_of(number[1]) or folded(number[1]) == folded(wanted)):
        return float(number[0]), number[1]
    if LIKE_A_NUMBER.match(text):
        raise Refusal(f"This is not a number with a decimal {mark}.")
    return None


def converted(values: Floats, unit: str, wanted: str, *, difference: bool) -> Floats:
    """Values in a parameter's unit. A `difference` of temperatures has no offset. Raises `Refusal`."""
    if not unit or folded(unit) == folded(wanted):
        return values
    if not (dimension := dimension_of(wanted)) or dimension is not dimension_of(unit):
        raise Refusal(
            f"The parameter is in {wanted or 'no unit'}, and “{unit:.40}” cannot be converted to it."
        )
    if dimension.unit(unit) == dimension.unit(wanted):
        return values
    zero, far = (dimension.from_base(dimension.to_base(each, unit), wanted) for each in (0, 1000))
    # Rounded, so that binary arithmetic cannot put a value that equals the level past it.
    return np.round(values * ((far - zero) / 1000) + (0 if difference else zero), 9)
