from typing import Any

from django.db import models

from compliance.plant.models import Chemical
from compliance.records.models import Record
from compliance.records.quantities import NumberField

METHOD_25A_FIELDS = ("calibration_gas", "largest_hap", "high_level_response", "zero_deviation")


class Calibrated(Record):
    """A measurement that may be made by Method 25A, with what that method's conditions ask."""

    calibration_gas = models.ForeignKey(Chemical, models.PROTECT, null=True, blank=True, related_name="+")
    largest_hap = models.CharField(
        "largest organic HAP", max_length=150, blank=True, help_text="By volume in the emissions."
    )
    high_level_response = NumberField("high-level response", null=True, blank=True)
    zero_deviation = NumberField(
        "standard deviation at zero", null=True, blank=True, help_text="On the most sensitive scale."
    )

    class Meta(Record.Meta):
        abstract = True

    def calibration(self) -> dict[str, Any]:
        """The inputs of a `calculations.jjj.method_25a.Method25A`."""
        return {
            "calibration_gas": str(self.calibration_gas),
            "largest_hap": self.largest_hap,
            "high_level_response": self.high_level_response,
            "zero_standard_deviation": self.zero_deviation,
        }
