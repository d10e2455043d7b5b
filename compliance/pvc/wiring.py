"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from collections.abc import Callable, Iterable, Iterator

from compliance.config import schema
from compliance.control import gas_sources
from compliance.control.models import ControlDevice, Level
from compliance.monitoring import affected_days
from compliance.obligations import calendar, dashboard
from compliance.plant.models import Source
from compliance.production.balances import add_rule
from compliance.pvc import balances, deadlines, notices, results, upgrading
from compliance.pvc.batch_episodes import TIMING
from compliance.pvc.declarations import devices, events, performance, vents
from compliance.pvc.features import PvcVents
from compliance.pvc.gas_sources import follow_voided_vents, process_vents
from compliance.pvc.models import BlockElection, PvcEpisode, PvcVent
from compliance.pvc.requirements import (
    canisters,
    catalysts,
    cems,
    discharges,
    emission_limits,
    operating_limits,
    performance_tests,
    profiles,
    regenerative_adsorbers,
    routing,
)
from compliance.pvc.source_records import SourceRecords, records_of
from compliance.pvc.views import overview
from compliance.records import kinds, sections
from compliance.records.changes import changed
from compliance.records.dates import editing
from compliance.records.models import Record
from compliance.requirements.assessing import Scope, add_assessor
from compliance.requirements.model import Requirement
from compliance.results import stored

Judge = Callable[[SourceRecords, Scope], Iterable[Requirement]]


def _add_assessor(judge: Judge, *subjects: type[Record], continuing: bool = False) -> None:
    """Register a function that judges a PVC source's records. Nothing fails before the compliance date."""

    def assess(scope: Scope) -> Iterator[Requirement]:
        for requirement in judge(records_of(scope.source), scope):
            if requirement.days:
                yield from requirement.due_from(scope.source.compliance_date)

    add_assessor(assess, PvcVents, subjects=subjects, continuing=continuing)


def wire() -> None:
    kinds.declare(*vents.KINDS, *performance.KINDS, *devices.KINDS, *events.KINDS)
    add_rule(balances.RULE)
    stored.register(results.PROFILE_RESULTS)
    stored.register(results.TEST_RESULTS)

    editing.RELIANCE.append(results.monitored)
    _add_assessor(canisters.canisters, ControlDevice, continuing=True)
    _add_assessor(catalysts.catalysts, ControlDevice, continuing=True)
    _add_assessor(discharges.discharges, Source, continuing=True)
    _add_assessor(cems.averages, PvcVent, ControlDevice, continuing=True)
    _add_assessor(performance_tests.performance_tests, ControlDevice)
    _add_assessor(emission_limits.emission_limits, PvcVent, ControlDevice)
    _add_assessor(operating_limits.operating_limits, ControlDevice)
    _add_assessor(operating_limits.days_within_doubtful_limits, ControlDevice, continuing=True)
    _add_assessor(profiles.profiles, ControlDevice, PvcVent)
    _add_assessor(profiles.batches_without_episodes, PvcVent, continuing=True)
    _add_assessor(profiles.logged_loads, ControlDevice, continuing=True)
    _add_assessor(regenerative_adsorbers.regenerative_adsorbers, ControlDevice, continuing=True)
    _add_assessor(routing.routing, PvcVent)
    dashboard.add_panel(overview.panel, PvcVents)
    sections.add_section(ControlDevice, overview.device_section)
    sections.add_section(Level, overview.level_section)

    calendar.add_provider(deadlines.deadlines, PvcVents)
    gas_sources.add_provider(process_vents, PvcVents)
    affected_days.follow(PvcVent, "device", "later_devices", "first_day", "last_day", "retired_at")
    affected_days.follow(PvcEpisode, "name", *TIMING, "vessel_values", days=affected_days.of_its_recipe)
    affected_days.follow(
        BlockElection, "first_day", "last_day", "retired_at", days=affected_days.of_its_device
    )

    changed.connect(notices.follow_the_records)
    changed.connect(follow_voided_vents)
    schema.migrated.connect(upgrading.date_the_episodes)
