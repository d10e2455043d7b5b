"""The causes, actions and excess emissions that a deviation's evidence already gives."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from calculations.years import DAY, Span, common
from compliance.control.models import ControlDevice
from compliance.deviations.models import DeviationRecord
from compliance.epoxy.models import ExcursionAccount
from compliance.monitoring.models import (
    BypassEvent,
    Excursion,
    Malfunction,
    PilotOutage,
    PressureRelease,
    SealInspection,
)
from compliance.monitoring.models.logs import Timed
from compliance.monitoring.requirements import excursions
from compliance.pvc.models import DeviceCheck, Discharge
from compliance.records.current import current
from compliance.records.models import Record

EVENTS = (BypassEvent, PilotOutage, Malfunction, PressureRelease, Discharge)
"""The logs whose entries are themselves a deviation, and so give its times."""


class Excess(NamedTuple):
    pollutant: str
    kg: float


class Account(NamedTuple):
    """What one record says of a deviation."""

    record: Record
    cause: str = ""
    action: str = ""
    excess: Sequence[Excess] = ()
    method: str = ""


def days_of(event: Timed) -> Span:
    zone, last = event.place.zone, max(event.started, event.ended - timedelta(seconds=1))
    return Span(event.started.astimezone(zone).date(), last.astimezone(zone).date())


def events_in(evidence: Iterable[Record], span: Span) -> list[Timed]:
    """In order. An operating day may run into the next calendar day."""
    reach = Span(span.start, span.end + DAY)
    events: set[Timed] = {record for record in evidence if isinstance(record, EVENTS)}
    during = (event for event in events if common(days_of(event), reach).length > 0)
    return sorted(during, key=lambda event: (event.started, event.pk))


def on_record(subject: Record, key: str, span: Span, evidence: Sequence[Record]) -> list[Account]:
    """An excursion and the malfunction of its device on that day are one event, so each gives the other's."""
    events = events_in(evidence, span)
    records: list[Record] = [*events, *(record for record in evidence if _is_of_a_day(record, span))]
    if isinstance(subject, ControlDevice) and key in (excursions.KEY, excursions.UPSETS_KEY):
        records += _of_the_days(subject, span)
        logged = current(Malfunction, device=subject)
        records += [failure for failure in logged if common(days_of(failure), span).length > 0]
    for event in events:
        if isinstance(event, Malfunction) and event.device:
            records += _of_the_days(event.device, common(days_of(event), span))
    accounts = map(account_of, dict.fromkeys(records))
    return [account for account in accounts if account.cause or account.action or account.excess]


def _is_of_a_day(record: Record, span: Span) -> bool:
    if isinstance(record, SealInspection):
        return not record.intact and span.holds(record.inspected_on)
    if isinstance(record, DeviceCheck):
        return record.problem_found and record.checked_on <= span.end
    return isinstance(record, Excursion) and span.holds(record.day)


def _of_the_days(device: ControlDevice, span: Span) -> Iterator[Record]:
    for logged in (current(Excursion, device=device), current(ExcursionAccount, device=device)):
        yield from reversed([record for record in logged if span.holds(record.day)])


def account_of(record: Record) -> Account:
    match record:
        case DeviationRecord():
            excess = _excess(record.emissions.all())
            return Account(record, record.cause, record.corrective_action, excess, record.method)
        case Excursion():
            return Account(record, record.cause, record.corrective_action)
        case ExcursionAccount():
            return Account(record, excess=_excess(record.pollutants.all()), method=record.method)
        case BypassEvent() | SealInspection():
            return Account(record, record.description)
        case PilotOutage():
            return Account(record, record.description, record.corrective_action)
        case DeviceCheck():
            return Account(record, record.result, record.corrective_action)
        case Malfunction():
            action = _sentences(record.corrective_action, record.minimizing_actions)
            return Account(record, "", action, _excess(record.emissions.all()), record.method)
        case PressureRelease():
            action = _sentences(record.preventive_actions, record.future_measures)
            return Account(record, record.cause, action, [Excess("HAP", record.hap_emitted)], record.method)
        case Discharge():
            action = _sentences(record.preventive_actions, record.future_measures)
            excess = [Excess("Total HAP", record.total_hap), Excess("Vinyl chloride", record.vinyl_chloride)]
            return Account(record, record.cause, action, excess, record.method)
    raise TypeError(f"{record!r} gives no account of a deviation.")


def _excess(lines: Iterable[Any]) -> list[Excess]:
    return [Excess(line.pollutant, float(line.quantity)) for line in lines]


def _sentences(*texts: str) -> str:
    return "\n".join(filter(None, texts))
