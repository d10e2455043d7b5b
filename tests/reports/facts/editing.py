"""Seeded edits to whatever records a plant has, through the product's write path."""

from datetime import timedelta

from django.db import models

from calculations.units import Measured
from compliance.records.changes import Rejected
from compliance.records.kinds import KINDS
from compliance.records.quantities import QuantityField
from compliance.records.states import with_parts
from tests import plants

UNREPORTED = ("accounts", "audit", "imports", "obligations", "tenancy")
SHOWN_IN = "plant.Site.units"
"""It changes how figures are printed, and no fact."""


def _other_value(record, field, chance):
    value = getattr(record, field.name)
    if field.choices:
        return chance.choice([code for code, _ in field.flatchoices if code != value] or [value])
    if isinstance(field, QuantityField):
        number, unit = record.entered(field.name).split(" ", 1) if value else (50, field.dimension.base)
        return Measured.parse(
            f"{float(number) * chance.choice([0.5, 0.98, 1.02, 3]):.6g} {unit}", field.dimension
        )
    if isinstance(field, models.BooleanField):
        return not value
    if isinstance(field, models.FloatField):
        return round((value or 10) * chance.choice([0.5, 0.98, 1.01, 2]), 9)
    if isinstance(field, models.IntegerField):
        return (value or 0) + 1
    if isinstance(field, models.DateTimeField):
        return value and value + timedelta(minutes=chance.choice([-20, 7, 45]))
    if isinstance(field, models.DateField):
        return (value or record.place.today()) + timedelta(days=chance.choice([-100, -40, -1, 1, 9]))
    if isinstance(field, models.CharField | models.TextField):
        return f"{value} {chance.choice(['amended', 'of the north unit', 'anew, to wit'])}".strip()
    return value


def _fields(kind):
    own = [kind.field(name) for name in kind.fields if name not in kind.fixed]
    return [field for field in own if not (field.is_relation or str(field) == SHOWN_IN)]


def possible():
    """Each field of each kind that the plant has a record of, and None for retiring one."""
    kinds = [
        kind
        for kind in KINDS.values()
        if kind.writers and kind.model._meta.app_label not in UNREPORTED and kind.model.objects.exists()
    ]
    return [(kind, field) for kind in kinds for field in (*_fields(kind), *[None] * kind.retirable)]


def make(kind, field, chance):
    """Correct one record from the start. Say what was done, or None if the product refused it."""
    if not (keys := list(kind.model.objects.order_by("pk").values_list("pk", flat=True))):
        return None
    record = with_parts(kind.queryset()).get(pk=chance.choice(keys))
    try:
        if field is None:
            plants.retire(record)
            return f"{kind.label} {record} retired"
        value = _other_value(record, field, chance)
        start = min(KINDS["plant.source"].queryset().values_list("records_start", flat=True))
        plants.save(record, on=start if kind.dated else None, **{field.name: value})
    except Rejected:
        return None
    return f"{kind.label} {record}: {field.name} = {value}"
