"""What a rule lists as the contents of its two routine reports.

A rule lists its `Item`s in `rules/<rule>/report_items.py`. An item names sections by their citations, so a
section whose citation changes must be changed there too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from calculations.years import Span
from compliance.records.regulations import Feature

if TYPE_CHECKING:
    from compliance.plant.models import Source

TITLES = {
    "batch_vents": "Batch process vents",
    "bypasses": "Bypasses of control devices",
    "closed_vent_systems": "Closed vent systems",
    "continuous_vents": "Continuous process vents",
    "cooling_towers": "Process contact cooling towers",
    "emissions_average": "Emissions averaging",
    "equipment_leaks": "Equipment leaks",
    "excursions": "Excursions",
    "heat_exchange": "Heat exchange systems",
    "identification": "Owner, facility and applicable subparts",
    "methods": "Methods used to determine compliance",
    "missing_data": "Periods without monitoring data",
    "operating_limits": "Monitoring levels and their rationale",
    "pressure_releases": "Pressure releases",
    "process_vents": "Process vents",
    "recovery_use": "Predominant use of recovery operations equipment",
    "reduced_records": "Election of reduced recordkeeping",
    "relief_devices": "Pressure relief devices",
    "storage_vessels": "Storage vessels",
    "stripped_resin": "Resin strippers",
    "summary": "Statement on compliance exceptions",
    "summary_report": "Summary report",
    "test_reports": "Complete test reports",
    "test_results": "Performance tests and their parameter values",
    "title_v": "Information in a Title V report",
    "transfer_racks": "Transfer racks",
    "transferees": "Wastewater transferees",
    "vessel_use": "Predominant use of storage vessels",
    "wastewater": "Wastewater",
}
"""The titles of the items that several rules or reports list, by key."""


@dataclass(frozen=True)
class Item:
    key: str
    """Answers and certified reports keep it, so it never changes."""
    citation: str
    own_title: str = ""
    """Needed unless the key is in `TITLES`."""
    sections: tuple[str, ...] = ()
    """The citations of the report's sections that give it, or a part of it, from the records."""
    question: str = ""
    """What staff are asked. Without one, the records always answer the item."""
    unless: Callable[["Source", Span], bool] | None = None
    """When the records answer the question, as they do for a kind of point that is on record."""
    is_activity: bool = False
    """Whether the rule's all-clear denies it, so that anything reported under it rules the all-clear out."""
    carries_forward: bool = True
    """Whether "does not apply" holds for later periods too."""
    always_applies: bool = False
    """Whether "does not apply" is refused, so that each period is answered once it has ended."""
    needs_content: bool = False
    """Whether "nothing to report" is refused, since the rule asks for something wherever the item applies."""
    is_occasional: bool = False
    """Whether its sections speak of it only when it has happened."""

    @property
    def title(self) -> str:
        return self.own_title or TITLES[self.key]

    def is_asked(self, source: "Source", span: Span) -> bool:
        return bool(self.question) and not (self.unless and self.unless(source, span))


@dataclass(frozen=True, kw_only=True)
class ReportItems(Feature):
    """In the rule's order. Each list ends with the questions that let a report speak for the whole source."""

    notification: tuple[Item, ...]
    periodic: tuple[Item, ...]


def other_points(citation: str, kinds: str, *, is_activity: bool = False) -> Item:
    """Asks about points that are not on record: one on record does not show that it is the only one."""
    return Item(
        "other_points",
        citation,
        "Emission points not on record",
        question=f"Has the source any {kinds} that is not on record for all of its time in service, and that "
        "no other answer covers? If so, give what the rule asks for it. If not, this does not apply.",
        is_activity=is_activity,
    )


def other_failures(citation: str, unjudged: str, *, is_activity: bool = False) -> Item:
    """Asks about the continuing duties that Ventbook does not judge, and events that nobody logged."""
    return Item(
        "other_failures",
        citation,
        "Any other failure to comply",
        question="Any failure that neither the records nor another answer gives, such as a malfunction, "
        f"bypass, release or process change that was not logged. Ventbook does not judge {unjudged}.",
        is_activity=is_activity,
        always_applies=True,
    )
