"""Model fields for numbers: stored in SI, shown back as they were typed."""

import math
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from calculations.inputs import LARGEST
from calculations.units import TEMPERATURE, Dimension
from compliance.records.widgets import NumberFormField, QuantityFormField


class NumberField(models.FloatField):
    """A finite number: of any sign, `zero` or more, or `positive`."""

    def __init__(self, *args: Any, least: str = "zero", **kwargs: Any) -> None:
        self.least = least
        super().__init__(*args, **kwargs)

    def deconstruct(self) -> tuple[str, str, Any, Any]:
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.FloatField", args, kwargs

    def clone(self) -> "models.FloatField[Any, Any]":
        *_, args, kwargs = self.deconstruct()
        return models.FloatField(*args, **kwargs)

    def validate(self, value: float, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        self.check_range(value)

    def check_range(self, value: float) -> None:
        if not math.isfinite(value) or abs(value) > LARGEST or 0 < abs(value) < 1e-30:
            raise ValidationError("Enter an ordinary number.")
        if self.least == "positive" and value <= 0:
            raise ValidationError("This must be more than zero.")
        if self.least == "zero" and value < 0:
            raise ValidationError("This cannot be negative.")

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(
            **{"form_class": NumberFormField, "validators": [self.check_range], **kwargs}
        )


class QuantityField(NumberField):
    """A number in its dimension's base unit. Assign a `Measured` and the row keeps what was typed."""

    def __init__(self, dimension: Dimension, *args: Any, least: str = "positive", **kwargs: Any) -> None:
        self.dimension = dimension
        super().__init__(*args, least=least, **kwargs)

    def check_range(self, value: float) -> None:
        if self.dimension is TEMPERATURE and not 1 <= value <= 2000:
            raise ValidationError("This must be above absolute zero and no more than 2,000 K.")
        super().check_range(value)

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(form_class=QuantityFormField, dimension=self.dimension, **kwargs)
