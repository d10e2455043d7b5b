"""What could still change some totals, in rows that say what to enter."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from math import fsum
from typing import NamedTuple

from calculations import units
from calculations.days import Days
from compliance.control.models import ControlDevice
from compliance.emissions.lines import Gap, month_of
from compliance.emissions.points import Point, in_tag_order
from compliance.emissions.site_points.setups import estimate_url
from compliance.emissions.storing import Entry
from compliance.plant.models import Site
from compliance.records import display

UNSHOWN = (
    "The records do not show its control of {}, which counts as emitted. Give it an efficiency and load its "
    "monitoring. For hours that a malfunction's estimate covers, add a period of partial control."
)
WORST_CASE = "Its {} is a worst case. Add an emission estimate of its usual operation."
TWICE = (
    "Its {} that was diverted may also be in a malfunction's estimate. If so, add a period of partial "
    "control for those hours."
)


class Lack(NamedTuple):
    """Something to enter. With months it is missing from the emissions, and otherwise from their labels."""

    subject: str
    what: str
    url: str
    months: tuple[date, ...] = ()

    @property
    def when(self) -> str:
        return self._runs("%b")

    @property
    def when_with_years(self) -> str:
        return self._runs("%b %Y")

    def _runs(self, pattern: str) -> str:
        runs = Days(*map(month_of, self.months)).spans
        return ", ".join(" to ".join(dict.fromkeys(f"{day:{pattern}}" for day in run)) for run in runs)


def missing(gaps: Iterable[Gap], points: Iterable[Point]) -> list[Lack]:
    """A point's gaps that have one cause are one row. Its form is that of the first month."""
    alike = defaultdict(list)
    for gap in sorted(dict.fromkeys(gaps), key=lambda gap: gap.month):
        what = gap.what.replace(str(month_of(gap.month)), "these months")
        alike[gap.point, what.replace(f"{gap.month:%B %Y}", "each month")].append(gap)
    labels = {point.key: point.label for point in points}
    lacks = (
        Lack(
            labels[key], what if own[1:] else own[0].what, own[0].remedy_url, tuple(gap.month for gap in own)
        )
        for (key, what), own in alike.items()
    )
    return sorted(lacks, key=lambda lack: in_tag_order(lack.subject))


def unshown(entries: Iterable[Entry], site: Site) -> list[Lack]:
    """What counts as emitted only because the records give a worst case, or do not show its control."""
    alike = defaultdict[tuple[Point | int, bool], list[Entry]](list)
    for entry in (entry for entry in entries if entry.unshown_kg):
        about = entry.point if entry.is_worst_case or not entry.device_id else entry.device_id
        alike[about, entry.is_worst_case].append(entry)
    devices = ControlDevice.everything.in_bulk([key for key, _ in alike if isinstance(key, int)])
    lacks = []
    for (about, is_worst_case), own in alike.items():
        mass = display.amount(fsum(entry.unshown_kg for entry in own), units.MASS, site.units)
        months = tuple(sorted({entry.month for entry in own}))
        if isinstance(about, int):
            device = devices[about]
            lacks.append(Lack(device.name, UNSHOWN.format(mass), device.get_absolute_url(), months))
        elif is_worst_case:
            lacks.append(Lack(about.label, WORST_CASE.format(mass), estimate_url(about), months))
        else:
            lacks.append(Lack(about.label, TWICE.format(mass), about.record.get_absolute_url(), months))
    return sorted(lacks, key=lambda lack: in_tag_order(lack.subject))
