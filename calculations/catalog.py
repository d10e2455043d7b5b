"""Calculations by name: the interface behind `ventbook calc`."""

import difflib
import typing
from collections.abc import Callable
from typing import Any

from calculations.inputs import Inputs, Refusal
from calculations.jjj import (
    assessment,
    determination,
    displacement,
    excursions,
    flares,
    group_status,
    halogens,
    heating,
    levels,
    mass_input_limit,
    measurement,
    performance,
    quarterly_reports,
    reduction,
    report_periods,
)
from calculations.trace import Result

CALCULATIONS: dict[str, Callable[[Any], Result]] = {
    "jjj.empty_vessel_purge": displacement.empty_vessel_purge,
    "jjj.filled_vessel_purge": displacement.filled_vessel_purge,
    "jjj.vapor_displacement": displacement.vapor_displacement,
    "jjj.heating": heating.heating,
    "jjj.integrated_sample": measurement.integrated_sample,
    "jjj.grab_samples": measurement.grab_samples,
    "jjj.measured_flow": measurement.measured_flow,
    "jjj.engineering_assessment": assessment.engineering_assessment,
    "jjj.group_status": group_status.group_status,
    "jjj.halogen_mass": halogens.halogen_mass,
    "jjj.mass_input_limit": mass_input_limit.mass_input_limit,
    "jjj.determination": determination.determination,
    "jjj.batch_test": performance.batch_test,
    "jjj.aggregate_test": performance.aggregate_test,
    "jjj.halogen_test": performance.halogen_test,
    "jjj.flare": flares.flare,
    "jjj.cycle_reduction": reduction.cycle_reduction,
    "jjj.source_reduction": reduction.source_reduction,
    "jjj.monitoring_level": levels.monitoring_level,
    "jjj.report_period": report_periods.report_period,
    "jjj.batch_day": excursions.batch_day,
    "jjj.continuous_day": excursions.continuous_day,
    "jjj.quarterly_reports": quarterly_reports.quarterly_reports,
}


def inputs_of(name: str) -> type[Inputs]:
    """The model that validates a calculation's inputs."""
    model: type[Inputs] = typing.get_type_hints(CALCULATIONS[name])["given"]
    return model


def run(name: object, inputs: object) -> Result:
    """Run a calculation on plain data, or raise a `Refusal`."""
    choices = f"Choose from: {', '.join(CALCULATIONS)}."
    if not isinstance(name, str):
        raise Refusal(f"Name the calculation. {choices}", "calculation")
    if name not in CALCULATIONS:
        close = difflib.get_close_matches(name, CALCULATIONS, n=1, cutoff=0.8)
        advice = f"Did you mean {close[0]}?" if close else choices
        raise Refusal(f"There is no calculation named {name!r}. {advice}", "calculation")
    if not isinstance(inputs, dict):
        raise Refusal("Give the inputs as an object.", "inputs")
    try:
        return CALCULATIONS[name](inputs_of(name).parse(inputs))
    except ArithmeticError:
        raise Refusal("The numbers are too large or too small to calculate with.", "inputs") from None


def run_case(case: object) -> dict[str, Any]:
    """The answer to one case of a `ventbook calc` file: its result, or its error."""
    if not isinstance(case, dict):
        return {"error": "A case must be an object with the keys calculation and inputs."}
    try:
        return run(case.get("calculation"), case.get("inputs")).as_json()
    except Refusal as refusal:
        return {"error": str(refusal)}
