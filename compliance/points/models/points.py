from django.core.exceptions import ValidationError
from django.db import models

from compliance.control.models.devices import Serving
from compliance.plant.models import ProcessUnit, Source
from compliance.records.models import Record, natural_key


class VesselOrStream(Serving):
    """A storage vessel or a process wastewater stream, on the days on which it is part of a source."""

    belongs_to = "process_unit"

    class Type(models.TextChoices):
        STORAGE_VESSEL = "storage_vessel", "Storage vessel"
        WASTEWATER = "wastewater", "Wastewater stream"

    class Origin(models.TextChoices):
        ADDED = "added", "Added: its first day is its initial start-up"
        EARLIER = "earlier", "Already in service before its first day"

    process_unit = models.ForeignKey(ProcessUnit, models.PROTECT, related_name="+")
    type = models.CharField("kind of point", max_length=20, choices=Type)
    name = models.CharField(
        max_length=150, help_text="Its tag. A point of an emissions average with this tag is the same point."
    )
    description = models.CharField(max_length=300, blank=True)
    origin = models.CharField(
        "added or already there",
        max_length=10,
        choices=Origin,
        blank=True,
        help_text="An existing source has 120 days from an added point's start-up, §63.1310(i)(2). If this "
        "is empty, a point counts as added when its first day is after the start of the source's records.",
    )

    class Meta(Record.Meta):
        verbose_name = "vessel or wastewater stream"
        verbose_name_plural = "vessels and wastewater streams"
        ordering = ["name"]
        constraints = [natural_key("process_unit", "name")]

    @property
    def source(self) -> Source:
        return self.process_unit.source

    @property
    def is_a_vessel(self) -> bool:
        return self.type == self.Type.STORAGE_VESSEL

    def must_be(self, wanted: str) -> None:
        """For the `clean` of a record that describes only one kind of point."""
        if self.type != wanted:
            raise ValidationError({"point": f"{self} is of another kind: {self.get_type_display().lower()}."})
