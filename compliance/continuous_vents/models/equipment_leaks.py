"""§63.1331(a)(13), (b) and (c): the two matters of equipment leaks that Ventbook keeps."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import models

from calculations.years import DAY, Span
from compliance.control.models import ControlDevice
from compliance.control.models.devices import Serving
from compliance.plant.models import ProcessUnit, Source
from compliance.records.models import Record, natural_key

REPORT = timedelta(days=180)
LOSS_FIELDS = ("lost_on", "known_on", "change")


class LeakExemption(Record):
    belongs_to = "process_unit"

    class Ground(models.TextChoices):
        SERVICE = "service", "Every component is in vacuum or heavy liquid service, §63.1331(b)"
        FINISHER = "finisher", "Continuous TPA high viscosity multiple end finisher process, §63.1331(c)"

    class Showing(models.TextChoices):
        RETAINED = "retained", "Information, data and analyses are retained, §63.1331(b)(1)(i)"
        ON_REQUEST = "on_request", "Demonstrated when the Administrator asks, §63.1331(b)(1)(ii)"

    process_unit = models.ForeignKey(ProcessUnit, models.PROTECT, related_name="+")
    ground = models.CharField(max_length=10, choices=Ground, default=Ground.SERVICE)
    first_day = models.DateField("exempt from")
    showing = models.CharField("how it is shown", max_length=10, choices=Showing, blank=True)
    documentation = models.TextField(
        blank=True,
        max_length=8000,
        help_text="For vacuum service: stream analyses, calculations or process knowledge. For heavy liquid "
        "service: why the fluids are in neither light liquid nor gas or vapor service. For a finisher: the "
        "process.",
    )
    lost_on = models.DateField(
        "changed on",
        null=True,
        blank=True,
        help_text="The day that a change ended the exemption, §63.1331(b)(2).",
    )
    known_on = models.DateField(
        "change known on", null=True, blank=True, help_text="Only if the change was learned of later."
    )
    change = models.TextField("description of the change", blank=True, max_length=4000)

    class Meta(Record.Meta):
        verbose_name = "PET leak exemption"
        ordering = ["process_unit__name", "-first_day"]
        constraints = [natural_key("process_unit", "first_day")]

    def __str__(self) -> str:
        return f"Equipment leak exemption of {self.process_unit}"

    @property
    def full_name(self) -> str:
        return str(self)

    def clean(self) -> None:
        if self.source.thermoplastic != Source.Thermoplastic.PET:
            raise ValidationError({"process_unit": "Only a process unit that makes PET can be exempt."})
        if self.ground == self.Ground.SERVICE and not self.showing:
            raise ValidationError({"showing": "Choose one, §63.1331(b)(1)."})
        if self.showing != self.Showing.ON_REQUEST and not self.documentation:
            raise ValidationError({"documentation": "Say what shows that the exemption applies."})
        if self.known_on or self.change or self.lost_on:
            self._clean_loss()

    def _clean_loss(self) -> None:
        if not self.lost_on or not self.change:
            raise ValidationError({"change" if self.lost_on else "lost_on": "A lost exemption needs this."})
        if self.lost_on <= self.first_day:
            raise ValidationError({"lost_on": "This must be after the exemption began."})
        if self.known_on and not self.lost_on <= self.known_on <= self.place.today():
            raise ValidationError({"known_on": "This must be from the change to today."})

    @property
    def source(self) -> Source:
        return self.process_unit.source

    @property
    def days(self) -> Span:
        return Span(self.first_day, self.lost_on - DAY if self.lost_on else date.max)

    @property
    def citation(self) -> str:
        return "§63.1331(b)" if self.ground == self.Ground.SERVICE else "§63.1331(c)"

    @property
    def report_due(self) -> date | None:
        return (self.known_on or self.lost_on) + REPORT if self.lost_on else None

    @property
    def status(self) -> str:
        return "Lost" if self.lost_on and self.lost_on <= self.place.today() else "Exempt"


class LeakFlare(Serving):
    """A flare that a source uses to comply with the equipment leak provisions."""

    belongs_to = "device"

    device = models.ForeignKey(ControlDevice, models.PROTECT, related_name="+", verbose_name="flare")
    equipment = models.CharField(
        "equipment served",
        max_length=300,
        help_text="Such as the compressor seals and relief devices of Line 1.",
    )

    class Meta(Serving.Meta):
        verbose_name = "equipment leak flare"
        ordering = ["device__name", "first_day"]
        constraints = [natural_key("device", "first_day")]

    def __str__(self) -> str:
        return f"{self.device} for equipment leaks"

    def likely(self, relation: str) -> models.Q:
        return models.Q(type=ControlDevice.Type.FLARE)

    def clean(self) -> None:
        super().clean()
        if self.device.type != ControlDevice.Type.FLARE:
            raise ValidationError({"device": f"{self.device} is no flare."})
