"""What a rule gives the batch vent calculations, and subpart JJJ's own values.

Rules that are modeled on one another share their sub-paragraphs, so a citation here is a base to which the
code appends them. Comments and docstrings cite subpart JJJ.
"""

from dataclasses import dataclass
from typing import NamedTuple

from calculations.figures import compare


@dataclass(frozen=True, kw_only=True)
class Citations:
    definitions: str
    hap_table: str
    """The table that lists the rule's organic HAP."""
    compliance_dates: str
    """For emission points that are added or changed."""
    scope: str
    control: str
    determination: str
    monitoring: str
    tests: str
    limitation: str
    records: str
    reports: str
    no_change_report: str
    """The process changes that need no report."""
    general_reports: str
    change_report: str
    """The advance report of a planned change."""
    first_equation: int
    """The number of the equation for purging an empty vessel. The others follow in the same order."""

    def equation(self, number: int) -> int:
        """The rule's number for the equation that has this one in subpart JJJ."""
        return number + self.first_equation - 2

    def determined_by(self, paragraph: str, equation: int) -> str:
        """A paragraph of the group determination, with its equation.

        >>> CITATIONS.determined_by("(b)(1)", 2)
        '§63.1323(b)(1), Eq. 2'
        """
        return f"{self.determination}{paragraph}, Eq. {self.equation(equation)}"


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    vent_kg: float
    """A batch process vent emits more organic HAP than this in a year."""
    group_kg: float
    """A vent that emits less in a year is Group 2, whatever its flow."""
    group_inclusive: bool
    """Whether a vent that emits exactly `group_kg` has reached it."""
    cutoff_slope: float
    cutoff_intercept_scmm: float
    halogen_kg: float
    """A vent that emits this mass of halogen atoms in a year, or more, is halogenated."""
    advance_report_days: int
    """From the report of a planned change to the compliance date of a vent that it adds or makes Group 1."""
    report_days: int
    """From a process change to its report."""

    @property
    def annual_kg(self) -> tuple[float, float]:
        """What annual emissions are judged against, so that no display rounds them across either."""
        return self.vent_kg, self.group_kg

    @property
    def group_in_words(self) -> str:
        mass = f"{self.group_kg:,} kg a year"
        return f"{mass} or more" if self.group_inclusive else f"more than {mass}"

    def is_too_small(self, annual_kg: float) -> bool:
        """Whether a stream is no batch process vent."""
        return compare(annual_kg, self.vent_kg) <= 0

    def is_below_group(self, annual_kg: float) -> bool:
        return compare(annual_kg, self.group_kg) < (0 if self.group_inclusive else 1)

    def cutoff_flow_scmm(self, *, annual_emissions_kg: float) -> float:
        """Eq. 16: CFR = 0.00437 × AE − 51.6.

        >>> round(THRESHOLDS.cutoff_flow_scmm(annual_emissions_kg=20_000), 6)
        35.8
        """
        return self.cutoff_slope * annual_emissions_kg - self.cutoff_intercept_scmm

    def emissions_at_cutoff_kg(self, *, flow_scmm: float) -> float:
        """Eq. 16 solved for the annual emissions at which a vent of this flow becomes Group 1.

        >>> round(THRESHOLDS.emissions_at_cutoff_kg(flow_scmm=35.8))
        20000
        """
        return (flow_scmm + self.cutoff_intercept_scmm) / self.cutoff_slope


@dataclass(frozen=True, kw_only=True)
class Styrenics:
    """The provisions for ASA/AMSAN sources and new batch SAN sources, which determine no groups."""

    asa_amsan: str
    asa_amsan_percent: int
    new_san: str
    new_san_percent: int


class Provisions(NamedTuple):
    """A rule's batch vent provisions as they stand on one day."""

    cites: Citations
    thresholds: Thresholds
    styrenics: Styrenics | None = None


CITATIONS = Citations(
    definitions="§63.1312",
    hap_table="Table 6",
    compliance_dates="§63.1310(i)(2)",
    scope="§63.1321",
    control="§63.1322",
    determination="§63.1323",
    monitoring="§63.1324",
    tests="§63.1325",
    limitation="§63.1325(g)",
    records="§63.1326",
    reports="§63.1327",
    no_change_report="§63.1327(e)",
    general_reports="§63.1335(e)",
    change_report="§63.1335(e)(7)(iv)",
    first_equation=2,
)
THRESHOLDS = Thresholds(
    vent_kg=225,  # §63.1312
    group_kg=11_800,  # §63.1323(d)
    group_inclusive=True,
    cutoff_slope=0.00437,  # Eq. 16
    cutoff_intercept_scmm=51.6,
    halogen_kg=3_750,  # §63.1312
    advance_report_days=180,  # §63.1335(e)(7)(iv)(B)(3)
    report_days=180,  # §63.1327(b) to (d)
)
STYRENICS = Styrenics(
    asa_amsan="§63.1315(e)", asa_amsan_percent=98, new_san="§63.1321(b)", new_san_percent=84
)
JJJ = Provisions(CITATIONS, THRESHOLDS, STYRENICS)
