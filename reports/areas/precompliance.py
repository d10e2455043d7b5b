"""The Precompliance Report, which carries requests for approval, §63.1335(e)(3)."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from calculations.years import long_date
from compliance.control import gas_sources
from compliance.obligations import calendar
from compliance.plant.models import Source
from compliance.records.changes import Change
from compliance.records.current import current
from compliance.records.dates.days import Day
from compliance.records.models import Record
from compliance.requirements.assessing import latest_day
from reports.areas.entries import state_point
from reports.areas.mass_balances import mass_balance
from reports.builder import ReportBuilder, claimed
from reports.facts.stating import field_value
from reports.features import Precompliance
from reports.models import ApprovalRequest, Report
from reports.snapshot import Block, Facts, Heading, Section, Text
from reports.subjects import Offer, ReportType, Subject


def _requests(source: Source, **filters: Any) -> list[ApprovalRequest]:
    return sorted(current(ApprovalRequest, source=source, **filters), key=lambda request: request.pk)


def _obligation_key(request: ApprovalRequest) -> str:
    return f"precompliance:{request.pk}"


def _offers(source: Source) -> Iterator[Offer]:
    """One report for the requests that no certified one has carried. Later ones are its supplements."""
    certified = Report.objects.filter(source=source, type=PRECOMPLIANCE.name, revision=1).exclude(
        certified_at=None
    )
    key = f"precompliance:{certified.count() + 1}"
    if waiting := _requests(source, report_key__in=["", key]):
        subject = Subject(PRECOMPLIANCE, source, key, latest_day(source))
        yield Offer(subject, tuple(map(_obligation_key, waiting)), date.min)


PRECOMPLIANCE = ReportType("precompliance", "Precompliance Report", _offers, as_of_today=True)


def take_waiting_requests(change: Change, report: Report, **signal: Any) -> None:
    if report.type == PRECOMPLIANCE.name and report.revision == 1:
        for request in _requests(report.source, report_key=""):
            request.report_key = report.key
            change.save(request)


def write(subject: Subject, builder: ReportBuilder) -> None:
    blocks: list[Block] = []
    for request in _requests(subject.source, report_key=subject.key):
        builder.rely_on([request])
        builder.meets.append(_obligation_key(request))
        blocks += _described(request, builder, subject.day)
    if not blocks:
        builder.block("The report carries no request.")
    allowed = subject.source.regulation[Precompliance].days_to_object
    deemed = (
        f"Unless the Administrator objects within {allowed} days after receiving a request, it is deemed "
        "approved."
    )
    builder.sections.append(
        Section(title="Requests", citation=subject.named.citation, blocks=[*blocks, Text(text=deemed)])
    )


def _cover(builder: ReportBuilder, record: Record, kind: str, location: str) -> None:
    state_point(builder, record, location=location)
    if (point := [str(record), kind, location or "–", "Approval requested"]) not in builder.points:
        builder.cover(*point)


def _described(request: ApprovalRequest, builder: ReportBuilder, day: date) -> Iterator[Block]:
    rows = [("Approval is requested of", request.get_topic_display())]
    stated = builder.state("request", request, justification=request.justification)
    stated.add(**{name: field_value(request, name) for name in ("topic", "procedure", "planned_on")})
    if parameter := request.parameter:
        device = parameter.device
        builder.rely_on([device, parameter])
        for record, kind, location in dict.fromkeys(
            feed.point for feed in gas_sources.routed_to([device])[device]
        ):
            _cover(builder, record, kind, location)
        rows.append(("Control device", f"{device} ({device.get_type_display()})"))
        described = ", ".join(filter(None, (parameter.name, parameter.bound, parameter.unit)))
        rows.append(("Parameter", parameter.name + (f" ({parameter.unit})" if parameter.unit else "")))
        rows += [("Operating limit", parameter.bound.capitalize())] if parameter.bound else []
        stated.add(device=device, device_type=field_value(device, "type"), parameter=described)
    if request.procedure:
        rows.append(("Procedure", request.get_procedure_display()))
    if request.planned_on:
        rows.append(("Planned for", long_date(request.planned_on)))
    claims = claimed([request.episode.recipe_id] if request.episode else [])
    yield Heading(text=request.name)
    yield Facts(rows=rows)
    then = Day(day)
    if episode := request.episode and then(request.episode):
        vent = episode.vent
        _cover(builder, vent, "Batch process vent", vent.unit_operation.name)
        stated = builder.state(
            "request.episode", request, episode, episode.recipe, product=episode.recipe.product, vent=vent
        )
        where = f"{episode} of {episode.recipe} ({episode.recipe.product}), at {vent}"
        yield Facts(rows=[("Batch emission episode", where)], claims=claims)
        yield from mass_balance(builder, stated, episode, then)
    yield Text(text=f"Justification: {request.justification}", claims=claims)


def deadlines(source: Source, horizon: date) -> Iterator[calendar.Due]:
    rule = source.regulation[Precompliance]
    for request in _requests(source):
        if request.planned_on:
            why = f"{rule.days_ahead} days before it is planned, on {long_date(request.planned_on)}."
            name = f"Ask for approval: {request}"
            yield calendar.Due(
                _obligation_key(request),
                name,
                f"{rule.citation}(i)",
                request.planned_on - timedelta(days=rule.days_ahead),
                why,
                request,
                is_report=True,
            )
