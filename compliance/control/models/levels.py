from django.core.exceptions import ValidationError
from django.db import models

from calculations.years import long_date
from compliance.control.models.devices import Parameter
from compliance.control.models.performance import PerformanceTest
from compliance.records.models import Record, natural_key
from compliance.records.quantities import NumberField


class Level(Record):
    """A parameter monitoring level, §63.1334."""

    belongs_to = "parameter"

    class Basis(models.TextChoices):
        TEST = "test", "The test alone, §63.1334(b)"
        CYCLE_AVERAGE = "cycle_average", "The test's average over the cycle, §63.1334(b)(3)(i)(D)"
        SUPPLEMENTED = "supplemented", "A test, with assessments or the maker's advice, §63.1334(c)"
        ASSESSMENT = "assessment", "Assessments or the maker's advice alone, §63.1334(d)"

    parameter = models.ForeignKey(Parameter, models.PROTECT, related_name="levels")
    basis = models.CharField(max_length=20, choices=Basis, default=Basis.TEST)
    test = models.ForeignKey(PerformanceTest, models.PROTECT, null=True, blank=True, related_name="levels")
    value = NumberField(
        "level",
        least="any",
        help_text="In the parameter's unit. A test's page proposes the level that it gives.",
    )
    effective_on = models.DateField("effective", help_text="It replaces any earlier level from this day.")
    rationale = models.TextField(
        max_length=4000, help_text="Why this level shows proper operation, §63.1335(e)(5)(ii)(B)."
    )

    class Meta(Record.Meta):
        verbose_name = "monitoring level"
        ordering = ["parameter__name", "-effective_on"]
        constraints = [natural_key("parameter", "effective_on")]

    def __str__(self) -> str:
        return f"{self.parameter} of {self.parameter.device} from {long_date(self.effective_on)}"

    @property
    def full_name(self) -> str:
        return str(self)

    def likely(self, relation: str) -> models.Q:
        return models.Q(device=self.parameter.device_id) if relation == "test" else models.Q()

    def clean(self) -> None:
        if not self.parameter.bound:
            raise ValidationError({"parameter": "A pilot flame has no level."})
        if self.test and self.test.device_id != self.parameter.device_id:
            raise ValidationError({"test": f"This is not a test of {self.parameter.device}."})
        if self.test and self.effective_on < self.test.starts_on:
            raise ValidationError({"effective_on": "This is before the test that the level comes from."})

    @property
    def stated(self) -> str:
        """Such as "minimum 1,480 °F"."""
        return f"{self.parameter.bound} {self.value:,.10g} {self.parameter.unit}".strip()

    @property
    def needs_approval(self) -> bool:
        return self.basis in (self.Basis.SUPPLEMENTED, self.Basis.ASSESSMENT)
