"""The vent page's two charts, as SVG."""

import io

from calculations.units import MASS
from compliance.batch_vents.status import MassInput, VentStatus
from compliance.records.charts import BLUE, GREY, RED, TINT, drawing


def boundary(status: VentStatus) -> bytes:
    """The vent among annual emissions and flow, with the region where Eq. 16 makes it Group 1."""
    emissions, flow = (
        status.outputs["annual_emissions_kg"],
        status.outputs.get("annual_average_flow_scmm"),
    )
    thresholds = status.thresholds
    at_limit = status.at_limit["emissions_kg"] if status.at_limit else 0
    right = 1.2 * max(emissions, at_limit, 15_000, thresholds.emissions_at_cutoff_kg(flow_scmm=flow or 0))
    edge = [thresholds.emissions_at_cutoff_kg(flow_scmm=0), right]
    cutoffs = [thresholds.cutoff_flow_scmm(annual_emissions_kg=kg) for kg in edge]
    top = max(cutoffs[1], 1.25 * (flow or 0))
    with drawing(svg := io.BytesIO()) as axes:
        axes.fill_between(edge, cutoffs, color=TINT)
        axes.plot(edge, cutoffs, color=RED, label=f"Cutoff flow, Eq. {status.vent.cites.equation(16)}")
        axes.axvline(thresholds.group_kg, color=GREY, linestyle=":", label=f"{thresholds.group_kg:,} kg/yr")
        axes.text(0.97, 0.2, "Group 1", color=RED, ha="right", weight="bold", transform=axes.transAxes)
        axes.text(0.03, 0.92, "Group 2", color=GREY, weight="bold", transform=axes.transAxes)
        for kg, label, face, dashes in (
            (emissions, "As planned", BLUE, "-"),
            (at_limit, "At the limitation", "none", "--"),
        ):
            if kg and flow is None:  # Below the level no flow is needed, so the vent is a line.
                axes.axvline(kg, color=BLUE, linestyle=dashes, label=f"{label}, any flow")
            elif kg:
                point = {"color": BLUE, "markerfacecolor": face, "markersize": 9, "zorder": 5}
                axes.plot(kg, flow, "o", clip_on=False, label=label, **point)
        axes.set(xlim=(0, right), xlabel="Annual emissions, kg/yr")
        axes.set(ylim=(0, top), ylabel="Annual average flow, scmm")
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.0f}")
        axes.locator_params(axis="x", nbins=6)
    return svg.getvalue()


def mass_input(year: MassInput) -> bytes:
    """The mass charged since the operating year began, against each limit in force."""
    from matplotlib import dates

    usage, unit = year.usage, year.limitation.unit

    def shown(kg: float) -> float:
        return MASS.from_base(kg, unit)

    with drawing(svg := io.BytesIO()) as axes:
        before = max(len(usage.cumulative_kg) - usage.days_recorded - 1, 0)
        axes.plot(
            list(usage.span.days())[before:],
            [shown(kg) for kg in usage.cumulative_kg[before:]],
            color=BLUE,
            linewidth=2,
            label="Charged" if year.is_known else "Charged, at least",
        )
        if usage.unrecorded:
            axes.axvspan(*usage.unrecorded, color=GREY, alpha=0.15, linewidth=0, label="Not on record")
        last_day = min(usage.year.end, usage.limit.end or usage.year.end)
        if days_left := (last_day - usage.span.end).days:
            ahead = [shown(usage.mass_kg), shown(usage.mass_kg + days_left * usage.kg_per_day)]
            axes.plot([usage.span.end, last_day], ahead, "--", color=BLUE, label="At the present rate")
        ends = [*(limit.start for limit in usage.limits[1:]), usage.year.end]
        for limit, end in zip(usage.limits, ends, strict=True):
            if limit.counts == usage.limit.counts:
                days = [max(limit.start, usage.year.start), min(end, limit.end or end)]
                label = "Limitation" if limit == usage.limit else None
                axes.plot(days, [shown(limit.kg)] * 2, color=RED, label=label)
        axes.set(
            xlim=usage.year, ylim=(0, None), ylabel=f"{year.limitation.get_counts_display()} charged, {unit}"
        )
        axes.xaxis.set_major_locator(dates.MonthLocator(interval=2))
        axes.xaxis.set_major_formatter(dates.DateFormatter("%b\n%Y"))
    return svg.getvalue()
