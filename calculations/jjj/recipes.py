"""§63.1323(a)(1): which recipes a group determination rests on."""

from dataclasses import dataclass, field
from math import fsum

from calculations.figures import compare, written_pair
from calculations.inputs import Inputs, Invalid, NotNegative, Positive, Refusal
from calculations.jjj.assessment import GROUNDS, EngineeringAssessment, Ground
from calculations.jjj.episodes import Episode, Estimate, TooFewReadings, estimate
from calculations.jjj.measurement import FLOW_READINGS
from calculations.jjj.provisions import Citations
from calculations.jjj.vapor import Basis
from calculations.trace import Figure, Finding, Severity, Step

PENDING = (
    "The rule has no equation for this episode, and the Administrator's approval of its engineering "
    "assessment is not on record."
)


class Recipe(Inputs):
    id: int | None = None
    """The caller's own number for the recipe, handed back in the outputs."""
    vessel_ids: list[int] = []
    """Likewise for the vessels that such batches start in, where a recipe is given once for each size."""
    name: str
    product: str
    product_id: int | None = None
    hap_charged_kg: NotNegative
    material_charged_kg: Positive
    episodes: list[Episode]


@dataclass
class Cycle:
    """One batch of a recipe, as far as it can be estimated."""

    recipe: Recipe
    estimates: list[Estimate] = field(default_factory=list)
    gaps: list[Finding] = field(default_factory=list)

    @property
    def emissions_kg(self) -> float | None:
        return None if self.gaps else fsum(estimate.emissions_kg for estimate in self.estimates)

    def findings(self) -> list[Finding]:
        return [
            finding.at(self.place_of(estimate))
            for estimate in self.estimates
            for finding in estimate.findings
        ]

    def place_of(self, estimate: Estimate) -> str:
        return f"{self.recipe.name}, {estimate.episode.name}"


def gap(message: str, place: str = "", citation: str = "") -> Finding:
    """A finding that leaves the vent without a group. It cites the condition that its data break, if any."""
    return Finding("incomplete", Severity.ERROR, message, citation, place)


def cycle_of(recipe: Recipe, basis: Basis, cites: Citations) -> Cycle:
    cycle = Cycle(recipe)
    if not recipe.episodes:
        cycle.gaps.append(gap("No episode is described for this recipe at this vent.", recipe.name))
    for episode in recipe.episodes:
        try:
            cycle.estimates.append(estimate(episode, basis, cites))
        except Refusal as refusal:
            cause = str(refusal) if isinstance(refusal, Invalid) else refusal.cause
            citation = cites.determination + FLOW_READINGS if isinstance(refusal, TooFewReadings) else ""
            cycle.gaps.append(gap(cause, f"{recipe.name}, {episode.name}", citation))
    message = (
        "This assessment needs a test of the cycle's highest-emitting episode, but an episode of the cycle "
        "emits more than the tested one was measured or estimated to."
    )
    cycle.gaps += [
        gap(message, cycle.place_of(estimate), cites.determination + GROUNDS["highest_episode_test"])
        for estimate in cycle.estimates
        if _rests_on_a_lesser_episode(estimate, cycle.estimates)
    ]
    cycle.gaps += [
        gap(PENDING, cycle.place_of(estimated), cites.determination + GROUNDS["approval"])
        for estimated in cycle.estimates
        if isinstance(estimated.given, EngineeringAssessment) and estimated.given.awaits_approval
    ]
    return cycle


def highest_hap(cycles: list[Cycle], scope: str, cites: Citations) -> tuple[Cycle, Step, list[Finding]]:
    """§63.1323(a)(1)(iii): the recipe that charges the most HAP.

    Of several that charge the same, the one that emits most is taken, and one whose emissions are
    unknown might be that one.
    """
    citation = f"{cites.determination}(a)(1)(iii)"
    most_kg = max(cycle.recipe.hap_charged_kg for cycle in cycles)
    tied = [cycle for cycle in cycles if compare(cycle.recipe.hap_charged_kg, most_kg) == 0]
    chosen = max(tied, key=lambda cycle: (cycle.emissions_kg is None, cycle.emissions_kg or 0))
    step = Step(
        f"Highest-HAP recipe of {scope}",
        citation,
        "The recipe that charges the most HAP in one batch",
        [Figure(cycle.recipe.name, cycle.recipe.hap_charged_kg, "kg") for cycle in cycles],
        Figure("Recipe", chosen.recipe.name),
        note="Of recipes that charge the same, the one that emits most is taken." if len(tied) > 1 else "",
        key="recipes",
    )
    findings = []
    for other in cycles:
        if other.emissions_kg is None or chosen.emissions_kg is None:
            continue
        if compare(other.emissions_kg, chosen.emissions_kg) > 0:
            more, less = written_pair(other.emissions_kg, chosen.emissions_kg)
            message = (
                f"{other.recipe.name} emits more in a batch ({more} kg) than {chosen.recipe.name} "
                f"({less} kg), which the rule picks because it charges the most HAP."
            )
            findings.append(Finding("higher_emitter", Severity.WARNING, message, citation))
    return chosen, step, findings


def _rests_on_a_lesser_episode(assessed: Estimate, cycle: list[Estimate]) -> bool:
    """§63.1323(b)(6)(i)(B). An episode that gives the same test as its own, under (A), is the tested one."""
    if not (test := _test_of(assessed, "highest_episode_test")):
        return False
    tested = [other.emissions_kg for other in cycle if _test_of(other, "episode_test") == test]
    return compare(max(*test, *tested), max(other.emissions_kg for other in cycle)) < 0


def _test_of(assessed: Estimate, ground: Ground) -> tuple[float, float] | None:
    """What the test measured and what the equations gave, if the episode is assessed on this ground."""
    given = assessed.given
    if isinstance(given, EngineeringAssessment) and given.ground == ground:
        return given.test_kg or 0, given.estimate_kg or 0
    return None
