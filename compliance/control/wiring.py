"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.batch_vents import determinations
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.process_changes import Trial
from compliance.control import (
    batch_vent_gas,
    change_preview,
    copying,
    deadlines,
    declarations,
    directions,
    gas_sources,
    requirements,
    views,
)
from compliance.control.features import BatchVentControl, ControlDevices, PerformanceTests
from compliance.control.models import (
    AggregateStream,
    BatchRoutingStatement,
    Combination,
    ContinuousEmission,
    ControlDevice,
    PerformanceTest,
    Routing,
    Run,
    VentRouting,
)
from compliance.imports import hooks
from compliance.jobs import queue
from compliance.obligations import calendar, dashboard
from compliance.plant.models import Source
from compliance.production.copying import copied
from compliance.records import kinds, sections
from compliance.requirements import assessing


def wire() -> None:
    kinds.declare(*declarations.KINDS)

    assessing.add_assessor(
        requirements.control_of_batch_vents,
        BatchVentControl,
        subjects=(BatchVent, AggregateStream, ContinuousEmission, ControlDevice, Source),
    )
    assessing.add_assessor(requirements.monitoring_of_devices, ControlDevices, subjects=(ControlDevice,))
    hooks.add_statuses(change_preview.control_statuses)
    sections.add_section(BatchVent, views.vent_section)
    sections.add_section(Trial, views.trial_section)
    dashboard.add_panel(views.panel, BatchVentControl)

    gas_sources.add_provider(batch_vent_gas.batch_vents, BatchVentControl)
    calendar.add_provider(deadlines.deadlines, BatchVentControl)
    calendar.add_provider(deadlines.notices_and_results, PerformanceTests)
    calendar.follow(
        *(AggregateStream, BatchRoutingStatement, Combination, ContinuousEmission, Routing),
        *(ControlDevice, PerformanceTest, Run, VentRouting),
    )

    copied.connect(copying.copy_routings)
    queue.upgraded.connect(directions.announce)
    determinations.redetermined.connect(deadlines.follow_the_vents)
