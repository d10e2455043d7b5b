"""What production adds to the menu, the forms and the jobs."""

from compliance.config import schema
from compliance.jobs import queue
from compliance.production import (
    batch_log,
    copied_masses,
    cycle_checks,
    lot_checks,
    repeated_batches,
    step_views,
    train_views,
    vessel_checks,
)
from compliance.production.models import Recipe
from compliance.records import effects, menu, sections
from compliance.records.changes import add_check, changed


def wire() -> None:
    menu.link(
        "Production", "Log batches", "batch-log", "Enter a day's batches at once, and see how many more fit."
    )
    add_check(vessel_checks.check_values_by_vessel)
    add_check(lot_checks.check_own_logs)
    add_check(cycle_checks.check_cycles)
    sections.add_section(Recipe, train_views.train_section)
    sections.add_section(Recipe, step_views.recipe_section)
    effects.add_watcher(repeated_batches.watch_for_repeats)
    changed.connect(batch_log.follow_the_time_zone)
    schema.migrated.connect(copied_masses.follow_an_upgrade)
    queue.add_handler("batch_vents.announce_copied_masses", copied_masses.announce)
