"""Each deviation of a period, §70.6(a)(3)(iii)(A) and (c)(5)(iii)(C)."""

from collections.abc import Iterator

from calculations.days import Days
from calculations.years import long_date
from compliance.deviations.deviation import Deviation
from compliance.deviations.terms import PermitStatus
from reports import summary
from reports.builder import ReportBuilder, typed_in
from reports.facts.values import Labeled, remark
from reports.snapshot import Block, Facts, Heading, Section, Sheet, Table

NOT_ON_RECORD = "Not on record."
HEADINGS = ["No.", "Emission point or equipment", "Requirement", "Days"]


def number_of(status: PermitStatus, deviation: Deviation) -> int:
    return status.listed.deviations.index(deviation) + 1


def in_brief(status: PermitStatus) -> Table:
    rows = [
        [str(number), _where(status, deviation), _requirement(deviation), str(_days(status, deviation))]
        for number, deviation in enumerate(status.listed.deviations, start=1)
    ]
    return Table(caption="Deviations, each set out in the next section", headings=HEADINGS, rows=rows)


def sections(status: PermitStatus, builder: ReportBuilder) -> Iterator[Section]:
    _point_out(status, builder)
    if not (listed := status.listed.deviations):
        return
    blocks: list[Block] = []
    for number, deviation in enumerate(listed, start=1):
        _state(status, deviation, builder)
        blocks += [Heading(text=f"Deviation {number}: {deviation.name}"), *_facts(status, deviation)]
    rows: list[list[str | float | None]] = [
        [
            number,
            _where(status, deviation),
            _requirement(deviation),
            *map(str, _days(status, deviation).spans[0]),
        ]
        for number, deviation in enumerate(listed, start=1)
    ]
    headings = [*HEADINGS[:3], "First day", "Last day"]
    builder.sheets.append(Sheet(name="Deviations", headings=headings, rows=rows, dates=[3, 4]))
    yield Section(title="Deviations", citation="§70.6(a)(3)(iii)", blocks=blocks)


def _days(status: PermitStatus, deviation: Deviation) -> Days:
    return deviation.days & Days(status.period)


def _where(status: PermitStatus, deviation: Deviation) -> str:
    source = deviation.finding.source if deviation.finding else deviation.source
    is_needed = source and source != deviation.subject and len(status.listed.sources) > 1
    return f"{deviation.name}, {source}" if is_needed else deviation.name


def _requirement(deviation: Deviation) -> str:
    return deviation.citation if deviation.finding else f"{deviation.requirement.title}, {deviation.citation}"


def _facts(status: PermitStatus, deviation: Deviation) -> Iterator[Facts]:
    days, told = str(_days(status, deviation)), deviation.reported
    if deviation.span.start < status.period.start:
        days += f". It began on {long_date(deviation.span.start)}, before this period."
    prompt = status.listed.prompt_reports.get(deviation)
    reported = f"Reported on {long_date(told.reported_on)}." if told and told.reported_on else ""
    for audience in summary.audiences(deviation.requirements):
        rows = [
            ("Affected source", str(deviation.source or "") if len(status.listed.sources) > 1 else ""),
            ("Requirement", _requirement(deviation)),
            ("Days", days),
            ("Times", deviation.times),
            ("What happened", deviation.detail(public=audience == "public")),
            ("Probable cause", deviation.cause or NOT_ON_RECORD),
            ("Corrective action or preventive measures", deviation.corrective_action or NOT_ON_RECORD),
            ("Excess emissions", deviation.excess or "Not estimated."),
            ("Prompt report", prompt.in_words if prompt else reported),
            ("Reported to", told.reported_to if told else ""),
        ]
        record = next((typed_in(account.record) for account in deviation.accounts if account.excess), None)
        yield Facts(rows=[row for row in rows if row[1]], audience=audience, record=record)


def _state(status: PermitStatus, deviation: Deviation, builder: ReportBuilder) -> None:
    """A report to the agency that comes after the period is printed, but is a fact of the next."""
    days, told, key = (
        _days(status, deviation),
        deviation.reported,
        deviation.requirement.key.replace("_", " "),
    )
    builder.rely_on([*deviation.records, *(account.record for account in deviation.accounts)])
    stated = builder.state("permit.deviation", deviation.source, deviation.name, key, days.first)
    stated.add(days=list(days.spans), conditions=deviation.conditions, cause=deviation.cause)
    stated.add(corrective_action=deviation.corrective_action)
    stated.add(description=[record.description for record in deviation.records])
    if not deviation.finding:
        stated.add(shown=[remark(failure.full_detail) for failure in deviation.requirements])
    for event in deviation.events:
        stated.add(started=event.started, ended=event.ended)
    for record in deviation.records:
        stated.add(started=record.start_time, ended=record.span.end <= status.period.end and record.end_time)
    for account in deviation.accounts:
        masses = [Labeled(value=kg, label=f"{name}, {kg:,.6g} kg") for name, kg in account.excess]
        stated.add(excess=masses, pollutants=[name for name, _ in account.excess])
    if told and told.reported_on and told.reported_on <= status.period.end:
        stated.add(reported_on=told.reported_on)


def _point_out(status: PermitStatus, builder: ReportBuilder) -> None:
    listed, permit = status.listed, status.permit
    for number, deviation in enumerate(listed.deviations, start=1):
        given = {"probable cause": deviation.cause, "corrective action": deviation.corrective_action}
        if lacking := [name for name, text in given.items() if not text]:
            named = f"Deviation {number}, {deviation.name} on {long_date(deviation.span.start)},"
            builder.ask_to_review(f"{named} has no {' or '.join(lacking)}.", deviation.form_url)
    if listed.deviations and not permit.prompt_report_within:
        message = f"Permit {permit} has no deadline for prompt reports on record, so none was judged."
        builder.ask_to_review(message, permit.get_absolute_url())
    for record in listed.unmatched:
        message = (
            f"Staff wrote of a deviation, {record}, that the records do not show. The report leaves it out."
        )
        builder.ask_to_review(message, record.get_absolute_url())
    for deviation in listed.under_other_permits:
        message = (
            f"{deviation.name}: the deviation of {deviation.days} is under another permit, and is left out."
        )
        builder.ask_to_review(message, deviation.subject.get_absolute_url())
