"""Timing things, and printing each figure beside its target."""

import statistics
import time
from collections.abc import Callable

missed: list[str] = []


def taken_ms(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - began)


def median_ms(action: Callable[[], object], repeats: int = 7) -> float:
    """After one run that is not counted."""
    action()
    return statistics.median(taken_ms(action) for _ in range(repeats))


def state(title: str, value: float, unit: str, *, target: float | None = None) -> None:
    short = target is not None and value > target
    if short:
        missed.append(title)
    aside = "" if target is None else f"target {target:g}{', MISSED' if short else ''}"
    print(f"{title:68}{value:9,.{2 if value < 10 else 0}f} {unit:12}{aside}", flush=True)
