"""§63.1323(a)(1): which recipes a group determination rests on."""

from dataclasses import dataclass, field
from math import fsum

from calculations.figures import compare, written_pair
from calculations.inputs import Inputs, Invalid, NotNegative, Positive, Refusal
from calculations.jjj.assessment import CITATIONS, EngineeringAssessment
from calculations.jjj.episodes import Episode, Estimate, estimate
from calculations.jjj.vapor import Basis
from calculations.trace import Figure, Finding, Severity, Step


class Recipe(Inputs):
    id: int | None = None
    """The caller's own number for the recipe, handed back in the outputs."""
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
        return None if self.gaps else fsum(each.emissions_kg for each in self.estimates)

    def findings(self) -> list[Finding]:
        found = []
        highest_kg = max((each.emissions_kg for each in self.estimates), default=0)
        for each in self.estimates:
            place = f"{self.recipe.name}, {each.episode.name}"
            found += [finding.at(place) for finding in (*each.findings, *_ground_b(each, highest_kg))]
        return found


def gap(message: str, place: str = "") -> Finding:
    """A finding that leaves the vent without a group."""
    return Finding("incomplete", Severity.ERROR, message, place=place)


def cycle_of(recipe: Recipe, basis: Basis) -> Cycle:
    cycle = Cycle(recipe)
    if not recipe.episodes:
        cycle.gaps.append(gap("No episode is described for this recipe at this vent.", recipe.name))
    for episode in recipe.episodes:
        try:
            cycle.estimates.append(estimate(episode, basis))
        except Refusal as refusal:
            cause = str(refusal) if isinstance(refusal, Invalid) else refusal.cause
            cycle.gaps.append(gap(cause, f"{recipe.name}, {episode.name}"))
    return cycle


def highest_hap(cycles: list[Cycle], scope: str) -> tuple[Cycle, Step, list[Finding]]:
    """§63.1323(a)(1)(iii): the recipe that charges the most HAP.

    Of several that charge the same, the one that emits most is taken, and one whose emissions are
    unknown might be that one.
    """
    most_kg = max(cycle.recipe.hap_charged_kg for cycle in cycles)
    tied = [cycle for cycle in cycles if compare(cycle.recipe.hap_charged_kg, most_kg) == 0]
    chosen = max(tied, key=lambda cycle: (cycle.emissions_kg is None, cycle.emissions_kg or 0))
    step = Step(
        f"Highest-HAP recipe of {scope}",
        "§63.1323(a)(1)(iii)",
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
            findings.append(Finding("higher_emitter", Severity.WARNING, message, "§63.1323(a)(1)(iii)"))
    return chosen, step, findings


def _ground_b(assessed: Estimate, highest_kg: float) -> list[Finding]:
    given = assessed.given
    if not isinstance(given, EngineeringAssessment) or given.ground != "highest_episode_test":
        return []
    if compare(max(given.test_kg or 0, given.estimate_kg or 0), highest_kg) >= 0:
        return []
    message = (
        "This ground needs a test of the cycle's highest-emitting episode, but an episode of the cycle "
        "emits more than the tested one was measured or estimated to."
    )
    return [Finding("tested_episode_not_highest", Severity.WARNING, message, CITATIONS[given.ground])]
