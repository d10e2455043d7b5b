"""Timing things, and printing each figure beside its target."""

import statistics
import time
from collections.abc import Callable

missed: list[str] = []


def median_ms(action: Callable[[], object], repeats: int = 7) -> float:
    """After one run that is not counted."""
    action()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return 1000 * statistics.median(times)


def state(title: str, value: float, unit: str, *, target: float | None = None) -> None:
    short = target is not None and value > target
    if short:
        missed.append(title)
    aside = "" if target is None else f"target {target:g}{', MISSED' if short else ''}"
    print(f"{title:68}{value:9,.{2 if value < 10 else 0}f} {unit:12}{aside}", flush=True)
