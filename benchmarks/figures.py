"""Measured figures, and the table that sets them beside their targets."""

import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.plant import SIZES

MOST_GROWTH = 1.2 * SIZES["large"] / SIZES["usual"]
"""As fast as the work, and a fifth more for a machine's drift."""


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    unit: str
    target: float | None = None
    """The most that it may be."""
    megabytes: float | None = None
    note: str = ""

    @property
    def gap(self) -> float:
        """Its multiple of its target."""
        if self.target is None:
            return 0
        return self.value / self.target if self.target else 1 + self.value

    @property
    def is_missed(self) -> bool:
        return self.gap > 1

    def __str__(self) -> str:
        places = 0 if self.value >= 10 or isinstance(self.value, int) else 1 if self.value >= 1 else 2
        amount = f"{self.value:,.{places}f} {self.unit}".strip()
        memory = f", {self.megabytes:,.0f} MB" if self.megabytes else ""
        return f"{amount}{memory}{f' ({self.note})' if self.note else ''}"


Results = Mapping[str, Sequence[Figure]]
"""By size. What is measured only once stands with the large size."""


def cpu_seconds(work: Callable[[], object]) -> float:
    """Of this process, which holds SQLite's too."""
    began = time.process_time()
    work()
    return time.process_time() - began


def growth(results: Results) -> Iterator[Figure]:
    """The time and the memory that grow most from the usual size to the large."""
    usual = {figure.work: figure for figure in results.get("usual", ())}
    pairs = [(usual[large.work], large) for large in results.get("large", ()) if large.work in usual]
    ratios = {
        "time": [
            (new.value / old.value, new.work) for old, new in pairs if new.unit in ("s", "ms") and old.value
        ],
        "memory": [(new.megabytes / old.megabytes, new.work) for old, new in pairs if old.megabytes],
    }
    for measure, found in ratios.items():
        if found:
            ratio, work = max(found)
            yield Figure(
                f"The most growth in {measure}, for ten times the work",
                ratio,
                "times",
                MOST_GROWTH,
                note=work,
            )


def table(results: Results) -> str:
    """In Markdown, with the worst gap first. Bold misses its target."""
    rows: dict[str, dict[str, Figure]] = {}
    for size, figures in results.items():
        for figure in figures:
            rows.setdefault(figure.work, {})[size] = figure
    lines = [["Work", *map(str.capitalize, results), "Target"], ["---", *["--:"] * (len(results) + 1)]]
    for work, row in sorted(rows.items(), key=lambda item: -max(own.gap for own in item[1].values())):
        target = next((f"{own.target:g} {own.unit}" for own in row.values() if own.target is not None), "")
        lines.append([work, *(_cell(row.get(size)) for size in results), target.strip()])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def put_in(page: Path, new: str) -> None:
    """In place of the page's table of figures, or else at its end."""
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    old = re.search(r"(?m)^\| Work \|.*\n(\|.*\n)*", text)
    page.write_text(text.replace(old[0], new) if old else text + new, encoding="utf-8")


def _cell(figure: Figure | None) -> str:
    if figure is None:
        return ""
    return f"**{figure}**" if figure.is_missed else str(figure)
