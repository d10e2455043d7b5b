from collections.abc import Collection
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.functional import cached_property

from calculations import units
from calculations.jjj.determination import is_combined
from calculations.jjj.group_status import NOT_A_VENT
from calculations.jjj.mass_input import Limit
from calculations.jjj.process_changes import Status
from calculations.jjj.provisions import Citations, Provisions, Thresholds
from calculations.years import Span, long_date
from compliance.audit.calculated import Calculated, in_force
from compliance.batch_vents.features import BatchVents
from compliance.plant.models import Source, UnitOperation
from compliance.production.models import Product
from compliance.records import display
from compliance.records.current import current
from compliance.records.models import DatedRecord, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField
from compliance.records.query_cache import shared

INCOMPLETE = "Incomplete"


def options(rules: Collection[str] = ()) -> dict[str, str]:
    """The compliance options, with the paragraphs of the first of some rules that has batch vents."""
    cites = BatchVents.first_of(rules).cites
    return {option.value: option.label.format(cites) for option in BatchVent.Option}


class BatchVent(DatedRecord):
    belongs_to = "unit_operation"
    undated = ("started_on", "shut_down_on", "confirmed")

    class DeterminationBasis(models.TextChoices):
        EXPECTED_MIX = "expected_mix", "Expected mix of products"
        HIGHEST_HAP_RECIPE = "highest_hap_recipe", "Highest-HAP recipe"

    class Option(models.TextChoices):
        """`options` fills in a rule's paragraphs."""

        LIMITATION = "mass_input_limitation", "Mass input limitation, {0.control}(f)(1) or (g)(1)"
        GROUP_2_LIMITATION = "group_2_limitation", "Limitation at the Group 1 boundary, {0.control}(g)(2)"
        DESIGN_CAPACITY = "design_capacity", "Group 2 at design capacity, {0.control}(h)"
        CONTROL = "control", "Control as Group 1, {0.control}(a), (f)(2) or (g)(3)"
        CONTROL_UNDETERMINED = (
            "control_undetermined",
            "Control with no determination, {0.determination}(a)(3)",
        )
        COMBINED = "combined", "Joined to a continuous vent, {0.control}(e)(1)"

    class Basis(models.TextChoices):
        HAP = "hap", "Organic HAP"
        TOC = "toc", "TOC"

    unit_operation = models.ForeignKey(UnitOperation, models.PROTECT, related_name="vents")
    name = models.CharField(max_length=150, help_text="Its tag, such as V-101.")
    description = models.CharField(max_length=300, blank=True)
    option = models.CharField("compliance option", max_length=30, choices=options, default=Option.LIMITATION)
    design_capacity = models.TextField(
        "documentation of design capacity",
        blank=True,
        max_length=2000,
        help_text="How the process unit's maximum design capacity was found, "
        "{BatchVents.cites.records}(a)(9).",
    )
    determination_basis = models.CharField(
        max_length=20,
        choices=DeterminationBasis,
        default=DeterminationBasis.HIGHEST_HAP_RECIPE,
        help_text="{BatchVents.cites.determination}(a)(1). An expected mix takes its batches from the unit "
        "operation's production plan.",
    )
    batches_per_year = NumberField(
        null=True,
        blank=True,
        help_text="A year's production, as if all of it were the highest-HAP recipe. Under "
        "{BatchVents.cites.control}(h), the most that the process unit could make in 12 months.",
    )
    basis = models.CharField("emissions counted", max_length=3, choices=Basis, default=Basis.HAP)
    started_on = models.DateField(
        "start-up",
        null=True,
        blank=True,
        help_text="Only for a vent added after the source's records start, or shortly before.",
    )
    shut_down_on = models.DateField(
        "last day in service",
        null=True,
        blank=True,
        help_text="For a vent taken out of service. Void a vent only if it was entered by mistake.",
    )
    confirmed = models.BooleanField(
        "description is complete",
        default=False,
        help_text="Until it is, the vent is being set up, and an edit that gives no date is a correction.",
    )

    class Meta(Record.Meta):
        verbose_name = "vent"
        ordering = ["name"]
        constraints = [natural_key("unit_operation", "name")]

    def clean(self) -> None:
        mix = self.determination_basis == self.DeterminationBasis.EXPECTED_MIX
        if mix and self.option == self.Option.DESIGN_CAPACITY:
            message = f"{self.cites.control}(h) needs the highest-HAP recipe."
            raise ValidationError({"determination_basis": message})
        if self.shut_down_on and self.shut_down_on < self.first_day:
            raise ValidationError({"shut_down_on": "This is before the vent's records start."})

    @property
    def source(self) -> Source:
        return self.unit_operation.source

    @property
    def cites(self) -> Citations:
        return self.regulation[BatchVents].cites

    def get_option_display(self) -> str:  # type: ignore[no-redef]
        return options([self.source_rule]).get(self.option, self.option)

    def provisions_on(self, day: date) -> Provisions:
        return self.regulation[BatchVents].on(day)

    @property
    def first_day(self) -> date:
        return max(self.started_on or date.min, self.source.records_start)

    @cached_property
    def statuses(self) -> list["Determination"]:
        """Its determinations in the order of their days. Lists prefetch them."""
        return list(self.determinations.only("vent", "effective_on", "status").order_by("effective_on"))

    @property
    def status(self) -> str:
        return today.status if (today := in_force(self.statuses, self.place.today())) else ""

    def in_service_during(self, span: Span) -> bool:
        return self.first_day <= span.end and span.start <= (self.shut_down_on or date.max)


class Determination(Calculated):
    """A vent's status from some day on."""

    belongs_to = "vent"

    vent = models.ForeignKey(BatchVent, models.PROTECT, related_name="determinations")
    effective_on = models.DateField("in force from")
    process_change = models.ForeignKey(
        "batch_vents.ProcessChange", models.PROTECT, null=True, blank=True, related_name="determinations"
    )
    status = models.CharField(max_length=30)
    annual_emissions_kg = models.FloatField("annual emissions, kg", null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.status} from {long_date(self.effective_on)}"

    @property
    def thresholds(self) -> Thresholds:
        """Those that it was judged by. It ends when they change."""
        return self.vent.provisions_on(self.effective_on).thresholds

    @property
    def complete(self) -> bool:
        return self.status != INCOMPLETE

    @property
    def is_vent(self) -> bool:
        """False for a stream that is too small to have a group or duties, §63.1312."""
        return self.status != NOT_A_VENT

    @property
    def group(self) -> int | None:
        group: int | None = self.outputs["group"]
        return group


@shared
def vents_of(source: Source) -> list[BatchVent]:
    return current(BatchVent, unit_operation__process_unit__source=source)


def cycle_in(outputs: dict[str, Any], recipe: int, vessel: int) -> dict[str, Any] | None:
    """A determination's figures for a recipe. Downstream, it has others for a vessel whose batches differ."""
    own = [cycle for cycle in outputs.get("recipes", ()) if cycle["id"] == recipe]
    return next((cycle for cycle in own if vessel in cycle.get("vessel_ids", ())), own[0] if own else None)


def status_of(outputs: dict[str, Any]) -> Status:
    return Status(
        outputs["group"],
        outputs.get("below_minimum_level"),
        combined=is_combined(outputs),
        is_vent=outputs.get("batch_process_vent", True),
    )


def status_name(outputs: dict[str, Any]) -> str:
    if not outputs["complete"]:
        return INCOMPLETE
    if not status_of(outputs).is_vent:
        return NOT_A_VENT
    return f"Group {outputs['group']}" if outputs["group"] else "No group"


class Limitation(Record):
    """A batch mass input limitation that the plant has adopted."""

    belongs_to = "vent"

    class Counts(models.TextChoices):
        HAP = "hap", "HAP"
        MATERIAL = "material", "material"

    vent = models.ForeignKey(BatchVent, models.PROTECT, related_name="limitations")
    counts = models.CharField(max_length=10, choices=Counts, help_text="What the limit is a mass of.")
    limit = QuantityField(
        units.MASS, help_text="The most that the unit operation may be charged in an operating year."
    )
    effective_on = models.DateField(
        "effective", help_text="It replaces any earlier limitation from this day."
    )
    ends_on = models.DateField(
        "last day", null=True, blank=True, help_text="Only if it ends with no other to replace it."
    )
    notes = models.TextField(blank=True, max_length=2000)

    class Meta(Record.Meta):
        verbose_name = "mass input limitation"
        ordering = ["vent__name", "-effective_on"]
        constraints = [natural_key("vent", "effective_on")]

    def __str__(self) -> str:
        return f"Limitation of {self.vent} from {long_date(self.effective_on)}"

    @property
    def full_name(self) -> str:
        return str(self)

    def clean(self) -> None:
        if self.ends_on and self.ends_on < self.effective_on:
            raise ValidationError({"ends_on": "This is before it takes effect."})

    def as_limit(self) -> Limit:
        return Limit(self.counts, self.limit, self.effective_on, self.ends_on)

    @property
    def amount(self) -> str:
        return display.grouped(str(self.entered("limit")))

    @property
    def in_words(self) -> str:
        return f"{self.amount} of {self.get_counts_display()}"

    @property
    def unit(self) -> str:
        """The unit that it was adopted in, which masses compared with it are shown in."""
        return str(self.entered("limit")).split(" ", 1)[1]


class PlannedProduction(DatedRecord):
    """One product's share of a unit operation's expected mix."""

    belongs_to = "unit_operation"
    leaves_service = True

    unit_operation = models.ForeignKey(UnitOperation, models.PROTECT, related_name="production_plan")
    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    batches_per_year = NumberField(help_text="Of all the product's recipes together.")

    class Meta(Record.Meta):
        verbose_name_plural = "production plan"
        ordering = ["unit_operation__name", "product__name"]
        constraints = [natural_key("unit_operation", "product")]

    def __str__(self) -> str:
        return f"{self.product} in {self.unit_operation}"

    @property
    def full_name(self) -> str:
        return str(self)
