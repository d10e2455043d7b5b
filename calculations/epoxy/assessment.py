"""A batch emission episode that §63.525(e)(1) has no equation for, by mass balance.

The subpart allows only its equations and measurement, so another means of showing compliance needs approval
under §63.7(e)(2). Paragraph (f) does not fit: it is for test methods that Method 301 can validate.
"""

from calculations.emissions.episodes import Balance
from calculations.inputs import Inputs
from calculations.mixtures import HAP_ROLES
from calculations.trace import Figure, Result, Step

CITATION = "§63.7(e)(2)"
PENDING = (
    "The subpart has no equation for this episode, and the Administrator's approval of a mass balance is "
    f"not on record, {CITATION}. Enter the approval, or measure the episode."
)


class Assessment(Inputs):
    balance: Balance
    approval: str = ""
    documentation: str = ""


def assessment(given: Assessment) -> Result:
    """The HAP in the balance. It counts in a demonstration only with the approval."""
    counted = given.balance.counted(HAP_ROLES, "HAP", CITATION)
    step = Step(
        f"Engineering assessment of {given.balance.title}",
        CITATION,
        "By mass balance",
        [Figure("Approval", given.approval or "Pending")],
        counted.result,
        [counted],
        note=given.documentation and f"Basis: {given.documentation}",
    )
    by_hap = {mass.name: mass.value for mass in counted.inputs}
    outputs = {"emissions_kg": step.value, "by_hap_kg": by_hap, "awaits_approval": not given.approval.strip()}
    return Result(outputs, [step], given.balance.result.findings)
