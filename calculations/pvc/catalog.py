from calculations.pvc import (
    adsorbers,
    blocks,
    corrections,
    episodes,
    performance,
    profile,
    regeneration,
    worst_hour,
)
from calculations.trace import Calculation

CALCULATIONS: dict[str, Calculation] = {
    **{f"pvc.{name}": calculate for name, (_, calculate) in episodes.METHODS.items()},
    "pvc.stream_load": profile.stream_load,
    "pvc.worst_case_hour": worst_hour.worst_case_hour,
    "pvc.emission_profile": profile.emission_profile,
    "pvc.oxygen_correction": corrections.oxygen_correction,
    "pvc.supplemental_gas_correction": corrections.supplemental_gas_correction,
    "pvc.performance_test": performance.performance_test,
    "pvc.block_averages": blocks.block_averages,
    "pvc.regeneration": regeneration.regeneration,
    "pvc.adsorber": adsorbers.adsorber,
}
