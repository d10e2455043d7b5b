"""The two conditions on Method 25A, which §63.1323(b)(5)(iii) and §63.1325(c)(1)(i)(D) share."""

from collections.abc import Iterator

from calculations.figures import compare
from calculations.inputs import Inputs, NotNegative
from calculations.trace import Figure, Step

RESPONSE_RATIO = 20


class Method25A(Inputs):
    calibration_gas: str
    largest_hap: str
    """The single organic HAP with the largest share of the emissions by volume."""
    high_level_response: NotNegative
    zero_standard_deviation: NotNegative

    @property
    def least_response(self) -> float:
        return RESPONSE_RATIO * self.zero_standard_deviation

    def faults(self) -> Iterator[str]:
        if self.calibration_gas.casefold() != self.largest_hap.casefold():
            yield f"The calibration gas must be {self.largest_hap}, not {self.calibration_gas}."
        if not self.high_level_response or compare(self.high_level_response, self.least_response) < 0:
            yield "The high-level response is under 20 times the standard deviation at zero."

    def step(self, citation: str) -> Step:
        figures = [
            Figure("Calibration gas", self.calibration_gas),
            Figure("Largest organic HAP by volume", self.largest_hap),
            Figure("High-level response", self.high_level_response, thresholds=(self.least_response,)),
            Figure("Standard deviation at zero", self.zero_standard_deviation),
        ]
        conditions = "Calibrated with the largest organic HAP; response ≥ 20 × standard deviation at zero"
        met = Figure("Conditions", "Not met" if any(self.faults()) else "Met")
        return Step("Method 25A", citation, conditions, figures, met)
