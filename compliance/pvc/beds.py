"""What an adsorber's or a catalyst's logs call for, §63.11940(b)(3), (d) and (e)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from calculations import catalog
from calculations.days import Days
from calculations.figures import written
from calculations.trace import Result
from calculations.years import DAY, Span
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring.operating_days import monitored_days
from compliance.plant import idling
from compliance.pvc import devices
from compliance.pvc.models import BedReading, BedReplacement, CanisterSystem, DeviceCheck
from compliance.records import display
from compliance.requirements.model import State

CORRECTION = timedelta(days=15)
YEAR = relativedelta(years=1)
EVENTS = {
    "open": "To be replaced",
    "overdue": "Overdue",
    "watching": "Second outlet read daily",
    "met": "Replaced in time",
    "late": "Replaced late",
    "one_of_two": "Only one of the two replaced",
}
"""What became of a breakthrough, by the calculation's code for it."""
CATALYST_CHECKS = {"activity": "§63.11940(b)(3)(i)", "inspection": "§63.11940(b)(3)(ii)"}


class Breakthrough(NamedTuple):
    """One of the calculation's deadlines, with its times on the site's clock."""

    device: ControlDevice
    found: dict[str, Any]

    def time(self, name: str) -> datetime | None:
        value = self.found[name]
        return datetime.fromisoformat(value).astimezone(self.device.place.zone) if value else None

    @property
    def times(self) -> list[str]:
        """When it was detected, was due, and was replaced."""
        moments = map(self.time, ("detected", "due", "replaced"))
        return [display.moment(moment, self.device.place.zone) if moment else "–" for moment in moments]

    @property
    def key(self) -> str:
        return f"breakthrough:{self.device.pk}:{self.found['detected']}"

    @property
    def citation(self) -> str:
        return "§63.11940(e)(4)" if self.found["both"] or not self.found["due"] else "§63.11940(e)(3)"

    @property
    def event(self) -> str:
        return EVENTS[self.found["state"]]

    @property
    def state(self) -> State:
        if self.is_deviation:
            return State.NOT_MET
        return State.MET if self.found["replaced"] else State.NOT_YET_DUE

    @property
    def is_deviation(self) -> bool:
        return self.found["state"] in ("overdue", "late", "one_of_two")

    @property
    def reading(self) -> str:
        ppmv = written(self.found["ppmv"], [self.found["level_ppmv"]])
        return f"{ppmv} ppmv at the {self.found['outlet']} outlet"

    @property
    def duty(self) -> str:
        if not self.found["due"]:
            return f"Read the second outlet of {self.device} daily until the first canister is replaced"
        which = "both canisters" if self.found["both"] else "the first canister"
        return f"Replace {which} of {self.device} by {self.times[1]}"


@dataclass
class Canisters:
    device: ControlDevice
    system: CanisterSystem
    result: Result

    @property
    def breakthroughs(self) -> list[Breakthrough]:
        return [Breakthrough(self.device, deadline) for deadline in self.result.outputs["deadlines"]]

    @property
    def pending(self) -> Breakthrough | None:
        return next((event for event in self.breakthroughs if not event.found["replaced"]), None)

    @property
    def missed(self) -> Days:
        """The days that owed a reading, if they had flow, and have none."""
        return Days(*map(date.fromisoformat, self.result.outputs["missed_days"]))


def canisters(device: ControlDevice, day: date | None = None) -> Canisters | None:
    """A device's canisters, now or at the end of a day. None without their size and breakthrough level."""
    zone, system = device.place.zone, CanisterSystem.objects.filter(device=device).first()
    parameter = (
        Parameter.objects.filter(device=device, measures=devices.BREAKTHROUGH)
        .prefetch_related("levels")
        .first()
    )
    levels = parameter.levels_during(Span(date.min, date.max)) if parameter else []
    if not (system and parameter and levels and all(level.value > 0 for level in levels)):
        return None
    # A clock that runs a little ahead must not hide a breakthrough.
    readings = list(BedReading.objects.filter(device=device).order_by("at"))
    replacements = list(BedReplacement.objects.filter(device=device))
    until = max([timezone.now(), *(event.at for event in (*readings, *replacements))])
    if day:
        until = min(until, datetime.combine(day + DAY, time.min, zone))
    if until < system.installed:
        return None

    def local(at: datetime) -> str:
        return at.astimezone(zone).isoformat()

    def level(at: datetime) -> float:
        return (parameter.level_on(at.astimezone(zone).date()) or levels[0]).value

    inputs = {
        "volume_m3": system.volume,
        "breakthrough_ppmv": level(until),
        "watches_second_outlet": system.watches_second_outlet,
        "installed": local(system.installed),
        "until": local(until),
        "readings": [
            {"at": local(e.at), "outlet": e.outlet, "ppmv": e.concentration, "breakthrough_ppmv": level(e.at)}
            for e in readings
        ],
        "replacements": [{"at": local(bed.at), "both": bed.both} for bed in replacements],
    }
    found = Canisters(device, system, catalog.run("pvc.adsorber", inputs))
    if found.pending:  # The time to replace a bed runs out by the hour.
        idling.keep_watching()
    return found


def correction_due(check: DeviceCheck) -> date:
    """15 days, or the next vent gas: the sooner after an activity test, and the later after an inspection."""
    days = [check.checked_on + CORRECTION, *filter(None, [check.next_vented_on])]
    return min(days) if check.type == DeviceCheck.Type.ACTIVITY else max(days)


class AnnualCheck(NamedTuple):
    """A catalyst check that is or was owed."""

    type: DeviceCheck.Type
    previous: DeviceCheck | None
    due: date
    made: date | None


def annual_checks(device: ControlDevice) -> Iterator[AnnualCheck]:
    checks = list(DeviceCheck.objects.filter(device=device).order_by("checked_on"))
    for kind in map(DeviceCheck.Type, CATALYST_CHECKS):
        for previous, following in pairwise([None, *(check for check in checks if check.type == kind), None]):
            since = previous.checked_on if previous else monitored_days(device).start
            yield AnnualCheck(kind, previous, since + YEAR, following.checked_on if following else None)
