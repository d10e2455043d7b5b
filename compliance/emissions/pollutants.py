"""What is emitted, and what a total or a limit counts of it."""

from typing import NamedTuple, Self

from django.core.exceptions import ValidationError

from calculations.mixtures import HAP_ROLES
from compliance.imports.faults import quoted
from compliance.imports.layouts import suggestion
from compliance.imports.references import plain
from compliance.plant.models import Chemical
from compliance.records.query_cache import shared


class Substance(NamedTuple):
    """A chemical as it counted on some day, or a mass that nobody has split by chemical."""

    chemical_id: int | None
    name: str
    is_hap: bool | None
    is_voc: bool | None
    """None where the records do not tell."""

    @classmethod
    def of(cls, chemical: Chemical) -> Self:
        return cls(chemical.pk, chemical.name, chemical.role in HAP_ROLES, chemical.is_voc)

    def __str__(self) -> str:
        return self.name


UNSPECIATED_HAP = Substance(None, "HAP, not speciated", True, None)
UNSPECIATED_VOC = Substance(None, "VOC, not speciated", None, True)


class Pollutant(NamedTuple):
    """All HAP, all VOC, or one chemical."""

    name: str
    substance: Substance | None = None

    @classmethod
    def of(cls, chemical: Chemical) -> Self:
        return cls(chemical.name, Substance.of(chemical))

    @classmethod
    def named(cls, text: str) -> "Pollutant":
        """By "HAP", "VOC", or a chemical's name or CAS number."""
        wanted = plain(text)
        if group := GROUPS.get(wanted.removeprefix("total ").removesuffix("s")):
            return group
        every = chemicals()
        found = [chemical for chemical in every if plain(chemical.name) == wanted]
        found = found or [chemical for chemical in every if wanted and chemical.cas == wanted]
        if len(found) != 1:
            advice = suggestion(text, (chemical.name for chemical in every))
            raise ValidationError(f"{quoted(text)} is not HAP, VOC or one chemical on record.{advice}")
        return cls.of(found[0])

    def __str__(self) -> str:
        return self.name

    @property
    def chemical_id(self) -> int | None:
        return self.substance.chemical_id if self.substance else None

    def counts(self, substance: Substance) -> bool | None:
        """None if that cannot be told."""
        if not (own := self.substance):
            return substance.is_hap if self == HAP else substance.is_voc
        if substance.chemical_id:
            return substance.chemical_id == own.chemical_id
        is_ruled_out = (substance.is_hap and own.is_hap is False) or (
            substance.is_voc and own.is_voc is False
        )
        return False if is_ruled_out else None


HAP = Pollutant("HAP")
VOC = Pollutant("VOC")
GROUPS = {"hap": HAP, "voc": VOC}


@shared
def chemicals() -> list[Chemical]:
    return list(Chemical.objects.all())
