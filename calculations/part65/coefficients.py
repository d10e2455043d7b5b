"""The coefficients of the TRE equations, as the sections beside part 65 print them."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from itertools import groupby

from calculations.figures import compare
from calculations.inputs import Inputs, Number, Refusal

ORIGINS = {
    "part_63": "The rule's own table was not at hand: these coefficients are those printed in §63.1104.",
    "part_60": "The rule's own table was not at hand: these coefficients are those printed in §60.704. The "
    "equation is an image there, and its form is recalled, not read.",
}
BASES = {
    "thermal incinerator and scrubber": ("scrubber", "Thermal incinerator and scrubber"),
    "flare": ("flare", "Flare"),
    "thermal incinerator 0% recovery": ("incinerator_0", "Thermal incinerator, 0% heat recovery"),
    "thermal incinerator 70% recovery": ("incinerator_70", "Thermal incinerator, 70% heat recovery"),
}
FLARES = {"HT<11.2": ("flare_lean", "under 11.2 MJ/scm"), "HT>=11.2": ("flare_rich", "11.2 MJ/scm or more")}
DOUBTS = {
    "new_flare": "§63.1104 prints d without a minus sign. It is taken as negative, since every other "
    "coefficient for a new source is 3/11 of that for an existing one.",
    "d_3": "f is used as printed, 0.01755, though the pattern of the table gives 0.01775.",
    "e_3": "f is used as printed, 0.01755, though the pattern of the table gives 0.01775.",
    "a2_1": "This row is printed as starting above 14.2 scmm. It is used at exactly 14.2 too.",
}


class Replacement(Inputs):
    """Coefficients that take the place of one row's."""

    values: dict[str, Number]
    source: str


@dataclass(frozen=True)
class Row:
    key: str
    group: str
    """The rows among which a vent chooses: an age and halogen status, a category, or "flare"."""
    name: str
    label: str
    """Tells it from every other row."""
    values: Mapping[str, float] = field(hash=False)
    origin: str
    doubt: str = ""
    largest_scmm: float = float("inf")

    def replaced(self, replacements: Mapping[str, Replacement]) -> "Row":
        if (given := replacements.get(self.key)) is None:
            return self
        origin = f"These coefficients were entered by an administrator, from: {given.source}"
        return replace(self, values=given.values, origin=origin, doubt="")


def _read(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((files("calculations") / "data" / name).read_text("utf-8").splitlines()))


def _values(printed: Mapping[str, str]) -> dict[str, float]:
    return {letter: float(printed[letter]) for letter in "abcdef" if letter in printed}


def _part_63() -> Iterator[Row]:
    for each in _read("tre_part63.csv"):
        age, (short, name) = each["source"], BASES[each["basis"]]
        key, group = f"{age}_{short}", f"{age}, halogenated" if each["halogenated"] == "yes" else age
        label = f"Part 63, {age} source: {name.lower()}"
        yield Row(key, group, name, label, _values(each), ORIGINS["part_63"], DOUBTS.get(key, ""))


def _part_60() -> Iterator[Row]:
    origin = ORIGINS["part_60"]
    for category, printed in groupby(_read("tre_part60_incinerator.csv"), lambda each: each["category"]):
        for number, each in enumerate(printed, start=1):
            key, largest = f"{category.lower()}_{number}", float(each["flow_scmm"].rpartition("=")[2])
            words = f"category {category}, up to {largest:,g} scmm"
            name, label = f"Incinerator, {words}", f"Part 60: incinerator, {words}"
            yield Row(key, category, name, label, _values(each), origin, DOUBTS.get(key, ""), largest)
    for each in _read("tre_part60_flare.csv"):
        key, words = FLARES[each["HT_MJ_scm"]]
        yield Row(key, "flare", f"Flare, {words}", f"Part 60: flare, {words}", _values(each), origin)


@cache
def rows() -> dict[str, Row]:
    return {row.key: row for row in (*_part_63(), *_part_60())}


def rows_of(group: str) -> list[Row]:
    return [row for row in rows().values() if row.group == group]


def row_for_flow(category: str, flow_scmm: float) -> Row:
    """
    >>> row_for_flow("B", 1340).key, row_for_flow("B", 1340.1).key
    ('b_1', 'b_2')
    """
    for row in rows_of(category):
        if compare(flow_scmm, row.largest_scmm) <= 0:
            return row
    largest = rows_of(category)[-1].largest_scmm
    raise Refusal(f"The coefficients of category {category} end at {largest:,g} scmm.", "flow_scmm")


def check_replacements(replacements: dict[str, Replacement]) -> dict[str, Replacement]:
    for key, given in replacements.items():
        if key not in rows():
            raise ValueError(f"No row is named {key!r:.40}. Choose from: {', '.join(rows())}")
        if given.values.keys() != rows()[key].values.keys():
            raise ValueError(f"The row {key} takes exactly the coefficients {', '.join(rows()[key].values)}")
    return replacements
