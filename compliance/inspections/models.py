"""What is inspected at a storage vessel or wastewater stream, and what was found. Each app has its tables."""

from datetime import date
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations import catalog, units
from calculations.figures import compare
from calculations.inspections import duties, repairs
from calculations.inspections.duties import Design, Duty, Procedure
from calculations.inspections.repairs import Defect, Delay
from calculations.inspections.schedule import Frequency
from calculations.trace import Result
from calculations.years import long_date
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.monitoring.models.logs import Timed
from compliance.plant.models import Source
from compliance.plant.models.sources import source_of
from compliance.records.models import Part, Record, natural_key
from compliance.records.quantities import QuantityField

DESIGNS = {
    Design.SINGLE_SEAL.value: "Internal floating roof, single seal",
    Design.DOUBLE_SEAL.value: "Internal floating roof, double seal, inspected yearly",
    Design.DOUBLE_SEAL_5.value: "Internal floating roof, double seal, emptied every 5 years",
    Design.EXTERNAL_ROOF.value: "External floating roof",
    Design.EXTERNAL_SINGLE.value: "External floating roof with no secondary seal",
    Design.PIPING.value: "Closed vent system of hard piping",
    Design.DUCTWORK.value: "Closed vent system of ductwork",
    Design.NEGATIVE_PRESSURE.value: "Closed vent system under negative pressure",
    Design.TANK.value: "Wastewater tank with a fixed roof",
    Design.IMPOUNDMENT.value: "Surface impoundment",
    Design.CONTAINER.value: "Container",
    Design.DRAIN.value: "Individual drain system",
    Design.SEPARATOR.value: "Oil-water separator with a fixed roof",
    Design.FLOATING_SEPARATOR.value: "Oil-water separator with a floating roof",
    Design.TREATMENT.value: "Wastewater treatment process",
    Design.OTHER.value: "Other, on a schedule of its own",
}
PROCEDURES = {
    Procedure.VISUAL.value: "Visual inspection",
    Procedure.HATCHES.value: "Inspection through the hatches",
    Procedure.EMPTIED.value: "Inspection when emptied and degassed",
    Procedure.PRIMARY_GAPS.value: "Measurement of primary seal gaps",
    Procedure.SECONDARY_GAPS.value: "Measurement of secondary seal gaps",
    Procedure.METHOD_21.value: "Method 21 inspection",
    Procedure.OWN.value: "Inspection under its own plan",
}
DEFECTS = {
    Defect.FAILURE.value: "Control equipment failure",
    Defect.LEAK.value: "Leak in a closed vent system, fixed roof or cover",
    Defect.PRACTICE.value: "Improper work practice",
    Defect.UNSAFE.value: "Roof unsafe to measure",
}
DELAYS = {
    Delay.ONE_EXTENSION.value: "One extension of 30 days",
    Delay.TWO_EXTENSIONS.value: "Two extensions of 30 days",
    Delay.SHUTDOWN.value: "Until the next shutdown",
    Delay.PARTS.value: "Parts are unavailable",
}
UNIT_FIELDS = {
    Design.EXTERNAL_ROOF.value: ("size",),
    Design.EXTERNAL_SINGLE.value: ("size",),
    Design.FLOATING_SEPARATOR.value: ("size",),
    Design.TREATMENT.value: ("device",),
    Design.OTHER.value: ("every_months", "repair_days", "authority"),
}
REPAIR_DAYS = ("attempted_on", "repaired_on", "emptied_on", "delayed_on", "shutdown_ended_on")


def _day(name: str | None = None, help_text: str = "") -> Any:
    return models.DateField(name, null=True, blank=True, help_text=help_text)


def _text(name: str | None, help_text: str = "") -> Any:
    return models.TextField(name, blank=True, max_length=2000, help_text=help_text)


def _reading(name: str, help_text: str = "") -> Any:
    return QuantityField(units.CONCENTRATION, name, least="zero", null=True, blank=True, help_text=help_text)


class Unit(Serving):
    """A floating roof, closed vent system, waste management unit or treatment process of a point."""

    belongs_to = "point"
    obligation_prefix: ClassVar[str]
    """Starts the keys of its obligations, which must differ from those of another table's units."""
    point: Any
    inspections: Any

    name = models.CharField(max_length=150, help_text="Its tag, or a name such as “Floating roof”.")
    design = models.CharField(
        "kind of unit",
        max_length=20,
        choices=DESIGNS,
        help_text="It decides the inspections. A converted external roof counts as internal. For a "
        "wastewater tank with a floating roof, choose the roof.",
    )
    size = QuantityField(
        units.LENGTH,
        "diameter or perimeter",
        null=True,
        blank=True,
        help_text="A tank's nominal diameter, or the perimeter of a separator's wall.",
    )
    device = models.ForeignKey(
        ControlDevice,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="monitored as",
        help_text="The device that holds its parameters, levels and readings, §63.143(b) to (d). Its "
        "excursions count against the point.",
    )
    every_months = models.PositiveSmallIntegerField(
        "months between inspections",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(120)],
    )
    repair_days = models.PositiveSmallIntegerField(
        "days allowed for a repair", null=True, blank=True, validators=[MaxValueValidator(366)]
    )
    authority = models.CharField(
        "source of that schedule",
        max_length=200,
        blank=True,
        help_text="Such as an approval under §63.1335(f), or a written plan under §63.148(g) or (h).",
    )
    restart = models.CharField(
        "its first day is that of",
        max_length=10,
        choices={"refilled": "Refilling, after a year or more", "new_seal": "A new secondary seal"},
        blank=True,
        help_text="Then its gaps are due in 90 days, §63.120(b)(1)(ii), (iv). End the earlier unit, and add "
        "this one.",
    )
    notes = _text(None, "What it includes; and any part that is unsafe or difficult to inspect, and why.")

    class Meta(Record.Meta):
        abstract = True
        ordering = ["point__name", "name"]
        constraints = [natural_key("point", "name")]

    @property
    def source(self) -> Source:
        source = source_of(self)
        assert source
        return source

    def likely(self, relation: str) -> models.Q:
        return models.Q(source=self.source) if relation == "device" else models.Q()

    def clean(self) -> None:
        super().clean()
        if self.design in (*duties.WASTE_UNITS, Design.TREATMENT) and not self.holds_wastewater:
            raise ValidationError(
                {"design": f"This is for a wastewater stream, and {self.point} is a vessel."}
            )
        self.require(UNIT_FIELDS.get(self.design, ()), "This kind of unit needs this.")
        if self.device and self.device.source != self.source:
            raise ValidationError({"device": f"This is not a device of {self.source}."})

    @property
    def holds_wastewater(self) -> bool:
        return bool(self.point.type == "wastewater")

    @property
    def duties(self) -> tuple[Duty, ...]:
        if self.design == Design.OTHER:
            return (Duty(Procedure.OWN, Frequency(self.every_months), self.authority),)
        return duties.duties_of(
            Design(self.design), wastewater=self.holds_wastewater, restarted=bool(self.restart)
        )


class OtherStream(Part):
    """A further wastewater stream that a unit manages or treats."""

    # A name and no foreign key, since a row of an import can name only one record of each kind.
    tag = models.CharField("wastewater stream", max_length=150)

    class Meta(Part.Meta):
        abstract = True
        verbose_name = "other stream"

    def __str__(self) -> str:
        return self.tag


class UnitInspection(Record):
    """One inspection, with at most one defect: each has deadlines of its own."""

    belongs_to = "unit"
    past_fields = ("inspected_on", "notified_on", "still_empty_on", *REPAIR_DAYS)
    unit: Any
    gaps: Any

    procedure = models.CharField("kind of inspection", max_length=20, choices=PROCEDURES)
    inspected_on = models.DateField()
    inspected_by = models.CharField(max_length=150)
    part = models.CharField(
        max_length=150,
        blank=True,
        help_text="If several defects were found and are repaired apart, log each with the part that has it.",
    )
    instrument = models.CharField("instrument number", max_length=100, blank=True)
    reading = _reading("highest reading")
    background = _reading("background reading", "Empty if readings are not adjusted, §63.148(c)(5).")
    notified_on = _day("agency notified on", "For a storage vessel, §63.122(h).")
    refilled_on = _day(
        None, "Only for a unit that was emptied: the day of its refilling, or the planned day."
    )
    still_empty_on = _day(
        None, "Until it is refilled: the latest day at whose end it is known to have been empty."
    )
    unplanned = _text("why it was unplanned", "Only if it was. Then 7 days' notice suffices.")
    defect = models.CharField(
        "defect found", max_length=10, choices=DEFECTS, blank=True, help_text="Empty if there was none."
    )
    description = _text("what was found")
    attempted_on = _day("first attempt at repair on")
    repaired_on = _day()
    repair = _text("nature of the repair")
    reading_after = _reading("highest reading after the repair")
    emptied_on = _day("emptied and out of service on")
    delay = models.CharField("extension or delay", max_length=20, choices=DELAYS, blank=True)
    delay_reason = _text(
        "grounds for it",
        "For an extension: that no other storage is available, and the schedule of actions. For a delay: the "
        "reason, and who decided.",
    )
    delayed_on = _day("decided on", "For two extensions, the first.")
    expected_on = _day("repair expected on")
    shutdown_ended_on = _day("next shutdown ended on")

    class Meta(Record.Meta):
        abstract = True
        ordering = ["-inspected_on"]
        constraints = [natural_key("unit", "procedure", "inspected_on", "part")]

    def __str__(self) -> str:
        name = f"{self.get_procedure_display()} on {long_date(self.inspected_on)}"
        return f"{name}, {self.part}" if self.part else name

    def clean(self) -> None:
        if self.procedure not in (own := [duty.procedure for duty in self.unit.duties]):
            named = "; ".join(PROCEDURES[procedure] for procedure in own) or "none"
            raise ValidationError({"procedure": f"{self.unit} has no such inspection. It has: {named}."})
        self._clean_days()
        rule = self.repair_rule
        if self.defect and not rule:
            raise ValidationError({"defect": f"This inspection of {self.unit} cannot find such a defect."})
        if self.delay and rule and self.delay not in rule.delays:
            raise ValidationError({"delay": f"{rule.citation} does not allow this for such a defect."})
        if self.emptied_on and rule and not rule.emptying_serves:
            raise ValidationError({"emptied_on": f"{rule.citation} asks for a repair, not emptying."})
        if self.repaired_on and self.defect == Defect.UNSAFE:
            raise ValidationError(
                {"repaired_on": "Log the measurement of its gaps, or the day it was emptied."}
            )
        self._clean_wording()
        self._clean_readings()

    def _clean_days(self) -> None:
        for name in (*REPAIR_DAYS, "refilled_on", "still_empty_on", "expected_on"):
            if (getattr(self, name) or date.max) < self.inspected_on:
                raise ValidationError({name: "This is before the inspection."})
        for name in ("refilled_on", "still_empty_on"):
            if not (day := getattr(self, name)):
                continue
            if not self.empty_from:
                raise ValidationError({name: "This is only for a unit that was emptied. Say when that was."})
            if day < self.empty_from:
                raise ValidationError({name: "This is before it was emptied."})
        if self.still_empty_on and self.still_empty_on > (self.refilled_on or date.max):
            raise ValidationError({"still_empty_on": "This is after it was refilled."})
        if self.attempted_on and self.attempted_on > (self.repaired_on or date.max):
            raise ValidationError({"attempted_on": "This is after the repair."})

    def _clean_wording(self) -> None:
        for given, needed, message in (
            (self.defect, "description", "Say what was found."),
            (self.repaired_on, "repair", "Say what was done."),
            (self.delay, "delayed_on", "Say when it was decided."),
            (self.delay, "delay_reason", "Give the grounds."),
            (self.delay == Delay.SHUTDOWN, "expected_on", "Say when the repair is expected."),
        ):
            if given and not getattr(self, needed):
                raise ValidationError({needed: message})

    def _clean_readings(self) -> None:
        if self.procedure != Procedure.METHOD_21 and self.reading is None:
            return
        self.require(("instrument", "reading"), "Method 21 needs this.")
        over = f"more than {repairs.LEAK_PPM} ppm above the background, §63.148(d)"
        if self._leaks(self.reading) and self.defect != Defect.LEAK:
            raise ValidationError({"defect": f"This is a leak: the reading is {over}."})
        if self.repaired_on and self.reading_after is None:
            raise ValidationError({"reading_after": "A repair needs this, §63.148(i)(4)(iii)."})
        if self.repaired_on and self._leaks(self.reading_after):
            raise ValidationError({"reading_after": f"It still leaks: this is {over}."})

    def _leaks(self, reading: float | None) -> bool:
        return compare((reading or 0) - (self.background or 0), repairs.LEAK_PPM) > 0

    @property
    def empty_from(self) -> date | None:
        return self.emptied_on or (self.inspected_on if self.procedure == Procedure.EMPTIED else None)

    @property
    def last_known_empty(self) -> date | None:
        """None unless it was emptied and no refilling is on record."""
        return None if self.refilled_on else self.still_empty_on or self.empty_from

    @property
    def repair_rule(self) -> repairs.RepairRule | None:
        unit = self.unit
        if not self.defect:
            return None
        if unit.design == Design.OTHER:
            own = repairs.RepairRule(unit.authority, unit.repair_days)
            return repairs.of_an_own_plan(own, Defect(self.defect))
        design, procedure = Design(unit.design), Procedure(self.procedure)
        return repairs.repair_rule_of(
            design, procedure, Defect(self.defect), wastewater=unit.holds_wastewater
        )

    @property
    def measured(self) -> Result | None:
        """Its seal gaps against their limits."""
        if self.procedure not in duties.GAPS or self.defect == Defect.UNSAFE or not self.unit.size:
            return None
        inputs = {
            "unit": "separator" if self.unit.design == Design.FLOATING_SEPARATOR else "tank",
            "seal": "primary" if self.procedure == Procedure.PRIMARY_GAPS else "secondary",
            "size_m": self.unit.size,
            "gaps": [{"width_cm": gap.width, "length_cm": gap.length} for gap in self.gaps.all()],
        }
        return catalog.run("tanks.seal_gaps", inputs)

    @property
    def outcome(self) -> str:
        return self.get_defect_display() or "No defect"


class Gap(Part):
    location = models.CharField(max_length=30, blank=True)
    width = QuantityField(units.GAP)
    length = QuantityField(units.GAP)

    class Meta(Part.Meta):
        abstract = True
        verbose_name = "seal gap"

    def __str__(self) -> str:
        return self.location or "Gap"


class MaintenancePeriod(Timed):
    """Planned maintenance in which a vessel's device did not meet its standard, §63.123(f)(2)."""

    belongs_to = "point"

    description = models.TextField("maintenance performed", max_length=2000)

    class Meta(Timed.Meta):
        abstract = True
        constraints = [natural_key("point", "started")]
