"""§63.526(a) and (b)(1): the operating parameter value that a test establishes."""

from statistics import fmean
from typing import Annotated, Literal

from pydantic import Field

from calculations.epoxy.continuous_vents import RUNS
from calculations.inputs import Inputs, Number, Refusal
from calculations.trace import Figure, Result, Step


class Run(Inputs):
    name: str
    values: Annotated[list[Number], Field(min_length=1)]


class MonitoringLevel(Inputs):
    bound: Literal["minimum", "maximum"]
    procedure: Literal["runs", "episodes"]
    runs: Annotated[list[Run], Field(min_length=1)]
    """For a batch vent, the episodes."""
    unit: str = ""


def monitoring_level(given: MonitoringLevel) -> Result:
    """The mean of three runs' extremes; or, for a batch vent, the strictest of the episodes' averages."""
    extreme, strictest = (min, max) if given.bound == "minimum" else (max, min)
    if given.procedure == "runs":
        if len(given.runs) < RUNS:
            raise Refusal(f"The level needs the values of three runs; there are {len(given.runs)}.", "runs")
        citation, formula = "§63.526(a)", f"The mean of each run's {given.bound} value"
        parts = [_part(run, citation, given.bound, extreme(run.values), given.unit) for run in given.runs]
        level = fmean(part.value for part in parts)
    else:
        paragraph, which = ("(iv)", "highest") if given.bound == "minimum" else ("(iii)", "lowest")
        citation, formula = f"§63.526(b)(1){paragraph}", f"The {which} of the episodes' averages"
        parts = [_part(run, "§63.526(b)(1)(ii)", "mean", fmean(run.values), given.unit) for run in given.runs]
        level = strictest(part.value for part in parts)
    title = f"{given.bound.capitalize()} level"
    return Result(
        {"level": level}, [Step(title, citation, formula, [], Figure("Level", level, given.unit), parts)]
    )


def _part(run: Run, citation: str, statistic: str, value: float, unit: str) -> Step:
    values = Figure("Values", ", ".join(f"{each:.10g}" for each in run.values), unit)
    return Step(run.name, citation, f"The {statistic} of the values", [values], Figure("Value", value, unit))
