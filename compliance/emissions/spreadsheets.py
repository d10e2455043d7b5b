"""The words and the rounding that the workbooks of emissions share."""

MISSING = "Missing: see Gaps"
STATUSES = {
    (False, False): "Complete",
    (True, False): "At least: see Gaps",
    (False, True): "At most: see Gaps",
    (True, True): "Incomplete: see Gaps",
}
"""By whether a figure lacks something, and whether it counts gas whose control is not shown."""
FLAGS = {True: "Yes", False: "No", None: "Not known"}


def rounded(value: float) -> float:
    """To enough digits that rows add up, and few enough that a converted 40 ft is not 39.99999999999999."""
    return float(f"{value:.10g}")
