"""§65.5: the source's routine reports. Its organic HAP are those of the referencing subpart, §63.101."""

from calculations import schedules
from compliance.imports.features import UsualTables
from compliance.plant.features import AffectedSources, ChosenOperatingDay, Named, OrganicHap, Terms

FEATURES = (
    Terms(
        regulation="40 CFR part 65, subpart D",
        notification=Named("Initial Compliance Status Report", "§65.5(d)"),
        periodic=Named("Periodic Report", "§65.5(e)"),
        summary_citation="§65.5(e)(1)",
        all_clear="there was nothing to report from {}",
    ),
    AffectedSources(
        covers="other continuous process vents",
        schedule=schedules.Part65,
        new_source_schedule=schedules.Part65FromStartUp,
        new_if="it has complied with that part since start-up, §65.5(e)(2)(ii)",
    ),
    UsualTables(
        names=(
            *("sites", "sources", "referencing_subparts", "process_units", "chemicals", "continuous_vents"),
            *("vent_evaluations", "evaluation_runs", "evaluation_samples"),
            *("control_devices", "parameters", "levels", "continuous_vent_routes"),
        )
    ),
    ChosenOperatingDay(),
    OrganicHap(halogens="§63.1323(h) and §65.64(g)"),
)
