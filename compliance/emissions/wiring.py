"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from datetime import date

from calculations.years import Span
from compliance.continuous_vents.models import ContinuousVent, VentRoute
from compliance.control.models import AggregateStream, Combination, Routing, VentRouting
from compliance.emissions import (
    batch_points,
    batches,
    closing,
    control,
    declarations,
    estimates,
    providers,
    renaming,
    updating,
)
from compliance.emissions.inventory import declarations as inventory
from compliance.emissions.models import OpeningBalance, ReleasedChemical
from compliance.emissions.models.closings import being_closed
from compliance.emissions.pages import downloads, glance
from compliance.emissions.site_points import wiring as site_points
from compliance.emissions.stacks import declarations as stacks
from compliance.epoxy.models import StackRun, StackTest
from compliance.jobs import queue
from compliance.monitoring.days import days_judged
from compliance.monitoring.models import ExcludedPeriod, Malfunction
from compliance.obligations import dashboard
from compliance.plant import idling
from compliance.plant.models import Mixture
from compliance.production.models import Batch, BatchCount, OpeningMass, Recipe, RecipeEquipment
from compliance.records import kinds, menu
from compliance.records.changes import changed
from compliance.records.models import Record


def wire() -> None:
    site_points.wire()  # A file loads in the order of its kinds, and the others may name these points.
    kinds.declare(*declarations.kinds(), *stacks.KINDS, *inventory.KINDS)
    menu.link(menu.OVERVIEW, "Actual emissions", "emissions")
    dashboard.add_glance(glance.trend)
    about = "A year by process, release point and chemical, for your state's inventory and for TRI."
    menu.link(declarations.SECTION, "Annual inventory", "annual-inventory", about)

    providers.add(
        providers.Provider(
            estimates.PROVIDER, estimates.points_of_events, estimates.no_routine_emissions, (), ()
        )
    )
    families = batch_points.FAMILIES.values()
    follows: tuple[type[Record], ...] = (
        *(Batch, BatchCount, OpeningMass, Recipe, RecipeEquipment, Mixture, StackTest, StackRun),
        *(Routing, VentRouting, AggregateStream, Combination, ContinuousVent, VentRoute),
        *(family.episodes for family in families),
        *control.FOLLOWED,
    )
    vents = tuple(family.vents for family in families)
    providers.add(
        providers.Provider(batch_points.PROVIDER, batch_points.points, batches.lines, follows, vents)
    )
    providers.affects_only(Batch, batches.days_of_an_entry)
    providers.affects_only(BatchCount, batches.days_of_an_entry)
    updating.FOLLOWED_BY_ALL.update([OpeningBalance, ReleasedChemical, *estimates.EVENTS])
    providers.affects_only(OpeningBalance, lambda state: Span(*[date.fromisoformat(state["month"])] * 2))
    for model in (*control.LOGS, *estimates.EVENTS):
        is_an_upset = model in (ExcludedPeriod, Malfunction)
        providers.affects_only(model, updating.times_of_an_upset if is_an_upset else updating.times_of)

    being_closed.connect(closing.take_the_figures)
    changed.connect(renaming.follow_the_names)
    changed.connect(updating.follow_the_records)
    updating.ledger_changed.connect(idling.note_new_results)
    days_judged.connect(updating.follow_judged_days)
    queue.add_handler("emissions.workbook", downloads.prepare, long=True)
    queue.add_handler("emissions.update", updating.update)
    queue.tick.connect(updating.begin_the_month)
    queue.upgraded.connect(updating.rebuild_all)
