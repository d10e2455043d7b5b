"""What each unit operation was charged, month by month, and each year against its limitation."""

from collections.abc import Iterator, Sequence
from math import fsum

from dateutil.relativedelta import relativedelta

from calculations.days import Days
from calculations.figures import written
from calculations.units import MASS
from calculations.years import DAY, Span, common
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.status import vent_statuses
from compliance.plant.models import Source, UnitOperation
from compliance.production import batch_log, log_gaps, trains
from compliance.production.batch_log import Charge
from compliance.production.models import OpeningMass, Recipe
from compliance.records.current import current
from reports.snapshot import Block, Section, Table, Text

HOW_TO_READ = (
    "The months give what the batch log holds. A batch counts on the day it starts, and a count of batches "
    "is spread evenly over its days. A dash is a mass that is not on record."
)


def section(source: Source, span: Span) -> Section:
    recipes = Recipe.everything.filter(unit_operation__process_unit__source=source).in_bulk()
    keys = {recipe.unit_operation_id for recipe in recipes.values()} | trains.operations_of(recipes)
    charges, gaps = batch_log.charges(keys, span.start), log_gaps.unlogged(source, keys, span)
    unit = "kg" if source.site.units == "si" else "lb"
    blocks: list[Block] = [Text(text=HOW_TO_READ if keys else "No batch unit operation is on record.")]
    if years := list(_years(source, span)):
        headings = ["Vent", "Days counted", "Mass input", "Status"]
        caption = "Each operating year against its batch mass input limitation"
        blocks.append(Table(caption=caption, headings=headings, rows=years))
    for operation in current(UnitOperation, pk__in=sorted(keys)):
        log = [charge for charge in charges[operation.pk] if span.holds(charge.day)]
        opening = Days(*(mass.span for mass in OpeningMass.objects.filter(unit_operation=operation)))
        if not log:
            blocks.append(Text(text=f"No batch of {operation} is on record for these days."))
            continue
        rows = []
        for first in span.months():
            month = Span(first, first + relativedelta(months=1) - DAY)
            days = common(month, span)
            notes = [f"Only {days}."] if days != month else []
            if gap := gaps[operation.pk] & Days(days):
                notes.append(f"The log has no entry for {gap}.")
            if totaled := opening & Days(days):
                notes.append(f"An opening mass, not shown here, covers {totaled}.")
            own = [charge for charge in log if days.holds(charge.day)]
            rows.append([f"{first:%B %Y}", *_totals(own, recipes, unit), " ".join(notes)])
        rows.append(["Total", *_totals(log, recipes, unit), ""])
        masses = (f"HAP charged ({unit})", f"Material charged ({unit})")
        headings = [f"Month at {operation}", "Batches", *masses, "Note"]
        blocks.append(Table(caption=str(operation), headings=headings, rows=rows, numbers=[1, 2, 3]))
    return Section(title="Monthly mass input", blocks=blocks)


def _totals(charges: Sequence[Charge], recipes: dict[int, Recipe], unit: str) -> Iterator[str]:
    """The batches, the HAP and the material."""
    yield written(fsum(charge.batches for charge in charges))
    for counts in ("hap", "material"):
        mass_kg = fsum(getattr(charge, counts) for charge in charges)
        is_lacking = any(
            charge.batches
            and not getattr(charge, counts)
            and recipes[charge.recipe_id].amount_on(f"{counts}_charged", charge.day, charge.vessel_id) is None
            for charge in charges
        )
        mass = written(MASS.from_base(mass_kg, unit))
        yield mass if not is_lacking else f"at least {mass}" if mass_kg else "–"


def _years(source: Source, span: Span) -> Iterator[list[str]]:
    vents = current(BatchVent, unit_operation__process_unit__source=source)
    years = sorted({source.operating_year(day) for day in (*span, *span.months()) if span.holds(day)})
    for vent_status in vent_statuses(vents, span.end, since=span.start):
        for counted in filter(None, map(vent_status.mass_input_for, years)):
            yield [vent_status.vent.name, str(counted.usage.span), counted.in_words, counted.state.label]
