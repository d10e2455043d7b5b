"""What this app adds to the shared pages, calendar, verdicts and jobs."""

from functools import partial

from compliance.averaging.models import AveragedPoint
from compliance.control.gas_sources import add_provider as add_gas_provider
from compliance.monitoring import affected_days
from compliance.obligations import calendar
from compliance.plant.models import ImpurityStatement
from compliance.points import deadlines, declarations, gas_sources
from compliance.points.features import VesselsAndWastewater
from compliance.points.models import (
    ComplianceOption,
    PointInspection,
    PointUnit,
    StreamDetermination,
    VesselDetermination,
    VesselOrStream,
)
from compliance.points.requirements import control, groups, inspections
from compliance.records import kinds
from compliance.requirements import assessing


def wire() -> None:
    kinds.declare(*declarations.KINDS)

    assess = partial(assessing.add_assessor, needs=VesselsAndWastewater)
    assess(control.of_the_control, subjects=(VesselOrStream,))
    assess(control.of_the_compliance_dates, subjects=(VesselOrStream,))
    assess(control.of_the_operation, subjects=(VesselOrStream,), continuing=True)
    assess(groups.of_the_groups, subjects=(VesselOrStream,))
    assess(groups.of_the_averaged_groups, subjects=(AveragedPoint,))
    assess(inspections.of_the_units_on_record, subjects=(VesselOrStream,))
    assess(inspections.of_the_inspections, subjects=(PointUnit,), continuing=True)
    assess(inspections.of_the_routine_maintenance, subjects=(VesselOrStream,), continuing=True)

    calendar.add_provider(deadlines.deadlines, VesselsAndWastewater)
    calendar.follow(VesselOrStream, VesselDetermination, StreamDetermination, PointUnit, PointInspection)
    calendar.follow(ImpurityStatement)
    affected_days.follow(VesselOrStream, "name", "first_day", "origin", "last_day", "retired_at")
    affected_days.follow(ComplianceOption, "device", "first_day", "last_day", "retired_at")
    affected_days.follow(PointUnit, "device", "shared", "first_day", "last_day", "retired_at")
    affected_days.follow(VesselDetermination)
    affected_days.follow(StreamDetermination)
    add_gas_provider(gas_sources.vapors_and_treatment, VesselsAndWastewater)
