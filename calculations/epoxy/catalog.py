from calculations.epoxy import (
    continuous_vents,
    demonstration,
    dioxins,
    equations,
    excursions,
    levels,
    measured_episodes,
    storage_tanks,
    summary,
)
from calculations.trace import Calculation

CALCULATIONS: dict[str, Calculation] = {
    "epoxy.vapor_displacement": equations.vapor_displacement,
    "epoxy.purge": equations.purge,
    "epoxy.heating": equations.heating,
    "epoxy.three_run_test": continuous_vents.three_run_test,
    "epoxy.episode_test": measured_episodes.episode_test,
    "epoxy.storage_tank": storage_tanks.storage_tank,
    "epoxy.dioxin_test": dioxins.dioxin_test,
    "epoxy.demonstration": demonstration.demonstration,
    "epoxy.monitoring_level": levels.monitoring_level,
    "epoxy.continuous_day": excursions.continuous_day,
    "epoxy.summary": summary.summary,
}
