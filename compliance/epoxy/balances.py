"""Reading a resin vent's episode into its mass balance, or its emissions from the test that measured it."""

from calculations.emissions.measured import STANDARD_K, standard_kmol
from calculations.epoxy import measured_episodes, points, sampling
from calculations.epoxy.measured_episodes import EpisodeTest
from calculations.inputs import Missing
from calculations.mixtures import ATMOSPHERE_KPA
from calculations.trace import Severity
from compliance.epoxy import inputs
from compliance.epoxy.features import ResinStandards
from compliance.epoxy.models import ResinEpisode, StackRun
from compliance.epoxy.stack_tests import counting
from compliance.production.balance_inputs import Balance, checked_balance
from compliance.production.balances import Balances, Determined, EpisodeEmissions, EpisodeRule
from compliance.records.dates.days import Day

DEPARTURES = {
    "purge": "The subpart takes the purge gas's own volume as saturated, or as 25% saturated above 100 scfm. "
    "The balance adds the vapor to that volume.",
    "heating": "The subpart averages the two ends of the heating, which the balance integrates, and it "
    "leaves out water.",
}


def read(episode: ResinEpisode, reading: Balances, day: Day) -> Balance | EpisodeEmissions:
    if episode.is_measured:
        return _measured(episode, *_tested(episode, reading, day))
    if episode.method == ResinEpisode.Method.PURGE:
        expansion = episode.temperature / STANDARD_K * ATMOSPHERE_KPA / (episode.pressure or ATMOSPHERE_KPA)
        return checked_balance(episode, purge_rate_m3_per_min=episode.purge_rate * expansion)
    return checked_balance(episode)


def determine(episode: ResinEpisode, reading: Balances, day: Day) -> Determined:
    """The figure is ahead of the vent's device, unless a test sampled only its outlet."""
    episode.check_balance()
    is_toc = False
    if episode.is_measured:
        given, _ = _tested(episode, reading, day)
        result, is_toc = measured_episodes.episode_test(given), given.basis == "toc"
    else:
        result = points.METHODS[inputs.method(episode)](inputs.episode(episode))
    return Determined(
        result.trace[-1],
        result.findings,
        "TOC, taken as HAP" if is_toc else "HAP",
        lambda chemical: chemical.role in sampling.COUNTED["toc" if is_toc else "hap"],
        [DEPARTURES[episode.method]] if episode.method in DEPARTURES else [],
        bool(result.outputs.get("awaits_approval")),
    )


def _tested(episode: ResinEpisode, reading: Balances, day: Day) -> tuple[EpisodeTest, list[StackRun]]:
    """The test that counts on the day, and its runs of the episode."""
    stored = (
        reading.load(StackRun, episode=episode.pk, test__completed_on__isnull=False) if episode.pk else []
    )
    tests = sorted({run.test for run in stored}, key=lambda test: (test.completed_on, test.pk))
    if not (test := counting(tests, day)):
        raise Missing("No completed test has a run of it.")
    runs = [day(run) for run in stored if run.test == test]
    return EpisodeTest.parse(inputs.episode(episode) | inputs.test(test, runs)), runs


def _measured(episode: ResinEpisode, given: EpisodeTest, runs: list[StackRun]) -> EpisodeEmissions:
    """Where the test did not sample a device's inlet, its outlet stands for the inlet too."""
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


RULE = EpisodeRule(ResinEpisode, ResinStandards, read, determine)
