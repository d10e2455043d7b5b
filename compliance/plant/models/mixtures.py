from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import henry, mixtures, solubility, units
from compliance.plant.models.chemicals import Chemical
from compliance.records.models import DatedRecord, Part, Record, natural_key
from compliance.records.quantities import NumberField, QuantityField

if TYPE_CHECKING:
    from compliance.plant.hap_definitions import HapDefinition

HENRY_INPUTS = {
    "henry_temperature_k": "henry_temperature",
    "second_henry_kpa": "second_henry",
    "second_henry_temperature_k": "second_henry_temperature",
}
"""Each is left out of the inputs when it is empty, so that mixtures without it keep their digests."""
METHOD_CHOICES = (
    "For two liquid phases, choose “Two liquid phases” or “Components behave independently”. Otherwise "
    "enter a Henry's law constant "
    "or an activity coefficient, or say why Raoult's law holds."
)


class Mixture(DatedRecord):
    class Basis(models.TextChoices):
        WEIGHT = "weight"
        MOLE = "mole"

    class Method(models.TextChoices):
        RAOULT = "raoult", "Miscible: Raoult's law"
        TWO_PHASES = "two_phases", "Two liquid phases: organics and water"
        INDEPENDENT = "independent", "Components behave independently"

    name = models.CharField(max_length=150)
    basis = models.CharField("percent by", max_length=10, choices=Basis, default=Basis.WEIGHT)
    method = models.CharField(
        "partial pressures",
        max_length=12,
        choices=Method,
        default=Method.RAOULT,
        help_text="With two liquid phases, such as monomers over water, Raoult's law holds within each. "
        "“Independently” gives every component its full vapor pressure. A component with a Henry's law "
        "constant follows that law instead, in the water. See {BatchVents.cites.determination}(b)(9).",
    )
    raoult_reason = models.CharField(
        "why Raoult's law holds",
        max_length=300,
        blank=True,
        help_text="Needed only if the liquid is mostly water and holds more of an organic than is known to "
        "dissolve.",
    )
    documentation = models.TextField(
        blank=True, max_length=2000, help_text="Where the composition, and any coefficient, comes from."
    )

    class Meta(Record.Meta):
        ordering = ["name"]
        constraints = [natural_key("name")]

    @property
    def composition(self) -> str:
        return ", ".join(f"{part.percent:g}% {part.chemical}" for part in self.components.all())

    def check_components(self) -> None:
        components = list(self.components.all())
        chemicals = [component.chemical for component in components]
        if twice := next((chemical for chemical in chemicals if chemicals.count(chemical) > 1), None):
            raise ValidationError(f"{twice} is listed twice.")
        if fault := mixtures.fractions_fault(component.percent / 100 for component in components):
            raise ValidationError(f"{fault}.")
        if self.method == self.Method.INDEPENDENT and any(part.activity_coefficient for part in components):
            raise ValidationError({"method": "Activity coefficients apply only with Raoult's law."})
        if doubt := self.method_doubt(components):
            raise ValidationError({"method": f"{doubt} {METHOD_CHOICES}"})

    def solutions(self, components: "Sequence[Component]") -> list[solubility.Solution]:
        """The organics that Raoult's law takes as miscible with a mostly aqueous liquid, unexplained."""
        if self.method != self.Method.RAOULT or self.raoult_reason:
            return []
        lines = list(zip(components, self._mole_fractions(components), strict=True))
        solutes = [
            solubility.Solute(line.chemical.name, line.chemical.cas, x, line.chemical.molecular_weight)
            for line, x in lines
            if line.chemical.role in mixtures.ORGANICS and not (line.henry or line.activity_coefficient)
        ]
        water = sum(x for line, x in lines if line.chemical.role == mixtures.Role.WATER)
        return list(solubility.solutions(solutes, water_mole_fraction=water))

    def method_doubt(self, components: "Sequence[Component]") -> str:
        """Why Raoult's law cannot be taken by default, or "" if it can."""
        solutions = self.solutions(components)
        found = [str(solute) for solute in solutions if solute.separates or solute.soluble_g_per_l is None]
        opening = "The liquid is mostly water, where Raoult's law can understate emissions many times over."
        return " ".join([opening, *found]) if found else ""

    def polymer_doubt(self, components: "Sequence[Component]") -> str:
        """Why Raoult's law fails for organics in a liquid phase that is mostly polymer, or "" if it does not.

        A polymer has so few moles that a solvent in it would have nearly its full vapor pressure.
        """
        roles = {line.chemical.role for line in components}
        if mixtures.Role.SOLID not in roles or self.method == self.Method.INDEPENDENT or self.raoult_reason:
            return ""
        in_phase = {*mixtures.ORGANICS, mixtures.Role.METHANE_ETHANE, mixtures.Role.SOLID}
        phase = [
            (line, x * line.chemical.molecular_weight)
            for line, x in zip(components, self._mole_fractions(components), strict=True)
            if self.method == self.Method.RAOULT or (line.chemical.role in in_phase and not line.henry)
        ]
        polymer = sum(kg for line, kg in phase if line.chemical.role == mixtures.Role.SOLID)
        absorbed = [
            line.chemical.name
            for line, kg in phase
            if kg
            and line.chemical.role in mixtures.ORGANICS
            and not (line.henry or line.activity_coefficient)
        ]
        if not absorbed or 2 * polymer <= sum(kg for _, kg in phase):
            return ""
        return (
            f"Raoult's law does not hold for the {', '.join(absorbed)} in what is mostly polymer, which has "
            "too few moles to dilute what it absorbs."
        )

    def _mole_fractions(self, components: "Sequence[Component]") -> list[float]:
        fractions = [component.percent / 100 for component in components]
        if self.basis == self.Basis.MOLE:
            return fractions
        molecular_weights = [component.chemical.molecular_weight for component in components]
        return mixtures.mole_fractions(weights=fractions, molecular_weights=molecular_weights)

    def as_inputs(self, definition: "HapDefinition | None" = None) -> dict[str, Any]:
        """The inputs of a `calculations.vapor.InVessel`. With no definition, every listed HAP counts."""
        components: Sequence[Component] = list(self.components.all())
        liquid = [
            part.as_inputs(x) | (definition.reading(part.chemical) if definition else {})
            for part, x in zip(components, self._mole_fractions(components), strict=True)
        ]
        return {"liquid": liquid, "partial_pressure_method": str(self.method)}


class Component(Part):
    mixture = models.ForeignKey(Mixture, models.PROTECT, related_name="components")
    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    percent = NumberField(validators=[MaxValueValidator(100.5)])
    activity_coefficient = NumberField(least="positive", null=True, blank=True)
    henry = QuantityField(units.PRESSURE, "Henry's law constant", null=True, blank=True)
    henry_temperature = QuantityField(units.TEMPERATURE, "Henry's temperature", null=True, blank=True)
    second_henry = QuantityField(units.PRESSURE, "second Henry's constant", null=True, blank=True)
    second_henry_temperature = QuantityField(units.TEMPERATURE, "second temperature", null=True, blank=True)

    def __str__(self) -> str:
        return str(self.chemical)

    def clean(self) -> None:
        if self.henry and self.activity_coefficient:
            raise ValidationError(
                {"henry": "Give a Henry's law constant or an activity coefficient, not both."}
            )
        if self.second_henry or self.second_henry_temperature:
            self._check_henry_pair()
        elif self.henry_temperature and not self.henry:
            raise ValidationError({"henry": "Give the constant that holds at this temperature."})

    def _check_henry_pair(self) -> None:
        values = {name: getattr(self, name) for name in ("henry", *HENRY_INPUTS.values())}
        if lacking := [name for name, value in values.items() if not value]:
            raise ValidationError(dict.fromkeys(lacking, "Give both constants, each with its temperature."))
        first, first_k, second, second_k = values.values()
        if fault := henry.pair_fault(henry.Measured(first, first_k), henry.Measured(second, second_k)):
            raise ValidationError({"second_henry": f"{fault}."})

    def as_inputs(self, mole_fraction: float) -> dict[str, Any]:
        """The inputs of a `calculations.mixtures.Component`."""
        own = {
            "mole_fraction": mole_fraction,
            "activity_coefficient": self.activity_coefficient,
            "henry_kpa": self.henry,
        }
        given = {name: value for name, field in HENRY_INPUTS.items() if (value := getattr(self, field))}
        return self.chemical.as_component() | own | given
