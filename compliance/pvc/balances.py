"""A PVC emission episode's mass balance, beside its figure by §63.11950."""

from math import fsum
from typing import Any

from calculations.pvc import episodes
from calculations.trace import Result
from compliance.production.balance_inputs import Balance, balance_of, checked_balance, sampled
from compliance.production.balances import NO_COMPOSITION, Balances, Determined, EpisodeEmissions, EpisodeRule
from compliance.production.models.processes import COMPOSED
from compliance.pvc.features import PvcVents
from compliance.pvc.models import PvcEpisode
from compliance.pvc.models.episodes import ASSESSED, INPUTS
from compliance.records.dates.days import Day

PURGED_WHOLLY = 100.0
"""Purge volumes that leave none of the vapor, for a purge whose rate is not on record."""
DEPARTURES = {
    "gas_sweep": "The section works out a saturation factor for each chemical. The balance takes the gas as "
    "saturated, unless the step gives a factor.",
    "heating": "The section's heating equations count the HAP alone in the vapor, and take the heating as "
    "one interval. The balance integrates over every chemical.",
    "air_drying": "The section's equation takes the wet solids as holding HAP alone.",
    "empty_vessel_purge": "A purge volume leaves 1/e of the vapor in the section, and 0.37 in the balance.",
}


def episode_inputs(episode: PvcEpisode) -> dict[str, Any]:
    """The inputs of a `calculations.pvc.episodes.Episode`."""
    inputs, lines = episode.as_inputs(INPUTS[episode.type]), episode.composition.all()
    if episode.has_no_equation or (episode.type in ASSESSED and lines):
        inputs.pop("emissions_kg", None)
        inputs["balance"] = (_sampled(episode) if episode.is_measured else balance_of(episode)).as_inputs()
    elif lines:
        hap = [line for line in lines if line.chemical.is_hap]
        inputs["hap_in_percent"] = fsum(line.percent for line in hap)
        inputs["hap_out_percent"] = fsum(line.final_percent for line in hap)
    elif liquid := episode.liquid:
        inputs |= liquid.as_inputs()
    return {
        "name": episode.name,
        "vent": episode.vent.name,
        "method": "engineering_assessment" if episode.type in ASSESSED else episode.type,
        "inputs": inputs,
        "starts_after_h": episode.starts_after / 60,
        "hours": episode.duration / 60,
    }


def estimate(episode: PvcEpisode) -> Result:
    return episodes.estimate(episodes.Episode.parse(episode_inputs(episode)))


def read(episode: PvcEpisode, reading: Balances, day: Day) -> Balance | EpisodeEmissions:
    if episode.process in COMPOSED and not episode.composition.all():
        hap_kg = estimate(episode).outputs["emissions_kg"]
        return EpisodeEmissions(lacking=NO_COMPOSITION, unspeciated_hap_kg=hap_kg)
    if episode.is_measured:
        return _sampled(episode)
    if episode.type == "empty_vessel_purge":
        rate = episode.purge_rate
        volumes = rate * episode.duration / episode.volume if rate else PURGED_WHOLLY
        return checked_balance(episode, purge_volumes=volumes)
    return checked_balance(episode)


def determine(episode: PvcEpisode, reading: Balances, day: Day) -> Determined:
    episode.check_balance()
    result = estimate(episode)
    return Determined(
        result.trace[0],
        result.findings,
        "HAP",
        lambda chemical: chemical.is_hap,
        [DEPARTURES[episode.type]] if episode.type in DEPARTURES else [],
        episode.type in ASSESSED and not episode.approval,
    )


def _sampled(episode: PvcEpisode) -> Balance:
    ppmv = {line.chemical: line.concentration for line in episode.gas.all()}
    return sampled(ppmv, flow_scmm=episode.flow, minutes=episode.duration)


RULE = EpisodeRule(PvcEpisode, PvcVents, read, determine)
