"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from functools import partial

from compliance.config import schema
from compliance.control import gas_sources
from compliance.control.models import ControlDevice
from compliance.epoxy import balances, deadlines, demonstrations, notices, upgrading, views
from compliance.epoxy.declarations import sources
from compliance.epoxy.declarations.events import KINDS as EVENT_KINDS
from compliance.epoxy.features import ResinStandards
from compliance.epoxy.gas_sources import emission_points, from_its_day
from compliance.epoxy.models import (
    ComplianceBasis,
    CoolingWaterLeak,
    Demonstration,
    ResinPoint,
    StackTest,
)
from compliance.epoxy.requirements import events, limits, monitoring, production, quarters, retests
from compliance.monitoring import affected_days
from compliance.monitoring.models import Excursion
from compliance.obligations import calendar, dashboard
from compliance.plant.models import Source
from compliance.production.balances import add_rule
from compliance.records import kinds, menu, sections
from compliance.records.changes import changed
from compliance.requirements import assessing
from compliance.results import stored


def wire() -> None:
    kinds.declare(*sources.KINDS, *EVENT_KINDS)
    add_rule(balances.RULE)
    stored.register(demonstrations.DEMONSTRATIONS)
    menu.link(
        "Overview",
        "Resin compliance",
        "resin-compliance",
        "Each subpart W source against its standards.",
        needs=ResinStandards,
    )

    add_assessor = partial(assessing.add_assessor, needs=ResinStandards)
    add_assessor(limits.standards_met, subjects=(Source, ResinPoint))
    add_assessor(monitoring.monitoring, subjects=(ResinPoint, ControlDevice))
    add_assessor(quarters.quarter_summaries, subjects=(Source,), continuing=True)
    add_assessor(quarters.monitor_audits, subjects=(ControlDevice,), continuing=True)
    add_assessor(production.production_as_logged, subjects=(Source,), continuing=True)
    add_assessor(retests.retests, subjects=(ResinPoint,))
    add_assessor(events.excursion_accounts, subjects=(ControlDevice,), continuing=True)
    add_assessor(events.releases, subjects=(Source,), continuing=True)
    add_assessor(events.leak_repairs, subjects=(CoolingWaterLeak,), continuing=True)
    add_assessor(events.de_minimis_changes, subjects=(ResinPoint,), continuing=True)

    sections.add_section(Source, views.on_the_source)
    sections.add_section(Excursion, views.on_an_excursion)
    dashboard.add_panel(views.panel, ResinStandards)
    gas_sources.add_provider(emission_points, ResinStandards)
    affected_days.follow(Demonstration, days=from_its_day)
    calendar.add_provider(deadlines.deadlines, ResinStandards)
    calendar.follow(StackTest, ComplianceBasis, CoolingWaterLeak, Demonstration)

    changed.connect(notices.announce)
    schema.migrated.connect(upgrading.date_the_tests)
