"""§63.525(m): a test for dioxins and furans, as toxic equivalents at 3 percent oxygen."""

from collections.abc import Iterator
from statistics import fmean
from typing import Annotated, Self

from pydantic import Field, model_validator

from calculations.figures import compare, written
from calculations.inputs import Inputs, NotNegative, Positive, Refusal
from calculations.trace import Figure, Finding, Result, Severity, Step

LIMIT_NG_PER_DSCM = 0.054
RUNS = 3
LEAST_SAMPLE_DSCM = 3
AIR_OXYGEN_PERCENT = 20.9
REFERENCE_OXYGEN_PERCENT = 3
UNIT = "ng/dscm"


class Congener(Inputs):
    name: str
    ng_per_dscm: NotNegative
    """As measured, or the estimated maximum possible concentration (EMPC)."""
    factor: Annotated[NotNegative, Field(le=1)]
    """Its toxic equivalency factor, from table 2 to the subpart."""
    detection_limit_ng_per_dscm: NotNegative | None = None

    @property
    def counted(self) -> float:
        below = compare(self.ng_per_dscm, self.detection_limit_ng_per_dscm or 0) < 0
        return 0 if below else self.ng_per_dscm


class Run(Inputs):
    name: str
    sample_dscm: Positive
    oxygen_percent: NotNegative
    congeners: list[Congener] = []
    teq_ng_per_dscm: NotNegative | None = None
    """The laboratory's own sum, not yet corrected for oxygen."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.congeners) == (self.teq_ng_per_dscm is not None):
            raise ValueError("Give the congeners, or else their sum as toxic equivalents")
        return self


class DioxinTest(Inputs):
    runs: Annotated[list[Run], Field(min_length=1)]


def at_three_percent_oxygen(concentration: float, *, oxygen_percent: float) -> float:
    """Cc = Cm × 17.9 / (20.9 − %O2d)

    >>> round(at_three_percent_oxygen(0.02, oxygen_percent=11.95), 9)
    0.04
    """
    if compare(oxygen_percent, AIR_OXYGEN_PERCENT) >= 0:
        cause = "Gas with 20.9% oxygen or more is air, and cannot be corrected to 3%."
        raise Refusal(cause, "oxygen_percent")
    return (
        concentration
        * (AIR_OXYGEN_PERCENT - REFERENCE_OXYGEN_PERCENT)
        / (AIR_OXYGEN_PERCENT - oxygen_percent)
    )


def dioxin_test(given: DioxinTest) -> Result:
    """The mean of three runs, against 0.054 ng/dscm."""
    runs = [_corrected(run) for run in given.runs]
    mean = fmean(run.value for run in runs)
    step = Step(
        "Dioxins and furans",
        "§63.525(m)",
        "The mean of the runs, which must not be above the limit",
        [Figure("Limit", LIMIT_NG_PER_DSCM, UNIT)],
        Figure("TEQ at 3% O2", mean, UNIT, (LIMIT_NG_PER_DSCM,)),
        runs,
    )
    faults = [
        f"{run.name} collected {written(run.sample_dscm, [LEAST_SAMPLE_DSCM])} dscm; it needs at least 3."
        for run in given.runs
        if compare(run.sample_dscm, LEAST_SAMPLE_DSCM) < 0
    ]
    faults += _omissions(given.runs)
    if len(runs) < RUNS:
        faults.append(f"The test needs three runs; it has {len(runs)}.")
    outputs = {
        "teq_ng_per_dscm": mean,
        "margin_ng_per_dscm": LIMIT_NG_PER_DSCM - mean,
        "valid": not faults,
        "complies": None if faults else compare(mean, LIMIT_NG_PER_DSCM) <= 0,
    }
    return Result(
        outputs, [step], [Finding("invalid_test", Severity.ERROR, f, "§63.525(m)(1)") for f in faults]
    )


def _omissions(runs: list[Run]) -> Iterator[str]:
    """Only a congener below its detection limit may count as zero, §63.525(m)(5)(i)."""
    names = {congener.name.casefold(): congener.name for run in runs for congener in run.congeners}
    for run in (run for run in runs if run.congeners):
        own = {congener.name.casefold() for congener in run.congeners}
        if lacking := ", ".join(name for key, name in names.items() if key not in own):
            yield f"{run.name} has no result for {lacking}, which another run has. Give it, even if it is 0."


def _corrected(run: Run) -> Step:
    measured, steps = run.teq_ng_per_dscm, []
    if measured is None:
        measured = sum(congener.counted * congener.factor for congener in run.congeners)
        steps.append(
            Step(
                "Toxic equivalency",
                "§63.525(m)(5)",
                "Cm = Σ(C × TEF)",
                [
                    Figure(f"{congener.name} (TEF {congener.factor:g})", congener.counted, UNIT)
                    for congener in run.congeners
                ],
                Figure("Cm", measured, UNIT),
                note="A congener below its estimated detection limit, or that no run lists, counts as zero.",
            )
        )
    return Step(
        run.name,
        "§63.525(m)(6)",
        "Cc = Cm × 17.9 / (20.9 − %O2d)",
        [
            Figure("Cm", measured, UNIT),
            Figure("%O2d", run.oxygen_percent, "%", (AIR_OXYGEN_PERCENT,)),
            Figure("Sample", run.sample_dscm, "dscm", (LEAST_SAMPLE_DSCM,)),
        ],
        Figure("Cc", at_three_percent_oxygen(measured, oxygen_percent=run.oxygen_percent), UNIT),
        steps,
    )
