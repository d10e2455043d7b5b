"""§63.11985: the affected source's routine reports. Its operating day starts at midnight, §63.12005."""

from calculations import schedules
from compliance.imports.features import BATCH_PLANT, UsualTables
from compliance.plant.features import AffectedSources, Named, Terms

FEATURES = (
    Terms(
        regulation="40 CFR part 63, subpart HHHHHHH",
        notification=Named("Notification of Compliance Status", "§63.11985(a)"),
        periodic=Named("Semiannual Compliance Report", "§63.11985(b)"),
        summary_citation="§63.10(e)(3)(v)",
        all_clear="there were no deviations from {}",
    ),
    AffectedSources(
        covers="PVC",
        schedule=schedules.CalendarHalves,
    ),
    UsualTables(
        names=(
            *(*BATCH_PLANT, "control_devices", "parameters", "levels"),
            *("pvc_vents", "pvc_vent_gas", "pvc_episodes", "pvc_vent_classifications", "batches"),
        )
    ),
)
