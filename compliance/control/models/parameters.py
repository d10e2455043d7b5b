from collections.abc import Iterable
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models

from calculations import units
from calculations.figures import compare
from calculations.inputs import Refusal
from calculations.years import Span
from compliance.control import regimes
from compliance.control.device_requirements import (
    ALL_MEASURES,
    AUXILIARY,
    BYPASS_FLOW,
    OTHER,
    TEMPERATURE,
    Measure,
)
from compliance.control.models.devices import ControlDevice
from compliance.control.models.levels import Level
from compliance.records.models import Record, natural_key
from compliance.records.quantities import NumberField

LEVEL_DIGITS = 5
CALCULATED = ("calculation", "first_input", "second_input", "divisor")


class Parameter(Record):
    """Something monitored on a device. Its levels and readings are all in its own unit."""

    belongs_to = "device"

    class Bound(models.TextChoices):
        MINIMUM = "minimum"
        MAXIMUM = "maximum"

    class Calculation(models.TextChoices):
        DIFFERENCE = "difference", "The first input less the second"
        RATIO = "ratio", "The first input divided by the second"

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="parameters")
    name = models.CharField(max_length=150)
    measures = models.CharField(
        max_length=30,
        choices=regimes.measures,
        help_text="One that {BatchVents.cites.monitoring}{BatchVentControl.parameters} does not name for the "
        "device needs approval, {ControlDevices.alternatives_citation}.",
    )
    tag = models.CharField(
        "historian tag", max_length=150, blank=True, help_text="As exports name it, such as TI-4101.PV."
    )
    unit = models.CharField(max_length=30, blank=True, help_text="Of its readings and levels, such as °F.")
    range_low = NumberField(
        "instrument range, low",
        least="any",
        null=True,
        blank=True,
        help_text="The lowest reading that the instrument can give, in that unit. It is not the operating "
        "limit: a reading outside the range counts as missing, on past days too.",
    )
    range_high = NumberField(
        "instrument range, high",
        least="any",
        null=True,
        blank=True,
        help_text="The highest reading that the instrument can give.",
    )
    bound = models.CharField(
        "level is a",
        max_length=10,
        choices=Bound,
        blank=True,
        help_text="Leave this empty to take the rule's direction. The other direction alone does not meet "
        "the rule as written.",
    )
    replaces = models.CharField(
        "stands in for",
        max_length=30,
        choices=regimes.replaceable,
        blank=True,
        help_text="Only for an alternative parameter: the one that the rule names and that this replaces. "
        "It may be left empty if the rule names only one for the device.",
    )
    calculation = models.CharField(
        "calculated as",
        max_length=10,
        choices=Calculation,
        blank=True,
        help_text="Only if it has no tag, and comes from other parameters of the device.",
    )
    # Names and no foreign keys, since a row of an import can name only one record of each kind.
    first_input = models.CharField(max_length=150, blank=True, help_text="That parameter's name.")
    second_input = models.CharField(max_length=150, blank=True, help_text="That parameter's name.")
    divisor = NumberField(
        "or a fixed divisor",
        least="positive",
        null=True,
        blank=True,
        help_text="In place of the second input, such as the design blower capacity.",
    )
    compressed_from = models.DateField(
        "data compression from",
        null=True,
        blank=True,
        help_text="Only with a system approved under {BatchVentControl.compression}. A stream's hour is "
        "then valid with four readings at any times in it.",
    )

    class Meta(Record.Meta):
        verbose_name = "monitored parameter"
        ordering = ["device__name", "name"]
        constraints = [natural_key("device", "name")]

    def clean(self) -> None:
        if not (measure := self.measure) and self.measures != OTHER:
            raise ValidationError({"measures": f"The rule of {self.device.source} has no such parameter."})
        stored = Parameter.everything.filter(pk=self.pk).first() if self.pk else None
        self._clean_bound(stored)
        self._clean_range()
        if measure and measure.unit == TEMPERATURE:
            try:
                self.unit = units.TEMPERATURE.unit(self.unit).symbol
            except Refusal as refusal:
                raise ValidationError({"unit": str(refusal)}) from None
        if stored and stored.unit not in ("", self.unit):
            raise ValidationError(
                {"unit": "Its levels and readings are in the old unit. Add another parameter."}
            )
        if self.measures == BYPASS_FLOW and self.device.bypass != ControlDevice.Bypass.FLOW_INDICATOR:
            raise ValidationError({"measures": f"{self.device} has no bypass flow indicator on record."})
        if self.replaces and not self.is_alternative:
            raise ValidationError(
                {"replaces": "The rule names this parameter, so it stands in for no other."}
            )
        if self.replaces not in ("", ALL_MEASURES, *self.device.required_measures):
            raise ValidationError({"replaces": f"The rule does not ask {self.device} to monitor this."})
        if self.calculation:
            self._clean_calculation()

    def _clean_bound(self, stored: "Parameter | None") -> None:
        if (measure := self.measure) and not measure.bound:
            if self.bound:
                raise ValidationError({"bound": f"{measure.name} has no level."})
            return
        # An edit that leaves it empty must not turn the levels that are on record.
        self.bound = self.bound or (stored.bound if stored else self.usual_bound)
        if not self.bound:
            raise ValidationError({"bound": "Say whether its level is a minimum or a maximum."})
        if stored and stored.bound != self.bound and self.levels.filter(retired_at=None).exists():
            message = (
                f"Its levels were set as {stored.bound}s. Add another parameter for the {self.bound}, or if "
                "those levels are mistakes, retire them first."
            )
            raise ValidationError({"bound": message})

    def _clean_range(self) -> None:
        low, high = self.range_low, self.range_high
        if low is None and high is None:
            return
        if self.calculation:
            message = "A calculated parameter has no instrument. Give each of its inputs a range."
            raise ValidationError({"range_high" if low is None else "range_low": message})
        if low is not None and high is not None and low >= high:
            raise ValidationError({"range_high": "This must be above the low end of the range."})
        for level in self.levels.filter(retired_at=None) if self.pk else ():
            if not self.can_read_past(level.value):
                message = (
                    f"The range must reach past the operating limit ({level.stated}), or every excursion "
                    "would count as missing data. Enter all that the instrument can read."
                )
                raise ValidationError({"range_low" if self.bound == "minimum" else "range_high": message})

    def can_read_past(self, level: float) -> bool:
        """Whether a reading that violates an operating limit can lie within the instrument's range."""
        if self.bound == self.Bound.MINIMUM:
            return self.range_low is None or self.range_low < level
        return self.range_high is None or self.range_high > level

    def is_beyond(self, value: float, level: float) -> bool:
        """Whether a value violates a level: as a reading, or as another level that is looser."""
        return compare(value, level) == (-1 if self.bound == self.Bound.MINIMUM else 1)

    def strictest(self, levels: Iterable[float]) -> float | None:
        return (max if self.bound == self.Bound.MINIMUM else min)(levels, default=None)

    def adoptable(self, level: float) -> float:
        """A level short enough to type, rounded to its stricter side."""
        rounding = ROUND_CEILING if self.bound == self.Bound.MINIMUM else ROUND_FLOOR
        return float(Context(LEVEL_DIGITS, rounding).create_decimal(f"{level:.13g}"))

    def _clean_calculation(self) -> None:
        if self.tag:
            raise ValidationError({"tag": "A calculated parameter has no tag of its own."})
        if not self.first_input:
            raise ValidationError({"first_input": "A calculated parameter needs this."})
        if bool(self.second_input) == (self.divisor is not None):
            either = (
                ", or a fixed divisor, but not both" if self.calculation == self.Calculation.RATIO else ""
            )
            raise ValidationError({"second_input": f"Give the second input{either}."})

    @cached_property
    def inputs(self) -> dict[str, "Parameter | None"]:
        """By name, those that it is calculated from; None for one that is no longer on record."""
        names = [name for name in (self.first_input, self.second_input) if name]
        others = self.device.parameters.filter(retired_at=None, calculation="") if names else ()
        by_name = {parameter.name.casefold(): parameter for parameter in others}
        return {name: by_name.get(name.casefold()) for name in names}

    @property
    def origin(self) -> str:
        """Its tag, or how it is calculated."""
        if not self.calculation:
            return self.tag
        sign = "−" if self.calculation == self.Calculation.DIFFERENCE else "÷"
        return f"{self.first_input} {sign} {self.second_input or f'{self.divisor:,.10g}'}"

    @property
    def measure(self) -> Measure | None:
        """None for one that the rule does not name."""
        return self.device.device_rule.measures.get(self.measures) or AUXILIARY.get(self.measures)

    @property
    def is_continuous(self) -> bool:
        """Whether it has averages. A flare and a carbon bed keep logs instead, §63.1326(e)(1)."""
        return not self.measure or self.measure.continuous

    @property
    def is_difference(self) -> bool:
        """Whether it is a difference of temperatures, which converts with no offset and may be negative."""
        return self.measures == "bed_temperature_rise"

    @property
    def is_logged(self) -> bool:
        """Whether it is judged from a log alone, whatever readings its tag has."""
        return not self.is_continuous and self.measures not in AUXILIARY

    @property
    def is_alternative(self) -> bool:
        """Whether the rule does not name it for the device, or not in its direction. It needs approval."""
        named = self.measures in (*self.device.device_type.named, *AUXILIARY)
        return not named or self.replaces_the_rules_level

    def stands_in_for(self, measure: str) -> bool:
        """Whether it is an alternative to one of the measures that its device must monitor."""
        device_type = self.device.device_type
        if not self.is_alternative or (
            self.is_reversed and not self.device.device_rule.approves_alternatives
        ):
            return False
        if self.replaces:
            return self.replaces in (measure, ALL_MEASURES)
        if self.is_reversed:
            return self.measures in device_type.covering(measure)
        return device_type.monitors == (measure,)

    @property
    def usual_bound(self) -> str:
        """The direction that its level takes unless someone says otherwise, or "" if there is none."""
        measure = self.measure
        bound = self.device.device_type.bounds.get(self.measures, measure and measure.bound)
        return bound if bound in self.Bound.values else ""

    @property
    def is_reversed(self) -> bool:
        """Whether the rule names it for the device, and sets its level in the other direction."""
        prescribed = (
            bool(self.device.device_rule.directions_citation)
            and self.measures in self.device.device_type.named
        )
        return prescribed and self.usual_bound not in ("", self.bound)

    @property
    def replaces_the_rules_level(self) -> bool:
        """Whether it is reversed, and not just the other end of a range that has the rule's level too."""
        if not self.is_reversed:
            return False
        twins = self.device.parameters.filter(retired_at=None, measures=self.measures, bound=self.usual_bound)
        return not twins.exists()

    def is_compressed_on(self, day: date) -> bool:
        return self.compressed_from is not None and self.compressed_from <= day

    def levels_on(self, day: date) -> dict[str, Level]:
        """Those in force on an operating day, by their `scope`. Prefetch `levels` to ask about many.

        The one under "" is for all other venting. A new one of those ends the episodes' earlier levels.
        """
        begun = [level for level in self.levels.all() if not level.retired_at and level.effective_on <= day]
        found: dict[str, Level] = {}
        for level in sorted(begun, key=lambda level: (level.effective_on, level.episode)):
            if not level.scope:
                found = {scope: level for scope, level in found.items() if not level.episode}
            found[level.scope] = level
        return found

    def level_on(self, day: date) -> Level | None:
        return self.levels_on(day).get("")

    def levels_during(self, span: Span) -> list[Level]:
        starts = {
            span.start,
            *(level.effective_on for level in self.levels.all() if span.holds(level.effective_on)),
        }
        return list(dict.fromkeys(level for day in sorted(starts) for level in self.levels_on(day).values()))
