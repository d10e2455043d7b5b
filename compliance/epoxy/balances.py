"""Reading a resin vent's episode into its mass balance, or its emissions from the test that measured it."""

from calculations.emissions.measured import STANDARD_K, standard_kmol
from calculations.epoxy import measured_episodes
from calculations.inputs import Missing
from calculations.mixtures import ATMOSPHERE_KPA
from calculations.trace import Severity
from compliance.epoxy import inputs
from compliance.epoxy.models import ResinEpisode, StackRun
from compliance.epoxy.stack_tests import counting
from compliance.production import balances
from compliance.production.balances import Balance, Balances, EpisodeEmissions
from compliance.records.dates.days import Day


def read(episode: ResinEpisode, reading: Balances, day: Day) -> Balance | EpisodeEmissions:
    match episode.method:
        case "measured":
            return _measured(episode, reading, day)
        case "displacement":
            return balances.over_liquid(episode, "vapor_displacement")
        case "purge":
            expansion = (
                episode.temperature / STANDARD_K * ATMOSPHERE_KPA / (episode.pressure or ATMOSPHERE_KPA)
            )
            actual = episode.purge_rate * expansion
            return balances.over_liquid(episode, "filled_vessel_purge", purge_rate_m3_per_min=actual)
    return balances.over_liquid(episode, episode.method)


def _measured(episode: ResinEpisode, reading: Balances, day: Day) -> EpisodeEmissions:
    """Where the test did not sample a device's inlet, its outlet stands for the inlet too."""
    stored = reading.load(StackRun, episode=episode.pk, test__completed_on__isnull=False)
    tests = sorted({run.test for run in stored}, key=lambda test: (test.completed_on, test.pk))
    if not (test := counting(tests, day)):
        raise Missing("No completed test has a run of it.")
    runs = [day(run) for run in stored if run.test == test]
    given = measured_episodes.EpisodeTest.parse(inputs.episode(episode) | inputs.test(test, runs))
    findings = measured_episodes.episode_test(given).findings
    if faults := [finding.message for finding in findings if finding.severity is Severity.ERROR]:
        raise Missing(f"The latest test does not count. {' '.join(faults)}")
    outlet, inlet = measured_episodes.means(given.model_copy(update={"basis": "toc"}))
    named = {sample.chemical.name: sample.chemical for run in runs for sample in run.samples.all()}
    flows = [reading.flow for run in runs for reading in run.flows.all() if reading.side == "outlet"]
    after = {named[name]: kg for name, kg in outlet.by_hap.items()}
    return EpisodeEmissions(
        chemicals={named[name]: kg for name, kg in (inlet or outlet).by_hap.items()},
        noncondensable_kmol=standard_kmol(given.minutes * sum(flows) / len(flows)),
        minutes=given.minutes,
        basis="sampled",
        trace=[rate.step for rate in (inlet, outlet) if rate],
        findings=findings,
        measured_outlet=after if episode.point.is_controlled else None,
    )
