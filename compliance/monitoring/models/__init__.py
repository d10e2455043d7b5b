from compliance.monitoring.models.days import DeviceDay, Excursion, QuarterlyRequest
from compliance.monitoring.models.events import (
    ExcessEmission,
    Malfunction,
    PressureRelease,
    ReliefDevice,
    ReliefReading,
)
from compliance.monitoring.models.logs import (
    BypassEvent,
    ExcludedPeriod,
    MonitorOutage,
    PilotOutage,
    RegenerationCycle,
    SealInspection,
    VentingPeriod,
)
from compliance.monitoring.models.readings import Block, DataFile

__all__ = [
    "Block",
    "BypassEvent",
    "DataFile",
    "DeviceDay",
    "ExcessEmission",
    "ExcludedPeriod",
    "Excursion",
    "Malfunction",
    "MonitorOutage",
    "PilotOutage",
    "PressureRelease",
    "QuarterlyRequest",
    "RegenerationCycle",
    "ReliefDevice",
    "ReliefReading",
    "SealInspection",
    "VentingPeriod",
]
