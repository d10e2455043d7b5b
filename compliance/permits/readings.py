"""What the records show of one limit on some days."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from calculations.figures import compare, written
from calculations.trace import Figure, Step
from calculations.years import Span, long_date
from compliance.emissions.lines import Gap
from compliance.emissions.points import Point
from compliance.permits.models.limits import Basis, PermitLimit
from compliance.requirements.model import Remedy, State
from compliance.tenancy.current import org_url

WARNING_SHARE = 0.8
MOST_LACKS_TOLD = 2


class Lack(NamedTuple):
    """Why a figure may be higher than the records show. Its sentence names no recipe."""

    sentence: str
    remedy: Remedy


@dataclass(frozen=True)
class Reading:
    limit: PermitLimit
    """With its values of those days."""
    days: Span
    """Those that it judges: within one month for a total, and otherwise a single day."""
    period: Span
    """What it was added up over."""
    value: float
    """What is on record, with no credit for control that the records do not show."""
    least: float
    most: float
    """All three are equal unless something is lacking. This is infinite if nothing bounds it."""
    lacks: Sequence[Lack] = ()
    is_running: bool = False
    """Whether its month has yet to end."""
    is_stale: bool = False
    """Whether an edit has yet to reach it, so that it shows nothing either way."""
    one_hap: str = ""
    """Which it is of, under a limit on each HAP."""
    calculate: Callable[[], Step] = field(compare=False, kw_only=True)
    """Few readings are ever shown, so the calculation is written out only when it is asked for."""
    on_some_day: float = 0
    """What some day of its month is sure to have reached, where the records do not say which."""
    worst_case: float = 0
    """The part of the value that is only an upper bound, and so is not in the least."""

    @property
    def month(self) -> date:
        return self.days.start.replace(day=1)

    @property
    def trace(self) -> list[Step]:
        return [self.calculate()]

    @property
    def reached(self) -> float:
        """The most that the records show, on its days or on an unknown day of their month."""
        return max(self.least, self.on_some_day)

    @property
    def is_over(self) -> bool:
        """Whether the limit was exceeded, even if its state is undetermined for want of the day."""
        return not self.is_stale and compare(self.reached, self.limit.allowed) > 0

    @property
    def is_exact(self) -> bool:
        return compare(self.most, self.least) <= 0

    @cached_property
    def within(self) -> bool | None:
        """So far. None if the records cannot tell."""
        if self.is_stale:
            return None
        return self.limit.allows(self.least, self.most)

    @property
    def state(self) -> State:
        """A rolling total is judged only at a month's end. Any other limit can be exceeded before then."""
        if self.is_running and (self.within is not False or self.limit.basis == Basis.ROLLING):
            return State.NOT_YET_DUE
        return {True: State.MET, False: State.NOT_MET, None: State.UNDETERMINED}[self.within]

    @property
    def share(self) -> float:
        """Of the limit. Anything at all is more than all of a limit of zero."""
        return self.reached / self.limit.allowed if self.limit.allowed else math.inf if self.reached else 0

    @property
    def warning_share(self) -> float:
        """With its worst cases, which show no exceedance but are reason enough for a warning."""
        return self.share + (self.worst_case / self.limit.allowed if self.limit.allowed else 0)

    @property
    def percent(self) -> str:
        return (
            f"{written(100 * self.share, [100 * WARNING_SHARE, 100], digits=2)}%"
            if self.limit.allowed
            else ""
        )

    @property
    def headroom(self) -> float:
        """It is negative over the limit."""
        return 0 if compare(self.value, self.limit.allowed) == 0 else self.limit.allowed - self.value

    @property
    def value_in_words(self) -> str:
        return self.limit.range_in_words(self.least, self.most)

    @property
    def headroom_in_words(self) -> str:
        return self.limit.headroom_in_words(self.reached, max(self.reached, self.most))

    @property
    def what(self) -> str:
        if not self.limit.is_a_total:
            figures = {Basis.WORST_HOUR: "worst hour", Basis.BATCH_AVERAGE: "highest batch average"}
            return f"The {figures.get(Basis(self.limit.basis), 'largest batch')} on {self.when}"
        return f"The total{f' of {self.one_hap}' if self.one_hap else ''} for {self.when}"

    @property
    def when(self) -> str:
        if not self.limit.is_a_total:
            return long_date(self.days.start)
        months = " to ".join(dict.fromkeys(f"{day:%B %Y}" for day in self.period))
        return f"{months} so far" if self.is_running else months

    @property
    def detail(self) -> str:
        if self.is_stale:
            return self.lacks[0].sentence
        limit = self.limit
        told = f"{self.what} is {self.value_in_words}, against a limit of {limit.amount(limit.allowed)}."
        if self.state is State.NOT_YET_DUE:
            return f"{told} It is judged when the month ends."
        lacks = [lack.sentence for lack in self.lacks] if self.within is None else []
        more = len(lacks) - MOST_LACKS_TOLD
        rest = [f"There {'is 1 more gap' if more == 1 else f'are {more} more gaps'}."] if more > 0 else []
        return " ".join([told, *lacks[:MOST_LACKS_TOLD], *rest])


def recalculating() -> Lack:
    return Lack("The emissions are being recalculated.", Remedy("See the background work", org_url("jobs")))


def figure(limit: PermitLimit, name: str, value: float) -> Figure:
    return Figure(name, limit.in_its_unit(value), limit.unit, (limit.in_its_unit(limit.allowed),))


def lacks_of(gaps: Iterable[Gap], points: Iterable[Point]) -> list[Lack]:
    """One for each point and cause, however many months have it. The first month's words stand for all."""
    by_key, alike = {point.key: point for point in points}, defaultdict(list)
    for gap in gaps:
        alike[gap.point, gap.remedy_url.partition("?")[0] or gap.what].append(gap)
    lacks = []
    for (key, _), own in alike.items():
        point, months = by_key.get(key), sorted({gap.month for gap in own})
        when = f"{months[0]:%B %Y}"
        what, later = min(own, key=lambda gap: gap.month).what, len(months) - 1
        when += f" and {later} later month{'s' * (later > 1)}" if later else ""
        url = own[0].remedy_url or (point.record.get_absolute_url() if point else org_url("batch-log"))
        remedy = Remedy(f"Complete the records of {point}" if point else "Complete the batch log", url)
        lacks.append(Lack(f"{point}, {when}: {what}" if point else f"{when}: {what}", remedy))
    return lacks
