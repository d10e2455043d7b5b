"""Reading a PVC emission episode into its mass balance."""

from calculations.inputs import Missing
from compliance.production import balances
from compliance.production.balances import Balance, Balances
from compliance.pvc.models import PvcEpisode
from compliance.records.dates.days import Day

PURGED_WHOLLY = 100.0
"""Purge volumes that leave none of the vapor, for a purge whose rate is not on record."""


def read(episode: PvcEpisode, reading: Balances, day: Day) -> Balance:
    match episode.type:
        case "air_drying" | "engineering_assessment":
            raise Missing("The HAP that it gives off has no composition.")
        case "gas_sweep":
            return balances.over_liquid(episode, "filled_vessel_purge")
        case "empty_vessel_purge":
            rate = episode.purge_rate
            volumes = rate * episode.duration / episode.volume if rate else PURGED_WHOLLY
            return balances.over_liquid(episode, episode.type, purge_volumes=volumes)
    return balances.over_liquid(episode, episode.type)
