"""Fields that name emission points and pollutants.

They hold text, since a point may be a record of many kinds and a pollutant may be none. So forms, imports
and the API need nothing more, and `renaming` keeps the text true.
"""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from compliance.emissions import points
from compliance.emissions.pollutants import Pollutant
from compliance.plant.models import Site


class _NamingField(models.CharField):
    """Migrations see plain text."""

    def deconstruct(self) -> tuple[str, str, Any, Any]:
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.CharField", args, kwargs


class PointsField(_NamingField):
    """Tags, such as "V-201; V-301". Its record belongs to a site, and calls `clean_points`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 2000} | kwargs)


class PollutantField(_NamingField):
    """HAP, VOC or a chemical's name. Its record calls `clean_pollutant`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 150} | kwargs)


def clean_points(site: Site, text: str, *, field: str = "points", one: bool = False) -> str:
    """The text as the points are spelled on record."""
    if not text:
        return text
    found, problems = points.named(site, text)
    if problems:
        raise ValidationError({field: problems})
    if not found or (one and len(found) > 1):
        raise ValidationError({field: "Name one emission point." if one else "Name the emission points."})
    return points.written(found)


def clean_pollutant(text: str, *, field: str = "pollutant") -> str:
    """The text as the pollutant is spelled on record."""
    try:
        return text and Pollutant.named(text).name
    except ValidationError as error:
        raise ValidationError({field: error.messages}) from None


def pollutant_as_stored(text: str) -> str:
    """For an import. Text that names none stays as it is: the same file may add the chemical."""
    try:
        return Pollutant.named(text).name
    except ValidationError:
        return text
