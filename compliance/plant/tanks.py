"""How a storage vessel is built, in the terms of subpart G's tables. Each rule area's tank extends these."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import catalog, units
from calculations.inputs import Missing, without_blanks
from calculations.subpart_g import tank_tables as tables
from calculations.subpart_g.tank_tables import descriptions
from compliance.plant.models import Mixture
from compliance.records.kinds import Variants
from compliance.records.models import Part, Record
from compliance.records.quantities import NumberField, QuantityField
from compliance.records.refusals import blaming

NO_ROW_FITS = "Only if no choice above fits."
FITTINGS_HELP = (
    "Choose each kind of fitting: Table 27 to subpart G gives its factor, or for an external roof, Table 30. "
    "Leave the number empty for the tables' typical one. Name a fitting and enter its factors, in lb-mol/yr, "
    "only if it is not listed, as the well of a pipe column is not."
)
SIZE_FIELDS = ("atmospheric_pressure", "diameter", "height", "capacity")
INTERNAL_ROOF_FIELDS = ("columns", "column_type", "column_diameter", "deck", "deck_seam_factor")
TANK_OPTIONS = ("vapor_space_height", "diurnal_change")
FLOATING_ROOF = (
    *("shell_condition", "clingage_factor", "liquid_density"),
    *("rim_seal", "seal_factor", "seal_wind_exponent"),
)
ROOFS = {"fixed_roof": "fixed", "internal_roof": "internal", "external_roof": "external"}


def stand_ins(*, liquid: str, seal_exponent: str) -> dict[str, tuple[str, ...]]:
    """For each choice of a row in subpart G's tables, the fields that are entered where no row is chosen."""
    return {
        "color": (liquid,),
        "paint": ("paint_factor",),
        "shell_condition": ("clingage_factor",),
        "rim_seal": ("seal_factor", seal_exponent),
        "column_type": ("column_diameter",),
        "deck": ("deck_seam_factor",),
    }


def factor_field(name: str, help_text: str = "", least: str = "zero") -> NumberField:
    return NumberField(name, least=least, null=True, blank=True, help_text=help_text)


def _row_field(name: str, help_text: str, *choices: tables.Table) -> "models.CharField[str, str]":
    return models.CharField(
        name, max_length=40, choices=descriptions(*choices), blank=True, help_text=help_text
    )


def _fitting_choices() -> dict[str, dict[str, str]]:
    internal, external = (descriptions(tables.FITTINGS[roof]) for roof in ("internal", "external"))
    return {
        "Either roof": {key: words for key, words in internal.items() if key in external},
        "Internal roof": {key: words for key, words in internal.items() if key not in external},
        "External roof": {key: words for key, words in external.items() if key not in internal},
    }


class TankConstruction(Record):
    """A tank's size, the rows that it chooses, and the numbers that stand in for a row.

    A subclass adds the liquid, the `fittings`, and the fields that its rule words in its own way.
    """

    wind_speed: Any
    columns: Any
    deck_seam_factor: Any
    fittings: Any

    diameter = QuantityField(units.LENGTH, null=True, blank=True)
    height = QuantityField(units.LENGTH, null=True, blank=True)
    capacity = QuantityField(units.VOLUME, null=True, blank=True)
    paint_factor = factor_field("paint factor", NO_ROW_FITS, "positive")
    diurnal_change = factor_field("daily temperature change, °F", "If empty, the rule's typical 20.")
    clingage_factor = factor_field("clingage factor", f"{NO_ROW_FITS} In barrels per 1,000 ft².", "positive")
    liquid_density = factor_field("liquid density, lb/gal", least="positive")
    seal_factor = factor_field("seal factor", NO_ROW_FITS)
    column_diameter = QuantityField(
        units.LENGTH, null=True, blank=True, help_text=f"{NO_ROW_FITS} The perimeter ÷ π."
    )
    color = _row_field(
        "tank color",
        "Table 21 to subpart G gives the liquid's temperature from this and the air's. Leave it empty for a "
        "tank that is heated, cooled or indoors.",
        tables.COLORS,
    )
    ambient_temperature = QuantityField(
        units.TEMPERATURE, null=True, blank=True, help_text="The site's annual average."
    )
    paint = _row_field("paint", "Table 22 to subpart G gives the paint factor.", tables.PAINTS)
    shell_condition = _row_field(
        "condition of the shell",
        "Table 23 gives the clingage factor. If you do not know, it lets you assume light rust.",
        tables.SHELL_CONDITIONS,
    )
    rim_seal = _row_field(
        "rim seal",
        "Table 26 gives the factors of an internal roof's resilient seal. Table 29 gives an external "
        "roof's, and has resilient seals only for welded vessels.",
        *tables.SEALS.values(),
    )
    column_type = _row_field("type of column", "Table 25 gives the effective diameter.", tables.COLUMN_TYPES)
    deck = _row_field(
        "deck construction",
        "Table 28 gives the deck seam length factor. For an unknown bolted deck, it assumes 5-foot sheets.",
        tables.DECKS,
    )
    factor_source = models.CharField(
        "source of other factors",
        max_length=300,
        blank=True,
        help_text="Only if you enter a paint, clingage, seal or fitting factor that subpart G's tables do "
        "not print: where it comes from. Without this, such a factor gives no result.",
    )

    class Meta(Record.Meta):
        abstract = True

    def unanswered(self, numbers_for: dict[str, tuple[str, ...]]) -> dict[str, str]:
        """An error for each choice that is empty while a number that stands in for it is too."""
        return {
            choice: "The equations need this. If no choice fits, fill in what follows it."
            for choice, numbers in numbers_for.items()
            if not getattr(self, choice) and any(getattr(self, number) is None for number in numbers)
        }

    def chosen(self, *names: str) -> dict[str, str]:
        """The named choices that are filled in, as inputs of a calculation."""
        return {name: str(value) for name in names if (value := getattr(self, name))}

    def fixed_roof_factors(self) -> dict[str, Any]:
        """The inputs of `tanks.fixed_roof` that are entered in its own units."""
        return self.chosen("paint") | {
            "paint_factor": self.paint_factor,
            "diurnal_change_f": self.diurnal_change,
        }

    def floating_roof_factors(self) -> dict[str, Any]:
        """The inputs of `tanks.floating_roof` that are entered in its own units, but the seal's exponent."""
        return self.chosen("shell_condition", "rim_seal", "column_type", "deck") | {
            "clingage_factor": self.clingage_factor,
            "liquid_density_lb_per_gal": self.liquid_density,
            "seal_factor": self.seal_factor,
            "wind_speed_mph": self.wind_speed,
            "columns": self.columns,
            "deck_seam_factor": self.deck_seam_factor,
            "fittings": [fitting.as_inputs() for fitting in self.fittings.all()],
        }


STAND_INS = stand_ins(liquid="temperature", seal_exponent="seal_wind_exponent")
"""Those of a `MixtureTank`."""


def _feet(meters: float | None) -> float | None:
    return meters and units.LENGTH.from_base(meters, "ft")


class MixtureTank(TankConstruction):
    """A tank whose liquid is a mixture on record. Its subclass has a `type`, which is a key of `ROOFS`."""

    type: Any
    calculation: ClassVar[str]
    """The name of the one that takes its `tank_inputs`."""

    mixture = models.ForeignKey(
        Mixture, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="liquid stored"
    )
    temperature = QuantityField(
        units.TEMPERATURE,
        "storage temperature",
        null=True,
        blank=True,
        help_text="The liquid's average, if you choose no color.",
    )
    atmospheric_pressure = QuantityField(
        units.PRESSURE, null=True, blank=True, help_text="The site's average."
    )
    vapor_space_height = QuantityField(
        units.LENGTH, null=True, blank=True, help_text="The average. If empty, half the height."
    )
    seal_wind_exponent = NumberField(null=True, blank=True, validators=[MaxValueValidator(10)])
    wind_speed = factor_field("wind speed, mph", "If empty, the rule's typical 10.", "positive")
    columns = NumberField("roof columns", null=True, blank=True, help_text="0 for a self-supporting roof.")
    deck_seam_factor = factor_field("deck seam factor", f"{NO_ROW_FITS} Feet of seam for each ft² of deck.")

    class Meta(Record.Meta):
        abstract = True

    def unchosen(self, used: Collection[str]) -> dict[str, str]:
        """An error for each choice that the equations need and lack, given the fields that its type uses."""
        needed = (name for name in ("color", "paint", "shell_condition", "rim_seal") if name in used)
        errors = self.unanswered({name: STAND_INS[name] for name in needed})
        if "color" in used and self.color and self.ambient_temperature is None:
            errors["ambient_temperature"] = "The color gives the liquid's temperature only with this."
        return errors

    def tank_inputs(self, turnovers_per_year: float | None) -> dict[str, Any]:
        """The inputs of its `calculation`."""
        assert self.mixture
        fixed = self.fixed_roof_factors() | {
            **self.chosen("factor_source"),
            "diameter_ft": _feet(self.diameter),
            "height_ft": _feet(self.height),
            "vapor_space_height_ft": _feet(self.vapor_space_height),
            "capacity_gal": self.capacity and units.VOLUME.from_base(self.capacity, "gal"),
            "turnovers_per_year": turnovers_per_year,
        }
        floating = self.floating_roof_factors() | {
            "seal_wind_exponent": self.seal_wind_exponent,
            "column_diameter_ft": _feet(self.column_diameter),
        }
        return self.mixture.as_inputs() | {
            **without_blanks(
                {"temperature_k": self.temperature, "ambient_temperature_k": self.ambient_temperature}
            ),
            **self.chosen("color"),
            "atmospheric_pressure_kpa": self.atmospheric_pressure,
            "roof": ROOFS[self.type],
            "fixed_roof": without_blanks(fixed),
            "floating_roof": without_blanks(floating),
        }

    def check_equations(self, turnovers_per_year: float | None) -> None:
        """Refuse a tank for which the equations have no answer, once its fittings are stored."""
        if ROOFS[self.type] != "fixed" and not self.fittings.all():
            raise ValidationError("List the floating roof's fittings.")
        temperature = "ambient_temperature" if self.color else "temperature"
        fields = {"liquid": "mixture", "diameter_ft": "diameter", "rim_seal": "rim_seal"}
        with blaming(temperature_k=temperature, **fields), suppress(Missing):
            catalog.run(self.calculation, self.tank_inputs(turnovers_per_year))


def either_or(numbers_for: dict[str, tuple[str, ...]]) -> tuple[Variants, ...]:
    """A number is asked for, and kept, only while the choice that would give it is empty."""
    warmed: dict[str, tuple[str, ...]] = dict.fromkeys(tables.COLORS.rows, ("ambient_temperature",))
    return tuple(
        Variants(choice, {"": numbers} | (warmed if choice == "color" else {}))
        for choice, numbers in numbers_for.items()
    )


class DeckFitting(Part):
    """A kind of fitting on a floating roof. Its subclass has the name, the number and the factors."""

    fitting: Any
    count: Any
    loss_factor: Any
    wind_factor: Any
    wind_exponent: Any

    construction = models.CharField(max_length=40, choices=_fitting_choices(), blank=True)

    class Meta(Part.Meta):
        abstract = True

    def __str__(self) -> str:
        return str(self.fitting or self.get_construction_display())

    def clean(self) -> None:
        if self.construction:
            factors = ("loss_factor", "wind_factor", "wind_exponent")
            if entered := [name for name in factors if getattr(self, name) is not None]:
                raise ValidationError(dict.fromkeys(entered, "Leave this empty: the table gives it."))
        elif self.loss_factor is None:
            raise ValidationError({"construction": "Choose one, or name the fitting and enter its factors."})
        else:
            self.require(["fitting", "count"], "A fitting with factors of its own needs this.")

    def as_inputs(self) -> dict[str, Any]:
        names = ("construction", "count", "loss_factor", "wind_factor", "wind_exponent")
        return without_blanks({"name": self.fitting} | {name: getattr(self, name) for name in names})


class MixtureTankFitting(DeckFitting):
    fitting = models.CharField(max_length=150, blank=True)
    count = NumberField(null=True, blank=True)
    loss_factor = NumberField("loss factor, lb-mol/yr", null=True, blank=True)
    wind_factor = NumberField(null=True, blank=True)
    wind_exponent = NumberField(null=True, blank=True, validators=[MaxValueValidator(10)])

    class Meta(DeckFitting.Meta):
        abstract = True

    def clean(self) -> None:
        super().clean()
        if (self.wind_factor is None) != (self.wind_exponent is None):
            raise ValidationError({"wind_exponent": "Give the wind factor and its exponent together."})
