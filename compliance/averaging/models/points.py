from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from calculations.jjj.averaging.eligibility import EXCLUDED_WASTEWATER
from calculations.years import Span, common, long_date
from compliance.averaging.models.plans import AveragingPlan
from compliance.batch_vents.models import BatchVent
from compliance.continuous_vents.models import ContinuousVent
from compliance.control.averaged import DesignEvaluation
from compliance.control.models import AggregateStream, ControlDevice
from compliance.control.models.devices import Serving
from compliance.plant.models import Source
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

A_MONTH = "In one month; for the plan, a representative one."
BY_SOFTWARE = f"{A_MONTH} Only for a vessel worked out by API 2518 or tank software."
EVALUATION_FIELDS = (
    "device",
    "evaluated_percent",
    "evaluated_on",
    "why_untested",
    "design_evaluation",
)


def percent_field(name: str, help_text: str = "", *, blank: bool = True) -> Any:
    limit = [MaxValueValidator(100)]
    return NumberField(name, null=blank, blank=blank, validators=limit, help_text=help_text)


class Group(models.TextChoices):
    ONE = "1", "Group 1"
    TWO = "2", "Group 2"


class Activity(Record):
    """What a point did in a month: a real one, or the representative month of the plan."""

    hours = NumberField(
        "operating hours", null=True, blank=True, validators=[MaxValueValidator(745)], help_text=A_MONTH
    )
    production = QuantityField(
        units.MASS,
        least="zero",
        null=True,
        blank=True,
        help_text=f"{A_MONTH} Only for process sections and pollution prevention.",
    )
    throughput = QuantityField(units.VOLUME, least="zero", null=True, blank=True, help_text=A_MONTH)
    uncontrolled = QuantityField(
        units.MASS, "fixed roof emissions", least="zero", null=True, blank=True, help_text=BY_SOFTWARE
    )
    actual = QuantityField(
        units.MASS, "floating roof emissions", least="zero", null=True, blank=True, help_text=BY_SOFTWARE
    )

    class Meta(Record.Meta):
        abstract = True


class AveragedPoint(Serving, Activity):
    """An emission point in an average. Its `Activity` fields are those of a representative month."""

    belongs_to = "plan"

    class Type(models.TextChoices):
        CONTINUOUS_VENT = "continuous_vent", "Continuous process vent"
        PROCESS_SECTION = "process_section", "PET or polystyrene process sections"
        STORAGE_VESSEL = "storage_vessel", "Storage vessel"
        WASTEWATER = "wastewater", "Wastewater stream"
        BATCH_VENT = "batch_vent", "Batch process vent"
        AGGREGATE_STREAM = "aggregate_stream", "Aggregate batch vent stream"

    class Standard(models.TextChoices):
        B1I = "b1i", "§63.1316(b)(1)(i): PET by dimethyl terephthalate, material recovery"
        B1II = "b1ii", "§63.1316(b)(1)(ii): PET by dimethyl terephthalate, polymerization reaction"
        B2I = "b2i", "§63.1316(b)(2)(i): PET by terephthalic acid, raw materials preparation"
        B2II = "b2ii", "§63.1316(b)(2)(ii): PET by terephthalic acid, polymerization reaction"
        C1 = "c1", "§63.1316(c)(1): polystyrene material recovery, by mass of product"
        C1III = "c1iii", "§63.1316(c)(1): polystyrene material recovery, by 98 percent"

    class Wastewater(models.TextChoices):
        PROCESS = "process", "Process wastewater, not treated biologically"
        BIOLOGICAL = "biological", "Treated in a biological unit"
        MAINTENANCE = "maintenance", "Maintenance wastewater"

    plan = models.ForeignKey(AveragingPlan, models.PROTECT, related_name="points")
    type = models.CharField("kind of point", max_length=20, choices=Type)
    name = models.CharField(max_length=150, blank=True, help_text="Its tag. A vent or stream brings its own.")
    continuous_vent = models.ForeignKey(
        ContinuousVent, models.PROTECT, null=True, blank=True, related_name="+"
    )
    batch_vent = models.ForeignKey(BatchVent, models.PROTECT, null=True, blank=True, related_name="+")
    stream = models.ForeignKey(
        AggregateStream,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="aggregate stream",
    )
    standard = models.CharField(max_length=10, choices=Standard, blank=True)
    production_method = models.TextField(
        "how the polymer is weighed",
        blank=True,
        max_length=2000,
        help_text="If not by direct measurement: the method, its data and assumptions, "
        "§63.1332(g)(3)(ii)(B).",
    )
    wastewater = models.CharField("kind of wastewater", max_length=20, choices=Wastewater, blank=True)
    device = models.ForeignKey(
        ControlDevice,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="control device",
        help_text="If it has one. Its excursions then count against this point. For a continuous vent, name "
        "only one whose design evaluation stands in for a test, §63.1332(g)(2)(iii)(B)(1).",
    )
    technique = models.CharField(
        "control technology", max_length=300, blank=True, help_text="Empty if it is not controlled."
    )
    controlled_on = models.DateField(
        "control applied on", null=True, blank=True, help_text="Or last increased; or when that is expected."
    )
    estimated_percent = percent_field(
        "estimated reduction, %", "For the plan's projection, until its device has been tested."
    )
    evaluated_percent = percent_field("evaluated reduction, %")
    evaluated_on = models.DateField(null=True, blank=True, help_text="The evaluation counts from this day.")
    why_untested = models.TextField("why a test is not feasible", blank=True, max_length=2000)
    design_evaluation = models.TextField(
        blank=True, max_length=4000, help_text="The device's design, and the engineering calculations."
    )
    baseline_percent = percent_field(
        "reduction on November 15, 1990, %", "0 if it was uncontrolled. Left empty, it earns no credit."
    )
    baseline_vapor_percent = percent_field(
        "control of its vapors in 1990, %", "Only if it was then managed as §§63.133 to 63.137 require."
    )
    baseline_level = NumberField(
        "emissions on November 15, 1990, kg/Mg",
        null=True,
        blank=True,
        help_text="Left empty, it earns no credit.",
    )
    other_rule = models.CharField(
        "other State or Federal rule", max_length=300, blank=True, help_text="One that requires its control."
    )
    other_rule_percent = percent_field("reduction which that rule requires, %")
    other_rule_from = models.DateField(
        "that rule applies from",
        null=True,
        blank=True,
        help_text="One that came after the approved average takes no credit away, §63.1332(d)(5).",
    )
    monitoring = models.TextField(
        blank=True,
        max_length=4000,
        help_text="The monitoring plan, where no control device or inspected unit on record covers it: the "
        "parameters, why they show proper operation, and what is recorded, §63.1332(m) and §63.1335(f).",
    )

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("plan", "name")]

    def likely(self, relation: str) -> models.Q:
        paths = {
            "batch_vent": "unit_operation__process_unit__source",
            "continuous_vent": "process_unit__source",
        }
        return (
            models.Q()
            if relation == "plan"
            else models.Q(**{paths.get(relation, "source"): self.plan.source_id})
        )

    def clean(self) -> None:
        super().clean()
        if (needed := NEEDED.get(self.type)) and not getattr(self, needed):
            raise ValidationError({needed: "This kind of point needs this."})
        for name in (*LINKS, "device"):
            if (target := getattr(self, name)) and target.source != self.plan.source:
                message = (
                    f"Every point of an average is of one source, §63.1332(a)(1)(i): {self.plan.source}."
                )
                raise ValidationError({name: message})
        self.name = self.name or str(self.linked or "")
        if not self.name:
            raise ValidationError({"name": "This is required."})
        if not self.plan.span.holds(self.first_day):
            raise ValidationError({"first_day": f"{self.plan} is not in use on this day."})
        self._clean_kind()
        self._clean_evaluation()
        given = [bool(self.other_rule), self.other_rule_percent is not None, bool(self.other_rule_from)]
        if any(given) and not all(given):
            raise ValidationError(
                {"other_rule": "Give the rule, the reduction that it requires, and its day."}
            )

    def _clean_kind(self) -> None:
        if refusal := EXCLUDED_WASTEWATER.get(self.wastewater):
            raise ValidationError({"wastewater": f"{refusal} See §63.1332(d)(4)."})
        made = Source.Thermoplastic.PET if self.standard.startswith("b") else Source.Thermoplastic.POLYSTYRENE
        if self.standard and self.plan.source.thermoplastic != made:
            raise ValidationError({"standard": f"This is for a source that makes {made}."})

    def _clean_evaluation(self) -> None:
        lacking = [name for name in EVALUATION_FIELDS if getattr(self, name) in (None, "")]
        if self.type != self.Type.CONTINUOUS_VENT or len(lacking) == len(EVALUATION_FIELDS):
            return
        if lacking:
            raise ValidationError(dict.fromkeys(lacking, "A design evaluation needs this."))
        if self.device and self.device.combusts:
            message = "A design evaluation cannot stand in for the test of a combustion device."
            raise ValidationError({"device": message})

    @property
    def evaluation(self) -> DesignEvaluation | None:
        device, percent = self.device, self.evaluated_percent
        if not (device and self.evaluated_on) or percent is None or device.combusts:
            return None
        span = common(self.span, Span(self.evaluated_on, date.max))
        return DesignEvaluation(self, self.continuous_vent, device, percent, span)

    @property
    def linked(self) -> Record | None:
        return self.continuous_vent or self.batch_vent or self.stream

    @property
    def location(self) -> str:
        """Where a vent is. The average keeps no place for its other points."""
        vent = self.continuous_vent or self.batch_vent
        return str(vent.parent) if vent else "–"

    @property
    def span(self) -> Span:
        """The days on which it is in the average."""
        return common(self.days, self.plan.span)

    def days_in(self, month: Span) -> Span | None:
        """The days of a month on which it is in the average, and its vent or stream is in service."""
        days = common(self.span, month)
        if vent := self.continuous_vent or self.batch_vent:
            days = common(days, Span(vent.started_on or date.min, vent.shut_down_on or date.max))
        elif self.stream:
            days = common(days, self.stream.days)
        return days if days.length > 0 else None

    @property
    def out_of_service(self) -> str:
        """What to say of a month in which it has no such day."""
        return (
            f"{self.linked} is not in service in this month. Enter the point as shut down, or give it a last "
            "day in the average."
        )

    @property
    def recorded(self) -> Span:
        """Its days in the average since the source's records start."""
        return common(self.span, Span(self.plan.recorded_from, date.max))

    @property
    def other_rule_counts(self) -> bool:
        approved = self.plan.approved_on
        return bool(
            self.other_rule_from and self.other_rule_from <= max(approved or date.max, self.first_day)
        )

    def has_the_tag_of(self, other: Any) -> bool:
        """Whether another record of a vessel or stream at its source is of the same point."""
        return (self.name.casefold(), self.type) == (other.name.casefold(), other.type)

    def must_be(self, *types: str) -> None:
        """For the `clean` of a record that describes only some kinds of point."""
        if self.type not in types:
            raise ValidationError({"point": f"{self} is of another kind: {self.get_type_display().lower()}."})


LINKS = ("continuous_vent", "batch_vent", "stream")
NEEDED = {
    "continuous_vent": "continuous_vent",
    "batch_vent": "batch_vent",
    "aggregate_stream": "stream",
    "process_section": "standard",
    "wastewater": "wastewater",
}
OWN_FIELDS = {
    "continuous_vent": (
        "continuous_vent",
        "estimated_percent",
        *EVALUATION_FIELDS,
        "baseline_percent",
        "hours",
    ),
    "batch_vent": ("batch_vent", "estimated_percent", "baseline_percent"),
    "aggregate_stream": ("stream", "estimated_percent", "baseline_percent", "hours"),
    "process_section": ("standard", "production_method", "device", "baseline_level", "hours"),
    "storage_vessel": ("device", "baseline_percent", "throughput", "uncontrolled", "actual"),
    "wastewater": ("wastewater", "device", "baseline_percent", "baseline_vapor_percent", "hours"),
}


class PlannedRange(Part):
    """An enforceable operating condition of the plan, §63.1335(e)(4)(ii)(F)(2)."""

    class Parameter(models.TextChoices):
        HOURS = "hours", "Operating hours a month"
        BATCHES = "batches", "Batches a month"
        PRODUCTION = "production_mg", "Production, Mg a month"
        THROUGHPUT = "throughput_gal", "Throughput, gal a month"
        UNCONTROLLED = "uncontrolled_mg", "Uncontrolled emissions, Mg a month"
        REDUCTION = "reduction_percent", "Reduction, %"

    point = models.ForeignKey(AveragedPoint, models.PROTECT, related_name="ranges")
    parameter = models.CharField(max_length=20, choices=Parameter)
    minimum = NumberField(null=True, blank=True)
    maximum = NumberField(null=True, blank=True)

    class Meta(Part.Meta):
        verbose_name = "level in the plan"
        verbose_name_plural = "levels in the plan"

    def __str__(self) -> str:
        return self.get_parameter_display()

    def clean(self) -> None:
        if self.minimum is None and self.maximum is None:
            raise ValidationError({"minimum": "Give a minimum, a maximum or both."})
        if self.maximum is not None and self.maximum < (self.minimum or 0):
            raise ValidationError({"maximum": "This is under the minimum."})


class AveragingChange(Record):
    """A change that only staff can know of. Added points, groups and levels are noticed without one."""

    belongs_to = "point"

    class Type(models.TextChoices):
        UNREPRESENTATIVE = "unrepresentative", "Flow or concentration is no longer representative"
        TECHNIQUE = "technique", "Another control technique, parameter or manner of operation is planned"
        PARAMETER = "parameter", "A parameter has left its level in the plan"
        SUPPLEMENT = "supplement", "An alternative control or operating scenario"

    point = models.ForeignKey(AveragedPoint, models.PROTECT, related_name="changes")
    type = models.CharField("what changes", max_length=20, choices=Type)
    day = models.DateField(help_text="When it happened or is planned; for a parameter, when it became known.")
    description = models.TextField(max_length=4000)

    class Meta(Record.Meta):
        ordering = ["-day"]
        constraints = [natural_key("point", "type", "day")]

    def __str__(self) -> str:
        return f"Change at {self.point} on {long_date(self.day)}"

    @property
    def full_name(self) -> str:
        return str(self)

    def clean(self) -> None:
        if self.type == self.Type.UNREPRESENTATIVE:
            self.point.must_be("continuous_vent", "aggregate_stream", "process_section", "wastewater")
