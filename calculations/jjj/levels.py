"""§63.1334(b): a parameter monitoring level from a performance test alone."""

from statistics import fmean
from typing import Annotated, Literal

from pydantic import Field

from calculations.inputs import Inputs, Number, Refusal
from calculations.jjj.performance import RUNS
from calculations.trace import Figure, Result, Step


class Run(Inputs):
    name: str
    values: Annotated[list[Number], Field(min_length=1)]


class MonitoringLevel(Inputs):
    bound: Literal["minimum", "maximum"]
    procedure: Literal["episodes", "episode", "cycle_average", "runs"]
    runs: Annotated[list[Run], Field(min_length=1)]
    """For a batch vent, the episodes."""
    unit: str = ""


def monitoring_level(given: MonitoringLevel) -> Result:
    """The minimum or maximum level that the values measured in a test establish."""
    minimum = given.bound == "minimum"
    if given.procedure == "runs":
        if len(given.runs) < RUNS:
            raise Refusal(f"The level needs the values of three runs; there are {len(given.runs)}.", "runs")
        citation, formula = "§63.1334(b)(2)", f"The mean of each run's {given.bound} value"
        pick = min if minimum else max
        parts = [
            _of_run(run, citation, f"The {given.bound}", pick(run.values), given.unit) for run in given.runs
        ]
        level = fmean(part.value for part in parts)
    else:
        parts = [
            _of_run(run, "§63.1334(b)(3)(i)(A)", "The mean", fmean(run.values), given.unit)
            for run in given.runs
        ]
        if given.procedure == "cycle_average":
            citation, formula = "§63.1334(b)(3)(i)(D)", "The mean of all values in all episodes"
            level = fmean(value for run in given.runs for value in run.values)
        elif given.procedure == "episode":
            if len(parts) > 1:
                raise Refusal("A level for one episode comes from that episode alone.", "runs")
            citation, formula = "§63.1334(b)(3)(ii)", "The episode's average"
            level = parts[0].value
        elif minimum:
            citation, formula = "§63.1334(b)(3)(i)(C)", "The highest of the episodes' averages"
            level = max(part.value for part in parts)
        else:
            citation, formula = "§63.1334(b)(3)(i)(B)", "The lowest of the episodes' averages"
            level = min(part.value for part in parts)
    step = Step(
        f"{given.bound.capitalize()} level", citation, formula, [], Figure("Level", level, given.unit), parts
    )
    return Result({"level": level}, [step])


def _of_run(run: Run, citation: str, statistic: str, value: float, unit: str) -> Step:
    values = Figure("Values", ", ".join(f"{each:.10g}" for each in run.values), unit)
    return Step(
        run.name, citation, f"{statistic} of the values measured", [values], Figure("Value", value, unit)
    )
