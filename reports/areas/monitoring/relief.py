"""Pressure relief devices: their list in the Notification, and their monitoring in Periodic Reports."""

from collections.abc import Iterator

from calculations.years import long_date
from compliance.monitoring import relief
from compliance.monitoring.models import ReliefDevice
from compliance.monitoring.requirements.events import FOLLOW_UP_KEY, MONITOR_KEY
from compliance.records.kinds import kind_of
from compliance.requirements.assessing import assess
from compliance.requirements.model import worst
from reports.areas.entries import counted
from reports.builder import ReportBuilder, term_of
from reports.snapshot import Block, Facts, Section, Table, Text, Total
from reports.subjects import Subject


def periodic_sections(subject: Subject, builder: ReportBuilder) -> Iterator[Section]:
    if blocks := list(_blocks(subject, builder)):
        yield Section(title="Pressure relief devices", citation="§63.1335(e)(6)(xiii)(A), (B)", blocks=blocks)


def _blocks(subject: Subject, builder: ReportBuilder) -> Iterator[Block]:
    span, every = subject.span, list(relief.follow_ups(subject.source))
    devices, due = (
        relief.devices_of(subject.source, span),
        [follow_up for follow_up in every if span.holds(follow_up.due)],
    )
    readings = [
        (follow_up, reading)
        for follow_up in every
        for reading in follow_up.late_leaks
        if span.holds(reading.read_on)
    ]
    if not (devices or due or readings):
        return
    builder.rely_on(
        [
            *devices,
            *(follow_up.release for follow_up in due),
            *(follow_up.release for follow_up, _ in readings),
        ]
    )
    terms = [term_of(device, [1, bool(device.routed_to)]) for device in devices]
    routed = sum(bool(device.routed_to) for device in devices)
    yield Facts(
        rows=[
            ("Relief devices on record", str(len(devices))),
            ("Routed to a device, process or drain", str(routed)),
        ],
        totals=[builder.add_up(Total(title="Relief devices", headings=["On record", "Routed"], terms=terms))],
    )
    unwatched = list(relief.unwatched(devices))
    stated = builder.state("relief", devices=len(devices), routed=routed, no_release_monitor=unwatched)
    late = [
        follow_up
        for follow_up in due
        if follow_up.is_late(span.end) and not follow_up.release.delay_of_repair
    ]
    for follow_up in due:
        release, done_on = (
            follow_up.release,
            follow_up.done_on if follow_up.done_on and follow_up.done_on <= span.end else None,
        )
        fact = builder.state("relief.follow_up", release.relief_device, release.day, listed=True)
        fact.add(done_on=done_on, late=follow_up in late, delay_of_repair=release.delay_of_repair)
    for follow_up, reading in readings:
        read = follow_up.release.relief_device, follow_up.release.day, reading.read_on
        builder.state(
            "relief.reading", *read, background_ppm=reading.background_ppm, highest_ppm=reading.highest_ppm
        )
    lacking = [f"{device} has no release monitor on record, §63.1331(a)(9)(iii)(A)." for device in unwatched]
    lacking += [
        f"The records do not show {follow_up.release.relief_device} to have been seen to within 5 days "
        f"after its release of {long_date(follow_up.release.day)}, §63.1331(a)(9)(ii)."
        for follow_up in late
    ]
    yield from (Text(text=sentence) for sentence in lacking)
    own = [
        requirement for requirement in builder.requirements if requirement.key in (MONITOR_KEY, FOLLOW_UP_KEY)
    ]
    if not (lacking or worst(own).is_open) and all(follow_up.device for follow_up in due):
        stated.add(all_monitored=True)
        text = (
            "For the relief devices on record, all monitoring to show compliance was conducted in the period."
        )
        message = "The report confirms that every relief device was monitored. See that it was."
        builder.ask_to_review(message, kind_of(ReliefDevice).url())
        yield Text(text=text, tone="statement")
    if due:
        yield Table(
            caption="After each release",
            citation="§63.1331(a)(9)(ii)",
            headings=["Device", "Released", "Under 500 ppm, or disk replaced", "Delay of repair"],
            rows=[
                [
                    follow_up.release.relief_device,
                    long_date(follow_up.release.day),
                    long_date(follow_up.done_on)
                    if follow_up.done_on and follow_up.done_on <= span.end
                    else "Not in the period",
                    follow_up.release.delay_of_repair or "–",
                ]
                for follow_up in due
            ],
        )
    if readings:
        builder.activities.append(
            f"Relief devices had {counted(len(readings), 'reading')} of 500 ppm or more above background, "
            "over 5 days after a release, §63.1335(e)(6)(xiii)(B)."
        )
        yield Table(
            caption="Readings of 500 ppm or more above background, over 5 days after a release",
            headings=["Device", "Released", "Read", "Background, ppm", "Highest, ppm"],
            rows=[
                [
                    *(
                        follow_up.release.relief_device,
                        long_date(follow_up.release.day),
                        long_date(reading.read_on),
                    ),
                    *(f"{ppm:,.10g}" for ppm in (reading.background_ppm, reading.highest_ppm)),
                ]
                for follow_up, reading in readings
            ],
            numbers=[3, 4],
        )


def notification_sections(subject: Subject, builder: ReportBuilder) -> Iterator[Section]:
    if not (devices := relief.devices_of(subject.source, subject.span)):
        return
    builder.rely_on(devices)
    for device in devices:
        builder.state("relief_device", device).fields(
            device, "description", "service", "rupture_disk", "routed_to", "release_monitor"
        )
    for device in relief.unwatched(devices):
        own = assess(subject.source, subject.span, only=device)
        builder.include(requirement for requirement in own if requirement.key == MONITOR_KEY)
    table = Table(
        caption="Relief devices in organic HAP service",
        headings=["Device", "Protects", "Service", "What detects, times and announces a release"],
        rows=[_row(device) for device in devices],
    )
    yield Section(title="Pressure relief devices", citation="§63.1335(e)(5)(xii)", blocks=[table])


def _row(device: ReliefDevice) -> list[str]:
    routed = device.routed_to and f"Its releases are routed to {device.routed_to}, §63.1331(a)(9)(iv)."
    return [
        device.name,
        device.description or "–",
        device.get_service_display() + (", with a rupture disk" if device.rupture_disk else ""),
        "\n".join(filter(None, (device.release_monitor, routed))) or "Not on record",
    ]
