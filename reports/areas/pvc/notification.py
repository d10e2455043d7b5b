"""§63.11985(a): what the Notification of Compliance Status says of process vents."""

from collections.abc import Iterator, Sequence

from compliance.control.models import ControlDevice
from compliance.pvc.requirements import emission_limits
from compliance.report_items.questions import item_key_of
from compliance.requirements.model import Requirement, State
from reports.areas.pvc.writer import Writer, writes
from reports.builder import ReportBuilder
from reports.facts.values import remark
from reports.snapshot import Block, Facts, Heading, Section, Table, Text

TITLE = "Statement of compliance"
COMPLIES = (
    "This facility complies with the requirements in this subpart for HAP emissions from process vents."
)
NOT_STATED = "This report does not make the statement of compliance for process vents."
OF_PROCESS_VENTS = ("process_vents", "other_points", "test_reports")
"""The questions that bear on that statement."""
OTHER_STATEMENTS = (
    "The statements for storage vessels, equipment leaks, heat exchange systems, other emission sources, "
    "the stripped resin and wastewater are among the items that the owner or operator answers."
)
COMPLETE_REPORTS = (
    "These are the tests' results. A complete test report is part of this report only if it is attached."
)


@writes
def write(report: Writer) -> Iterator[Section]:
    records, span = report.records, report.subject.span
    devices = records.in_use(span)
    report.cover(records.routes_during(span))
    report.ask_to_review(devices)
    for device in (device for device in devices if records.stands_by(device, span.end)):
        # A stand-by must be shown to meet the limits, though it takes no gas on the report's day.
        for requirement in emission_limits.at_outlet(records, device, span):
            report.builder.include(requirement.due_from(records.source.compliance_date))

    blocks = [block for device in devices for block in _device(report, device)]
    yield Section(title="Control devices", citation="§63.11935(d)(2)(i)", blocks=blocks)
    yield Section(
        title="Operating limits", citation="§63.11985(a)(4)", blocks=report.levels(devices, span.end)
    )
    done = [result for result in reversed(records.completed(span.end)) if result.test.device in devices]
    blocks = [block for result in done for block in report.test(result)]
    yield Section(
        title="Performance tests",
        citation="§63.11985(a)(5)(i)",
        blocks=blocks and [Text(text=COMPLETE_REPORTS), *blocks],
    )
    yield Section(
        title="Emission profiles", citation="§63.11985(a)(5)(ii)", blocks=report.profiles(devices, span)
    )
    asked = [
        request
        for request in records.requests
        if request.device in devices and request.requested_on <= span.end
    ]
    blocks = [block for request in asked for block in report.request(request)]
    yield Section(title="Alternative monitoring", citation="§63.11985(a)(5)(iii)", blocks=blocks)

    blocks = [*_statement(report.builder, has_devices=bool(devices)), Text(text=OTHER_STATEMENTS)]
    yield Section(title=TITLE, citation="§63.11985(a)(9)", blocks=blocks)


def _statement(builder: ReportBuilder, *, has_devices: bool) -> Iterator[Block]:
    """It speaks for all the facility's vents, so it waits for the answers on those that are not on record."""
    lacking = [
        requirement
        for requirement in builder.requirements
        if requirement.state not in (State.MET, State.DOES_NOT_APPLY)
    ]
    is_shown = has_devices and bool(builder.in_state(State.MET)) and not lacking
    if is_shown:
        builder.state("source", complies=True)
    lacking += (answer for answer in builder.open_answers() if item_key_of(answer) in OF_PROCESS_VENTS)
    if is_shown and not lacking:
        yield Text(text=COMPLIES, tone="statement")
        return
    yield Text(text=NOT_STATED, tone="exception")
    if any(requirement.state.is_open for requirement in lacking):
        yield Text(text="“Open matters” gives what is not met or undetermined.")
    else:
        builder.ask_to_review(f"{NOT_STATED} The section “{TITLE}” says why.")
    if not has_devices:
        yield Text(text="No process vent is on record as going to a control device.")
    if awaited := builder.in_state(State.NOT_YET_DUE):
        yield _not_yet_due(builder, awaited)


def _not_yet_due(builder: ReportBuilder, requirements: Sequence[Requirement]) -> Table:
    rows = []
    for requirement in requirements:
        name, detail = str(requirement.subject), requirement.detail
        builder.state("pvc.not_yet_due", name, requirement.key.replace("_", " "), why=remark(detail))
        rows.append([name, f"{requirement.title}, {requirement.citation}", detail])
    headings = ["Subject", "Requirement", "What the records show"]
    return Table(caption="Not yet due, and not yet shown", headings=headings, rows=rows)


def _device(report: Writer, device: ControlDevice) -> Iterator[Block]:
    limited = (own for own in report.records.parameters_of(device) if own.levels_on(report.subject.day))
    monitored = [parameter.name + (parameter.tag and f" ({parameter.tag})") for parameter in limited]
    stated = report.builder.state("pvc.device", device, monitored=monitored)
    yield Heading(text=device.name)
    rows = report.facts(stated, device, "type", "description", "bypass")
    yield Facts(rows=[*rows, ("Monitored", "; ".join(monitored) or "Nothing")])
    yield from report.elections(device, report.subject.span)
