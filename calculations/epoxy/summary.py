"""§63.10(e)(3)(vi) to (viii): the figures of the summary report."""

from typing import Annotated

from pydantic import Field

from calculations.figures import compare
from calculations.inputs import Inputs, NotNegative, Positive
from calculations.trace import Figure, Result, Step

EXCESS_PERCENT = 1
DOWNTIME_PERCENT = 5


class Period(Inputs):
    operating_hours: Annotated[Positive, Field(ge=1e-30)]  # So that the percents stay finite.
    excess_hours: NotNegative
    downtime_hours: NotNegative


def summary(given: Period) -> Result:
    """Exceedances and monitor downtime as percents of the operating time, and whether a summary would do."""
    operating = Figure("Operating time", given.operating_hours, "h")
    excess, downtime = (
        Step(
            title,
            f"§63.10(e)(3)(vi)({paragraph})",
            "100 × duration / operating time",
            [Figure("Duration", hours, "h"), operating],
            Figure(title, 100 * hours / given.operating_hours, "%", (threshold,)),
        )
        for title, paragraph, hours, threshold in (
            ("Excess emissions", "I", given.excess_hours, EXCESS_PERCENT),
            ("Monitor downtime", "J", given.downtime_hours, DOWNTIME_PERCENT),
        )
    )
    full = compare(excess.value, EXCESS_PERCENT) >= 0 or compare(downtime.value, DOWNTIME_PERCENT) >= 0
    outputs = {"excess_percent": excess.value, "downtime_percent": downtime.value, "full_report": full}
    return Result(outputs, [excess, downtime])
