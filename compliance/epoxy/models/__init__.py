from compliance.epoxy.models.episodes import ProfileStretch, ResinEpisode
from compliance.epoxy.models.events import (
    AtmosphericRelease,
    CoolingWaterLeak,
    DeMinimisChange,
    ExcessPollutant,
    ExcursionAccount,
    MonitorAudit,
    QuarterSummary,
    ReleasedHap,
)
from compliance.epoxy.models.points import AnnualLoad, ResinPoint, RoofFitting
from compliance.epoxy.models.sources import ComplianceBasis, Demonstration, RecipeOutput
from compliance.epoxy.models.stack_tests import (
    Congener,
    StackFlow,
    StackRun,
    StackSample,
    StackTest,
    StackValue,
)

__all__ = [
    "AnnualLoad",
    "AtmosphericRelease",
    "ComplianceBasis",
    "Congener",
    "CoolingWaterLeak",
    "DeMinimisChange",
    "Demonstration",
    "ExcessPollutant",
    "ExcursionAccount",
    "MonitorAudit",
    "ProfileStretch",
    "QuarterSummary",
    "RecipeOutput",
    "ReleasedHap",
    "ResinEpisode",
    "ResinPoint",
    "RoofFitting",
    "StackFlow",
    "StackRun",
    "StackSample",
    "StackTest",
    "StackValue",
]
