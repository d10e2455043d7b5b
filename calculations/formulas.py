"""Molecular formulas."""

import re
from collections import Counter

from calculations.inputs import Refusal

HALOGEN_ATOMIC_WEIGHTS = {"F": 18.998, "Cl": 35.453, "Br": 79.904, "I": 126.904}

_ELEMENT = r"([A-Z][a-z]?)([1-9][0-9]{0,3})?"


def atoms(formula: str) -> Counter[str]:
    """Count the atoms of a formula written without brackets.

    >>> dict(atoms("CH2ClCH2Cl"))
    {'C': 2, 'H': 4, 'Cl': 2}
    """
    # "CL" and "BR" would otherwise pass as two elements each, and hide a halogen.
    if not re.fullmatch(f"(?:{_ELEMENT})+", formula) or re.search(r"[LR](?![a-z])", formula):
        raise Refusal(f"“{formula}” is not a formula. Write it without brackets, like C8H8 or CH2Cl2.")
    counts: Counter[str] = Counter()
    for element, count in re.findall(_ELEMENT, formula):
        counts[element] += int(count or 1)
    return counts


def halogen_atoms(formula: str) -> dict[str, int]:
    return {element: n for element, n in atoms(formula).items() if element in HALOGEN_ATOMIC_WEIGHTS}
