"""§§63.527 and 63.528: the records that an excursion, a release, a leak or a process change calls for."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import partial

from calculations.days import Days
from calculations.years import DAY, Span, long_date
from compliance.control.models import ControlDevice
from compliance.epoxy import de_minimis
from compliance.epoxy.deadlines import REPAIR
from compliance.epoxy.judging import lacks_data
from compliance.epoxy.models import (
    AtmosphericRelease,
    CoolingWaterLeak,
    DeMinimisChange,
    ExcursionAccount,
)
from compliance.epoxy.requirements.quarters import periods_of
from compliance.epoxy.source_records import records_of
from compliance.monitoring.models import DeviceDay, Excursion, PilotOutage
from compliance.monitoring.operating_days import OperatingDays
from compliance.monitoring.venting import overlapping
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

ACCOUNTS = RequirementName("excursion_accounts", "Account of each excursion", "§63.528(a)(4)")
RELEASES = RequirementName("releases", "Records of releases to the atmosphere", "§63.527(f), (g)")
CHANGES = RequirementName("de_minimis_change", "Record of a change at a de minimis point", "§63.527(c)(2)")


def excursion_accounts(scope: Scope) -> Iterator[Requirement]:
    records = records_of(scope.source)
    if not (days := records.amended_days(scope.span)):
        return
    devices = [device for device in scope.among(records.devices.values()) if not device.is_outside_the_rule]
    here = {"device__in": devices, "day__range": scope.span}
    own = ExcursionAccount.objects.filter(**here).prefetch_related("pollutants")
    accounts = {(account.device_id, account.day): account for account in own}
    excursions = {
        (excursion.device_id, excursion.day): excursion for excursion in Excursion.objects.filter(**here)
    }
    lost = _lost_pilot_flames(scope, devices)
    found = _excursion_days(scope, devices) | dict.fromkeys(lost, False)
    for (key, day), only_past_levels in sorted(found.items()):
        if day in days:
            of_the_day = accounts.get((key, day)), excursions.get((key, day)), lost.get((key, day), [])
            yield _account(records.devices[key], day, *of_the_day, only_past_levels=only_past_levels)


def _lost_pilot_flames(
    scope: Scope, devices: list[ControlDevice]
) -> dict[tuple[int, date], list[PilotOutage]]:
    """Pilot outages, by their device's key and the day on which each began or entered a new period."""
    clock, found = OperatingDays(scope.source), defaultdict(list)
    starts = [period.start for period in periods_of(scope)]
    for outage in overlapping(PilotOutage.objects.filter(device__in=devices), clock.seconds(scope.span)):
        began, ended = outage.seconds
        for day in (
            clock.day_containing(began),
            *(start for start in starts if began < clock.start(start) < ended),
        ):
            found[outage.device_id, day].append(outage)
    return found


def _excursion_days(scope: Scope, devices: list[ControlDevice]) -> dict[tuple[int, date], bool]:
    """By the device's key and the day, whether measurements past a level were all that was wrong."""
    judged = DeviceDay.objects.filter(device__in=devices, day__range=scope.span)
    return {
        (day.device_id, day.day): not lacks_data(day)
        for day in judged.filter(verdict=DeviceDay.Verdict.EXCURSION)
        if any(result["excursion"] for result in day.results)
    }


def _account(
    device: ControlDevice,
    day: date,
    account: ExcursionAccount | None,
    excursion: Excursion | None,
    outages: list[PilotOutage],
    *,
    only_past_levels: bool,
) -> Requirement:
    requirement = partial(ACCOUNTS.of, device, Days(day))
    if account and account.excuses(only_past_levels=only_past_levels):
        return requirement(State.DOES_NOT_APPLY, "It is excused under §63.526(c).", evidence=[account])
    if not (account and account.pollutants.all()):
        label = f"Estimate the excess emissions of {device} on {long_date(day)}"
        add = Remedy.add(label, ExcursionAccount, device=device, day=day)
        remedy = Remedy.edit(label, account) if account else add
        return requirement(State.UNDETERMINED, "The excursion has no estimate of excess emissions.", remedy)
    if excursion and not excursion.is_explained:
        remedy = Remedy.edit(f"Give the cause and the corrective action for {long_date(day)}", excursion)
        return requirement(State.UNDETERMINED, "The excursion has no cause or corrective action.", remedy)
    if undescribed := next(
        (outage for outage in outages if not (outage.description and outage.corrective_action)), None
    ):
        remedy = Remedy.edit("Describe the outage's cause and the corrective action", undescribed)
        return requirement(State.UNDETERMINED, "The loss of the pilot flame is not explained.", remedy)
    return requirement(State.MET, "The excess emissions are estimated.", evidence=[account])


def releases(scope: Scope) -> Iterator[Requirement]:
    """The subpart forbids no release. It asks for a record of each, and the form takes only a whole one."""
    if not (days := records_of(scope.source).amended_days(scope.span)):
        return
    clock = OperatingDays(scope.source)
    around = clock.seconds(Span(scope.span.start - DAY, scope.span.end + DAY))
    for release in overlapping(AtmosphericRelease.objects.filter(source=scope.source), around):
        if lasted := days & Days(Span(*(clock.local(edge).date() for edge in release.seconds))):
            detail = "Each release that is logged has its times and an estimate of the HAP released."
            yield RELEASES.of(scope.source, lasted, State.MET, detail, evidence=[release])


def leak_repairs(scope: Scope) -> Iterator[Requirement]:
    if not (basis := records_of(scope.source).basis) or scope.span.end < basis.amendments_date:
        return
    leaks = CoolingWaterLeak.objects.filter(source=scope.source, detected_on__lte=scope.span.end)
    for leak in scope.among(leaks.exclude(repaired_on__lt=scope.span.start).order_by("detected_on", "pk")):
        yield from _repair(leak, max(leak.detected_on, basis.amendments_date), scope.source.records_start)


def _repair(leak: CoolingWaterLeak, start: date, records_start: date) -> Iterator[Requirement]:
    """The 45 days of a leak that is older than the amendments run from their date."""
    requirement = partial(Requirement, leak, "leak_repair", "Repair of the leak", "§63.104", evidence=[leak])
    due, remedy = start + REPAIR, Remedy.edit("Enter the leak's repair, or its delay of repair", leak)
    if leak.repaired_on and leak.repaired_on < start:
        return
    leaking = Days(Span(start, leak.repaired_on or date.max))
    late = leaking & Days(Span(due + DAY, date.max))
    waiting = leaking - late - Days(*filter(None, [leak.repaired_on]))
    yield requirement(waiting, State.NOT_YET_DUE, f"It must be repaired by {long_date(due)}.", remedy)
    if not late:
        assert leak.repaired_on
        yield requirement(Days(leak.repaired_on), State.MET, "It was repaired within 45 days.")
    elif leak.delayed_on and leak.delayed_on <= due and leak.expected_on:
        yield from _delayed(leak, leak.expected_on, late, requirement)
    elif due < records_start:
        detail = f"Its repair fell due on {long_date(due)}, before the records start."
        yield requirement(late, State.UNDETERMINED, detail, remedy)
    else:
        detail = f"It was not repaired within 45 days, by {long_date(due)}."
        yield requirement(late, State.NOT_MET, detail, remedy)


def _delayed(
    leak: CoolingWaterLeak, expected_on: date, days: Days, requirement: partial[Requirement]
) -> Iterator[Requirement]:
    foreseen = days & Days(Span(date.min, expected_on))
    detail = f"A delay of repair is claimed until {long_date(expected_on)}."
    yield requirement(foreseen, State.NOT_YET_DUE, f"{detail} Its grounds are not judged.")
    remedy = Remedy.edit("Enter the leak's repair, or the new day of its delay of repair", leak)
    yield requirement(days - foreseen, State.UNDETERMINED, f"{detail} The leak outlasted it.", remedy)


def de_minimis_changes(scope: Scope) -> Iterator[Requirement]:
    """On the day when the new rate is known, which decides the report that gives it."""
    records = records_of(scope.source)
    for rise in de_minimis.rises(records.history):
        if not (scope.span.holds(rise.known_on) and scope.among([point := records.points[rise.point_id]])):
            continue
        requirement = partial(CHANGES.of, point, Days(rise.known_on))
        if rise.account:
            detail = "The process change that raised its emissions is described."
            yield requirement(State.MET, detail, evidence=[rise.account, rise.demonstration])
        else:
            remedy = Remedy.add("Describe the process change", DeMinimisChange, point=point, made_on=rise.on)
            detail = "Its emissions rose, and the process change is not described."
            yield requirement(State.UNDETERMINED, detail, remedy, [rise.demonstration])
