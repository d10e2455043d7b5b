"""Looking a chemical up in the `chemicals` package, which is slow to load and so waits until asked."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError

from calculations.formulas import HALOGEN_ATOMIC_WEIGHTS, atoms
from calculations.inputs import Refusal
from calculations.mixtures import Role
from compliance.plant import hap_list

SOURCE_PREFIX = "chemicals library: "
ROLE_PREFIX = "Clean Air Act §112(b): "
GASES = ("N2", "O2", "H2", "CO", "CO2", "Ar", "He", "NH3")


def cas_number(text: str) -> str:
    """A CAS number in its usual form, from one that may be zero-padded or have no dashes."""
    digits = re.sub(r"[\s\-–]", "", text).lstrip("0")
    if not re.fullmatch(r"[0-9]{5,10}", digits):
        raise ValidationError(f"“{text}” is not a CAS number, which looks like 100-42-5.")
    if sum(place * int(digit) for place, digit in enumerate(reversed(digits[:-1]), 1)) % 10 != int(
        digits[-1]
    ):
        raise ValidationError(f"“{text}” is not a CAS number: its check digit does not match.")
    return f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"


@dataclass(frozen=True)
class Match:
    name: str
    cas: str
    formula: str
    molecular_weight: float | None
    exact: bool
    """False for a synonym, which a person must confirm: the package takes "polystyrene" for styrene."""

    def identity(self) -> dict[str, Any]:
        return {"cas": self.cas, "formula": self.formula, "molecular_weight": self.molecular_weight}


@lru_cache(maxsize=256)
def find(query: str) -> Match | None:
    """A chemical by CAS number or name."""
    from chemicals.identifiers import search_chemical

    if not (query := query.strip()):
        return None
    try:
        cas = cas_number(query)
    except ValidationError:
        listing = hap_list.by_name(query)
        cas = listing.cas if listing else ""
    try:
        found = search_chemical(cas or query)
    except (ValueError, LookupError):
        listing = hap_list.by_cas(cas)
        return Match(listing.name, cas, "", None, exact=True) if listing else None
    names = {str(name).casefold() for name in (found.common_name, found.iupac_name)}
    formula = found.formula if _is_formula(found.formula) else ""
    return Match(
        found.common_name, cas or found.CASs, formula, found.MW, bool(cas) or query.casefold() in names
    )


def _is_formula(text: str) -> bool:
    try:
        return bool(atoms(text))
    except Refusal:
        return False


def classify(cas: str, formula: str) -> tuple[Role | None, str]:
    """What a chemical counts as, where the HAP list and its formula settle that, and on what ground."""
    elements = atoms(formula) if formula else None
    if (listing := hap_list.by_cas(cas)) and listing.is_hap:
        role = Role.INORGANIC_HAP if elements and "C" not in elements else Role.HAP
        return role, f"{ROLE_PREFIX}{listing.status} as {listing.name}"
    if listing:
        ground = f"{ROLE_PREFIX}{listing.status}"
    else:
        ground = (
            f"{ROLE_PREFIX}not listed by CAS number (listed groups, such as glycol ethers, are not checked)"
        )
    if not elements or not cas:
        return None, ""
    for role, formulas in ((Role.WATER, ("H2O",)), (Role.METHANE_ETHANE, ("CH4", "C2H6")), (Role.GAS, GASES)):
        if elements in [atoms(each) for each in formulas]:
            return role, ground
    if "C" in elements and elements.keys() & {"H", *HALOGEN_ATOMIC_WEIGHTS}:
        return Role.ORGANIC, ground
    return None, ""


def vapor_pressure(cas: str) -> dict[str, Any]:
    """A chemical's vapor pressure constants as the fields of a `Chemical`; empty if there are none."""
    from chemicals import vapor_pressure as tables

    if cas in tables.Psat_data_Perrys2_8.index:
        row = tables.Psat_data_Perrys2_8.loc[cas]
        constants = {"equation": "dippr_101"} | {f"dippr_c{n}": float(row[f"C{n}"]) for n in range(1, 6)}
        return constants | _range(row, "Perry's Chemical Engineers' Handbook, 8th edition, Table 2-8")
    for table, form, source in (
        ("Psat_data_AntoinePoling", "log10 Pa K", "Poling, The Properties of Gases and Liquids, 5th edition"),
        ("Psat_data_Landolt_Antoine", "ln Pa K", "Landolt-Börnstein, Vapor Pressure of Chemicals"),
    ):
        if cas in getattr(tables, table).index:
            row = getattr(tables, table).loc[cas]
            antoine = {f"antoine_{name.lower()}": float(row[name]) for name in "ABC"}
            return {"equation": "antoine", "antoine_units": form} | antoine | _range(row, source)
    return {}


def offered(query: str, match: Match) -> dict[str, Any]:
    """All that the library knows of a match, as a person would enter it in a `Chemical`."""
    role, basis = classify(match.cas, match.formula)
    constants = vapor_pressure(match.cas)
    for name in constants.keys() & {"minimum_temperature", "maximum_temperature"}:
        constants[name] = f"{constants[name]:g} K"
    name = query if match.exact and any(character.isalpha() for character in query) else match.name
    return {"name": name, "role": role or "", "role_basis": basis} | match.identity() | constants


def _range(row: Any, source: str) -> dict[str, Any]:
    ends = {"minimum_temperature": float(row["Tmin"]), "maximum_temperature": float(row["Tmax"])}
    return {name: kelvin for name, kelvin in ends.items() if kelvin > 0} | {
        "property_source": SOURCE_PREFIX + source
    }
