"""What a flow's control takes out of it, given the point's own hours without that control."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from calculations import intervals
from calculations.figures import written
from calculations.intervals import Interval
from calculations.years import Span, long_date
from compliance.averaging.models import RoutineMaintenance
from compliance.emissions import lapses
from compliance.emissions.control import Controls, Outflow
from compliance.emissions.credits import Credit
from compliance.emissions.lines import Line, Mass
from compliance.emissions.site_points.setups import Control, Flow, Lacking, Setup, estimate_url
from compliance.emissions.site_points.usage import Usage
from compliance.monitoring.models import Malfunction
from compliance.monitoring.operating_days import OperatingDays
from compliance.points.models import DeviceMaintenance, VesselOrStream
from compliance.records.kinds import add_url

NO_INLET = (
    "Its control lapsed in this month, and only its outlet rate is on record. Add an emission estimate with "
    "its rates before control."
)
UNRATED = "No reduction is on record for its control, so this is an upper bound."


def parts_of(flow: Flow) -> list[Flow]:
    """The gas that is captured, and any that is not."""
    captured = flow.control.capture_percent / 100
    if captured == 1 or flow.inlet is None or flow.is_final:
        return [flow]
    inlet, rest = ({own: kg * share for own, kg in flow.inlet.items()} for share in (captured, 1 - captured))
    return [replace(flow, inlet=inlet), Flow(rest, ())]


def known(flow: Flow) -> dict[str, Any]:
    """What the point's own records tell `Controls` of its devices."""
    control = flow.control
    stated = None if control.percent is None else Credit(control.percent, control.basis)
    return {"stated": stated, "measured": flow.outlet}


def without_a_device(flow: Flow, lost_share: float = 0) -> list[Mass]:
    """Less any reduction that needs no device, such as that of vapor balancing."""
    passing = 1 - (flow.control.percent or 0) / 100 * (1 - lost_share)
    if flow.outlet is not None or flow.is_final:
        return [Mass(substance, kg, kg) for substance, kg in (flow.outlet or flow.gas).items()]
    return [Mass(substance, kg, kg * passing) for substance, kg in flow.gas.items()]


def lines(whole: Flow, setup: Setup, usage: Usage, controls: Controls) -> Iterator[Line | Lacking]:
    for flow in parts_of(whole):
        control, days = flow.control, usage.days
        lost: dict[str, Any] = _lost(usage, controls) if control != Control() and not flow.is_final else {}
        if control.devices and lost:
            ways = controls.steady(control.devices, flow.gas, days, **known(flow), **lost)
            if flow.inlet is None and controls.has_lapses(control.devices, days, **lost):
                yield Lacking(NO_INLET, estimate_url(usage.point))
        else:
            lost_share = _share(usage, **lost) if lost else 0
            masses = tuple(without_a_device(flow, lost_share))
            ways = {control.last_device: Outflow(masses, _in_words(flow, lost_share))}
        if lost and any(flow.gas.values()):
            yield from _unestimated(control, days, controls)
        is_unrated = control.is_unrated and flow.outlet is None and not flow.is_final
        bound, share = setup.worst_case or (UNRATED if is_unrated else ""), ""
        if whole.control.capture_percent < 100 and not flow.is_final:
            share = f"{written(whole.control.capture_percent)}% of the gas is captured"
            share += "." if flow.trace else ", and this is the rest."
        for device, (masses, how) in ways.items():
            yield Line(
                usage.point,
                days,
                [mass._replace(unshown_kg=mass.emitted_kg) for mass in masses] if bound else masses,
                " ".join(filter(None, [setup.how, share, how, bound])),
                records=list(dict.fromkeys([*setup.records, *usage.used])),
                traces=flow.trace,
                device=device,
                method=setup.method,
                is_worst_case=bool(bound),
            )


def _unestimated(control: Control, days: Span, controls: Controls) -> Iterator[Lacking]:
    """A stream is sampled after its recovery, so nothing gives what it carries when that fails."""
    for device in control.monitored:
        if not (lost := controls.lost_times(device, shown_only=True)):
            continue
        clock = OperatingDays(device.source)
        estimated = lapses.estimated_times(device, clock.seconds(days))
        for day in days.days():
            hours = [clock.seconds(Span(day, day))]
            if intervals.overlap(hours, lost) and not intervals.overlap(hours, estimated):
                cause = (
                    f"{device} had an excursion or a bypass on {long_date(day)}, and what that added is not "
                    "known. Give an estimate in a malfunction of it."
                )
                yield Lacking(cause, add_url(Malfunction, source=device.source, device=device))
                break


def _lost(usage: Usage, controls: Controls) -> dict[str, Any]:
    """The point's operating hours, and its own times and hours without control."""
    records, record = usage.records, usage.point.record
    periods = [
        *(records.under(DeviceMaintenance, record) if isinstance(record, VesselOrStream) else ()),
        *(
            period
            for member in records.in_averages(record)
            for period in records.under(RoutineMaintenance, member)
        ),
    ]
    return {
        "hours": usage.get("hours"),
        "lost_times": intervals.overlap(
            [controls.seconds(usage.days)], [period.seconds for period in periods]
        ),
        "lost_hours": usage.get("uncontrolled_hours", "excursion_hours") or 0,
    }


def _share(usage: Usage, *, hours: float | None, lost_times: list[Interval], lost_hours: float) -> float:
    return min((intervals.length(lost_times) / 3600 + lost_hours) / (hours or 24 * usage.days.length), 1)


def _in_words(flow: Flow, lost_share: float) -> str:
    if flow.is_final or flow.outlet is not None or flow.control.is_unrated:
        return ""
    if not (percent := flow.control.percent):
        return "It has no control device."
    lapse = f" {written(100 * lost_share, digits=3)}% of the hours earn none." if lost_share else ""
    return f"It earns a reduction of {written(percent, [100])}%: {flow.control.basis.rstrip('.')}.{lapse}"
