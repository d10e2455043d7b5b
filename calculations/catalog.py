"""Calculations by name: the interface behind `ventbook calc`."""

import difflib
import inspect
from typing import Any

from calculations.emissions import catalog as emissions
from calculations.epoxy import catalog as epoxy
from calculations.inputs import Inputs, Refusal
from calculations.jjj import catalog as jjj
from calculations.jjj.averaging import catalog as averaging
from calculations.part65 import catalog as part65
from calculations.pvc import catalog as pvc
from calculations.trace import Result

MOST_ITEMS = 50_000
"""In any one list that a caller gives. The longest that a plant needs is a profile's batches."""

CALCULATIONS = {
    name: calculation
    for area in (jjj, averaging, part65, epoxy, pvc, emissions)
    for name, calculation in area.CALCULATIONS.items()
}


def inputs_of(name: str) -> type[Inputs]:
    """The model that validates a calculation's inputs."""
    model: type[Inputs] = inspect.signature(CALCULATIONS[name], eval_str=True).parameters["given"].annotation
    return model


def run(name: object, inputs: object, **provisions: object) -> Result:
    """Run a calculation on plain data, or raise a `Refusal`. `provisions` replace those in the catalog."""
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
        return CALCULATIONS[name](inputs_of(name).parse(inputs), **provisions)
    except ArithmeticError:
        raise Refusal("The numbers are too large or too small to calculate with.", "inputs") from None


def run_given(name: object, inputs: object) -> Result:
    """As `run`, for inputs that come from outside the records and so have met no limit yet."""
    unseen = list(inputs.items()) if isinstance(inputs, dict) else []
    while unseen:
        field, value = unseen.pop()
        if isinstance(value, dict):
            unseen += value.items()
        elif isinstance(value, list):
            if len(value) > MOST_ITEMS:
                raise Refusal(f"There are {len(value):,} items, and the most is {MOST_ITEMS:,}.", field)
            unseen += ((field, item) for item in value)
    return run(name, inputs)


def run_case(case: object) -> dict[str, Any]:
    """The answer to one case of a `ventbook calc` file: its result, or its error."""
    if not isinstance(case, dict):
        return {"error": "A case must be an object with the keys calculation and inputs."}
    try:
        return run_given(case.get("calculation"), case.get("inputs")).as_json()
    except Refusal as refusal:
        return {"error": str(refusal)}
