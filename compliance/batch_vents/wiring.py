"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.audit import as_of as audit_as_of
from compliance.batch_vents import (
    amendments,
    balances,
    deadlines,
    declarations,
    determinations,
    import_hooks,
    limitations,
    notices,
    suspected_changes,
)
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, SuspectedChange
from compliance.batch_vents.requirements import (
    contradictions,
    design_capacity,
    determination,
    limitation,
    mass_input,
)
from compliance.batch_vents.views import as_of, vents
from compliance.batch_vents.views import effects as effect_views
from compliance.imports import hooks
from compliance.jobs import queue
from compliance.obligations import calendar, dashboard
from compliance.production import wiring as production
from compliance.production.balances import add_rule
from compliance.production.views import LogPage
from compliance.records import kinds, menu, sections
from compliance.records.changes import changed
from compliance.requirements import assessing
from compliance.results import stored


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    add_rule(balances.RULE)
    stored.register(determinations.DETERMINATIONS)
    production.wire()
    sections.add_section(LogPage, vents.limitations_used)
    menu.link("Plant", "Set up the plant", "first-steps", "The steps from an empty plant to a first result.")
    menu.follow_up(effect_views.TYPES, "What it did to the vents", "entry-effects", needs=BatchVents)

    assessing.add_assessor(determination.group_determinations, BatchVents, subjects=(BatchVent,))
    assessing.add_assessor(
        contradictions.production_beyond_the_plan, BatchVents, subjects=(BatchVent,), continuing=True
    )
    assessing.add_assessor(
        contradictions.batches_with_no_vent, BatchVents, subjects=(BatchVent,), continuing=True
    )
    assessing.add_assessor(contradictions.more_emitted_than_charged, BatchVents, subjects=(BatchVent,))
    assessing.add_assessor(design_capacity.design_capacities, BatchVents, subjects=(BatchVent,))
    assessing.add_assessor(limitation.mass_input_limitations, BatchVents, subjects=(BatchVent,))
    assessing.add_assessor(mass_input.masses_charged, BatchVents, subjects=(BatchVent,), continuing=True)
    hooks.add_statuses(import_hooks.statuses_in_words)
    hooks.add_caveats(import_hooks.what_vents_leave_behind)
    audit_as_of.add_panel(as_of.panel)
    dashboard.add_panel(vents.panel, BatchVents)

    calendar.add_provider(deadlines.deadlines, BatchVents)
    calendar.follow(
        BatchVent, when=lambda edit: bool(edit.before) and edit.touches("started_on", "retired_at")
    )
    calendar.follow(SuspectedChange, when=lambda edit: not edit.after["recipe"])

    changed.connect(limitations.confirm_on_adoption)
    changed.connect(amendments.follow_the_process_changes)
    determinations.redetermined.connect(deadlines.follow_the_determinations)
    changed.connect(deadlines.follow_the_records)
    determinations.redetermined.connect(notices.announce_groups)
    changed.connect(notices.queue_mass_check)
    queue.add_handler("batch_vents.check_mass_input", notices.check_mass)
    queue.tick.connect(notices.check_all_masses)
    changed.connect(suspected_changes.queue_screening)
    queue.add_handler("batch_vents.screen_log", suspected_changes.screen_log, in_bulk=True)
    determinations.redetermined.connect(suspected_changes.follow_the_determinations)
    changed.connect(suspected_changes.reopen_on_withdrawal)
