from compliance.pvc.models.adsorbers import BedReading, BedReplacement, CanisterSystem, DeviceCheck
from compliance.pvc.models.episodes import PvcEpisode, PvcEpisodeChemical, PvcEpisodeGas
from compliance.pvc.models.events import BlockElection, Discharge, MonitoringRequest, OperatingChange
from compliance.pvc.models.limits import PvcLimit, VentClassification
from compliance.pvc.models.performance import PvcCongener, PvcRun, PvcRunValue, PvcTest, PvcTestResult
from compliance.pvc.models.profiles import (
    CapacityGas,
    ProfileEvent,
    ProfileResult,
    PvcProfile,
    ScheduledBatch,
)
from compliance.pvc.models.vents import LaterDevice, PvcVent, PvcVentGas
