"""§63.1312: which chemicals are organic HAP under subpart JJJ, and how a trace says that one is not."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from calculations.mixtures import Exclusion, Substance
from calculations.tables import rows_of
from calculations.trace import Figure, Step


def _names_by_cas(file_name: str) -> Mapping[str, str]:
    return MappingProxyType({row["cas"]: row["chemical"] for row in rows_of(file_name) if row["cas"]})


TABLE_6 = _names_by_cas("jjj_table6.csv")
"""The names of Table 6's chemicals, by CAS number.

The table ticks the products known to emit each, but the definition takes every chemical "listed in" it.
"""

SUBPART_F_TABLE_2 = _names_by_cas("subpart_f_table2.csv")
"""The names of the chemicals of subpart F's Table 2, by CAS number. Its row for glycol ethers has none."""


def exclusion_steps(substances: Iterable[Substance], own: str = "", table: str = "") -> list[Step]:
    """A step for each listed HAP that is left out.

    A rule that has its `own` definition of organic HAP gives that paragraph, and the name of its `table`.
    """
    reasons = {
        Exclusion.IMPURITY: (own, f"It is present only as an impurity, and {table} does not list it."),
        Exclusion.NOT_IN_EITHER_TABLE: (own, f"Neither {table} nor Table 2 of subpart F lists it."),
        Exclusion.NOT_IN_TABLE_2: ("§63.101", "Table 2 of subpart F does not list it."),
    }
    excluded = {
        substance.name: reasons[substance.not_hap_because]
        for substance in substances
        if substance.not_hap_because
    }
    return [
        Step(f"{name} is not an organic HAP here", citation, reason, [], Figure("Counts as", "Other organic"))
        for name, (citation, reason) in excluded.items()
    ]
