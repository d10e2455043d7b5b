import re

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from compliance.emissions.fields import PointsField, clean_points
from compliance.plant.models import Site
from compliance.records.models import Record, natural_key


class FacilityCodes(Record):
    """The numbers by which agencies know a site."""

    belongs_to = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    agency_id = models.CharField(
        "agency's facility identifier", max_length=50, blank=True, help_text="As on your last inventory."
    )
    tri_id = models.CharField("TRI facility identifier", max_length=50, blank=True)
    naics = models.CharField(
        "NAICS code",
        max_length=6,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{4,6}\Z", "A NAICS code has four to six digits.")],
    )
    county = models.CharField(max_length=100, blank=True, help_text="Its name or its code.")

    class Meta(Record.Meta):
        verbose_name = "facility identification"
        ordering = ["site__name"]
        constraints = [natural_key("site")]

    def __str__(self) -> str:
        return f"Identifiers of {self.site}"

    @property
    def full_name(self) -> str:
        return str(self)


class PointCodes(Record):
    """The unit and the process under which an agency's inventory lists an emission point."""

    belongs_to = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    point = PointsField("emission point", help_text="Its tag, such as V-201.")
    unit_id = models.CharField("agency's unit identifier", max_length=50, blank=True)
    process_id = models.CharField("agency's process identifier", max_length=50, blank=True)
    scc = models.CharField(
        "SCC",
        max_length=20,
        blank=True,
        help_text="The source classification code, from your last inventory or EPA's list.",
    )

    class Meta(Record.Meta):
        verbose_name = "inventory identification"
        ordering = ["point"]
        constraints = [natural_key("site", "point")]

    def __str__(self) -> str:
        return f"Identifiers of {self.point}"

    def clean(self) -> None:
        self.point = clean_points(self.site, self.point, field="point", one=True)
        self.scc = re.sub(r"[\s-]", "", self.scc)
        if self.scc and not re.fullmatch(r"[0-9]{8}|[0-9]{10}", self.scc):
            raise ValidationError({"scc": "An SCC has eight or ten digits, with or without hyphens."})
