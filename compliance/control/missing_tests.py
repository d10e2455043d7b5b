"""§63.1333(a)(5): the performance tests that a vent's control rests on, and which are still needed."""

from collections.abc import Sequence

from calculations.trace import Severity
from calculations.years import long_date
from compliance.control.equipment import Equipment, exemption_of, needs_test, runs_of
from compliance.control.models import ControlDevice, PerformanceTest
from compliance.control.models.performance import STREAM_TESTS, types_for
from compliance.control.results import Tested
from compliance.control.verdicts import TEST, Outcome, Untested, Verdict, listed
from compliance.requirements.model import Remedy, State

Type = PerformanceTest.Type


def judge(equipment: Equipment, verdict: Verdict, credited: Sequence[Tested]) -> None:
    """Add the requirement of each device that the vent relies on."""
    citation = f"{verdict.rule.testing}(5)"
    for untested in verdict.untested:
        verdict.add(untested.device, TEST, citation, _missing(equipment, verdict, untested))
    for tested in credited:
        completed_on = long_date(tested.test.days.end)
        detail = f"“{tested.test}” was completed on {completed_on}, and is valid."
        verdict.add(tested.test.device, TEST, citation, Outcome(State.MET, detail, evidence=[tested.test]))
    for device in verdict.devices:
        if not needs_test(device):
            detail = f"It is exempt from testing. {exemption_of(device)}."
            verdict.add(device, TEST, citation, Outcome(State.DOES_NOT_APPLY, detail))


def awaiting(equipment: Equipment, verdict: Verdict, untested: Sequence[Untested]) -> Outcome:
    """Of a standard that only the missing tests could show to be met."""
    lacks = [_lack(equipment, verdict, one) for one in untested]
    detail = " ".join(dict.fromkeys(lack.detail for lack in lacks))
    secret = " ".join(lack.confidential_detail for lack in lacks).strip()
    if verdict.on <= verdict.test_due:
        detail += f" The test is due by {long_date(verdict.test_due)}."
        return Outcome(State.NOT_YET_DUE, detail, lacks[0].remedy, secret)
    return Outcome(State.UNDETERMINED, detail, lacks[0].remedy, secret)


def why_invalid(tested: Tested) -> str:
    """It may name a run, and so an episode of a confidential recipe."""
    faults = (finding for finding in tested.result.findings if finding.severity is Severity.ERROR)
    return " ".join(finding.message for finding in faults)


def _missing(equipment: Equipment, verdict: Verdict, untested: Untested) -> Outcome:
    """The lack is a violation only if the records reach back to the deadline, and hold no attempt."""
    outcome, due = awaiting(equipment, verdict, [untested]), long_date(verdict.test_due)
    if outcome.state is State.NOT_YET_DUE or _attempt(equipment, verdict, untested):
        return outcome
    if _of_a_smaller_batch(equipment, verdict, untested):
        return outcome
    if verdict.test_due >= equipment.source.records_start:
        return outcome._replace(state=State.NOT_MET, detail=f"{outcome.detail} The test was due by {due}.")
    earlier = (
        f"The test was due by {due}, before the records start, so they cannot show it to be late. A test "
        "from before then can be entered."
    )
    return outcome._replace(detail=f"{outcome.detail} {earlier}")


def _needed(untested: Untested) -> PerformanceTest.Type:
    if Type.BATCH not in (types := types_for(untested.device)):
        return Type(types[0])
    return Type.BATCH if untested.episodes else Type.AGGREGATE


def _serves(tested: Tested, needed: PerformanceTest.Type) -> bool:
    return tested.test.type == needed or (tested.test.type in STREAM_TESTS and needed in STREAM_TESTS)


def _attempt(equipment: Equipment, verdict: Verdict, untested: Untested) -> Tested | None:
    """A test of the right type that had started by the day, and whose record is incomplete or invalid."""
    started = (
        tested
        for tested in equipment.tests
        if tested.test.device == untested.device and tested.test.starts_on <= verdict.on
    )
    return next((one for one in started if _serves(one, _needed(untested)) and not one.counts), None)


def _lack(equipment: Equipment, verdict: Verdict, untested: Untested) -> Outcome:
    device, needed, episodes = untested.device, _needed(untested), untested.episodes
    sentences, secrets = [f"No valid performance test of {device} {_coverage(untested)}."], []
    described = {
        Type.BATCH: f"a test of batch episodes with a run for each, {verdict.cites.tests}(c)(1)",
        Type.AGGREGATE: f"three runs of an hour or more on the continuous flow, {verdict.cites.tests}(e)",
        Type.HALOGEN: f"a test for hydrogen halides and halogens, {verdict.cites.tests}(d)",
        Type.FLARE: f"a compliance demonstration, {verdict.rule.flares}",
    }
    sentences.append(f"It needs {described[needed]}.")
    if episodes:
        names = listed(episode.full_name for episode in episodes)
        secrets.append(f"No valid test covers these episodes: {names}.")
    remedy = Remedy.add(
        f"Enter a performance test of {device}, of the type “{needed.label}”",
        PerformanceTest,
        device=device,
        type=needed.value,
    )
    if attempt := _attempt(equipment, verdict, untested):
        completed = attempt.test.completed_on is not None
        sentences.append(
            f"“{attempt.test}” {'is not valid' if completed else 'is not recorded as completed'}."
        )
        secrets.append(why_invalid(attempt) if completed else "")
        remedy = Remedy.edit(
            f"Complete or correct “{attempt.test}”, or enter another test of {device}", attempt.test
        )
    elif smaller := _of_a_smaller_batch(equipment, verdict, untested):
        sentences.append(
            f"“{smaller.test}” was of a smaller batch, and a test is made at maximum representative "
            f"operating conditions, {verdict.rule.testing}(1). If its batch started in a larger vessel, say "
            "so on its runs."
        )
    elif other := _of_another_type(equipment, verdict, device, needed):
        sentences.append(
            f"“{other.test}” is of the type “{other.test.get_type_display()}”, which does not serve here."
        )
    return Outcome(State.UNDETERMINED, " ".join(sentences), remedy, " ".join(filter(None, secrets)))


def _of_a_smaller_batch(equipment: Equipment, verdict: Verdict, untested: Untested) -> Tested | None:
    """A valid test of every step that lacks one, which can only have been run in a smaller vessel."""
    for tested in equipment.tests_of(untested.device, verdict.on) if untested.episodes else ():
        if tested.counts and all(any(runs_of(tested, episode)) for episode in untested.episodes):
            return tested
    return None


def _coverage(untested: Untested) -> str:
    if not (count := len(untested.episodes)):
        return "covers the gas that goes to it"
    vents = listed(episode.vent for episode in untested.episodes)
    return f"covers {count} routed episode{'s' if count > 1 else ''} of {vents}"


def _of_another_type(
    equipment: Equipment, verdict: Verdict, device: ControlDevice, needed: PerformanceTest.Type
) -> Tested | None:
    done = equipment.tests_of(device, verdict.on)
    return next((tested for tested in done if tested.counts and not _serves(tested, needed)), None)
