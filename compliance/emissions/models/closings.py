from django.db import models
from django.dispatch import Signal

from calculations import units
from compliance.plant.models import Site
from compliance.records.models import Record
from compliance.records.quantities import QuantityField

being_closed = Signal()
"""Sent with `closing` as that is checked. The ledger fills in its figures, or refuses it."""


class ClosedMonth(Record):
    """A site's month as it stood when someone closed it. Closing it again accepts a restatement."""

    belongs_to = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    month = models.DateField(help_text="Any day of it.")
    note = models.CharField(
        max_length=500, blank=True, help_text="If it was closed before, say why its figures have changed."
    )
    hap_emitted = QuantityField(units.MASS, "HAP emitted", least="zero", default=0, editable=False)
    voc_emitted = QuantityField(units.MASS, "VOC emitted", least="zero", default=0, editable=False)
    has_gaps = models.BooleanField("had gaps", default=False, editable=False)
    figures = models.JSONField(default=list, editable=False, blank=True)
    """Each point's month, as `closing.Figure`s."""

    class Meta(Record.Meta):
        ordering = ["-month", "-pk"]

    def __str__(self) -> str:
        return f"{self.month:%B %Y}"

    def clean(self) -> None:
        being_closed.send(ClosedMonth, closing=self)
