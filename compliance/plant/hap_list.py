"""The hazardous air pollutants of Clean Air Act §112(b), as amended by 40 CFR 63.60 to 63.64."""

import csv
import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Listing(NamedTuple):
    cas: str
    name: str
    status: str

    @property
    def is_hap(self) -> bool:
        return not self.status.startswith("deleted")


@cache
def _listings() -> dict[str, Listing]:
    rows = csv.DictReader((files("calculations") / "data" / "hap_list.csv").read_text("utf-8").splitlines())
    return {
        row["cas"]: Listing(row["cas"], row["name_as_in_statute"], row["status"])
        for row in rows
        if row["cas"]
    }


def by_cas(cas: str) -> Listing | None:
    return _listings().get(cas)


def by_name(name: str) -> Listing | None:
    """Match the statute's name, or either half of one like "Methylene chloride (Dichloromethane)"."""
    for listing in _listings().values():
        halves = re.fullmatch(r"(.+?) \((.+)\)", listing.name)
        names = [listing.name, *(halves.groups() if halves else ())]
        if name.casefold() in (
            each.casefold() for each in names if "isomers" not in each or each == listing.name
        ):
            return listing
    return None
