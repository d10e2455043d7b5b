"""The batch precompliance report, a test's plan, and the report of a relief device's discharge."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from calculations.pvc.limits import POLLUTANTS
from calculations.years import Span, long_date
from compliance.control.models import ControlDevice
from compliance.plant.models import Source
from compliance.pvc import deadlines, service
from compliance.pvc.models import Discharge, PvcEpisode, PvcTest, PvcVent
from compliance.pvc.models.episodes import ASSESSED
from compliance.pvc.requirements import profiles
from compliance.records.current import current
from compliance.records.dates.days import Day, Shelf
from compliance.requirements.assessing import latest_day
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName
from reports.areas.mass_balances import mass_balance
from reports.areas.pvc.writer import Writer, writes
from reports.builder import claimed, term_of
from reports.snapshot import Block, Facts, Heading, Section, Table, Text, Total
from reports.subjects import Offer, ReportType, Subject

DRAFTED_AHEAD = timedelta(days=30)
"""Before it is due."""
PLAN = (
    "vents",
    "worst_case",
    "profile",
    "starts_on",
    "conditions",
    "methods",
    "quality_assurance",
    "supplemental_gas",
)
PLANNED = RequirementName("test_conditions", "Planned test conditions", "§63.11985(c)(2)")
CHANGES = "The owner or operator will notify the agency 60 days before changing any of this information."
LIMITS_TO_COME = (
    "Each operating limit that is not set out here will be based on the values recorded during the "
    "performance test, §63.11935(d)(1)."
)


def _precompliance_offers(source: Source) -> Iterator[Offer]:
    if any(route.vent.type == PvcVent.Type.BATCH for route in service.routes_at(source.pk)):
        key, day = deadlines.PRECOMPLIANCE_KEY, latest_day(source)
        ready = source.compliance_date - deadlines.PRECOMPLIANCE_LEAD - DRAFTED_AHEAD
        yield Offer(Subject(PRECOMPLIANCE, source, key, day), (key,), ready)


def _plan_offers(source: Source) -> Iterator[Offer]:
    for test in current(PvcTest, device__source=source):
        key, ready = test.plan_key, test.starts_on - deadlines.SIXTY_DAYS - DRAFTED_AHEAD
        yield Offer(Subject(TEST_PLAN, source, key, test.starts_on, test), (key,), ready)


def _relief_offers(source: Source) -> Iterator[Offer]:
    for discharge in current(Discharge, source=source, type=Discharge.Type.RELIEF):
        key = deadlines.discharge_key(discharge)
        yield Offer(Subject(RELIEF, source, key, discharge.day, discharge), (key,), discharge.day)


PRECOMPLIANCE = ReportType(
    "batch_precompliance", "Batch Precompliance Report", _precompliance_offers, as_of_today=True
)
TEST_PLAN = ReportType("pvc_test_plan", "Site-Specific Test Plan", _plan_offers)
RELIEF = ReportType("relief_discharge", "Pressure Relief Device Deviation Report", _relief_offers)


def _profiles(report: Writer, devices: Iterable[ControlDevice], span: Span) -> Iterator[Requirement]:
    """These reports look ahead of today, where `assess` stops."""
    records = report.records
    for days in records.steady_spans(Span(max(span.start, records.source.records_start), span.end)):
        for device in (device for device in devices if records.needs_tests(device, days.start)):
            yield from profiles.of_device(records, device, days)
            for vent in records.vents_during(days, device):
                yield from profiles.of_vent(records, vent, days)


@writes
def write_precompliance(report: Writer) -> Iterator[Section]:
    """It is written ahead, so it describes what will be in service on the compliance date too."""
    records, day = report.records, report.subject.day
    span = Span(day, max(day, report.subject.source.compliance_date))
    routes = [route for route in records.routes_during(span) if route.vent.type == PvcVent.Type.BATCH]
    vents = [route.vent for route in routes]
    devices = [device for device in records.devices if any(device.pk in route.device_ids for route in routes)]
    report.cover(routes)
    # This is the report that asks for an assessment's preapproval. A profile is needed when it is first used.
    described = _profiles(report, devices, Span(span.end, span.end))
    report.builder.include(found for found in described if found.key != profiles.APPROVAL.key)
    tests = [test for test in records.tests if test.device in devices and test.worst_case]
    # The first test of each device sets its limits. Later ones have plans of their own.
    firsts = {test.device: test for test in tests}
    for device in dict.fromkeys(vent.device for vent in vents):
        if device not in firsts:
            remedy = Remedy.add(f"Plan a test of {device} at a worst case", PvcTest, device=device)
            detail = "No test at a worst case is planned."
            report.builder.include([PLANNED.of(device, Span(day, day), State.UNDETERMINED, detail, remedy)])
    blocks: list[Block] = []
    for device, test in firsts.items():
        stated = report.builder.state("pvc.test", test, device)
        blocks += [Heading(text=f"{test}, of {device}"), Facts(rows=report.facts(stated, test, *PLAN))]
    yield Section(title="Test conditions", citation="§63.11945(b)", blocks=blocks)
    yield Section(title="Emission profiles", citation="§63.11925(g)", blocks=report.profiles(devices, span))
    elections = (block for device in devices for block in report.elections(device, span))
    blocks = [*elections, *report.levels(devices, span.end), Text(text=LIMITS_TO_COME)]
    yield Section(title="Operating limits", citation="§63.11935(d)", blocks=blocks)
    blocks = [*_assessments(report, vents, span), Text(text=CHANGES, tone="small")]
    yield Section(title="Engineering assessments", citation="§63.11950(i)", blocks=blocks)


def _assessments(report: Writer, vents: list[PvcVent], span: Span) -> Iterator[Block]:
    shelf = Shelf()
    stored = {episode.pk: episode for episode in shelf.load(PvcEpisode, vent__in=vents)}
    days = (
        (stored[episode.pk], Day(served[-1].end, shelf))
        for episode in report.records.episodes
        if episode.pk in stored and (served := service.days_in_service(episode, span))
    )
    assessed = [(day(episode), day) for episode, day in days if day(episode).type in ASSESSED]
    for episode, day in assessed:
        claims = claimed([episode.recipe_id])
        yield Heading(text=episode.full_name, claims=claims)
        stated = report.builder.state("pvc.assessment", episode.full_name)
        rows = stated.labeled(episode, ground="Basis for the engineering assessment")
        rows += report.facts(stated, episode, "assessed_emissions", "duration", "documentation")
        yield Facts(rows=rows, claims=claims)
        yield from mass_balance(report.builder, stated, episode, day)
    if not assessed:
        yield Text(text="Every episode is calculated by the equations of §63.11950(a) to (h).")


@writes
def write_plan(report: Writer) -> Iterator[Section]:
    records, test = report.records, report.subject.about
    assert isinstance(test, PvcTest)
    if test.retired_at:
        report.builder.block("The test is retired.")
    day = Span(test.starts_on, test.starts_on)
    report.cover(records.routes_during(day, test.device))
    report.builder.include(_profiles(report, [test.device], day))
    if not test.quality_assurance:
        message = "The plan has no data quality objectives or QA program, which §63.7(c)(2) asks for."
        report.builder.ask_to_review(message, test.get_absolute_url())
    stated = report.builder.state("pvc.plan")
    blocks: list[Block] = [Facts(rows=report.facts(stated, test, "device", *PLAN))]
    applicable = records.limits.on(test.starts_on, test.device)
    limits = dict(applicable.to_be_met())
    report.builder.rely_on(applicable.entered.values())
    if applicable.limits.is_unclassified:
        message = f"Classify the process vent of {test.device}, so that the plan can state its limits."
        report.builder.block(message, test.device.get_absolute_url())
    elif applicable.classification and applicable.limits.tables_bear_on(limits):
        report.builder.rely_on([applicable.classification])
    for key, limit in limits.items():
        report.builder.state("pvc.plan", key, limit=limit.value, source_of_the_limit=limit.reference)
    if rows := [[POLLUTANTS[key].name, limit.stated(key), limit.reference] for key, limit in limits.items()]:
        headings, entered = ["Pollutant", "Limit", "Source"], applicable.entered
        own = (entered.get(key) or applicable.classification or test.device for key in limits)
        terms = [term_of(record, [], ", ".join(row)) for record, row in zip(own, rows, strict=True)]
        listed = report.builder.add_up(
            Total(title="Limits to be met", headings=[], terms=terms, adds_up=False)
        )
        blocks.append(Table(caption="Limits to be met", headings=headings, rows=rows, totals=[listed]))
    train = service.train_of(test.device, day)
    if recorded := [parameter.full_name for parameter in records.parameters if parameter.device in train]:
        stated.add(recorded=recorded)
        blocks.append(Facts(rows=[("Recorded throughout the test", "; ".join(recorded))]))
    yield Section(title="Notice and plan of the test", citation="§63.7(b) and (c)", blocks=blocks)
    tested = dict(records.profiles_during(day, test.device))
    if test.profile and test.profile not in tested:
        tested.update([records.profile_on(test.profile, test.starts_on)])
    blocks = [block for profile, result in tested.items() for block in report.profile(profile, result)]
    yield Section(title="Emission profiles", citation="§63.11925(g)", blocks=blocks)


def discharge(report: Writer, found: Discharge) -> Iterator[Block]:
    stated = report.builder.state("pvc.discharge", found.equipment, found.started)
    yield Heading(text=found.equipment)
    yield Facts(
        rows=[
            *stated.labeled(found, type="Discharged from"),
            *report.facts(stated, found, "started", "ended"),
            ("Duration", found.duration),
            *report.facts(stated, found, "cause", "vinyl_chloride", "total_hap", "method"),
            *report.facts(stated, found, "preventive_actions", "future_measures"),
        ]
    )


@writes
def write_relief(report: Writer) -> Iterator[Section]:
    found = report.subject.about
    assert isinstance(found, Discharge)
    if found.retired_at:
        report.builder.block("The discharge is retired.")
    report.builder.cover(found.equipment, found.get_type_display(), "–", "Discharged")
    text = f"{found.equipment} discharged to the atmosphere on {long_date(found.day)}."
    report.builder.ask_to_review(f"This report admits a deviation: {text}", found.get_absolute_url())
    blocks = [Text(text=text, tone="exception"), *discharge(report, found)]
    yield Section(title="Discharge", citation="§63.11985(c)(7)", blocks=blocks)
