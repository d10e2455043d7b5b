"""How soon what an inspection finds must be put right, and the notice that the agency must have."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from calculations.days import Days
from calculations.inspections.duties import EXTERNAL_ROOFS, GAPS, ROOFS, VENT_SYSTEMS, Design, Procedure
from calculations.years import DAY, Span, long_date

EXTENSION = timedelta(days=30)
FIRST_ATTEMPT = timedelta(days=5)
MEASURING_AN_UNSAFE_ROOF = timedelta(days=30)
NOTICE, SHORT_NOTICE = timedelta(days=30), timedelta(days=7)
LEAK_PPM = 500
"""§63.148(d): a leak reads more than this above the background."""


class Defect(StrEnum):
    FAILURE = "failure"
    PRACTICE = "practice"
    LEAK = "leak"
    UNSAFE = "unsafe"


class Delay(StrEnum):
    ONE_EXTENSION = "one_extension"
    TWO_EXTENSIONS = "two_extensions"
    SHUTDOWN = "shutdown"
    PARTS = "parts"


EXTENSIONS = {Delay.ONE_EXTENSION: 1, Delay.TWO_EXTENSIONS: 2}


@dataclass(frozen=True)
class RepairRule:
    citation: str
    days: int | None
    """None where it must be repaired before the vessel is refilled."""
    first_attempt: bool = False
    emptying_serves: bool = False
    delays: tuple[Delay, ...] = ()
    unsafe: bool = False

    @property
    def remedy(self) -> str:
        if self.unsafe:
            return "emptying (or a measurement within 30 days)"
        return "the repair or emptying" if self.emptying_serves else "the repair"


_LEAK = RepairRule("§63.148(d)", 15, first_attempt=True, delays=(Delay.SHUTDOWN,))
_DUCT_FAILURE = RepairRule("§63.139(f)", 15, first_attempt=True, delays=(Delay.SHUTDOWN, Delay.PARTS))
_OF_WASTE_UNITS = {
    Design.IMPOUNDMENT: ("§63.134(d)", 45),
    Design.CONTAINER: ("§63.135(f)", 15),
    Design.DRAIN: ("§63.136(d), (g)", 15),
    Design.SEPARATOR: ("§63.137(f)", 45),
    Design.FLOATING_SEPARATOR: ("§63.137(f)", 45),
}


def repair_rule_of(
    design: Design, procedure: Procedure, defect: Defect, *, wastewater: bool
) -> RepairRule | None:
    """None if such an inspection of such a unit cannot find such a thing."""
    if defect == Defect.UNSAFE:
        citation = "§63.133(e)" if wastewater else "§63.120(b)(7)"
        unsound = design in EXTERNAL_ROOFS and procedure in GAPS
        rule = RepairRule(citation, 45, emptying_serves=True, delays=(*EXTENSIONS,), unsafe=True)
        return rule if unsound else None
    if design in VENT_SYSTEMS:
        return {Defect.LEAK: _LEAK, Defect.FAILURE: _DUCT_FAILURE if wastewater else None}.get(defect)
    if defect == Defect.LEAK:
        return None if design in ROOFS else _LEAK
    if wastewater:
        return _of_a_waste_unit(design, defect)
    if defect != Defect.FAILURE:
        return None
    external = design in EXTERNAL_ROOFS
    if procedure == Procedure.EMPTIED:
        return RepairRule("§63.120(b)(10)(i)" if external else "§63.120(a)(7)", None)
    citation = "§63.120(b)(8)" if external else "§63.120(a)(4)"
    return RepairRule(citation, 45, emptying_serves=True, delays=(*EXTENSIONS,))


def of_an_own_plan(rule: RepairRule, defect: Defect) -> RepairRule | None:
    """A plan under §63.148(g) or (h) changes when a part is inspected, not how soon its leak is repaired."""
    return {Defect.LEAK: _LEAK, Defect.UNSAFE: None}.get(defect, rule)


def _of_a_waste_unit(design: Design, defect: Defect) -> RepairRule:
    """§63.140 and a tank's extensions are for failures. An improper work practice has neither."""
    rule = RepairRule(*_OF_WASTE_UNITS.get(design, ("§63.133(h)", 45)), first_attempt=True)
    if defect == Defect.PRACTICE:
        return rule
    extensions = () if design in _OF_WASTE_UNITS else (*EXTENSIONS,)
    return replace(rule, emptying_serves=True, delays=(*extensions, Delay.SHUTDOWN, Delay.PARTS))


class Deadline(NamedTuple):
    key: str
    what: str
    """A noun, such as "the repair"."""
    due: date | None
    why: str
    met: date | None
    citation: str
    in_doubt: Days = Days()
    """The days on which it is overdue if the unit has been refilled, which no record says either way."""

    @property
    def overdue(self) -> Days:
        """From its deadline until it is met, if that is late."""
        met = self.met or date.max
        return Days(Span(self.due, met)) if self.due and met > self.due else Days()


@dataclass(frozen=True, kw_only=True)
class Repair:
    """What was done about one defect."""

    rule: RepairRule
    found_on: date
    attempted_on: date | None = None
    repaired_on: date | None = None
    emptied_on: date | None = None
    refilled_on: date | None = None
    last_known_empty: date | None = None
    """Only for a unit that was emptied, and whose refilling is not on record."""
    measured: tuple[date, ...] = ()
    """For a roof that was unsafe, the days on which its gaps have been measured since."""
    delay: Delay | None = None
    delayed_on: date | None = None
    shutdown_ended_on: date | None = None

    @property
    def measured_on(self) -> date | None:
        """After its 30 days, only emptying is in time; once that is late too, a measurement ends it."""
        in_time, last = self.found_on + MEASURING_AN_UNSAFE_ROOF, self.due[0] or date.max
        return min((day for day in self.measured if not in_time < day <= last), default=None)

    @property
    def settled_on(self) -> date | None:
        emptied = self.emptied_on if self.rule.emptying_serves else None
        return min(filter(None, (self.repaired_on, emptied, self.measured_on)), default=None)

    @property
    def needs_repair_once_refilled(self) -> bool:
        """Emptying serves only while the unit stays empty. An unsafe roof owes its measurement instead."""
        return bool(self.emptied_on and self.refilled_on) and not self.rule.unsafe

    @property
    def _due_once_refilled(self) -> tuple[date | None, str]:
        """Emptying never shortens the time that the rule gives for the repair itself."""
        due, why = self.due
        if due and self.refilled_on and self.refilled_on > due:
            return self.refilled_on, "Emptying serves only until it is refilled."
        return due, f"{why} Emptying does not serve, since it is refilled."

    @property
    def in_doubt(self) -> Days:
        """The days on which a refilling that is not on record would have left the repair overdue."""
        known, repaired = self.last_known_empty, self.repaired_on or date.max
        due = known if self.rule.days is None else self.due[0]
        if not (known and due) or self.rule.unsafe or repaired <= max(known, due):
            return Days()
        return Days(Span(max(known + DAY, due), repaired))

    def is_open_on(self, day: date) -> bool:
        """Whether the unit is in service with the defect at the end of a day."""
        refilled = self.needs_repair_once_refilled and (self.refilled_on or date.max) <= day
        return ((self.repaired_on if refilled else self.settled_on) or date.max) > day

    def deadlines(self) -> list[Deadline]:
        rule, found = self.rule, []
        due = self.found_on + FIRST_ATTEMPT
        if rule.first_attempt and self._delay_by(due) not in (Delay.SHUTDOWN, Delay.PARTS):
            met = min(filter(None, (self.attempted_on, self.settled_on)), default=None)
            why = f"5 days after {long_date(self.found_on)}, when it was found."
            found.append(Deadline("attempt", "a first attempt at repair", due, why, met, rule.citation))
        repair = Deadline("repair", rule.remedy, *self.due, self.settled_on, rule.citation)
        found.append(repair._replace(in_doubt=self.in_doubt) if rule.days is None else repair)
        if self.needs_repair_once_refilled:
            found.append(
                Deadline("refill", "the repair", *self._due_once_refilled, self.repaired_on, rule.citation)
            )
        elif rule.days is not None and self.in_doubt:
            why = "Emptying serves only until it is refilled."
            found.append(
                Deadline("refill", "the repair", None, why, self.repaired_on, rule.citation, self.in_doubt)
            )
        return found

    def delay_on(self, day: date) -> Delay | None:
        """As it stood then. A second extension starts only when the first has run out."""
        delay, first_ends = self._delay_by(day), self.found_on + timedelta(self.rule.days or 0) + EXTENSION
        return Delay.ONE_EXTENSION if delay == Delay.TWO_EXTENSIONS and day <= first_ends else delay

    def _delay_by(self, day: date) -> Delay | None:
        return self.delay if (self.delayed_on or self.found_on) <= day else None

    @property
    def due(self) -> tuple[date | None, str]:
        """With the reason. A delay that is decided after the deadline does not move it."""
        if self.rule.days is None:
            return self.refilled_on, "Before the vessel is refilled."
        usual = self.found_on + timedelta(self.rule.days)
        delay = self._delay_by(usual)
        if delay == Delay.SHUTDOWN:
            ended = self.shutdown_ended_on
            return ended and max(ended, usual), "Delayed until the end of the next shutdown."
        if delay == Delay.PARTS:
            return None, "Delayed for parts, §63.140(c): as soon as practical."
        count = EXTENSIONS[delay] if delay else 0
        more = ("", ", and one extension of 30", ", and two extensions of 30")[count]
        why = f"{self.rule.days} days after {long_date(self.found_on)}, when it was found{more}."
        return usual + count * EXTENSION, why


def notice(
    design: Design, procedure: Procedure, day: date | None, *, given_on: date | None, unplanned: bool = False
) -> Deadline | None:
    """For a storage vessel's roof. `day` is that of the gap measurement, or of the refilling, if known."""
    if procedure in GAPS:
        event, ahead, citation = "the measurement", NOTICE, "§63.120(b)(9)"
    elif procedure == Procedure.EMPTIED:
        event, ahead = "the refilling", SHORT_NOTICE if unplanned else NOTICE
        citation = "§63.120(b)(10)(ii), (iii)" if design in EXTERNAL_ROOFS else "§63.120(a)(5), (6)"
    else:
        return None
    why = f"At least {ahead.days} days before {event}."
    return Deadline("notice", f"notice of {event}", day and day - ahead, why, given_on, citation)
