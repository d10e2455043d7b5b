"""The geometry of the trend and of the largest contributors, which templates draw as SVG.

Lengths are percentages, so a chart fits any width while its text keeps its size.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from calculations.figures import written
from compliance.emissions.pages.figures import Shown

LEFT, TOP, BASE = 12, 10, 82
"""The edges of the trend's plot. The labels of its axes lie outside them."""
MOST_CONTRIBUTORS = 6


class Column(NamedTuple):
    label: str
    year: str
    new_year: str
    """Empty where it is that of the column before."""
    figure: Shown
    left: float
    width: float
    middle: float
    top: float
    height: float
    unshown_height: float


class Trend(NamedTuple):
    title: str
    columns: list[Column]
    grid: list[tuple[float, str]]
    """Each line's height and its label."""

    @property
    def has_gaps(self) -> bool:
        return any(column.figure.at_least for column in self.columns)

    @property
    def has_unshown(self) -> bool:
        return any(column.figure.unshown for column in self.columns)


def ticks(highest: float) -> list[float]:
    """Round values from zero that cover one.

    >>> ticks(730), ticks(0)
    ([0, 200, 400, 600, 800], [0])
    """
    if highest <= 0:
        return [0]
    power = 10 ** math.floor(math.log10(highest / 4))
    step = next(factor * power for factor in (1, 2, 5, 10) if 4 * factor * power >= highest * (1 - 1e-9))
    return [number * step for number in range(math.ceil(highest / step - 1e-9) + 1)]


def trend(title: str, figures: Sequence[tuple[str, str, Shown]]) -> Trend:
    """Each figure comes after its label and its year."""
    marks = ticks(max(figure.value for *_, figure in figures))
    scale, slot = (BASE - TOP) / (marks[-1] or 1), (100 - LEFT) / len(figures)
    columns, years = [], ["", *(year for _, year, _ in figures)]
    for number, (label, year, figure) in enumerate(figures):
        middle, width, height = LEFT + slot * (number + 0.5), min(0.7 * slot, 12), figure.value * scale
        lengths = middle - width / 2, width, middle, BASE - height, height, figure.unshown * scale
        # A year that only one column has would run into the next on a narrow screen.
        is_crowded = number == 0 and years[2:3] not in ([], [year])
        new_year = year if year != years[number] and not is_crowded else ""
        columns.append(Column(label, year, new_year, figure, *(round(length, 2) for length in lengths)))
    return Trend(title, columns, [(round(BASE - mark * scale, 2), written(mark)) for mark in marks])


class Bar(NamedTuple):
    label: str
    figure: Shown
    width: float


def largest(figures: Sequence[tuple[str, Shown]]) -> list[Bar]:
    ranked = sorted((own for own in figures if own[1].value), key=lambda own: -own[1].value)
    return [
        Bar(label, figure, round(100 * figure.value / ranked[0][1].value, 2))
        for label, figure in ranked[:MOST_CONTRIBUTORS]
    ]
