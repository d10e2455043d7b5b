"""§63.1335(e)(6)(iv): the mass input of batch process vents in a Periodic Report."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import fsum
from typing import Any

from django.utils.text import capfirst

from calculations.days import Days
from calculations.figures import written
from calculations.jjj.report_periods import includes_mass_input
from calculations.units import MASS
from calculations.years import DAY, Span, long_date
from compliance.audit.calculated import in_force
from compliance.batch_vents import mass_inputs, opening_masses
from compliance.batch_vents.mass_inputs import MassInput
from compliance.batch_vents.models import Limitation
from compliance.batch_vents.requirements.mass_input import KEY, TITLE, of_a_year
from compliance.batch_vents.status import VentStatus
from compliance.plant.models import UnitOperation
from compliance.production import received_lots
from compliance.production.models import Batch, BatchCount, Recipe
from compliance.production.models.log import LogEntry
from compliance.production.models.recipes import CHARGES, reaching
from compliance.production.received_lots import Lot
from compliance.records import display
from compliance.records.kinds import kind_of
from compliance.requirements.model import State, merged
from reports.areas.batch_vents.notification import limit_in_words, limit_values, results_table
from reports.areas.batch_vents.vents import Vents
from reports.builder import claimed, term_of
from reports.facts.stating import field_value
from reports.facts.values import Labeled
from reports.snapshot import Block, Facts, Heading, Section, Sheet, Term, Text, Total
from reports.subjects import Subject

MASS_HEADINGS = ("HAP charged (kg)", "Material charged (kg)", "Taken from the recipe")


def _covered(subject: Subject) -> Span:
    """The 12 months of this period and the last, in every second report; otherwise the period."""
    period = subject.period
    first = subject.source.schedule.period(period.number - 1) if includes_mass_input(period) else period
    return Span(first.span.start, period.span.end)


def days_reported(subject: Subject) -> Span:
    """Those months, and back to the start of the last complete operating year, which is judged."""
    covered, source = _covered(subject), subject.source
    if not includes_mass_input(subject.period):
        return covered
    judged = source.operating_year(source.operating_year(covered.end + DAY).start - DAY)
    return Span(min(covered.start, judged.start), covered.end)


def _was_limited(status: VentStatus, span: Span) -> bool:
    """A limitation that the rule does not call for is only tracked, and is not reported."""
    stages = mass_inputs.limited_during(status.stages, span)
    return any(stage.needs_limitation is not False for stage in stages)


def section(report: Vents) -> Section:
    period, covered, reported = report.subject.period, _covered(report.subject), days_reported(report.subject)
    limited = [status for status in report.statuses if _was_limited(status, reported)]
    blocks: list[Block] = []
    for status in limited:
        _add_up_for_the_summary(report, status)
    if not limited:
        blocks.append(Text(text="No vent had a batch mass input limitation in this time."))
    elif not includes_mass_input(period):
        report.builder.state("batch.mass_input", due_in_the_next_report=True)
        blocks.append(
            Text(text="Every second Periodic Report gives the 12-month mass input. The next one will.")
        )
    else:
        for status in limited:
            blocks += [Heading(text=status.vent.name), *_twelve_months(report, status, covered)]
        if results := list(results_table(report, [status for status in limited if status.at_limit])):
            blocks += [Heading(text="Emissions at the limitations"), *results]
        report.builder.sheets += _sheets(report, limited, reported)
    return Section(
        title="Batch mass input limitations", citation=f"{report.cites.general_reports}(6)(iv)", blocks=blocks
    )


def _add_up_for_the_summary(report: Vents, status: VentStatus) -> None:
    """An admission quotes the mass charged, in a report that gives no 12-month mass input too."""
    vent, builder = status.vent, report.builder
    details = [
        requirement.detail
        for requirement in builder.requirements_of(vent)
        if requirement.key == KEY and requirement.state.is_open
    ]
    for year in filter(None, (status.mass_input, status.last_year) if details else ()):
        usage, counts = year.usage, year.limitation.counts
        if not any(str(usage.year) in detail for detail in details):
            continue
        terms = [Term("Opening mass", [None, usage.opening_kg])] if usage.opening_kg else []
        terms += [
            Term(
                f"{long_date(charge.day)}, {builder.recipe_name(charge.recipe_id)}",
                [charge.batches, getattr(charge, counts)],
                (kind_of(Recipe).label, charge.recipe_id),
            )
            for charge in sorted(status.log, key=lambda charge: charge[:5])
            if usage.span.holds(charge.day)
        ]
        total = Total(
            title=f"Mass charged at {vent} from {usage.span}",
            method="A row is one recipe's batches of one day. A batch count is spread evenly over its days.",
            headings=["Batches", f"{capfirst(year.limitation.get_counts_display())} charged (kg)"],
            terms=terms,
        )
        builder.summary_totals.append(builder.add_up(total, vent.name, TITLE, str(usage.year)))


def _twelve_months(report: Vents, status: VentStatus, covered: Span) -> Iterator[Block]:
    vent = status.vent
    ends_the_year = status.year.end == covered.end
    year = status.mass_input if ends_the_year else status.last_year
    limitation = [limitation for limitation in status.limitations if limitation.effective_on <= covered.end][
        -1
    ]
    if not (year and year.usage.span == covered):
        yield _charged(report, status, limitation, covered)
    if year and year.state is not State.DOES_NOT_APPLY:
        yield _year(report, status, year)
        yield from _judged(report, status, year)
    else:
        yield Text(
            text=(
                f"{vent} has not yet completed an operating year under a limitation; compliance is judged "
                "on that year."
            )
        )


def _charged(report: Vents, status: VentStatus, limitation: Limitation, covered: Span) -> Facts:
    vent, counts = status.vent, limitation.counts
    mass_kg = sum(getattr(charge, counts) for charge in status.log if covered.holds(charge.day))
    first_year = vent.source.operating_year(vent.source.records_start)
    opening = opening_masses.opening(vent.unit_operation, first_year, status.log, status.logs.openings)
    known_from = opening.recorded_from
    if counts in opening.charged_kg and covered.holds(first_year.start):
        mass_kg += opening.charged_kg[counts]
        known_from = first_year.start if opening.last_day + DAY == known_from else known_from
    mass = (
        f"{written(MASS.from_base(mass_kg, limitation.unit))} {limitation.unit} of "
        f"{limitation.get_counts_display()}"
    )
    stated = report.builder.state("batch.charged", vent, covered, counts=field_value(limitation, "counts"))
    stated.add(charged=Labeled(value=mass_kg, label=mass))
    if known_from > covered.start:
        stated.add(recorded_from=known_from)
        mass = f"At least {mass}; the records are complete only from {long_date(known_from)}"
    elif gaps := status.logs.gaps[vent.unit_operation_id] & Days(covered) & status.days_in_service:
        mass = f"At least {mass}; the batch log has no entry for {gaps}"
    return Facts(rows=[(f"Charged to {vent.unit_operation} from {covered}", mass)])


def _year(report: Vents, status: VentStatus, year: MassInput) -> Facts:
    vent, usage = status.vent, year.usage
    what = year.limitation.get_counts_display()
    stated = report.builder.state("batch.year", vent, operating_year=usage.year, batches=year.batches)
    stated.add(charged=Labeled(value=usage.mass_kg, label=year.mass))
    stated.add(counts=field_value(year.limitation, "counts"))
    stated.add(counted_to=usage.span != usage.year and usage.span.end, emissions_kg=year.emissions_kg)
    stated.add(batches_without_an_estimate=year.unestimated_batches or None)
    rows = [("Operating year", str(usage.year))]
    for limitation in (
        limitation for limitation in status.limitations if limitation.as_limit() in usage.limits
    ):
        ended = limitation.ends_on if limitation.ends_on and limitation.ends_on < usage.year.end else None
        report.builder.state(
            "batch.limitation", vent, limitation.effective_on, ended=ended, **limit_values(limitation)
        )
        days = long_date(limitation.effective_on) + (f" to {long_date(ended)}" if ended else "")
        rows.append((f"Limitation from {days}", limit_in_words(limitation)))
    in_si = "" if year.limitation.unit == "kg" else f" ({written(usage.mass_kg, [usage.limit.kg])} kg)"
    through = "" if usage.span == usage.year else f", to {long_date(usage.span.end)}"
    charged = f"{year.mass}{in_si} of {what}, {year.percent} of the limitation"
    rows.append((f"Charged to {vent.unit_operation}{through}", charged))
    opening = status.logs.openings.get((vent.unit_operation_id, usage.year.start))
    if opening and usage.opening_kg is not None:
        mass = display.masses(usage.opening_kg, usage.limit.kg, year.limitation.unit)[0]
        stated.add(opening_mass=Labeled(value=usage.opening_kg, label=mass), opening_days=opening.span)
        stated.add(opening_reference=opening.reference)
        reference = f" ({opening.reference})" if opening.reference else ""
        rows.append((f"Of that, entered as one total for {opening.span}", mass + reference))
    batches = "Batches logged since" if opening else "Batches"  # The mass over these is a batch's charge.
    rows.append((batches, written(year.batches)))
    emitted = f"Uncontrolled emissions of those batches, {report.cites.records}(g)(4)"
    emissions = f"{written(year.emissions_kg)} kg"
    if year.unestimated_batches:
        emissions += f", without {written(year.unestimated_batches)} batches that have no estimate"
    rows.append((emitted, emissions))
    totals = [report.builder.add_up(_emissions(report, status, year), emitted)]
    return Facts(rows=rows, claims=claimed(report.recipes(vent), [batches]), totals=totals)


def _emissions(report: Vents, status: VentStatus, year: MassInput) -> Total:
    alike = defaultdict(list)
    for emission in year.emitted:
        alike[emission.recipe_id, in_force(status.history, emission.day)].append(emission)
    terms = [
        term_of(
            determination,
            [fsum(emission.batches for emission in own), fsum(emission.kg or 0 for emission in own)],
            f"{report.builder.recipe_name(recipe)}, by the determination: {determination}",
        )
        for (recipe, determination), own in alike.items()
        if determination
    ]
    return Total(
        title=f"Emissions at {status.vent} from {year.usage.span}",
        method="A recipe's batches are multiplied by its emissions per batch cycle, if it has an estimate.",
        headings=["Batches", "Uncontrolled emissions (kg)"],
        terms=terms,
    )


def _judged(report: Vents, status: VentStatus, year: MassInput) -> Iterator[Block]:
    """The statement of compliance, from the year's requirements."""
    vent, state = status.vent, year.closing_state
    judged = [requirement for requirement in merged(of_a_year(status, year)) if requirement.state.is_open]
    # The year may have ended, or failed, before this period. The summary must have all that is said here.
    earlier = Days(Span(vent.first_day, report.subject.span.start - DAY))
    report.builder.include(
        replace(requirement, days=requirement.days & earlier)
        for requirement in judged
        if requirement.state is State.NOT_MET or year.usage.span.end in earlier
    )
    report.builder.state(
        "batch.year",
        vent,
        in_compliance=state is State.MET,
        out_of_compliance=state is State.NOT_MET,
        undetermined=state is State.UNDETERMINED,
    )
    limit = f"with its batch mass input limitation for the operating year {year.usage.year}"
    at_the_end = ", as it stood at the year's end" if year.days_not_met else ""
    statements = {
        State.MET: f"{vent} was in compliance {limit}{at_the_end}.",
        State.NOT_MET: f"{vent} was out of compliance {limit}.",
        State.UNDETERMINED: f"The compliance of {vent} {limit} is undetermined.",
        State.NOT_YET_DUE: f"The compliance of {vent} {limit} is not yet due.",
    }
    yield Text(text=statements[state], tone="exception" if state is State.NOT_MET else "statement")
    for requirement in judged:
        yield Text(text=f"{requirement.state.label} for {requirement.days}. {requirement.detail}")


def _sheets(report: Vents, limited: list[VentStatus], covered: Span) -> Iterator[Sheet]:
    """Every log entry behind the masses reported."""
    operations = {status.vent.unit_operation_id: status.vent.unit_operation for status in limited}
    zone = limited[0].vent.place.zone
    recipes = kind_of(Recipe).queryset().filter(reaching(operations)).in_bulk()
    received = _received(operations, covered)

    def cells(entry: LogEntry) -> list[Any]:
        entry.recipe = recipes[entry.recipe_id]
        entry.unit_operation = operations[entry.unit_operation_id]
        return [entry.unit_operation.name, entry.recipe.name]

    batches = Batch.objects.filter(unit_operation__in=operations, day__range=covered)
    rows = []
    for batch in batches.order_by("started", "pk").iterator():
        started = batch.started.astimezone(zone).replace(tzinfo=None).isoformat()
        rows.append([batch.name, *cells(batch), started, *_masses(batch)])
    for operation, entry, _, lots in received:
        if isinstance(entry, Batch):
            started = entry.started.astimezone(zone).replace(tzinfo=None).isoformat()
            rows.append([entry.name, operation.name, entry.recipe.name, started, *_received_masses(lots)])
    headings = ["Batch", "Unit operation", "Recipe", f"Started ({zone})", *MASS_HEADINGS]
    yield _stated(report, "batch.log_rows", Sheet(name="Batches", headings=headings, rows=rows, dates=[3]))
    counts = BatchCount.objects.filter(
        unit_operation__in=operations, last_day__gte=covered.start, first_day__lte=covered.end
    )
    rows = [
        [*cells(count), str(count.first_day), str(count.last_day), count.batches, *_masses(count)]
        for count in counts.order_by("first_day", "pk")
    ]
    for operation, entry, days, lots in received:
        if isinstance(entry, BatchCount):
            counted = str(days.start), str(days.end), round(fsum(lot.batches for lot in lots), 9)
            rows.append([operation.name, entry.recipe.name, *counted, *_received_masses(lots)])
    headings = ["Unit operation", "Recipe", "First day", "Last day", "Batches", *MASS_HEADINGS]
    sheet = Sheet(name="Batch counts", headings=headings, rows=rows, dates=[2, 3])
    yield _stated(report, "batch.count_rows", sheet)


def _received(
    operations: Mapping[int, UnitOperation], covered: Span
) -> list[tuple[UnitOperation, Batch | BatchCount, Span, list[Lot]]]:
    """What downstream equipment received of each entry, for each run of days on which that was the same."""
    found = []
    for key, lots in sorted(received_lots.received(operations, covered).items()):
        alike = defaultdict(list)
        for lot in lots:
            alike[lot.entry, lot.batches, lot.hap, lot.material].append(lot)
        for (entry, *_), own in alike.items():
            for days in Days(*(lot.day for lot in own)).spans:
                found.append((operations[key], entry, days, [lot for lot in own if days.holds(lot.day)]))
    return found


def _received_masses(lots: list[Lot]) -> list[Any]:
    """The cells under `MASS_HEADINGS`."""
    vessel = lots[0].entry.unit_operation
    return [fsum(lot.hap for lot in lots), fsum(lot.material for lot in lots), f"Received from {vessel}"]


def _masses(entry: LogEntry) -> list[Any]:
    """The cells under `MASS_HEADINGS`."""
    untyped = [
        what for what, name in zip(("HAP", "material"), CHARGES, strict=True) if entry.typed(name) is None
    ]
    return [*(float(entry.mass(name) or 0) for name in CHARGES), " and ".join(untyped)]


def _stated(report: Vents, topic: str, sheet: Sheet) -> Sheet:
    """Without the last column: typing the mass that the recipe gave changes no fact."""
    return report.builder.state_rows(topic, sheet, [row[:-1] for row in sheet.rows])
