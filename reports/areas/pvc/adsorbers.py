"""§63.11985(b)(5): adsorber readings, bed replacements and catalyst checks in the compliance report."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime

from calculations.figures import written
from calculations.years import long_date
from compliance.control.models import ControlDevice
from compliance.pvc import beds, devices
from compliance.pvc.models import BedReading, BedReplacement, DeviceCheck
from compliance.records import display
from reports.areas.pvc.writer import Writer
from reports.facts.values import Labeled
from reports.snapshot import Block, Facts, Table, Text


def blocks(report: Writer, device: ControlDevice) -> Iterator[Block]:
    span, zone = report.subject.span, device.place.zone
    start, end = span.midnights(zone)
    during = {"device": device, "at__gte": start, "at__lt": end}
    if device.type == devices.CANISTERS and (found := beds.canisters(device, span.end)):
        yield from _breakthroughs(report, found, start)
    if replaced := list(BedReplacement.objects.filter(**during).order_by("at")):
        for bed in replaced:
            report.builder.state(
                "pvc.replacement", device, bed.at, replaced=True, all_beds=bed.both, notes=bed.notes
            )
        report.builder.rely_on(replaced)
        rows = [
            [display.moment(e.at, zone), "All" if e.both else "The first", e.notes or "–"] for e in replaced
        ]
        yield Table(caption="Replacements", headings=["Time", "Beds", "Notes"], rows=rows)
    if readings := list(BedReading.objects.filter(**during).order_by("at", "outlet")):
        yield from _readings(report, device, readings)
    elif device.type in (devices.CANISTERS, *devices.REGENERATED):
        yield Text(text="No reading at a bed outlet is on record.")
    checks = DeviceCheck.objects.filter(device=device, checked_on__lte=span.end).order_by("checked_on")
    shown = [
        check
        for check in checks
        if (check.problem_found or check.type != check.Type.VERIFICATION)
        and (span.holds(check.checked_on) or (check.corrected_on and span.holds(check.corrected_on)))
    ]
    rows = []
    for check in shown:
        named = device, check.checked_on, check.type
        stated, action = report.builder.state("pvc.check", *named, listed=True, result=check.result), "–"
        if check.corrected_on and check.corrected_on <= span.end:
            stated.add(corrected_on=check.corrected_on, corrective_action=check.corrective_action)
            action = f"{long_date(check.corrected_on)}: {check.corrective_action}"
        rows.append([long_date(check.checked_on), check.get_type_display(), check.result, action])
    report.builder.rely_on(shown)
    if rows:
        headings = ["Day", "Check", "Result", "Corrective action"]
        yield Table(caption="Checks", citation="§63.11985(b)(5)(i)", headings=headings, rows=rows)


def _readings(report: Writer, device: ControlDevice, readings: list[BedReading]) -> Iterator[Table]:
    """A row for each day of the month and a column for each month, since a row a reading would fill pages."""
    grids: dict[tuple[str, str], dict[tuple[int, str], list[str]]] = defaultdict(lambda: defaultdict(list))
    for reading in readings:
        at = reading.at.astimezone(device.place.zone)
        report.builder.state(
            "pvc.reading",
            device,
            reading.outlet,
            reading.method,
            f"{at:%Y-%m}",
            str(at.day),
            concentration_ppmv=reading.concentration,
        )
        grid = grids[reading.get_outlet_display(), reading.get_method_display()]
        grid[at.day, f"{at:%b %Y}"].append(f"{reading.concentration:,.10g}")
    for (outlet, method), grid in grids.items():
        days, months = sorted({day for day, _ in grid}), list(dict.fromkeys(month for _, month in grid))
        yield Table(
            caption=f"Concentrations at the outlet of the {outlet.lower()}, ppmv, by {method}",
            citation="§63.11985(b)(5)",
            headings=["Day", *months],
            rows=[[str(day), *("; ".join(grid.get((day, e), ["–"])) for e in months)] for day in days],
            numbers=list(range(1, len(months) + 1)),
        )


def _breakthroughs(report: Writer, found: beds.Canisters, start: datetime) -> Iterator[Block]:
    stated = report.builder.state("pvc.canisters", found.device)
    outputs = found.result.outputs
    rows = report.facts(stated, found.system, "volume", "watches_second_outlet")
    if life := outputs["bed_life_days"]:
        stated.add(bed_life_days=life, determined_on=outputs["life_determined_on"])
        determined = long_date(date.fromisoformat(outputs["life_determined_on"]))
        rows.append(("Average bed life", f"{written(life, digits=3)} days, determined {determined}"))
    yield Facts(rows=rows)
    own = [event for event in found.breakthroughs if (event.time("replaced") or start) >= start]
    for breakthrough in own:
        stated = report.builder.state(
            "pvc.breakthrough",
            found.device,
            breakthrough.time("detected"),
            due=breakthrough.time("due"),
            replaced=breakthrough.time("replaced"),
        )
        stated.add(
            concentration_ppmv=breakthrough.found["ppmv"],
            outlet=breakthrough.found["outlet"],
            status=Labeled(value=breakthrough.found["state"], label=breakthrough.event),
        )
    if own:
        yield Table(
            caption="Breakthroughs",
            citation="§63.11940(e)(3) and (4)",
            headings=["Detected", "Replace by", "Replaced", "Reading", "Status"],
            rows=[
                [
                    *breakthrough.times,
                    breakthrough.reading,
                    f"{breakthrough.state.label}: {breakthrough.event.lower()}",
                ]
                for breakthrough in own
            ],
        )
