"""§63.11940(e): two canisters in series, their breakthroughs, and when they must be read and replaced."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from statistics import fmean
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, AwareDatetime

from calculations.figures import compare
from calculations.inputs import Inputs, Positive, Ppmv, Refusal
from calculations.trace import Figure, Result, Step
from calculations.years import DAY, Span

DRUM_M3 = 55 * 0.003785411784
SMALL_HOURS, LARGE_HOURS, BOTH_HOURS = 8, 24, 8
SECOND_OUTLET_SHARE = 0.9
BEDS_FOR_A_LIFE = 3
TWO_MONTHS_DAYS, TWO_WEEKS_DAYS = 62, 14
DAYS_BETWEEN = {"daily": 1, "weekly": 7, "monthly": 31}


def _ordinary(at: datetime) -> datetime:
    if not 1970 <= at.year < 2200:
        raise ValueError("The year must be from 1970 to 2199")
    return at


Moment = Annotated[AwareDatetime, AfterValidator(_ordinary)]
"""With the site's offset from UTC, which tells its day."""


class Reading(Inputs):
    at: Moment
    outlet: Literal["first", "second"] = "first"
    ppmv: Ppmv
    breakthrough_ppmv: Positive | None = None
    """If the level was another on its day."""


class Replacement(Inputs):
    at: Moment
    both: bool = False


class Canisters(Inputs):
    volume_m3: Positive
    breakthrough_ppmv: Positive
    watches_second_outlet: bool = False
    """The election of (e)(4)."""
    installed: Moment
    until: Moment
    """Nothing later is looked at."""
    readings: list[Reading] = []
    replacements: list[Replacement] = []


class Bed(NamedTuple):
    """The time that one canister spent in first place."""

    start: datetime
    replaced: Replacement | None
    readings: list[Reading]
    breakthrough: Reading | None


def replacement_hours(*, volume_m3: float) -> int:
    """
    >>> replacement_hours(volume_m3=DRUM_M3), replacement_hours(volume_m3=0.21)
    (8, 24)
    """
    return SMALL_HOURS if compare(volume_m3, DRUM_M3) <= 0 else LARGE_HOURS


def adsorber(given: Canisters) -> Result:
    """Replacement deadlines, the average bed life, and the days on which a reading was missed."""
    if given.until < given.installed:
        raise Refusal("This is before the canisters were installed.", "until")
    beds = list(_beds(given))
    deadlines = [deadline for bed in beds if (deadline := _deadline(given, bed))]
    spent = [(bed, bed.breakthrough, bed.replaced) for bed in beds if bed.breakthrough and bed.replaced]
    lives = [(found.at.timestamp() - bed.start.timestamp()) / 86_400 for bed, found, _ in spent]
    life = fmean(lives[:BEDS_FOR_A_LIFE]) if len(lives) >= BEDS_FOR_A_LIFE else None
    known = spent[BEDS_FOR_A_LIFE - 1][2].at if life is not None else None
    missed: list[date] = []
    for bed in beds:
        own_life = life if known and bed.start >= known else None
        days, due = _missed(given, bed, own_life)
        missed += days
    outputs = {
        "deadlines": deadlines,
        "bed_life_days": life,
        "life_determined_on": known and known.date().isoformat(),
        "last_replaced": beds[-1].start.isoformat(),
        "frequency": _frequency(beds[-1], life, given.until.date()),
        "next_reading_on": due.isoformat(),
        "missed_days": [day.isoformat() for day in sorted(set(missed))],
    }
    trace = [_deadline_step(deadline) for deadline in deadlines]
    if life is not None:
        inputs = [Figure(f"Bed {n}", life, "days") for n, life in enumerate(lives[:BEDS_FOR_A_LIFE], 1)]
        formula = "The mean time from fitting to breakthrough of the first three beds"
        trace.append(
            Step("Average bed life", "§63.11940(e)(1)", formula, inputs, Figure("Life", life, "days"))
        )
    hours = Figure("Time to replace", replacement_hours(volume_m3=given.volume_m3), "h")
    size = [Figure("Volume", given.volume_m3, "m³", (DRUM_M3,))]
    trace.append(Step("Time to replace", "§63.11940(e)(3)", "8 h up to 55 gallons, else 24 h", size, hours))
    return Result(outputs, trace)


def _level(given: Canisters, reading: Reading) -> float:
    share = 1 if reading.outlet == "first" else SECOND_OUTLET_SHARE
    return share * (reading.breakthrough_ppmv or given.breakthrough_ppmv)


def _beds(given: Canisters) -> Iterator[Bed]:
    """A reading at the very time of a replacement is of the old bed."""
    readings = sorted(
        (reading for reading in given.readings if given.installed <= reading.at <= given.until),
        key=lambda reading: reading.at.timestamp(),
    )
    made = (
        replacement for replacement in given.replacements if given.installed < replacement.at <= given.until
    )
    start, taken = given.installed, 0
    for replaced in [*sorted(made, key=lambda replacement: replacement.at.timestamp()), None]:
        own = [reading for reading in readings[taken:] if replaced is None or reading.at <= replaced.at]
        high = (reading for reading in own if compare(reading.ppmv, _level(given, reading)) >= 0)
        yield Bed(
            start, replaced, own, next((reading for reading in high if reading.outlet == "first"), None)
        )
        start, taken = replaced.at if replaced else start, taken + len(own)


def _deadline(given: Canisters, bed: Bed) -> dict[str, Any] | None:
    """What a bed's readings call for. The second outlet at 90% calls for both canisters, elected or not."""
    second = (
        reading
        for reading in bed.readings
        if reading.outlet == "second" and compare(reading.ppmv, _level(given, reading)) >= 0
    )
    calls = [(reading, BOTH_HOURS) for reading in list(second)[:1]]
    both = bool(calls)
    if bed.breakthrough and not given.watches_second_outlet:
        calls.append((bed.breakthrough, replacement_hours(volume_m3=given.volume_m3)))
    due: datetime | None = None
    if calls:
        found, hours = min(calls, key=lambda call: call[0].at.timestamp() + 3600 * call[1])
        due = found.at.astimezone(UTC) + timedelta(hours=hours)  # Elapsed hours, whatever the clocks do.
    elif bed.breakthrough:
        found, hours = bed.breakthrough, 0
    else:
        return None
    if bed.replaced is None:
        state = "watching" if due is None else "overdue" if given.until > due else "open"
    elif both and not bed.replaced.both:
        state = "one_of_two"
    else:
        state = "late" if due and bed.replaced.at > due else "met"
    return {
        "detected": found.at.isoformat(),
        "outlet": found.outlet,
        "ppmv": found.ppmv,
        "level_ppmv": _level(given, found),
        "both": both,
        "hours": hours or None,
        "due": due and due.isoformat(),
        "replaced": bed.replaced and bed.replaced.at.isoformat(),
        "state": state,
    }


def _deadline_step(deadline: dict[str, Any]) -> Step:
    first = deadline["outlet"] == "first"
    level = deadline["level_ppmv"]
    return Step(
        f"Breakthrough at the {deadline['outlet']} outlet, {deadline['detected'][:10]}",
        "§63.11940(e)(3)" if first and deadline["hours"] else "§63.11940(e)(4)",
        "The reading is at or over the level",
        [Figure("Reading", deadline["ppmv"], "ppmv", (level,)), Figure("Level", level, "ppmv")],
        Figure("Replace within", deadline["hours"], "h")
        if deadline["hours"]
        else Figure("Duty", "Read the second outlet daily"),
    )


def _frequency(bed: Bed, life_days: float | None, day: date) -> str:
    if life_days is None or (bed.breakthrough and bed.breakthrough.at.date() <= day):
        return "daily"
    left = life_days - (day - bed.start.date()).days
    return "monthly" if left > TWO_MONTHS_DAYS else "weekly" if left > TWO_WEEKS_DAYS else "daily"


def _missed(given: Canisters, bed: Bed, life_days: float | None) -> tuple[list[date], date]:
    """The whole days of a bed on which a reading was owed and not taken, and the next day that owes one."""
    read = {(reading.outlet, reading.at.date()) for reading in bed.readings}
    broke = bed.breakthrough.at.date() if bed.breakthrough else date.max
    end = (bed.replaced.at if bed.replaced else given.until).date()
    missed, last = [], bed.start.date()

    def owed(day: date) -> bool:
        return (day - last).days >= DAYS_BETWEEN[_frequency(bed, life_days, day)]

    for day in Span(bed.start.date(), end).days():
        if day >= broke:
            lacking = given.watches_second_outlet and ("second", day) not in read
            last = last if lacking else day
        elif ("first", day) in read:
            lacking, last = False, day
        else:
            lacking = owed(day)
        if lacking and day < end:
            missed.append(day)
    due = end
    while not (owed(due) or (due == broke and last < due)):
        due += DAY
    return missed, due
