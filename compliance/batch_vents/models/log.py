from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower

from calculations import units
from calculations.years import Span, long_date
from compliance.batch_vents.models.recipes import CHARGES, Recipe, check_charge
from compliance.plant.models import UnitOperation
from compliance.records.models import Record, natural_key
from compliance.records.quantities import QuantityField

AS_THE_RECIPE = "Leave this empty to take the recipe's."


class LogEntry(Record):
    """What a unit operation made, and under JJJ the mass charged to it, §63.1326(d)."""

    belongs_to = "unit_operation"

    unit_operation = models.ForeignKey(UnitOperation, models.PROTECT, related_name="+")
    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="+")
    hap_charged = QuantityField(
        units.MASS, "HAP charged", least="zero", null=True, blank=True, help_text=AS_THE_RECIPE
    )
    material_charged = QuantityField(units.MASS, least="zero", null=True, blank=True, help_text=AS_THE_RECIPE)

    class Meta(Record.Meta):
        abstract = True

    def likely(self, relation: str) -> models.Q:
        return models.Q(unit_operation=self.unit_operation_id) if relation == "recipe" else models.Q()

    def charge_like_the_recipe(self, batches: int) -> None:
        """Copy what is empty, so that a later edit of the recipe cannot rewrite the past."""
        if self.recipe.unit_operation_id != self.unit_operation_id:
            raise ValidationError({"recipe": f"This is not a recipe of {self.unit_operation}."})
        if self.recipe.hap_charged is None:
            return
        for name in CHARGES:
            if getattr(self, name) is None:
                number, unit = str(self.recipe.entered(name)).split(" ", 1)
                setattr(self, name, units.Measured.parse(f"{float(number) * batches:.15g}", units.MASS, unit))
                self.keep_entered()
        check_charge(self.hap_charged, self.material_charged)


class Batch(LogEntry):
    name = models.CharField(
        "batch", max_length=100, help_text="Its number or lot, unique within the unit operation."
    )
    started = models.DateTimeField(help_text="On the site's clock.")
    day = models.DateField(editable=False)
    """The day it started in the site's time zone, which sums by day and year go by."""
    folded_name = models.GeneratedField(
        expression=Lower("name"), output_field=models.TextField(), db_persist=True
    )
    """For searches. Under row-level security, PostgreSQL will not search an index on the expression."""

    class Meta(LogEntry.Meta):
        verbose_name_plural = "batches"
        ordering = ["-day", "-started"]  # By day first, so that one index serves the order and the filter.
        constraints = [natural_key("unit_operation", "name")]
        # What follows the key in an index lets a list in that order be filtered without reading the table.
        indexes = [
            models.Index(fields=["organization", "unit_operation", "day"]),
            models.Index(fields=["organization", "recipe", "day"], name="batch_recipe"),
            models.Index(
                fields=["organization", "-started", "id", "retired_at", "day"], name="batch_started"
            ),
            models.Index(fields=["organization", "retired_at"]),  # A list counts its rows.
            models.Index(
                fields=["organization", "-day", "-started", "id", "retired_at", "folded_name"],
                name="batch_day",
            ),
            models.Index(
                fields=["organization", "folded_name", "id", "retired_at", "day"], name="batch_folded_name"
            ),
            models.Index(
                fields=["organization", "hap_charged", "id", "retired_at", "day"], name="batch_hap_charged"
            ),
            models.Index(
                fields=["organization", "material_charged", "id", "retired_at", "day"],
                name="batch_material_charged",
            ),
        ]

    def clean(self) -> None:
        self.day = self.started.astimezone(self.place.zone).date()
        self.charge_like_the_recipe(1)


class BatchCount(LogEntry):
    """The batches of one recipe over some days, for plants that do not log each one."""

    first_day = models.DateField()
    last_day = models.DateField()
    batches = models.PositiveIntegerField(help_text="Zero records that none were made.")

    class Meta(LogEntry.Meta):
        ordering = ["-first_day"]
        constraints = [natural_key("unit_operation", "recipe", "first_day")]

    def __str__(self) -> str:
        return f"{self.recipe}, {self.span}"

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day)

    def clean(self) -> None:
        if self.last_day < self.first_day:
            raise ValidationError({"last_day": "This is before the first day."})
        year = self.unit_operation.source.operating_year(self.first_day)
        if self.last_day > year.end:
            message = f"The operating year ends on {long_date(year.end)}. Enter a count for each year."
            raise ValidationError({"last_day": message})
        self.charge_like_the_recipe(self.batches)
        if not self.batches and self.material_charged:
            raise ValidationError({"material_charged": "No batches were made, so nothing was charged."})
