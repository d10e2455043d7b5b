"""Reading a batch emission episode into its mass balance."""

from collections import defaultdict
from statistics import fmean

from calculations.inputs import Missing
from compliance.batch_vents.models import Episode
from compliance.batch_vents.models.episodes import SAMPLED
from compliance.plant.models import Chemical
from compliance.production import balances
from compliance.production.balances import Balance, Balances, EpisodeEmissions
from compliance.records.dates.days import Day


def read(episode: Episode, reading: Balances, day: Day) -> Balance | EpisodeEmissions:
    if episode.type == Episode.Type.NO_VENTING:
        return EpisodeEmissions(noncondensable_kmol=0)
    if episode.type in SAMPLED:
        return _sampled(episode)
    if episode.type == Episode.Type.ENGINEERING_ASSESSMENT:
        raise Missing("The assessed mass has no composition.")
    return balances.over_liquid(
        episode, episode.type, **episode.as_inputs({"purge_volumes": "purge_volumes"})
    )


def _sampled(episode: Episode) -> Balance:
    """Grab samples are weighted by their flows, which comes to the mean of their emission rates."""
    lines = episode.concentrations.all()
    flows = {reading.point: reading.flow for reading in episode.flow_readings.all()}
    ppmv: dict[Chemical, float] = defaultdict(float)
    if episode.type == Episode.Type.GRAB_SAMPLES:
        sampled = [flows[point] for point in sorted({line.point for line in lines})]
        for line in lines:
            ppmv[line.chemical] += line.concentration * flows[line.point] / (sum(sampled) or 1)
        flow = fmean(sampled)
    else:
        ppmv |= {line.chemical: line.concentration for line in lines}
        flow = fmean(flows.values()) if flows else episode.flow
    return balances.sampled(ppmv, flow_scmm=flow, minutes=episode.duration)
