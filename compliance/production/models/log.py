from collections.abc import Iterator
from datetime import date, time
from math import fsum
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Case, F, Q, Value, When

from calculations import units
from calculations.figures import compare
from calculations.units import Measured
from calculations.years import Span, long_date
from compliance.plant.models import UnitOperation
from compliance.production.models.recipes import (
    AMOUNTS,
    APP_LABEL,
    CHARGES,
    Recipe,
    RecipeEquipment,
    check_charge,
    check_yield,
    times,
)
from compliance.records.dates.spans import is_in_service
from compliance.records.defaults import Default, HasDefaults
from compliance.records.models import Record, natural_key
from compliance.records.quantities import QuantityField

AS_THE_RECIPE = "Leave this empty to follow the recipe, as it stood on the day."
COPIED = {"hap_charged": "hap_copied", "material_charged": "material_copied"}
HAS_A_COPY = Q(hap_copied=True) | Q(material_copied=True)


def is_typed(name: str) -> Q:
    """The entries that have a mass of their own."""
    given = Q(**{f"{name}__isnull": False})
    return given & Q(**{COPIED[name]: False}) if name in COPIED else given


def running_in(vessel: int) -> Q:
    """Picks the recipes whose batches can start in a unit operation."""
    like = RecipeEquipment.objects.filter(equipment=vessel, role=RecipeEquipment.Role.VESSEL)
    return Q(unit_operation=vessel) | Q(pk__in=like.values("recipe"))


def _recipes_that_changed(name: str) -> models.QuerySet[Recipe]:
    return Recipe.everything.filter(dated_values__has_key=name)


class LogEntry(Record, HasDefaults):
    """What a unit operation made, and the mass charged to it where the rule limits that."""

    belongs_to = "unit_operation"
    defaulted = AMOUNTS
    points_elsewhere = ("recipe",)
    batches: Any
    """How many it stands for."""

    unit_operation = models.ForeignKey(UnitOperation, models.PROTECT, related_name="+")
    recipe = models.ForeignKey(Recipe, models.PROTECT, related_name="+")
    hap_charged = QuantityField(
        units.MASS, "HAP charged", least="zero", null=True, blank=True, help_text=AS_THE_RECIPE
    )
    material_charged = QuantityField(units.MASS, least="zero", null=True, blank=True, help_text=AS_THE_RECIPE)
    product_yield = QuantityField(
        units.MASS, "yield", least="zero", null=True, blank=True, help_text=AS_THE_RECIPE
    )
    hap_copied = models.BooleanField(default=False, editable=False)
    material_copied = models.BooleanField(default=False, editable=False)
    """Whether version 1 copied that mass from the recipe. Such a mass counts as empty."""

    class Meta(Record.Meta):
        app_label = APP_LABEL
        abstract = True

    def likely(self, relation: str) -> models.Q:
        return running_in(self.unit_operation_id) if relation == "recipe" else models.Q()

    @property
    def span(self) -> Span:
        raise NotImplementedError

    def typed(self, name: str) -> float | None:
        """One of `AMOUNTS`, unless it follows the recipe."""
        return None if name in COPIED and getattr(self, COPIED[name]) else getattr(self, name)

    def mass(self, name: str) -> float | None:
        """One of `AMOUNTS`, typed or not. None if neither it nor its recipe gives that."""
        return default.value if (default := self.default_of(name)) else self.typed(name)

    def default_of(self, name: str) -> Default | None:
        """The batches are spread evenly over the days, and take the recipe's charge of each."""
        if self.typed(name) is not None:
            return None
        recipe, vessel = self.recipe, self.unit_operation_id
        is_its_own = vessel == recipe.unit_operation_id
        days = [self.span.start] if is_its_own and name not in recipe.dated_values else self.span.days()
        charges = [charge for day in days if (charge := recipe.amount_on(name, day, vessel)) is not None]
        if not charges:
            return None
        each_batch, unit = charges[-1].entered, charges[-1].entered.split(" ", 1)[1]
        if len(set(charges)) > 1:
            each_batch = f"{units.MASS.from_base(fsum(charges) / len(charges), unit)} {unit}"
        todays = getattr(recipe, name) if is_its_own else recipe.amount_on(name, self.place.today(), vessel)
        is_todays = set(charges) == {todays}
        return Default(times(each_batch, self.batches), "the recipe", is_todays)

    @classmethod
    def in_sql(cls, name: str) -> Case | None:
        if not any(cls.everything.filter(untyped).exists() for untyped in (Q(**{name: None}), HAS_A_COPY)):
            return None
        own = When(is_typed(name), then=F(name))
        return Case(
            own,
            *cls._in_like_vessels(name),
            default=cls._default_in_sql(name),
            output_field=models.FloatField(),
        )

    @classmethod
    def _in_like_vessels(cls, name: str) -> Iterator[When]:
        """By today's values, which is near enough to sort by."""
        members = RecipeEquipment.objects.filter(role=RecipeEquipment.Role.VESSEL)
        batches = F("batches") if cls is BatchCount else 1
        for member in members.select_related("equipment", "recipe__unit_operation"):
            if (amount := member.amount(name, member.recipe)) is not None:
                here = Q(recipe=member.recipe_id, unit_operation=member.equipment_id)
                yield When(here, then=Value(float(amount)) * batches)

    @classmethod
    def _default_in_sql(cls, name: str) -> Case:
        raise NotImplementedError

    def keep_entered(self) -> None:
        """A mass that has just been typed or emptied is no copy, even if it is the same amount."""
        super().keep_entered()
        for name, copied in COPIED.items():
            if isinstance(getattr(self, name), Measured) or name not in self.as_entered:
                setattr(self, copied, False)

    def _follow_a_merger(self) -> None:
        """A vessel's own recipe may have been retired in favor of a namesake that runs in several.

        A production system goes on giving the one name, which then means the recipe that is in service.
        """
        day = self.span.start
        if self.recipe.retired_at and not is_in_service(self.recipe, day):
            like = Recipe.objects.filter(running_in(self.unit_operation_id), name__iexact=self.recipe.name)
            for recipe in like.exclude(unit_operation=self.unit_operation_id):
                member = recipe.like_vessel(self.unit_operation_id, day)
                if member and is_in_service(member, day):
                    self.recipe = recipe

    def _clean_masses(self) -> None:
        self._follow_a_merger()
        recipe, operation = self.recipe, self.unit_operation
        if recipe.unit_operation_id != operation.pk and not recipe.like_vessel(operation.pk, self.span.start):
            message = f"This is not a recipe of {operation}."
            if recipe.reaches(operation.pk):
                message = f"{operation} receives {recipe} from its train. Log a lot once, where it started."
            raise ValidationError({"recipe": message})
        masses = hap, material = [self.mass(name) for name in CHARGES]
        for name, mass in zip(CHARGES, masses, strict=True):
            if getattr(self, COPIED[name]) and compare(getattr(self, name), mass or 0) != 0:
                setattr(self, name, None)  # The history would go on showing a copy that is out of date.
                self.keep_entered()
        if hap is not None and material is not None:
            check_charge(hap, material)
        check_yield(self.product_yield, material)


class Batch(LogEntry):
    batches = 1
    logged_on = "started"

    name = models.CharField(
        "batch", max_length=100, help_text="Its number or lot, which may have been used before."
    )
    started = models.DateTimeField(help_text="On the site's clock.")
    time_unknown = models.BooleanField(
        "only the day is known",
        default=False,
        help_text="Give its start as midnight. A control device's day then needs recorded venting periods.",
    )
    day = models.DateField(editable=False)
    """The day it started in the site's time zone, which sums by day and year go by."""

    class Meta(LogEntry.Meta):
        verbose_name_plural = "batches"
        ordering = ["-day", "-started"]  # By day first, so that one index serves the order and the filter.
        constraints = [natural_key("unit_operation", "started", "name")]
        indexes = [
            models.Index(fields=["organization", "unit_operation", "day"]),
            models.Index(fields=["organization", "-day", "-started", "id"], name="batch_day"),
        ]

    @property
    def span(self) -> Span:
        return Span(self.day, self.day)

    @classmethod
    def _default_in_sql(cls, name: str) -> Case:
        dated = [
            When(recipe=recipe, day__gte=step["starts_on"] or date.min, then=Value(step["value"]["si"]))
            for recipe in _recipes_that_changed(name)
            for step in reversed(recipe.dated_values[name])
            if step["value"]
        ]
        return Case(*dated, default=F(f"recipe__{name}"), output_field=models.FloatField())

    def clean(self) -> None:
        started = self.started.astimezone(self.place.zone)
        self.day, self.time_unknown = started.date(), self.time_unknown and started.time() == time.min
        self._clean_masses()


class BatchCount(LogEntry):
    """The batches of one recipe over some days, for plants that do not log each one."""

    logged_on = "first_day"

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

    @classmethod
    def _default_in_sql(cls, name: str) -> Case:
        counts = cls.everything.filter(recipe__in=_recipes_that_changed(name)).select_related("recipe")
        dated = [When(pk=count.pk, then=Value(float(count.mass(name) or 0))) for count in counts]
        return Case(*dated, default=F(f"recipe__{name}") * F("batches"), output_field=models.FloatField())

    def clean(self) -> None:
        if self.last_day < self.first_day:
            raise ValidationError({"last_day": "This is before the first day."})
        year = self.unit_operation.source.operating_year(self.first_day)
        if self.last_day > year.end:
            message = f"The operating year ends on {long_date(year.end)}. Enter a count for each year."
            raise ValidationError({"last_day": message})
        self._clean_masses()
        if not self.batches and self.mass("material_charged"):
            raise ValidationError({"material_charged": "No batches were made, so nothing was charged."})
