"""§63.1323(b)(6): an episode's emissions by engineering assessment."""

from dataclasses import replace
from typing import Any, Literal

from calculations.emissions.episodes import Balance
from calculations.figures import compare, written
from calculations.inputs import Absent, DivisorKg, Inputs, NotNegative, Refusal
from calculations.jjj.provisions import Citations
from calculations.jjj.vapor import BASIS_NAMES, COUNTED_ROLES, Basis, left_out
from calculations.trace import Figure, Finding, Result, Step

DISCREPANCY_PERCENT = 20

Ground = Literal["episode_test", "highest_episode_test", "approval"]
GROUNDS = {"episode_test": "(b)(6)(i)(A)", "highest_episode_test": "(b)(6)(i)(B)", "approval": "(b)(6)(i)(C)"}
"""The paragraph of the group determination that allows each."""


class EngineeringAssessment(Inputs):
    emissions_kg: NotNegative | None = None
    balance: Balance | None = None
    """The calculation that gives the emissions, in place of a stated mass."""
    basis: Basis = "hap"
    ground: Ground
    test_kg: NotNegative | None = None
    estimate_kg: DivisorKg | None = None
    approval: str = ""

    @property
    def has_no_equation(self) -> bool:
        """Whether it is of a kind of episode that paragraphs (b)(1) to (4) do not cover."""
        return self.balance is not None and self.balance.process != "assessed"

    @property
    def awaits_approval(self) -> bool:
        return self.ground == "approval" and not self.approval.strip()


def discrepancy_percent(*, test_kg: float, estimate_kg: float) -> float:
    """|test − estimate| / estimate.

    >>> discrepancy_percent(test_kg=7.5, estimate_kg=10)
    25.0
    """
    return 100 * abs(test_kg - estimate_kg) / estimate_kg


def engineering_assessment(given: EngineeringAssessment, cites: Citations) -> Result:
    """Accept assessed emissions on one of the three grounds of (b)(6)(i).

    An episode that the equations cover must use them until it is approved. Any other has nothing else to
    use, so it may await its approval, and a determination that rests on it then has no group.
    """
    step, findings = _emissions(given, cites)
    citation = cites.determination + GROUNDS[given.ground]
    outputs: dict[str, Any] = {"emissions_kg": step.value, "ground": citation}
    if given.has_no_equation and given.ground == "episode_test":
        cause = (
            "The rule has no equation for this episode, so no test can differ from one. Choose (B) or (C)."
        )
        raise Refusal(cause, "ground")
    if given.awaits_approval and not given.has_no_equation:
        raise Refusal("Name the Administrator's approval of this assessment.", "approval")
    if given.ground == "approval":
        ground = Step("Approval", citation, "", [], Figure("Approval", given.approval or "Pending"))
    else:
        ground = _discrepancy(given, citation)
        outputs |= {
            "test_kg": given.test_kg,
            "estimate_kg": given.estimate_kg,
            "discrepancy_percent": ground.value,
        }
    if given.balance:
        outputs["assessment_of"] = given.balance.title
    return Result(outputs, [replace(step, steps=[ground, *step.steps])], findings)


def _emissions(given: EngineeringAssessment, cites: Citations) -> tuple[Step, list[Finding]]:
    title, citation = "Engineering assessment", f"{cites.determination}(b)(6)(ii)"
    if not (balance := given.balance):
        if given.emissions_kg is None:
            raise Absent("Field required", "emissions_kg")
        return Step(title, citation, "As assessed", [], Figure("E", given.emissions_kg, "kg")), []
    if given.emissions_kg is not None:
        raise Refusal("Give the emissions or the balance that gives them, not both.", "emissions_kg")
    counted = balance.counted(COUNTED_ROLES[given.basis], BASIS_NAMES[given.basis], citation)
    working = [*left_out([substance for substance, _ in balance.vented], given.basis, cites), counted]
    step = Step(f"{title} of {balance.title}", citation, "By mass balance", [], counted.result, working)
    return step, balance.result.findings


def _discrepancy(given: EngineeringAssessment, citation: str) -> Step:
    if given.test_kg is None:
        raise Refusal("This ground needs the emissions that the earlier test measured.", "test_kg")
    if given.estimate_kg is None:
        raise Refusal("This ground needs the equations' estimate for the tested episode.", "estimate_kg")
    percent = discrepancy_percent(test_kg=given.test_kg, estimate_kg=given.estimate_kg)
    if compare(percent, DISCREPANCY_PERCENT) <= 0:
        raise Refusal(
            f"The test differs from the estimate by {written(percent, [DISCREPANCY_PERCENT])}%, and "
            f"{citation} needs more than 20%. Use the equations, or ask for approval.",
            "test_kg",
        )
    return Step(
        "Discrepancy between test and equations",
        citation,
        "|test − estimate| / estimate, which must be over 20%",
        [Figure("test", given.test_kg, "kg"), Figure("estimate", given.estimate_kg, "kg")],
        Figure("Discrepancy", percent, "%", (DISCREPANCY_PERCENT,)),
        reading="The rule names no denominator; the estimate is taken.",
    )
