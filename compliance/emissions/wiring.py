"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from datetime import date

from calculations.years import Span
from compliance.emissions import control, declarations, estimates, providers, renaming, updating
from compliance.emissions.inventory import declarations as inventory
from compliance.emissions.models import OpeningBalance, ReleasedChemical
from compliance.emissions.site_points import wiring as site_points
from compliance.emissions.stacks import declarations as stacks
from compliance.jobs import queue
from compliance.monitoring.days import days_judged
from compliance.records import kinds
from compliance.records.changes import changed


def wire() -> None:
    kinds.declare(*declarations.kinds(), *stacks.KINDS, *inventory.KINDS)
    site_points.wire()

    providers.add(
        providers.Provider("events", estimates.points_of_events, estimates.no_routine_emissions, (), ())
    )
    updating.FOLLOWED_BY_ALL.update([OpeningBalance, ReleasedChemical, *estimates.EVENTS])
    providers.affects_only(OpeningBalance, lambda state: Span(*[date.fromisoformat(state["month"])] * 2))
    for model in (*control.LOGS, *estimates.EVENTS):
        providers.affects_only(model, updating.times_of)

    changed.connect(renaming.follow_the_names)
    changed.connect(updating.follow_the_records)
    days_judged.connect(updating.follow_judged_days)
    queue.add_handler("emissions.update", updating.update)
    queue.tick.connect(updating.begin_the_month)
    queue.upgraded.connect(updating.rebuild_all)
