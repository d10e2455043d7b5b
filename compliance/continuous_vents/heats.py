"""Net heats of combustion from the `chemicals` package, which is slow to load and so waits until asked."""

from functools import lru_cache
from typing import NamedTuple

from calculations.formulas import atoms
from compliance.plant.library import SOURCE_PREFIX

JOULES_PER_KCAL = 4184
ELEMENTS = {"C", "H", "N", "O", "S", "F", "Cl", "Br", "I"}
NOBLE_GASES = ("He", "Ne", "Ar")


class Heat(NamedTuple):
    kcal_per_mol: float
    reference: str


@lru_cache(maxsize=256)
def net_heat(cas: str, formula: str) -> Heat | None:
    """From the gas's heat of formation, burnt to CO2, water vapor and hydrogen halides at 25 °C."""
    if formula in NOBLE_GASES:
        return Heat(0.0, f"{SOURCE_PREFIX}does not burn")
    if not (cas and formula) or not atoms(formula).keys() <= ELEMENTS:
        return None
    from chemicals.combustion import combustion_data
    from chemicals.reaction import Hfg, Hfg_methods

    # JOBACK is an estimate from a molecule's groups, where §65.64(e)(1) asks for a published value.
    if (method := next((each for each in Hfg_methods(cas) if each != "JOBACK"), None)) is None:
        return None
    released = -combustion_data(formula=dict(atoms(formula)), Hf=Hfg(cas, method)).LHV / JOULES_PER_KCAL
    return Heat(max(0.0, round(float(released), 1)), f"{SOURCE_PREFIX}from the heat of formation in {method}")
