"""Whether a chemical is a volatile organic compound, by the definition in 40 CFR 51.100(s)."""

from collections import Counter
from functools import cache
from typing import NamedTuple

from calculations.formulas import atoms
from calculations.mixtures import ORGANICS, Role
from calculations.tables import rows_of

CITATION = "40 CFR 51.100(s)"
OUTSIDE_THE_DEFINITION = ("CO", "CO2", "H2CO3", "CH8N2O3")
"""Carbon monoxide, carbon dioxide, carbonic acid and ammonium carbonate."""
NEVER_VOC = {
    Role.WATER: "it has no carbon",
    Role.METHANE_ETHANE: f"{CITATION}(1) excludes methane and ethane",
    Role.SOLID: "it is a polymer or a solid",
}
IN_PERFLUOROCARBONS = {"C", "F", "O", "N", "S"}


class VocStatus(NamedTuple):
    is_voc: bool | None
    """None if it cannot be told, which must never count as no."""
    reason: str

    def __str__(self) -> str:
        return f"{self.answer}: {self.reason}"

    @property
    def answer(self) -> str:
        return {True: "Yes", False: "No", None: "Not known"}[self.is_voc]


class Exclusion(NamedTuple):
    elements: Counter[str]
    listed_as: str
    cas: str


@cache
def exclusions() -> dict[str, Exclusion]:
    """By CAS number, or by each printed name where no number is confirmed."""
    return {
        row["cas"] or _folded(name): Exclusion(atoms(row["formula"]), name, row["cas"])
        for row in rows_of("not_voc.csv")
        for name in row["listed_as"].split("; ")
    }


def _folded(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def classify(cas: str, formula: str, role: Role, name: str = "") -> VocStatus:
    """Uses shipped data alone, so that asking never loads the chemical library.

    >>> classify("109-66-0", "C5H12", Role.ORGANIC).is_voc, classify("75-09-2", "CH2Cl2", Role.HAP).is_voc
    (True, False)
    """
    elements = atoms(formula) if formula else Counter()
    if excluded := exclusions().get(cas) or exclusions().get(_folded(name)):
        return VocStatus(False, f"{CITATION}(1) excludes it as {excluded.listed_as}")
    if role in NEVER_VOC:
        return VocStatus(False, NEVER_VOC[role])
    if "C" not in elements and (elements or role is Role.INORGANIC_HAP):
        return VocStatus(False, "it has no carbon")
    if elements in map(atoms, OUTSIDE_THE_DEFINITION):
        return VocStatus(False, f"{CITATION} leaves it out of the definition")
    if elements == Counter(C=elements["C"], F=2 * elements["C"] + 2):
        return VocStatus(False, f"{CITATION}(1)(i) excludes completely fluorinated alkanes")
    if doubt := _doubt(cas, elements, role):
        return VocStatus(None, doubt)
    return VocStatus(True, f"it is an organic compound that {CITATION}(1) does not exclude")


def _doubt(cas: str, elements: Counter[str], role: Role) -> str:
    if role not in ORGANICS:
        return "it is not counted as an organic, but may be a compound of carbon"
    if elements["Si"] > 1:
        return f"{CITATION}(1) excludes it if it is a completely methylated siloxane"
    if "F" in elements and elements.keys() <= IN_PERFLUOROCARBONS:
        return f"{CITATION}(1) excludes some classes of perfluorocarbons"
    if isomer := next(
        (one for one in exclusions().values() if not one.cas and one.elements == elements), None
    ):
        return f"{CITATION}(1) excludes it if it is {isomer.listed_as}, which has the same formula"
    if not cas and (not elements or any(elements == other.elements for other in exclusions().values())):
        return f"it has no CAS number to compare with the exclusions of {CITATION}(1)"
    return ""
