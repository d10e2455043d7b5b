from calculations.trace import Calculation

CALCULATIONS: dict[str, Calculation] = {}
