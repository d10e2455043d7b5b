import math
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from calculations import formulas, units
from calculations.inputs import Refusal
from calculations.mixtures import HAP_ROLES, Role
from calculations.vapor_pressure import ANTOINE_FORMS
from calculations.years import long_date
from compliance.plant import doubts, hap_list, hap_status, library, names, vapor_tables, voc
from compliance.plant.hap_list import HapGroup
from compliance.plant.names import Nature
from compliance.records.dates.days import for_editing
from compliance.records.models import DatedRecord, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField
from compliance.tenancy.models import TenantModel

ROLES = {
    Role.HAP.value: "Organic HAP",
    Role.ORGANIC.value: "Other organic",
    Role.METHANE_ETHANE.value: "Methane or ethane",
    Role.INORGANIC_HAP.value: "Inorganic HAP",
    Role.WATER.value: "Water",
    Role.GAS.value: "Other gas or inorganic liquid",
    Role.SOLID.value: "Polymer or solid",
}
CONSTANTS = {
    "antoine": ("antoine_a", "antoine_b", "antoine_c", "antoine_units"),
    "dippr_101": ("dippr_c1", "dippr_c2", "dippr_c3", "dippr_c4", "dippr_c5"),
}
RANGE = ("minimum_temperature", "maximum_temperature")
CURVE = ("equation", *CONSTANTS["antoine"], *CONSTANTS["dippr_101"], *RANGE, "property_source")
IDENTITY = ("cas", "formula", "molecular_weight", "role", "role_basis", "listed_group", "supplied_as")
VALUES = ("name", *IDENTITY, *CURVE)
CALCULATED_WITH = tuple(
    name for name in VALUES if name not in ("name", "role_basis", "supplied_as", "property_source")
)
"""The values on which a figure can depend."""
ANSWERABLE = (doubts.Topic.HAP_STATUS, doubts.Topic.SUPPLIED_AS)
"""The doubts that have a field of their own for the answer."""
CANNOT_TELL = "The library cannot tell this from the name or CAS number given. Enter it."


def check_formula(text: str) -> None:
    try:
        formulas.atoms(text)
    except Refusal as refusal:
        raise ValidationError(refusal.cause) from None


class Undashed(models.Transform):
    """A CAS number as the statute and many safety data sheets print it: 107131."""

    lookup_name = "undashed"
    template = "REPLACE(%(expressions)s, '-', '')"


class Chemical(DatedRecord):
    """A substance with its constants copied in, so that no library update can change a result."""

    undated = ("confirmation",)

    class Equation(models.TextChoices):
        ANTOINE = "antoine", "Antoine"
        DIPPR_101 = "dippr_101", "DIPPR 101"

    name = models.CharField(max_length=150)
    cas = models.CharField("CAS number", max_length=20, blank=True)
    cas.register_lookup(Undashed)
    formula = models.CharField(
        max_length=60,
        blank=True,
        validators=[check_formula],
        help_text="Such as C8H8. It tells the halogens, {OrganicHap.halogens}.",
    )
    molecular_weight = NumberField(
        least="positive", blank=True, help_text="kg/kmol. For a polymer, its mean."
    )
    role = models.CharField("counts as", max_length=20, choices=ROLES, blank=True)
    role_basis = models.CharField(
        "basis for that",
        max_length=300,
        blank=True,
        help_text="Filled in from the HAP list. If you count the chemical otherwise, say why.",
    )
    listed_group = models.CharField(
        "listed HAP group",
        max_length=30,
        choices={group.value: group.label for group in HapGroup},
        blank=True,
        help_text="Only for a HAP that is listed as part of a group. Filled in where its structure tells.",
    )
    stated_voc = models.CharField(
        "counts as VOC",
        max_length=3,
        choices={"yes": "Yes", "no": "No"},
        blank=True,
        help_text="Leave this empty to go by the CAS number and the exclusions of 40 CFR 51.100(s).",
    )
    voc_basis = models.CharField(
        "basis for the VOC status",
        max_length=300,
        blank=True,
        help_text="Such as a safety data sheet, or your state's own definition.",
    )
    supplied_as = models.CharField(
        max_length=10,
        choices={doubts.PURE: "Pure gas or liquid", doubts.SOLUTION: "Solution"},
        blank=True,
        help_text="Needed where one name serves for both, as with hydrochloric acid and formaldehyde.",
    )
    equation = models.CharField(
        "vapor pressure equation",
        max_length=10,
        choices=Equation,
        blank=True,
        help_text=(
            "Antoine: log P = A − B/(T + C). DIPPR 101: ln P = C1 + C2/T + C3 ln T + C4 T^C5, in Pa and K."
        ),
    )
    antoine_a = NumberField("Antoine A", least="any", null=True, blank=True)
    antoine_b = NumberField("Antoine B", least="positive", null=True, blank=True)
    antoine_c = NumberField("Antoine C", least="any", null=True, blank=True)
    antoine_units = models.CharField(
        "Antoine units", max_length=20, choices={f: f for f in ANTOINE_FORMS}, blank=True
    )
    dippr_c1 = NumberField("DIPPR C1", least="any", null=True, blank=True)
    dippr_c2 = NumberField("DIPPR C2", least="any", null=True, blank=True)
    dippr_c3 = NumberField("DIPPR C3", least="any", null=True, blank=True)
    dippr_c4 = NumberField("DIPPR C4", least="any", null=True, blank=True)
    dippr_c5 = NumberField(
        "DIPPR C5",
        least="any",
        null=True,
        blank=True,
        validators=[MinValueValidator(-10), MaxValueValidator(10)],
    )
    minimum_temperature = QuantityField(units.TEMPERATURE, "constants valid from", null=True, blank=True)
    maximum_temperature = QuantityField(units.TEMPERATURE, "constants valid to", null=True, blank=True)
    property_source = models.CharField(
        max_length=300, blank=True, help_text="The reference that the vapor pressure constants come from."
    )
    confirmation = models.CharField(
        "reason for confirming",
        max_length=500,
        blank=True,
        help_text="Only if Ventbook doubts these values and they are right. It lapses when they change.",
    )

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("name")]

    def clean(self) -> None:
        try:
            self.cas = self.cas and library.cas_number(self.cas)
        except ValidationError as error:
            raise ValidationError({"cas": error}) from None
        if self.stated_voc:
            self.require(["voc_basis"], "Say what the VOC status rests on.")
        if not self.equation:
            given = (
                name for name, fields in CONSTANTS.items() if any(getattr(self, field) for field in fields)
            )
            self.equation = next(given, "")
        stored = Chemical.everything.filter(pk=self.pk).first() if self.pk else None
        if stored and self.shown_for:
            stored = for_editing(stored, self.shown_for)
        if stored and not self.differs_from(stored, VALUES):
            return
        self._fill_in(stored)
        if errors := self._constant_errors(stored) or self._new_doubts(stored) or self._missing(stored):
            raise ValidationError(errors)

    def differs_from(self, other: "Chemical", fields: Iterable[str]) -> bool:
        """A form shows 15 digits, so a number that is sent back untouched may differ beyond them."""
        pairs = ((getattr(self, name), getattr(other, name)) for name in fields)
        return not all(
            math.isclose(own, theirs, rel_tol=1e-12)
            if isinstance(own, float) and isinstance(theirs, float)
            else own == theirs
            for own, theirs in pairs
        )

    def _fill_in(self, stored: "Chemical | None") -> None:
        """Take what was left empty from the library."""
        lacking = (
            self.molecular_weight is None or not self.role or not (stored or (self.formula and self.cas))
        )
        if lacking and self.role != Role.SOLID and (match := self._match) and match.exact:
            for name, value in match.identity().items():
                setattr(self, name, getattr(self, name) or value)
        if not stored or self.differs_from(stored, ("cas", "formula", "role", "role_basis")):
            self._fill_in_status(stored)
        if stored or self.equation or self.role == Role.SOLID or self.supplied_as == doubts.SOLUTION:
            return
        if not (self.cas and (match := self._match) and match.is_one_substance):
            return
        if match.nature is Nature.PURE_OR_SOLUTION and names.says_pure(self.name):
            self.supplied_as = doubts.PURE
        if not self.needs_supply_answer and (curve := vapor_tables.best(self.cas)):
            for name, value in curve.as_fields().items():
                setattr(self, name, value)

    def _fill_in_status(self, stored: "Chemical | None") -> None:
        status = hap_status.classify(self.name, self.cas, self.formula)
        self.role = self.role or status.role or ""
        if not self.has_own_basis:
            self.role_basis = status.basis if self.role == status.role else ""
        if stored and stored.cas and stored.cas != self.cas and self.listed_group == stored.listed_group:
            self.listed_group = ""  # It was the other substance's.
        if self.role in HAP_ROLES:
            self.listed_group = self.listed_group or status.group or ""

    @property
    def _match(self) -> library.Match | None:
        return library.by_cas(self.cas) if self.cas else next(iter(library.by_name(self.name)), None)

    @property
    def needs_supply_answer(self) -> bool:
        """Whether the library's vapor pressure is held back until someone says that it is no solution."""
        known = names.everyday().get(self.cas)
        is_open = not (self.supplied_as or self.equation or self.role == Role.SOLID)
        return is_open and known is not None and known.nature is Nature.PURE_OR_SOLUTION

    def _missing(self, stored: "Chemical | None") -> dict[str, str]:
        """What the library could not fill in, and why."""
        if not stored and self.needs_supply_answer and (match := self._match):
            return {"supplied_as": doubts.pure_or_solution(match)}
        if self.molecular_weight is not None and self.role:
            return {}
        match = self._match
        if match and match.cas and match.molecular_weight and not self.cas:
            return {"cas": f"{doubts.offer(self.name)} To confirm that, enter its CAS number."}
        errors = {}
        if self.molecular_weight is None:
            errors["molecular_weight"] = (match and doubts.why_no_properties(match)) or CANNOT_TELL
        if not self.role:
            question = hap_status.classify(self.name, self.cas, self.formula).question
            errors["role"] = (
                f"{question} Choose what it counts as, and give the basis." if question else CANNOT_TELL
            )
        return errors

    def _new_doubts(self, stored: "Chemical | None") -> dict[str, str]:
        """The doubts that this edit raises. One that the stored values had stays under review instead."""
        if self.confirmation and not (stored and stored.confirmation == self.confirmation):
            return {}
        found = doubts.about(self)
        earlier = doubts.about(stored) if stored and (found or self.confirmation) else []
        advice = "If the values are right as they are, say why under “Reason for confirming”."
        if stored and self.confirmation:
            if found != earlier or self.differs_from(stored, CALCULATED_WITH):
                self.confirmation = ""  # It was given for other values.
            advice = (
                "The reason for confirming was given for other values. If these are right, give a new one."
            )
        return {
            doubt.topic.value: doubt.message if doubt.topic in ANSWERABLE else f"{doubt.message} {advice}"
            for doubt in found
            if doubt.topic not in {old.topic for old in earlier}
        }

    def _constant_errors(self, stored: "Chemical | None") -> dict[str, str]:
        if not self.equation:
            return {}
        fields = CONSTANTS[self.equation]
        if errors := {
            name: "The equation needs this." for name in fields if getattr(self, name) in (None, "")
        }:
            return errors
        if (self.minimum_temperature or 0) >= (self.maximum_temperature or math.inf):
            return {"maximum_temperature": "The range must end above its start."}
        if not self.property_source:
            return {"property_source": "Say where the constants come from."}
        # Those that were stored stand, whatever the library has come to prefer.
        is_new = not stored or self.differs_from(stored, ("cas", "equation", "property_source", *fields))
        if is_new and self.cites_library and not self._has_library_constants():
            return {"property_source": "These are not the library's constants. Say where they come from."}
        return {}

    def _has_library_constants(self) -> bool:
        own = self.curve
        return own is not None and any(
            curve.antoine_units == own.antoine_units
            and all(
                math.isclose(*pair, rel_tol=1e-6) for pair in zip(curve.constants, own.constants, strict=True)
            )
            for curve in vapor_tables.curves(self.cas)
        )

    @property
    def curve(self) -> vapor_tables.Curve | None:
        if not self.equation:
            return None
        constants = [getattr(self, name) for name in CONSTANTS[self.equation]]
        antoine_units = constants.pop() if self.equation == self.Equation.ANTOINE else ""
        ends = self.minimum_temperature, self.maximum_temperature
        return vapor_tables.Curve(tuple(constants), antoine_units, *ends, self.property_source)

    @property
    def cites_library(self) -> bool:
        return bool(self.equation) and self.property_source.startswith(library.SOURCE_PREFIX)

    @property
    def has_own_basis(self) -> bool:
        return bool(self.role_basis) and not self.role_basis.startswith(hap_status.BASIS_PREFIX)

    @property
    def hap_group(self) -> HapGroup | None:
        """The listed group of §112(b) that it is in. Asking does not load the library."""
        return HapGroup(self.listed_group) if self.listed_group else hap_list.group_of(self.cas)

    @property
    def is_hap(self) -> bool:
        """By the Act's list. A rule's own definition of organic HAP may be narrower."""
        return self.role in HAP_ROLES

    @property
    def voc_status(self) -> voc.VocStatus:
        if self.stated_voc:
            return voc.VocStatus(self.stated_voc == "yes", self.voc_basis)
        return voc.classify(self.cas, self.formula, Role(self.role), self.name)

    @property
    def is_voc(self) -> bool | None:
        """None if it cannot be told, which must never count as no."""
        return self.voc_status.is_voc

    @property
    def review(self) -> str:
        return "Needs review" if self.doubts.all() else ""

    @property
    def halogen_atoms(self) -> dict[str, int] | None:
        return formulas.halogen_atoms(self.formula) if self.formula else None

    def as_substance(self) -> dict[str, Any]:
        return {"name": self.name, "molecular_weight": self.molecular_weight, "role": str(self.role)}

    def as_component(self) -> dict[str, Any]:
        """The inputs of a `calculations.mixtures.Component` that do not depend on the mixture."""
        if not self.equation or self.role == Role.SOLID:
            return self.as_substance()
        constants = [getattr(self, name) for name in CONSTANTS[self.equation]]
        units_named = {"antoine_units": constants.pop()} if self.equation == self.Equation.ANTOINE else {}
        return self.as_substance() | {
            str(self.equation): constants,
            **units_named,
            "minimum_temperature_k": self.minimum_temperature,
            "maximum_temperature_k": self.maximum_temperature,
            "property_source": self.property_source,
        }


class ChemicalDoubt(TenantModel):
    """A doubt about a stored chemical that nobody has settled. The chemical's history shows who does."""

    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="doubts")
    topic = models.CharField(max_length=20)
    """A `doubts.Topic`."""
    message = models.TextField()
    corrected_from = models.DateField(null=True)
    """The day after the last that has the values in doubt, if later days have others."""

    class Meta(TenantModel.Meta):
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text

    @property
    def text(self) -> str:
        if not self.corrected_from:
            return self.message
        return (
            f"It was corrected only from {long_date(self.corrected_from)}, so earlier results still rest on "
            f"the old values. The doubt about those was this: {self.message}"
        )
