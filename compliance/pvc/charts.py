"""A profile's batches on a timeline, over the hourly load that they put on the device."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from calculations.pvc.profile import Layout, lay_out, steady_load
from calculations.pvc.worst_hour import HOUR
from calculations.units import MASS_RATE
from compliance.pvc.calculation_inputs import hour_named
from compliance.pvc.models import ProfileResult
from compliance.records.charts import BLUE, GREY, INK, RED, TINT, drawing

SHOWN_HOURS = 30
MOST_LANES = 24
WIDTH_INCHES = 10


def lanes_of(outputs: Mapping[str, Any]) -> list[str]:
    """For each of a profile's episodes, the row of the timeline that it is drawn in."""
    return [
        f"{outputs['recipes'][episode['recipe']]['unit_operation']}, {episode['vent']}"
        for episode in outputs["episodes"]
    ]


def height_inches(outputs: Mapping[str, Any]) -> float:
    return 3.9 + 0.36 * min(len(set(lanes_of(outputs))), MOST_LANES)


def profile(result: ProfileResult) -> bytes:
    """A long schedule is shown around its worst-case hour."""
    outputs, unit = result.outputs, MASS_RATE.usual(result.place.units)
    layout, start = lay_out(outputs["episodes"], result.inputs["batches"]), outputs["worst_hour"]["start_h"]
    end = max(layout.timeline.ends.max() / HOUR, start + 1) + 0.5
    left = max(min(start - SHOWN_HOURS / 2, end - SHOWN_HOURS), 0)
    window = left, min(left + SHOWN_HOURS, end)
    scale, peak = MASS_RATE.from_base(1, unit), outputs["worst_hour"]["load_kg_per_h"]
    steady = steady_load(outputs)
    times, loads = layout.timeline.hourly_load()
    shown = slice(max(int(times.searchsorted(window[0])) - 1, 0), int(times.searchsorted(window[1])) + 1)
    height = height_inches(outputs)
    with drawing(svg := io.BytesIO(), (WIDTH_INCHES, height)) as whole:
        figure = whole.figure
        whole.remove()
        top, bottom = figure.subplots(2, sharex=True, height_ratios=(height - 3.7, 2.6))
        _timeline(top, layout, outputs, window)
        curve = times[shown], scale * (loads[shown] + steady)
        bottom.fill_between(*curve, step="post", color=BLUE, alpha=0.12, linewidth=0)
        bottom.step(*curve, where="post", color=BLUE, label="Load of the hour that starts here")
        if steady:
            bottom.axhline(scale * steady, color=GREY, linestyle=":", label="Continuous vents alone")
        bottom.plot(start, scale * (peak + steady), "o", color=RED, clip_on=False, zorder=5)
        for axes, label in ((top, None), (bottom, "Worst-case hour")):
            axes.axvspan(
                start, start + 1, facecolor=TINT, edgecolor=RED, linestyle="--", zorder=0, label=label
            )
        since = hour_named(outputs["origin"], 0, result.place) if outputs["origin"] else "the schedule starts"
        bottom.set(xlim=window, ylim=(0, None), xlabel=f"Hours since {since}", ylabel=f"HAP load, {unit}")
    return svg.getvalue()


def _timeline(axes: Any, layout: Layout, outputs: Mapping[str, Any], window: tuple[float, float]) -> None:
    starts, ends = layout.timeline.starts / HOUR, layout.timeline.ends / HOUR
    lanes = np.array(lanes_of(outputs))[layout.episode]
    members = {(episode["batch"], episode["episode"]) for episode in outputs["worst_hour"]["episodes"]}
    (visible,) = np.nonzero((ends > window[0]) & (starts < window[1]))
    worst = {n for n in visible if (layout.batch[n], layout.episode[n]) in members}
    ranked = dict.fromkeys(lanes[n] for n in (*sorted(worst), *visible))
    names = sorted(list(ranked)[:MOST_LANES])
    for row, name in enumerate(names):
        own = [n for n in visible if lanes[n] == name]
        for batch in {layout.batch[n] for n in own}:
            steps = (layout.batch == batch) & (lanes == name)
            axes.plot([starts[steps].min(), ends[steps].max()], [row, row], color=GREY, linewidth=1, zorder=1)
        for chosen, label, style in (
            ([n for n in own if n not in worst], "Episode", {"facecolor": BLUE, "edgecolor": "white"}),
            (
                [n for n in own if n in worst],
                "Episode in that hour",
                {"facecolor": RED, "edgecolor": INK, "hatch": "///"},
            ),
        ):
            if chosen:
                first = label not in axes.get_legend_handles_labels()[1]
                bars = [(starts[n], ends[n] - starts[n]) for n in chosen]
                axes.broken_barh(
                    bars, (row - 0.3, 0.6), linewidth=0.6, zorder=2, label=label if first else None, **style
                )
    axes.set_yticks(range(len(names)), [name[:40] for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
