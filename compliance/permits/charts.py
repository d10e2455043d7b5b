"""A limit's last twelve months and its forecast, as SVG."""

import io
import math
from collections.abc import Sequence

from calculations.years import DAY
from compliance.emissions.lines import month_of
from compliance.permits.readings import WARNING_SHARE, Reading
from compliance.permits.totals import Forecast
from compliance.records.charts import BLUE, GREY, RED, drawing


def against_the_limit(readings: Sequence[Reading], forecast: Forecast | None) -> bytes:
    """A bar for each reading. One that is only a lower bound is hollow, so a gap never looks like a fall."""
    from matplotlib import dates

    limit = readings[-1].limit
    shown = limit.in_its_unit
    ahead = forecast.totals if forecast else []
    with drawing(svg := io.BytesIO(), (6.4, 3.6)) as axes:
        for is_exact, label, style in (
            (True, "On record", {"color": BLUE}),
            (False, "At least", {"facecolor": "none", "edgecolor": BLUE, "hatch": "////", "linewidth": 0.6}),
        ):
            if own := [
                reading for reading in readings if (reading.is_exact and not _is_partial(reading)) == is_exact
            ]:
                middles = [dates.date2num(reading.days.start) + reading.days.length / 2 for reading in own]
                widths = [reading.days.length * (0.75 if limit.is_a_total else 1) for reading in own]
                axes.bar(middles, [shown(reading.least) for reading in own], widths, label=label, **style)
        if bounded := [own for own in readings if not own.is_exact and math.isfinite(own.most)]:
            middles = [dates.date2num(own.days.start) + own.days.length / 2 for own in bounded]
            axes.plot(middles, [shown(own.most) for own in bounded], "_", color=GREY, label="At most")
        if ahead:
            days, values = [total.month.replace(day=16) for total in ahead], [total.value for total in ahead]
            axes.plot(days, list(map(shown, values)), "o--", color=BLUE, markersize=4, label="Forecast")
        steps = [(own.days, own.limit) for own in readings] + [
            (month_of(own.month), own.limit) for own in ahead
        ]
        steps.sort(key=lambda step: step[0])
        edges = [day for span, _ in steps for day in (span.start, span.end + DAY)]
        allowed = [shown(own.allowed) for _, own in steps for _ in range(2)]
        axes.plot(edges, allowed, color=RED, label="Limit")
        warning = [WARNING_SHARE * value for value in allowed]
        axes.plot(edges, warning, ":", color=GREY, label=f"{WARNING_SHARE:.0%} of it")
        axes.set(ylim=(0, None), ylabel=f"{limit.counts[:1].upper()}{limit.counts[1:40]}, {limit.unit}")
        axes.xaxis.set_major_locator(dates.MonthLocator(interval=1 + (edges[-1] - edges[0]).days // 250))
        axes.xaxis.set_major_formatter(dates.DateFormatter("%b\n%Y"))
    return svg.getvalue()


def _is_partial(reading: Reading) -> bool:
    return reading.is_running and reading.limit.is_a_total
