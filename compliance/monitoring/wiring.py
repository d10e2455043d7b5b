"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from compliance.audit import verification
from compliance.batch_vents.models import BatchVent, Determination, Episode, SuspectedChange
from compliance.control import upsets as control_upsets
from compliance.control.models import (
    AggregateStream,
    Combination,
    ContinuousEmission,
    ControlDevice,
    Level,
    Parameter,
    PerformanceTest,
    Routing,
    VentRouting,
)
from compliance.imports import hooks
from compliance.jobs import queue
from compliance.monitoring import (
    affected_days,
    calibrations,
    days,
    deadlines,
    declarations,
    earlier_files,
    effects,
    import_hooks,
    loading,
    models,
    panel,
    readings,
    relief,
    requirements,
    routed_vents,
    upsets,
)
from compliance.monitoring.features import DailyAverages, QuarterlyReports, RecordedFailures, ReliefDevices
from compliance.monitoring.requirements import events
from compliance.obligations import calendar, dashboard
from compliance.plant import idling
from compliance.plant.models import Site, Source
from compliance.production.models import Batch, BatchCount, RecipeEquipment
from compliance.records import effects as record_effects
from compliance.records import kinds, menu, sections
from compliance.records.changes import changed
from compliance.requirements import assessing


def wire() -> None:
    kinds.declare(*declarations.KINDS)
    menu.link(
        "Control",
        "Monitoring",
        "monitoring",
        "Each device's days, judged against its operating limits. Load historian exports here.",
    )

    verification.add_check("Each monitoring file's readings match their SHA-256", readings.stored_readings)
    assessing.add_assessor(calibrations.monitors_are_calibrated, subjects=(ControlDevice,), continuing=True)
    sections.add_section(ControlDevice, calibrations.calibrations_of)
    deadlines.add_source_excursions(deadlines.under_84_percent)
    record_effects.add_watcher(effects.watch_the_excursions)
    hooks.add_other_files(loading.load_path)
    sections.add_section(PerformanceTest, upsets.upsets_during)
    dashboard.add_panel(panel.panel)
    assessing.add_assessor(events.recorded_failures, RecordedFailures, subjects=(Source,), continuing=True)
    assessing.add_assessor(
        events.release_monitors, ReliefDevices, subjects=(models.ReliefDevice,), continuing=True
    )
    assessing.add_assessor(events.pressure_releases, ReliefDevices, subjects=(Source,), continuing=True)
    assessing.add_assessor(requirements.control_devices, subjects=(ControlDevice,), continuing=True)
    hooks.add_time_user(import_hooks.has_devices)
    hooks.add_statuses(import_hooks.excursions)
    hooks.add_caveats(import_hooks.readings_left_behind)
    control_upsets.add_supplier(upsets.logged_upsets)

    calendar.add_provider(relief.follow_ups_due, ReliefDevices)
    calendar.follow(models.PressureRelease, models.ReliefDevice)
    calendar.add_provider(calibrations.calibrations_due)
    calendar.follow(models.MonitorCalibration, models.CalibrationInterval)
    calendar.add_provider(deadlines.quarterly_reports_due, QuarterlyReports)
    calendar.add_provider(deadlines.seal_inspections_due)
    calendar.add_provider(deadlines.canisters_due, DailyAverages)
    calendar.follow(models.SealInspection, models.CanisterExchange)
    calendar.follow(models.ExcludedPeriod, models.Malfunction)  # A test that no longer counts is due again.

    _follow_the_records()
    changed.connect(days.follow_the_records)
    changed.connect(days.follow_noted_causes)
    queue.upgraded.connect(earlier_files.find_the_gaps)  # The days that are judged next depend on it.
    queue.upgraded.connect(days.judge_again)
    days.days_judged.connect(idling.note_new_results)
    queue.tick.connect(days.follow_the_clock)
    queue.tick.connect(loading.erase_old_exports)
    queue.add_handler("monitoring.judge_days", days.judge)
    changed.connect(deadlines.follow_excursions)
    queue.add_handler("monitoring.refresh_deadlines", deadlines.refresh)
    changed.connect(routed_vents.follow_notices_of_group_2)


def _follow_the_records() -> None:
    """Name each record that a judged day depends on, with the days that an edit of it affects."""
    follow = affected_days.follow
    follow(Site, "time_zone", days=affected_days.of_site)
    follow(Source, "operating_day_starts", "records_start", "compliance_date", "age")

    follow(ControlDevice, days=affected_days.of_device)
    follow(Level, days=affected_days.of_level)
    for setup in (Parameter, Routing, VentRouting, AggregateStream, ContinuousEmission):
        follow(setup, days=affected_days.of_its_device)

    follow(models.DataFile, "retired_at", days=affected_days.of_file)
    for log in (models.MonitorOutage, models.BypassEvent, models.RequirementLapse):
        follow(log, days=affected_days.of_log_entry)
    follow(models.CanisterExchange, days=affected_days.of_canister_exchange)
    follow(models.ExcludedPeriod, days=affected_days.of_excluded_period)
    follow(models.VentingPeriod, days=affected_days.of_venting_period)

    follow(Batch, "name", "started", "time_unknown", "recipe", "retired_at", days=affected_days.of_batch)
    follow(BatchCount, days=affected_days.of_batch_count)
    follow(Episode, "name", "type", "starts_after", "duration", "vessel_values", days=routed_vents.of_episode)
    follow(RecipeEquipment)
    follow(BatchVent, "started_on", "shut_down_on", "confirmed", "retired_at", days=routed_vents.of_vent)
    follow(Determination, days=routed_vents.of_determination)
    for about_a_vent in (SuspectedChange, Combination):
        follow(about_a_vent, days=routed_vents.of_its_vent)
