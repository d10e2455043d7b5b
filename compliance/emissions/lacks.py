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
from compliance.emissions.storing import Entry
from compliance.plant.models import Site
from compliance.records import display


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


def unshown_control(entries: Iterable[Entry], site: Site) -> list[Lack]:
    """The devices whose gas counts as emitted only because the records do not show their control."""
    by_device = defaultdict(list)
    for entry in entries:
        if entry.device_id and entry.unshown_kg:
            by_device[entry.device_id].append(entry)
    lacks = []
    for key, device in ControlDevice.everything.in_bulk(list(by_device)).items():
        mass = display.amount(fsum(entry.unshown_kg for entry in by_device[key]), units.MASS, site.units)
        what = (
            f"The records do not show its control of {mass}, which counts as emitted. Give it an "
            "efficiency, and load its monitoring."
        )
        months = tuple(sorted({entry.month for entry in by_device[key]}))
        lacks.append(Lack(device.name, what, device.get_absolute_url(), months))
    return sorted(lacks, key=lambda lack: in_tag_order(lack.subject))
