"""One unbroken run of days on which a requirement was not met, with all that is on record of it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import time
from functools import cached_property

from django.utils.text import capfirst

from calculations.days import Days
from calculations.units import MASS
from calculations.years import Span, common, long_date, split
from compliance.deviations import accounts
from compliance.deviations.accounts import Account
from compliance.deviations.models import DeviationRecord, clock_time
from compliance.history.documents import digest
from compliance.monitoring.models.logs import Timed
from compliance.permits.models import Condition, PermitLimit
from compliance.plant.models import Site, Source
from compliance.records import display
from compliance.records.kinds import add_url, kind_of
from compliance.records.models import Record
from compliance.requirements.model import Requirement, State


def name_of(subject: Record) -> str:
    """How a deviation record names the subject of a requirement."""
    return str(getattr(subject, "name", "") or subject)


@dataclass(eq=False)
class Deviation:
    site: Site
    source: Source | None
    """The affected source under whose rule it arose. None if it is of a permit, or staff's own finding."""
    requirements: list[Requirement]
    """Of one subject and key, all not met, and with only this deviation's days."""
    records: list[DeviationRecord] = field(default_factory=list)
    calculated: Sequence[Account] = ()
    """The excess over a permit's limit, or that of the hours without control."""

    @property
    def requirement(self) -> Requirement:
        return self.requirements[0]

    @property
    def subject(self) -> Record:
        return self.requirement.subject

    @property
    def finding(self) -> DeviationRecord | None:
        """The record of a deviation that staff found themselves."""
        subject = self.subject
        return subject if isinstance(subject, DeviationRecord) and subject in self.records else None

    @property
    def name(self) -> str:
        if isinstance(subject := self.subject, PermitLimit):
            return capfirst(f"{subject.counts} at {subject.where}")
        return subject.subject if isinstance(subject, DeviationRecord) else name_of(subject)

    @cached_property
    def days(self) -> Days:
        return Days.union(requirement.days for requirement in self.requirements)

    @property
    def span(self) -> Span:
        return Span(self.days.first, self.days.last)

    @property
    def key(self) -> str:
        """The same while it keeps its first day. The calendar's entry for its prompt report has it."""
        about = digest([self.subject._meta.label_lower, self.subject.pk, self.requirement.key])
        return about[:16] if self.finding else f"{about[:16]}-{self.span.start}"

    @property
    def conditions(self) -> list[Condition]:
        return list(dict.fromkeys(record.condition for record in self.records if record.condition))

    @property
    def citation(self) -> str:
        named = (f"Condition {condition}" for condition in self.conditions)
        return "; ".join(dict.fromkeys([self.requirement.citation, *named]))

    def detail(self, *, public: bool = False) -> str:
        shown = (found.detail if public else found.full_detail for found in self.requirements)
        return _distinct([*shown, *(record.description for record in self.records)])

    @cached_property
    def _evidence(self) -> list[Record]:
        return [record for requirement in self.requirements for record in requirement.evidence]

    @cached_property
    def events(self) -> list[Timed]:
        return accounts.events_in(self._evidence, self.span)

    @property
    def times(self) -> str:
        """Empty if only its days are known."""
        zone = self.site.zone
        logged = (
            f"{display.moment(event.started, zone)} to {display.moment(event.ended, zone)} ({event.duration})"
            for event in self.events
        )
        return _distinct([*logged, *map(_typed_times, self.records)])

    @property
    def start_time(self) -> time | None:
        """On its first day, if that is known."""
        starts = [event.started.astimezone(self.site.zone) for event in self.events]
        logged = [start.time() for start in starts if start.date() == self.span.start]
        own = (record for record in self.records if record.first_day == self.span.start)
        return min([*logged, *filter(None, (clock_time(record.start_time) for record in own))], default=None)

    @property
    def on_record(self) -> list[Account]:
        """What other records than the deviation's own say of it."""
        is_replaced = any(account.excess for account in self.written)
        return [*self.logged, *(() if is_replaced else self.calculated)]

    @cached_property
    def written(self) -> list[Account]:
        """What staff wrote of it. Their estimate replaces a calculated one."""
        return list(map(accounts.account_of, self.records))

    @cached_property
    def logged(self) -> list[Account]:
        return accounts.on_record(self.subject, self.requirement.key, self.span, self._evidence)

    @property
    def accounts(self) -> list[Account]:
        return [*self.on_record, *self.written]

    @property
    def cause(self) -> str:
        return _distinct(account.cause for account in self.accounts)

    @property
    def corrective_action(self) -> str:
        return _distinct(account.action for account in self.accounts)

    @property
    def excess(self) -> str:
        """Each estimate by itself. Two records may tell of the same emissions, so none are added up."""
        return "\n".join(self.estimate_in(account) for account in self.accounts if account.excess)

    def estimate_in(self, account: Account) -> str:
        masses = (
            f"{capfirst(name)}, {display.amount(kg, MASS, self.site.units)}" for name, kg in account.excess
        )
        is_of_another = account in self.logged and [account.record] != self.events
        origin = f" ({account.record})" if is_of_another else ""
        return f"{'; '.join(masses)}{origin}. {account.method}".strip()

    @property
    def reported(self) -> DeviationRecord | None:
        """The record of its first report. One from before a correction moved it later told of other days."""
        since = (record for record in self.records if record.reported_on)
        told = [record for record in since if record.reported_on and record.reported_on >= self.span.start]
        return min(told, key=lambda record: (record.reported_on, record.reported_time), default=None)

    def is_named_by(self, record: DeviationRecord) -> bool:
        """Whether a record is about this subject's requirement, on whatever days."""
        named = (record.requirement, record.subject.casefold())
        return named == (self.requirement.key, name_of(self.subject).casefold()) and (
            not self.source or record.source_id in (None, self.source.pk)
        )

    @property
    def identity(self) -> dict[str, object]:
        """The fields by which a record is about this deviation."""
        named = {"source": self.source, "subject": name_of(self.subject), "requirement": self.requirement.key}
        return {**named, "first_day": self.span.start, "last_day": self.span.end}

    @property
    def form_url(self) -> str:
        if self.records:
            return kind_of(DeviationRecord).url("edit", pk=self.records[0].pk)
        given = {name: value for name, value in self.identity.items() if value}
        return add_url(DeviationRecord, site=self.site, **given)


def runs_of(requirements: Iterable[Requirement]) -> Iterator[list[Requirement]]:
    """Sort the failures among some requirements into deviations. Those of a key that share a day are one."""
    pieces: dict[tuple[Record, str], list[Requirement]] = defaultdict(list)
    for failure in (requirement for requirement in requirements if requirement.state is State.NOT_MET):
        for span in failure.days.spans:
            pieces[failure.subject, failure.key] += _by_event(failure, span)
    for own in pieces.values():
        run: list[Requirement] = []
        for piece in sorted(own, key=lambda piece: piece.days.first):
            if run and piece.days.first > max(earlier.days.last for earlier in run):
                yield run
                run = []
            run.append(piece)
        yield run


def _by_event(failure: Requirement, span: Span) -> Iterator[Requirement]:
    """Two events on days that follow each other are two deviations, and each needs its own report."""
    events, starts, latest = accounts.events_in(failure.evidence, span), [], None
    for days in map(accounts.days_of, events):
        if latest and days.start > latest:
            starts.append(days.start)
        latest = max(days.end, latest or days.end)
    for part in split(span, starts):
        later = [
            event for event in events if accounts.days_of(event).start > part.end and part.end < span.end
        ]
        yield replace(
            failure, days=Days(part), evidence=[own for own in failure.evidence if own not in later]
        )


def overlaps(first: Span, second: Span) -> bool:
    return common(first, second).length > 0


def _typed_times(record: DeviationRecord) -> str:
    start = record.start_time and f"from {long_date(record.first_day)}, {record.start_time}"
    end = record.end_time and f"until {long_date(record.span.end)}, {record.end_time}"
    text = f"{start} {end}".strip()
    return text[:1].upper() + text[1:]


def _distinct(texts: Iterable[str]) -> str:
    """Each line once, as where an excursion and its malfunction give the same action."""
    return "\n".join(dict.fromkeys(line for text in texts for line in text.strip().splitlines() if line))
