"""A batch emission episode's mass balance, beside its figure in a group determination."""

from collections import defaultdict
from statistics import fmean

from calculations.jjj.assessment import EngineeringAssessment
from calculations.jjj.vapor import BASIS_NAMES, COUNTED_ROLES
from calculations.mixtures import Role
from compliance.batch_vents.calculation_inputs import basis_of, cites_of, estimate
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import Episode
from compliance.batch_vents.models.episodes import OVER_LIQUID, SAMPLED
from compliance.plant.hap_definitions import LISTED
from compliance.plant.models import Chemical
from compliance.production.balance_inputs import Balance, checked_balance, sampled
from compliance.production.balances import NO_COMPOSITION, Balances, Determined, EpisodeEmissions, EpisodeRule
from compliance.records.dates.days import Day

BY_MASS = "Eq. {} weights the vapor's molecular weight by mass, not by mole, which gives a mixture more."
IN_THE_GAS = "The rule's equation takes water and uncounted organics as part of the noncondensable gas."
BY_INTERVALS = "The rule's heating equations average the ends of each interval, where the balance integrates."


def read(episode: Episode, reading: Balances, day: Day) -> Balance | EpisodeEmissions:
    if episode.type == Episode.Type.NO_VENTING:
        return EpisodeEmissions(noncondensable_kmol=0)
    if episode.type in SAMPLED:
        return _sampled(episode)
    if episode.type == Episode.Type.ENGINEERING_ASSESSMENT and not episode.composition.all():
        hap_kg = episode.assessed_emissions if basis_of(episode) == "hap" else None
        return EpisodeEmissions(lacking=NO_COMPOSITION, unspeciated_hap_kg=hap_kg)
    return checked_balance(episode)


def determine(episode: Episode, reading: Balances, day: Day) -> Determined:
    definition = reading.definition(episode.vent.source, day) if episode.parent else LISTED
    found, basis = estimate(episode, definition), basis_of(episode)

    def is_counted(chemical: Chemical) -> bool:
        return definition.role(chemical) in COUNTED_ROLES[basis]

    counted = [is_counted(chemical) for chemical in episode.chemicals if chemical.role != Role.SOLID]
    departures = {
        BY_MASS.format(cites_of(episode).equation(8)): episode.type in OVER_LIQUID and sum(counted) > 1,
        IN_THE_GAS: episode.type in ("filled_vessel_purge", "heating") and not all(counted),
        BY_INTERVALS: episode.type == Episode.Type.HEATING,
    }
    return Determined(
        found.step,
        found.findings,
        BASIS_NAMES[basis],
        is_counted,
        [sentence for sentence, applies in departures.items() if applies],
        isinstance(found.given, EngineeringAssessment) and found.given.awaits_approval,
    )


def _sampled(episode: Episode) -> Balance:
    """Grab samples are weighted by their flows, which comes to the mean of their emission rates."""
    lines = episode.concentrations.all()
    flows: dict[int | None, float] = {reading.point: reading.flow for reading in episode.flow_readings.all()}
    ppmv: dict[Chemical, float] = defaultdict(float)
    if episode.type == Episode.Type.GRAB_SAMPLES:
        at_samples = [flows[point] for point in dict.fromkeys(line.point for line in lines)]
        for line in lines:
            ppmv[line.chemical] += line.concentration * flows[line.point] / (sum(at_samples) or 1)
        flow = fmean(at_samples)
    else:
        ppmv |= {line.chemical: line.concentration for line in lines}
        flow = fmean(flows.values()) if flows else episode.flow
    return sampled(ppmv, flow_scmm=flow, minutes=episode.duration)


RULE = EpisodeRule(Episode, BatchVents, read, determine)
