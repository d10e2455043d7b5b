from compliance.epoxy.models.episodes import (
    ProfileStretch,
    ResinEpisode,
    ResinEpisodeChemical,
    ResinEpisodeValue,
)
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
