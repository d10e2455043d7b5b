"""§63.520 and §63.528: the affected source and its routine reports."""

from calculations import schedules
from compliance.imports.features import BATCH_PLANT, UsualTables
from compliance.plant.features import AffectedSources, ChosenOperatingDay, Named, Terms
from compliance.production.features import BatchesShared

FEATURES = (
    Terms(
        regulation="40 CFR part 63, subpart W",
        notification=Named("Notification of Compliance Status", "§63.9(h)"),
        periodic=Named("Quarterly Excess Emissions Report", "§63.528(a)"),
        summary_citation="§63.10(e)(3)(v)",
        all_clear="there were no excess emissions and no excursions from {}",
    ),
    AffectedSources(
        covers="epoxy and wet strength resins",
        schedule=schedules.CalendarQuarters,
    ),
    BatchesShared(),
    UsualTables(
        names=(
            *(*BATCH_PLANT, "compliance_bases", "recipe_outputs", "control_devices"),
            *("resin_points", "resin_episodes", "parameters", "levels", "batches"),
        )
    ),
    ChosenOperatingDay(),
)
