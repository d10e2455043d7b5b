"""One step's emissions by chemical beside its rule's own figure, and why the two differ."""

from collections.abc import Iterator, Mapping
from math import fsum, isclose
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.text import get_text_list

from calculations.inputs import Refusal
from compliance.plant.models import Chemical
from compliance.production.balances import RULES, Balances, Determined, EpisodeEmissions, cause_of
from compliance.production.cycles import POLLUTANTS
from compliance.production.models.episodes import EmissionEpisode
from compliance.records.dates.days import Day

ALIKE = 1e-3
"""Figures this close need no explaining: the balance itself is integrated only so far."""


class Totals(NamedTuple):
    hap_kg: float
    voc_kg: float
    unclassified: list[Chemical]
    """The chemicals that may be VOC, and that `voc_kg` leaves out."""

    @classmethod
    def of(cls, masses: Mapping[Chemical, float]) -> "Totals":
        return cls(
            fsum(kg for chemical, kg in masses.items() if chemical.is_hap),
            fsum(kg for chemical, kg in masses.items() if chemical.is_voc),
            [chemical for chemical in masses if chemical.is_voc is None],
        )


class StepResult(NamedTuple):
    step: EmissionEpisode
    emissions: EpisodeEmissions
    determined: Determined | None
    fault: str = ""
    """Why the rule gives it no figure."""

    @property
    def by_mass(self) -> list[tuple[Chemical, float]]:
        return by_mass(self.emissions.chemicals)

    @property
    def differences(self) -> list[str]:
        """Why the rule's figure is not the sum of the chemicals, a sentence for each reason."""
        return list(_differences(self.step, self.emissions, self.determined)) if self.determined else []


def by_mass(masses: Mapping[Chemical, float]) -> list[tuple[Chemical, float]]:
    """The largest first, and water and other gases after the pollutants."""
    return sorted(masses.items(), key=lambda pair: (pair[0].role not in POLLUTANTS, -pair[1]))


def result_of(step: EmissionEpisode, balances: Balances, day: Day) -> StepResult:
    """`step` may be unsaved, if it holds its lines."""
    try:
        determined = RULES[type(step)].determine(step, balances, day)
    except ValidationError as error:  # Its lines do not fit together, so the balance cannot be read either.
        return StepResult(step, EpisodeEmissions(lacking=(cause := " ".join(error.messages))), None, cause)
    except Refusal as refusal:
        return StepResult(step, balances.of(step, day), None, step.liquid_fault or cause_of(refusal))
    return StepResult(step, balances.of(step, day), determined)


def _differences(step: EmissionEpisode, emissions: EpisodeEmissions, determined: Determined) -> Iterator[str]:
    if emissions.lacking:
        return
    masses = emissions.chemicals
    uncounted = (chemical for chemical in masses if not determined.is_counted(chemical))
    if names := sorted(chemical.name for chemical in uncounted if chemical.role in POLLUTANTS):
        yield f"The rule's figure is of {determined.counts}, so it leaves out {get_text_list(names, 'and')}."
    counted_kg = fsum(kg for chemical, kg in masses.items() if determined.is_counted(chemical))
    if isclose(counted_kg, determined.step.value, rel_tol=ALIKE):
        return
    yield from determined.departures
    if step.saturation is not None and step.saturation < 1:
        yield "The rule's equation takes no credit for the saturation factor that the step gives."
    if step.condenser_exit and step.process == "heating":
        yield "The balance passes all of the heating's gas through the condenser, which the rule does not."
    elif step.condenser_exit:
        yield "The rule's equation takes no credit for the process condenser."
