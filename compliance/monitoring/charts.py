"""One parameter's operating day, as SVG."""

import io
from datetime import datetime, tzinfo

import numpy as np

from calculations import intervals
from calculations.intervals import Floats
from calculations.jjj.excursions import PERIOD_MINUTES, Day
from compliance.batch_vents.charts import BLUE, GREY, INK, RED, drawing

VENTING, OUTAGE, LEFT_OUT = "#d8e8f6", "#f2b705", "#8a949e"


def _broken(minutes: Floats, values: Floats) -> tuple[Floats, Floats]:
    """So that no line is drawn across a time with no readings."""
    gaps = np.flatnonzero(np.diff(minutes) > PERIOD_MINUTES) + 1
    return np.insert(minutes, gaps, np.nan), np.insert(values, gaps, np.nan)


def day(judged: Day, seconds: intervals.Interval, zone: tzinfo) -> bytes:
    clock, length = judged.clock, (seconds[1] - seconds[0]) / 60
    with drawing(svg := io.BytesIO(), (9, 3.6)) as axes:
        for spans, label, style in (
            (clock.operating, "Venting", {"facecolor": VENTING}),
            (clock.outages, "Monitor outage", {"facecolor": OUTAGE, "alpha": 0.45}),
            (
                intervals.without(clock.monitored, clock.averaged),
                "Left out",
                {"facecolor": LEFT_OUT, "alpha": 0.45},
            ),
            (judged.gaps, "No data", {"fill": False, "hatch": "///", "edgecolor": RED, "linewidth": 0}),
        ):
            for number, span in enumerate(spans):
                axes.axvspan(*span, label=None if number else label, **style)
        dots = {"marker": ".", "markersize": 3} if len(judged.minutes) < 300 else {}
        axes.plot(
            *_broken(judged.minutes, judged.values), color=GREY, linewidth=0.7, label="Readings", **dots
        )
        averaged = _broken(judged.minutes, np.where(judged.counted, judged.values, np.nan))
        axes.plot(*averaged, color=BLUE, linewidth=1.8, label="Readings averaged", **dots)
        for value, label, color, dashes in (
            (judged.minimum, "Minimum level", RED, "-"),
            (judged.maximum, "Maximum level", RED, "-"),
            (judged.average, "Average", INK, "--"),
        ):
            if value is not None:
                axes.axhline(value, color=color, linestyle=dashes, linewidth=1.2, label=label)
        ticks = range(0, int(length) + 1, 180)
        labels = [
            datetime.fromtimestamp(seconds[0] + 60 * each, zone).strftime("%H:%M\n%Z") for each in ticks
        ]
        axes.set_xticks(ticks, labels)
        axes.set(xlim=(0, length), ylabel=judged.unit)
    return svg.getvalue()
