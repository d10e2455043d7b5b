"""§63.11945(d): taking dilution out of a measured concentration."""

from typing import Annotated

from pydantic import Field

from calculations.figures import written
from calculations.inputs import Inputs, NotNegative, Positive, Ppmv, Refusal
from calculations.trace import Figure, Result, Step

AIR_OXYGEN_PERCENT = 20.9
LEAST_FLOW_SCMM = 1e-9


class OxygenCorrection(Inputs):
    measured_ppmv: Ppmv
    oxygen_percent: NotNegative


class SupplementalGasCorrection(Inputs):
    measured_ppmv: Ppmv
    process_flow_scmm: Annotated[Positive, Field(ge=LEAST_FLOW_SCMM)]
    supplemental_flow_scmm: NotNegative


def check_oxygen(percent: float) -> None:
    if percent >= AIR_OXYGEN_PERCENT:
        shown = written(percent, [AIR_OXYGEN_PERCENT])
        cause = f"Gas with {shown}% oxygen is no leaner than air, 20.9%, and cannot be corrected to 3%."
        raise Refusal(cause, "oxygen_percent")


def oxygen_correction(given: OxygenCorrection) -> Result:
    """Eq. 1: a concentration at 3 percent oxygen."""
    check_oxygen(given.oxygen_percent)
    step = Step(
        "Corrected to 3% oxygen",
        "§63.11945(d)(1), Eq. 1",
        "Cc = Cm × 17.9 / (20.9 − %O2d)",
        [Figure("Cm", given.measured_ppmv, "ppmv"), Figure("%O2d", given.oxygen_percent, "%")],
        Figure("Cc", given.measured_ppmv * 17.9 / (AIR_OXYGEN_PERCENT - given.oxygen_percent), "ppmv"),
    )
    return Result({"corrected_ppmv": step.value}, [step])


def supplemental_gas_correction(given: SupplementalGasCorrection) -> Result:
    """Eq. 2: a concentration without the supplemental gases."""
    process, supplemental = given.process_flow_scmm, given.supplemental_flow_scmm
    step = Step(
        "Corrected for supplemental gas",
        "§63.11945(d)(3), Eq. 2",
        "Ca = Cm × (Qs + Qa) / Qa",
        [
            Figure("Cm", given.measured_ppmv, "ppmv"),
            Figure("Qs", supplemental, "scmm"),
            Figure("Qa", process, "scmm"),
        ],
        Figure("Ca", given.measured_ppmv * (supplemental + process) / process, "ppmv"),
    )
    return Result({"corrected_ppmv": step.value}, [step])
