from compliance.batch_vents.models.episodes import (
    Concentration,
    Episode,
    EpisodeChemical,
    EpisodeValue,
    FlowReading,
)
from compliance.batch_vents.models.process_changes import ProcessChange, ProposedEdit, SuspectedChange
from compliance.batch_vents.models.vents import BatchVent, Determination, Limitation, PlannedProduction
