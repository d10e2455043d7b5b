"""Recorded failures to meet a standard, and pressure relief devices, §63.1331(a)(9)."""

from collections.abc import Iterator
from datetime import date, timedelta

from calculations.days import Days
from calculations.years import Span, long_date
from compliance.monitoring import relief
from compliance.monitoring.features import (
    RecordedFailures,
)
from compliance.monitoring.models import Malfunction, PressureRelease, ReliefDevice
from compliance.monitoring.models.events import SourceLog
from compliance.monitoring.venting import overlapping
from compliance.plant.models import Source
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

FAILURES_KEY, RELEASES_KEY = "recorded_failures", "pressure_releases"
MONITOR_KEY, FOLLOW_UP_KEY = "release_monitor", "release_follow_up"
RELEASE_MONITOR = RequirementName(MONITOR_KEY, "Monitoring for pressure releases", "§63.1331(a)(9)(iii)(A)")


def _days(entry: SourceLog, scope: Scope) -> Days:
    zone, last = scope.source.place.zone, max(entry.started, entry.ended - timedelta(seconds=1))
    return scope.days & Days(Span(entry.started.astimezone(zone).date(), last.astimezone(zone).date()))


def _seconds(scope: Scope) -> tuple[float, float]:
    start, end = scope.span.midnights(scope.source.place.zone)
    return start.timestamp(), end.timestamp()


def recorded_failures(scope: Scope) -> Iterator[Requirement]:
    """An empty log shows nothing, so this is never met: each standard has its own requirement."""
    source = scope.source
    citation = source.regulation[RecordedFailures].citation
    duty = RequirementName(FAILURES_KEY, "Standards for which a failure is recorded", citation)
    for failure in overlapping(Malfunction.objects.filter(source=source), _seconds(scope)):
        detail = f"A failure to meet a standard is on record. Equipment: {failure.equipment.rstrip('.')}. "
        detail += f"Standard: {failure.standard.rstrip('.')}."
        yield duty.of(source, _days(failure, scope), State.NOT_MET, detail, None, [failure])


def _add_to_the_list(release: PressureRelease, source: Source) -> Remedy:
    label = f"Add {release.relief_device} to the list of relief devices"
    return Remedy.add(label, ReliefDevice, source=source, name=release.relief_device)


def release_monitors(scope: Scope) -> Iterator[Requirement]:
    for device in scope.among(relief.devices_of(scope.source, scope.span)):
        days = scope.days & Days(device.days)
        if device.routed_to:
            detail = "Its releases go to a control device, a process or a drain, §63.1331(a)(9)(iv)."
            yield RELEASE_MONITOR.of(device, days, State.DOES_NOT_APPLY, detail)
        elif device.release_monitor:
            yield RELEASE_MONITOR.of(device, days, State.MET, "A release monitor is on record.")
        else:
            remedy = Remedy.edit(f"Enter the release monitor of {device}, or where it is routed", device)
            lacking = RELEASE_MONITOR.of(
                device, days, State.UNDETERMINED, "No release monitor is on record.", remedy
            )
            yield from lacking.due_from(scope.source.compliance_date)


def pressure_releases(scope: Scope) -> Iterator[Requirement]:
    source = scope.source
    duty = RequirementName(RELEASES_KEY, "No pressure release to the atmosphere", "§63.1331(a)(9)(iii)")
    for release in overlapping(PressureRelease.objects.filter(source=source), _seconds(scope)):
        detail = f"{release.relief_device} released to the atmosphere."
        released = duty.of(source, _days(release, scope), State.NOT_MET, detail, None, [release])
        yield from released.due_from(source.compliance_date)
    duty = RequirementName(FOLLOW_UP_KEY, "Reading or new rupture disk after a release", "§63.1331(a)(9)(ii)")
    for follow_up in relief.follow_ups(source):
        if follow_up.release.day >= source.compliance_date:
            yield from _followed_up(duty, follow_up, scope)


def _followed_up(duty: RequirementName, follow_up: relief.FollowUp, scope: Scope) -> Iterator[Requirement]:
    """It is judged on the day that it falls due. A period that ends before then knows nothing of that."""
    source, release, due = scope.source, follow_up.release, Days(follow_up.due)
    after = f"{release.relief_device}, after its release of {long_date(release.day)}"
    complete = Remedy.edit("Enter the Method 21 reading or the new rupture disk", release)

    def waiting(until: date) -> Requirement:
        days = Days(Span(release.day, until))
        detail = f"{after}, must be seen to by {long_date(follow_up.due)}."
        return duty.of(source, days, State.NOT_YET_DUE, detail, complete, [release])

    period_end = next(source.schedule.periods_from(release.day)).span.end
    if period_end < min(follow_up.due, follow_up.done_on or date.max):
        yield waiting(period_end)
    if not follow_up.device:
        detail = f"{release.relief_device} had a release, but is not on the list of relief devices."
        remedy = _add_to_the_list(release, source)
        yield RELEASE_MONITOR.of(source, Days(release.day), State.UNDETERMINED, detail, remedy, [release])
    if follow_up.done_on and follow_up.done_on <= follow_up.due:
        yield duty.of(source, due, State.MET, f"{after}, was seen to within 5 days.", None, [release])
    elif release.delay_of_repair:
        detail = f"{after}, is under a delay of repair, §63.171."
        yield duty.of(source, due, State.DOES_NOT_APPLY, detail, None, [release])
    elif source.place.today() <= follow_up.due:
        yield waiting(follow_up.due)
    elif not follow_up.device:
        remedy = _add_to_the_list(release, source)
        detail = f"{after}, is not on the list of relief devices, so its service is not known."
        yield duty.of(source, due, State.UNDETERMINED, detail, remedy, [release])
    else:
        yield duty.of(
            source, due, State.NOT_MET, f"{after}, was not seen to within 5 days.", complete, [release]
        )
    if not release.delay_of_repair:
        leaking = Days(*(reading.read_on for reading in follow_up.late_leaks))
        detail = f"{after}, still read {relief.LEAK_PPM} ppm or more above background over 5 days later."
        yield duty.of(source, leaking, State.NOT_MET, detail, None, [release])
