"""What an adsorber's or a catalyst's logs call for, §63.11940(b)(3), (d) and (e)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from calculations import catalog, intervals
from calculations.figures import written
from calculations.trace import Finding, Result, Severity
from calculations.years import DAY, Span, common, long_date
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring.models import RegenerationCycle
from compliance.monitoring.operating_days import monitored_days
from compliance.monitoring.venting import Venting
from compliance.pvc import devices, regenerations
from compliance.pvc.models import BedReading, BedReplacement, CanisterSystem, DeviceCheck
from compliance.records import display

CORRECTION = timedelta(days=15)
WEEK = timedelta(days=7)
DAYS_NAMED = 5
STATES = {
    "open": "To be replaced",
    "overdue": "Overdue",
    "watching": "Second outlet read daily",
    "met": "Replaced in time",
    "late": "Replaced late",
    "one_of_two": "Only one of the two replaced",
}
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
        return [display.moment(each, self.device.place.zone) if each else "–" for each in moments]

    @property
    def key(self) -> str:
        return f"breakthrough:{self.device.pk}:{self.found['detected']}"

    @property
    def citation(self) -> str:
        return "§63.11940(e)(4)" if self.found["both"] or not self.found["due"] else "§63.11940(e)(3)"

    @property
    def state(self) -> str:
        return STATES[self.found["state"]]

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
        return [Breakthrough(self.device, each) for each in self.result.outputs["deadlines"]]

    @property
    def pending(self) -> Breakthrough | None:
        return next((each for each in self.breakthroughs if not each.found["replaced"]), None)

    def missed(self, span: Span) -> list[date]:
        days = [day for day in map(date.fromisoformat, self.result.outputs["missed_days"]) if span.holds(day)]
        flowing = days_with_flow(self.device, span) if days else set()
        return [day for day in days if day in flowing]


def canisters(device: ControlDevice, day: date | None = None) -> Canisters | None:
    """As they stand now, or stood at the end of a day. None without their size and breakthrough level."""
    zone, system = device.place.zone, CanisterSystem.objects.filter(device=device).first()
    parameter = (
        Parameter.objects.filter(device=device, measures=devices.BREAKTHROUGH)
        .prefetch_related("levels")
        .first()
    )
    levels = parameter.levels_during(Span(date.min, date.max)) if parameter else []
    if not (system and parameter and levels and all(each.value > 0 for each in levels)):
        return None
    # A clock that runs a little ahead must not hide a breakthrough.
    readings = list(BedReading.objects.filter(device=device).order_by("at"))
    replacements = list(BedReplacement.objects.filter(device=device))
    until = max([timezone.now(), *(each.at for each in (*readings, *replacements))])
    if day:
        until = min(until, datetime.combine(day, time.max, zone))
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
        "replacements": [{"at": local(each.at), "both": each.both} for each in replacements],
    }
    return Canisters(device, system, catalog.run("pvc.adsorber", inputs))


def days_with_flow(device: ControlDevice, span: Span) -> set[date]:
    """A day on which the records cannot tell is taken to have had flow."""
    if (span := common(span, monitored_days(device))).length < 1:
        return set()
    venting = Venting(device, span)
    days = {day for day in venting.unknown if span.holds(day)}
    for start, end in intervals.overlap([*venting.batch, *venting.continuous], [venting.seconds]):
        days.update(Span(venting.days.holding(start), venting.days.holding(max(start, end - 1))).days())
    return days


def named(days: list[date]) -> str:
    more = f", and {len(days) - DAYS_NAMED} more days" if len(days) > DAYS_NAMED else ""
    return "; ".join(map(long_date, days[:DAYS_NAMED])) + more


def correction_due(check: DeviceCheck) -> date:
    """15 days, or the next vent gas: the sooner after an activity test, and the later after an inspection."""
    days = [check.checked_on + CORRECTION, *filter(None, [check.next_vented_on])]
    return min(days) if check.type == DeviceCheck.Type.ACTIVITY else max(days)


def annual_checks(device: ControlDevice) -> Iterator[tuple[DeviceCheck.Type, date, date | None]]:
    """Each catalyst check that is or was owed: its type, its due date, and when it was made."""
    checks = list(DeviceCheck.objects.filter(device=device).order_by("checked_on"))
    for kind in map(DeviceCheck.Type, CATALYST_CHECKS):
        made = [each.checked_on for each in checks if each.type == kind]
        for last, following in zip([monitored_days(device).start, *made], [*made, None], strict=True):
            yield kind, last + relativedelta(years=1), following


def lapses(device: ControlDevice, span: Span) -> Iterator[Finding]:
    """What was owed on some whole days and not done. Replacements have their own deadlines."""
    span = Span(span.start, min(span.end, device.place.today() - DAY))
    if device.type == devices.CANISTERS:
        if not (found := canisters(device, span.end + DAY)):
            message = "Its canisters and their breakthrough concentration are not both on record."
            yield Finding("no_canisters", Severity.ERROR, message, "§63.11940(e)")
        elif days := found.missed(span):
            yield Finding(
                "unread", Severity.ERROR, f"The bed was not read on {named(days)}.", "§63.11940(e)(2)"
            )
    elif device.type in devices.REGENERATED:
        yield from _of_regenerated(device, span)
        yield from regenerations.faults(device, span)
    elif device.type == devices.CHECKED_CATALYST:
        yield from _of_catalyst(device, span)


def _of_regenerated(device: ControlDevice, span: Span) -> Iterator[Finding]:
    flowing, zone = days_with_flow(device, span), device.place.zone
    checks = DeviceCheck.objects.filter(device=device, type=DeviceCheck.Type.VERIFICATION)
    verified = {
        day for e in checks for day in common(span, Span(e.checked_on, e.through or e.checked_on)).days()
    }
    if days := sorted(flowing - verified):
        message = f"Its valve sequence and cycle time were not verified on {named(days)}."
        yield Finding("unverified", Severity.ERROR, message, "§63.11940(d)(6)")
    readings = list(BedReading.objects.filter(device=device).order_by("at").values_list("outlet", "at"))
    cycles = RegenerationCycle.objects.filter(device=device).values_list("started", flat=True)
    regenerated = [each.astimezone(zone).date() for each in cycles]
    for outlet in sorted({"first", *(outlet for outlet, _ in readings)}):
        read = [at.astimezone(zone).date() for own, at in readings if own == outlet]
        days = []
        for last, following in pairwise([monitored_days(device).start, *read, date.max]):
            due = _reading_due(last, regenerated)
            days += sorted(day for day in flowing if due <= day < following)[:1]
        if days:
            message = f"The outlet of the {outlet} bed was overdue for a reading on {named(days)}."
            yield Finding("unread", Severity.ERROR, message, "§63.11940(d)(7)")


def _reading_due(last: date, regenerated: list[date]) -> date:
    """In a week, or where a cycle is longer than that, as it ends."""
    later = min((day for day in regenerated if day > last), default=last)
    return max(last + WEEK, later)


def _of_catalyst(device: ControlDevice, span: Span) -> Iterator[Finding]:
    def late(due: date, done: date | None) -> bool:
        return due < span.end and (done or date.max) > max(due, span.start - DAY)

    for kind, due, made in annual_checks(device):
        if late(due, made):
            message = f"The {kind.label.lower()} was not made by {long_date(due)}."
            yield Finding("catalyst_check", Severity.ERROR, message, CATALYST_CHECKS[kind])
    for check in DeviceCheck.objects.filter(device=device, problem_found=True):
        if late(due := correction_due(check), check.corrected_on):
            message = (
                f"What was found on {long_date(check.checked_on)} was not corrected by {long_date(due)}."
            )
            yield Finding("catalyst_fault", Severity.ERROR, message, CATALYST_CHECKS[check.type])
