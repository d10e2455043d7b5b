"""The fields that an episode's mass balance takes, which are the same under every rule."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from calculations import units
from calculations.emissions.vented import MOST_COMPONENTS
from compliance.plant.models import Chemical, Component, Mixture
from compliance.records.kinds import Lines
from compliance.records.models import DatedRecord, Part, Record
from compliance.records.quantities import NumberField, QuantityField

NEEDED = {
    "empty_vessel_purge": ("temperature", "volume", "purge_volumes"),
    "depressurization": ("temperature", "volume", "pressure"),
    "vacuum": ("temperature", "pressure", "gas_rate", "duration"),
    "gas_evolution": ("temperature", "gas_rate", "gas_molecular_weight", "duration"),
    "stripping": ("temperature", "gas_rate", "duration", "condenser_exit"),
    "drying": ("dry_solids",),
    "assessed": ("assessed_emissions",),
    "sampled": ("flow", "duration"),
}
"""For each process that some rule has no equation for, the fields that its balance cannot do without."""
OPTIONAL = {
    "empty_vessel_purge": ("pressure",),
    "depressurization": ("final_pressure",),
    "vacuum": ("gas_molecular_weight",),
    "gas_evolution": ("pressure",),
    "stripping": ("pressure", "gas_molecular_weight"),
}
SWEPT = ("filled_vessel_purge", "vacuum", "gas_evolution", "stripping")
OVER_LIQUID = ("vapor_displacement", "empty_vessel_purge", "heating", "depressurization", *SWEPT)
COMPOSED = ("drying", "assessed")
CONDENSER = ("condenser_exit", "condenser_pressure", "condensate")
SATURATION = ("saturation", "saturation_basis")
CARRIER = ("gas_rate", "gas_molecular_weight")
COEFFICIENT = (
    "an activity coefficient: its measured partial pressure, divided by its vapor pressure and by its mole "
    "fraction in that phase."
)
PERCENT = [MaxValueValidator(100)]


def refinements(process: str) -> tuple[str, ...]:
    """The fields and lines that a process can have, whether or not its rule has an equation for it."""
    if process in OVER_LIQUID:
        return ("mixture", "from_charges", *CONDENSER, *(SATURATION if process in SWEPT else ()))
    return ("composition",) if process in COMPOSED else ()


def balance_fields(process: str) -> tuple[str, ...]:
    """All that a process has under a rule with no equation for it."""
    return (*NEEDED[process], *OPTIONAL.get(process, ()), *refinements(process))


class MassBalanced(DatedRecord):
    """An episode as far as its mass balance goes. A rule's table may give a field its own help."""

    processes: ClassVar[Mapping[str, str]] = {}
    """By the rule's own word for a type of episode, the balance's, where that is another."""
    by_mass_balance: ClassVar[tuple[str, ...]] = ()
    """The types of episode that its rule has no equation for."""
    equation: Any
    recipe: Any
    position: Any
    mixture: Any
    composition: Any

    from_charges = models.CharField(
        max_length=12,
        choices=Mixture.Method,
        blank=True,
        help_text="In place of a mixture: the liquid is what the recipe has charged by this step number.",
    )
    final_pressure = QuantityField(
        units.PRESSURE, null=True, blank=True, help_text="Absolute. If empty, one atmosphere."
    )
    gas_rate = QuantityField(
        units.MASS_RATE,
        least="zero",
        null=True,
        blank=True,
        help_text="Of the noncondensable gas: the air that leaks in, or the gas that evolves or strips.",
    )
    gas_molecular_weight = NumberField(
        least="positive", null=True, blank=True, help_text="kg/kmol. If empty, that of air."
    )
    saturation = NumberField(
        "saturation factor",
        least="positive",
        null=True,
        blank=True,
        validators=[MaxValueValidator(1)],
        help_text="Up to 1. If empty, the gas leaves saturated. The rule's own equations do not use it.",
    )
    saturation_basis = models.CharField("basis for that factor", max_length=300, blank=True)
    condenser_exit = QuantityField(
        units.TEMPERATURE,
        null=True,
        blank=True,
        help_text="The gas temperature after any process condenser. A control condenser is a control device.",
    )
    condenser_pressure = QuantityField(
        units.PRESSURE, null=True, blank=True, help_text="Absolute. If empty, the vessel's at the end."
    )
    condensate = models.CharField(
        max_length=10,
        choices={"miscible": "Water mixes with the organics"},
        blank=True,
        help_text="If empty, any water condenses as a liquid of its own.",
    )
    dry_solids = QuantityField(units.MASS, null=True, blank=True)

    class Meta(DatedRecord.Meta):
        abstract = True

    @property
    def process(self) -> str:
        """Its type, as `calculations.emissions.episodes` names it."""
        return self.processes.get(self.equation, str(self.equation))

    @property
    def has_no_equation(self) -> bool:
        return self.equation in self.by_mass_balance

    @property
    def liquid(self) -> Mixture | None:
        """Its mixture, or an unsaved one of what has been charged. None if that is at fault."""
        if not self.from_charges:
            mixture: Mixture | None = self.mixture
            return None if self.rests_on_its_balance and self.liquid_fault else mixture
        contents = self._contents()
        return None if self._fault_of(contents) else contents

    @property
    def liquid_fault(self) -> str:
        """Why its balance has no liquid to go by, or "" if it has."""
        if self.from_charges:
            return self._fault_of(self._contents())
        doubt = self.mixture.polymer_doubt(list(self.mixture.components.all())) if self.mixture else ""
        return doubt and f"{doubt} In the mixture {self.mixture}, give each {COEFFICIENT}"

    @property
    def rests_on_its_balance(self) -> bool:
        """Otherwise its rule's own equation takes its mixture as it is, by Raoult's law."""
        return bool(self.from_charges) or self.has_no_equation

    def _contents(self) -> Mixture:
        masses = self.recipe.contents_at(self.position or 0)
        contents, whole = Mixture(method=self.from_charges), sum(masses.values())
        components = [
            Component(chemical=chemical, percent=100 * kg / whole) for chemical, kg in masses.items()
        ]
        contents.held_lines = {"components": components}
        return contents

    def _fault_of(self, contents: Mixture) -> str:
        if not (components := list(contents.components.all())):
            return f"The recipe's charges leave nothing in the vessel at step {self.position}."
        if doubt := contents.polymer_doubt(components):
            return f"{doubt} Give the step a mixture in which each has {COEFFICIENT}"
        doubt = contents.method_doubt(components)
        return doubt and f"{doubt} Choose two liquid phases, or give the step a mixture."

    @property
    def chemicals(self) -> list[Chemical]:
        """Those of its liquid or its composition."""
        if self.from_charges:
            return list(self.recipe.contents_at(self.position or 0))
        lines = self.mixture.components.all() if self.mixture else self.composition.all()
        return [line.chemical for line in lines]

    @property
    def records_read(self) -> list[Record]:
        """The mixture and the chemicals that its calculations rest on."""
        return [*filter(None, [self.mixture]), *self.chemicals]

    @property
    def needs_solvents(self) -> bool:
        """Whether drying has nothing to go by but its composition."""
        return True

    def needed_for_the_balance(self) -> list[str]:
        """Its liquid, and the fields that those which are filled in call for."""
        needed = ["position"] if self.from_charges else ["mixture"] if self.process in OVER_LIQUID else []
        if self.condenser_pressure or self.condensate:
            needed.append("condenser_exit")
        if self.saturation is not None and self.saturation < 1:
            needed.append("saturation_basis")
        return needed

    def empty(self, names: Iterable[str]) -> list[str]:
        return [name for name in dict.fromkeys(names) if getattr(self, name) in (None, "")]

    def check_balance(self) -> None:
        """Refuse values that contradict each other. For a kind's check, as it reads the lines."""
        if self.from_charges and self.mixture:
            raise ValidationError({"from_charges": "Choose a mixture or the recipe's charges, not both."})
        if (is_drying := self.process == "drying") and self.needs_solvents and not self.composition.all():
            raise ValidationError("Under Composition, list each solvent with its percent before and after.")
        for line in self.composition.all():
            if is_drying and line.final_percent is None:
                raise ValidationError(f"Give the percent of {line} that is left after drying.")
            if not is_drying and line.final_percent is not None:
                raise ValidationError(f"Only drying leaves a percent of {line} behind. Empty that.")


class CompositionLine(Part):
    """A chemical of an assessed mass, or a solvent in wet solids. Each rule's table adds `episode`."""

    chemical = models.ForeignKey(Chemical, models.PROTECT, related_name="+")
    percent = NumberField("weight percent", validators=PERCENT)
    final_percent = NumberField("percent after drying", null=True, blank=True, validators=PERCENT)

    class Meta(Part.Meta):
        abstract = True
        verbose_name = "chemical of the composition"
        verbose_name_plural = "composition"

    def __str__(self) -> str:
        return str(self.chemical)

    @classmethod
    def lines(cls, table: str) -> Lines:
        return Lines(
            "composition",
            cls,
            ("chemical", "percent", "final_percent"),
            table=table,
            most=MOST_COMPONENTS,
            help="For drying: each solvent, water too, as a percent of the wet weight before and after. For "
            "an assessed mass: its chemicals, adding up to 100. The rule then counts only its own share.",
        )
