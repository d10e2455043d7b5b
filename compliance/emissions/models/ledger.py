"""The stored ledger. None of it is a record: the records give it again."""

from django.db import models

from compliance.history.documents import DocumentField
from compliance.plant.models import Site
from compliance.tenancy.models import TenantModel


class PointMonth(TenantModel):
    """What one point emitted in one month, as last calculated."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="+", db_index=False)
    month = models.DateField()
    point = models.CharField(max_length=100)
    """A `Point.key`."""
    figures = DocumentField()
    """Its lines and gaps, as `storing.packed` writes them."""

    class Meta(TenantModel.Meta):
        constraints = [models.UniqueConstraint(fields=["site", "month", "point"], name="one_point_month")]


class KeptBatch(TenantModel):
    """What one batch of a recipe emits in one unit operation, if it starts on any of some days."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    operation = models.BigIntegerField()
    recipe = models.BigIntegerField()
    vessel = models.BigIntegerField()
    """These three are keys. The batch starts in the vessel."""
    first_day = models.DateField()
    last_day = models.DateField()
    figures = DocumentField()


class StaleMonths(TenantModel):
    """The part of a site's ledger that an edit has reached, until it has been calculated again."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    provider = models.CharField(max_length=50, blank=True)
    """Empty for the points of every kind."""
    under = models.CharField(max_length=100, blank=True)
    """The key of the unit operation or the source whose points are meant. Empty for the whole site."""
    first_day = models.DateField()
    last_day = models.DateField()
    is_of_the_batch_log = models.BooleanField(default=False)
    """Any other edit drops the site's `KeptBatch` rows."""
