"""Fictional organizations, with records that run up to today."""

import random
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path

from calculations.units import MASS
from compliance.accounts import organizations
from compliance.batch_vents import process_changes, proposals
from compliance.batch_vents.models import BatchVent, PlannedProduction, ProcessChange
from compliance.imports import importing
from compliance.imports.answers import Answers
from compliance.imports.reading import files
from compliance.jobs.queue import in_this_process, tick
from compliance.obligations.models import Obligation, Task
from compliance.plant.models import Source
from compliance.production.models import Batch, Recipe
from compliance.production.models.recipes import CHARGES
from compliance.records.changes import Change, Rejected, change
from compliance.records.current import current
from compliance.records.kinds import kind_of
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from demo import (
    answers,
    averaging,
    continuous_vents,
    control,
    epoxy,
    monitoring,
    opening_balances,
    permit,
    points,
    polystyrene,
    pvc,
    site_points,
)
from demo.author import AUTHOR, REASON, demo_change, typed

FOLDER = Path(__file__).parent
PLANTS = {
    "example": ("Example Resins (fictional)", "sample-plant"),
    "second": ("Second Polymers (fictional)", "second-plant"),
}
OTHER_PLANTS = {
    "styrenics": (
        "Third Styrenics (fictional)",
        (continuous_vents.install, averaging.install, points.install),
    ),
    "epoxy": ("Fourth Epoxies (fictional)", (epoxy.install,)),
    "pvc": ("Fifth Vinyls (fictional)", (pvc.install,)),
    "polystyrene": ("Sixth Beads (fictional)", (polystyrene.install,)),
}
SLUGS = (*PLANTS, *OTHER_PLANTS)
CLOCKS = {f"batches:{row} 2026-11-01 01:30": "before" for row in (1502, 1503)}
"""Two of the sample's batches start in the hour that the clocks repeat. Its oxidizer needs their times."""
HOURS_BETWEEN_BATCHES = {"R-101": 11, "R-201": 13.3, "D-301": 10.4, "R-11": 30}


def install(slug: str, *, drafts: bool = True) -> Organization:
    """Load a demo plant unless it is there, and bring its records up to now. A worker can make the drafts."""
    name = (PLANTS | OTHER_PLANTS)[slug][0]
    organization = Organization.objects.filter(slug=slug, name=name).first()
    organization = organization or organizations.found(AUTHOR, Organization(slug=slug, name=name))
    with tenant(organization):
        new = not Source.everything.exists()
        if slug in PLANTS:
            _install_batch_plant(slug, new=new)
        else:
            for step in (*OTHER_PLANTS[slug][1], site_points.install):
                with in_this_process():
                    step()
            if new:
                with in_this_process(), demo_change() as edits:
                    _close_past_reports(edits)
        with in_this_process(), demo_change() as edits:
            answers.add(edits)
        if new and slug != "example":  # The sample's totals are those of its own files.
            with in_this_process():
                opening_balances.install()
        if new and slug == "example":
            _add_the_permit()
        if drafts:
            with in_this_process():
                tick.send(None)  # So that the first visit finds the drafts and notices that are due.
    return organization


def _install_batch_plant(slug: str, *, new: bool) -> None:
    if new:
        with in_this_process(), demo_change() as edits:
            importing.load(
                AUTHOR, files.at(FOLDER / PLANTS[slug][1]), Answers(reason=REASON, meanings=CLOCKS)
            )
            _close_past_reports(edits)
        if slug == "example":
            with in_this_process(), demo_change() as edits:
                control.add_oxidizer(edits)
            with in_this_process():
                _add_a_history()
    # A visitor may have logged batches of their own that these would clash with.
    with suppress(Rejected), in_this_process(), demo_change() as edits:
        edits.save_all(list(_batches_until_now()))
        if new:
            monitoring.add_logs(edits)
        monitoring.load_until_now(AUTHOR)
    if new:
        with in_this_process(), demo_change() as edits:
            monitoring.explain(edits)


def _add_the_permit() -> None:
    with in_this_process():
        permit.load_limits()
    with in_this_process(), demo_change() as edits:
        permit.add(edits)
        edits.settle()
        _close_past_reports(edits)
        permit.draft_if_past(edits)


def _close_past_reports(edits: Change) -> None:
    for obligation in kind_of(Obligation).queryset().filter(retired_at=None, closed_on=None):
        if obligation.due_on and obligation.is_overdue:
            obligation.closed_on = obligation.due_on - timedelta(days=5)
            obligation.closed_by = "Sent before Ventbook was in use (fictional)"
            edits.save(obligation)


def _batches_until_now() -> Iterator[Batch]:
    for operation, hours in HOURS_BETWEEN_BATCHES.items():
        if not (recipes := current(Recipe, unit_operation__name=operation, in_production=True)):
            continue
        logged = Batch.everything.filter(unit_operation=recipes[0].unit_operation)
        zone = recipes[0].place.zone
        weights = [3 if recipe.name in ("OP-24", "SAN beads", "GP-24") else 1 for recipe in recipes]
        first = datetime.combine(recipes[0].unit_operation.source.records_start, datetime.min.time(), zone)
        started, number = next(iter(logged.values_list("started", flat=True)[:1]), first), logged.count()
        while (started := started + timedelta(hours=hours)) < datetime.now(zone):
            number += 1
            chance = random.Random(f"{operation} {number}")
            (recipe,) = chance.choices(recipes, weights)
            share = chance.uniform(0.96, 1)
            name = f"{operation.replace('-', '')}-{number:04}"
            batch = Batch(unit_operation=recipe.unit_operation, recipe=recipe, name=name, started=started)
            pounds = {field: MASS.from_base(getattr(recipe, field) * share, "lb") for field in CHARGES}
            yield typed(batch, **{field: f"{mass:.0f} lb" for field, mass in pounds.items()})


def _add_a_history() -> None:
    """One process change that has been applied, one that is being tried, and a permit task."""
    source = Source.objects.select_related("site").get()
    today = source.place.today()
    with change(AUTHOR) as edits:
        made = ProcessChange(
            source=source,
            name="More terpolymer in the main reactor",
            description=(
                "Planned production of MMA-SAN terpolymer in R-101 rises from 240 to 265 batches a year."
            ),
            starts_on=date(2026, 12, 1),
        )
        plan = PlannedProduction.objects.get(unit_operation__name="R-101", batches_per_year=240)
        proposals.propose(
            edits, edits.save(made), kind_of(PlannedProduction), plan, {"batches_per_year": 265}
        )
    with change(AUTHOR) as edits:
        process_changes.apply(edits, made)
    with change(AUTHOR) as edits:
        tried = ProcessChange(
            source=source,
            name="A fifth more specialty production",
            description="A third shift raises production in R-201 from 620 to 744 batches a year.",
            starts_on=today + timedelta(days=100),
        )
        vent = BatchVent.objects.get(name="V-201")
        proposals.propose(edits, edits.save(tried), kind_of(BatchVent), vent, {"batches_per_year": 744})
        task = Task(source=source, name="Emissions inventory", citation="Fictional permit, condition 12")
        task.first_due, task.every_months = today + timedelta(days=45), 12
        edits.save(task)
