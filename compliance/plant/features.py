"""What a rule says of an affected source as a whole: its reports' names and dates, and its organic HAP."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from calculations.schedules import Schedule
from compliance.records.regulations import Feature, installed


class Named(NamedTuple):
    title: str
    citation: str


@dataclass(frozen=True, kw_only=True)
class Terms(Feature):
    """What a rule calls a source's two routine reports, and what those leave out."""

    regulation: str
    notification: Named
    periodic: Named
    summary_citation: str
    all_clear: str
    """How a report for a period, in the braces, says that it has nothing to report."""


@dataclass(frozen=True, kw_only=True)
class AffectedSources(Feature):
    """Every rule has this: which sources it is for, what it asks of each, and when their reports are due."""

    covers: str
    schedule: type[Schedule]
    new_source_schedule: type[Schedule] | None = None
    new_if: str = ""
    """What makes a source a new one, with the citation."""
    required_fields: tuple[str, ...] = ()
    """The fields of `Source` that this rule calls for and others do not."""

    @property
    def own_fields(self) -> tuple[str, ...]:
        return (*self.required_fields, *self.schedule.model_fields.keys() & {"demonstrated_on"})

    @property
    def report_days(self) -> int:
        return int(self.schedule.model_fields["days_to_report"].default)

    @property
    def every_rule_covers(self) -> str:
        """A sentence for someone who is choosing among the rules."""
        uses = [f"{code} for {rule[AffectedSources].covers}" for code, rule in installed().items()]
        listed = ", and ".join(filter(None, (", ".join(uses[:-1]), uses[-1])))
        return listed.replace(" for ", " is for ", 1)


class ChosenOperatingDay(Feature):
    """A source chooses the time of day at which its operating day starts. Otherwise that is midnight."""


@dataclass(frozen=True, kw_only=True)
class PrimaryProducts(Feature):
    """A source is the process units that share a primary product. It reports mass input by operating year."""

    product: str
    process_unit: str
    """The rule's abbreviation, with its article."""
    applicability: str
    compliance_dates: str
    existing_compliance_date: str
    operating_year: str

    @property
    def a_product(self) -> str:
        return f"{'an' if self.product[0] in 'aeiou' else 'a'} {self.product}"


@dataclass(frozen=True, kw_only=True)
class OrganicHap(Feature):
    """Only chemicals in Table 2 of subpart F are organic HAP. Otherwise all that the Act lists are."""

    halogens: str
    """Where the rule counts their halogen atoms."""


@dataclass(frozen=True, kw_only=True)
class Impurities(Feature):
    """A chemical that is only an impurity at a source is no organic HAP, unless the rule's table lists it."""

    citation: str
    table_name: str
    table: Collection[str]
    """Its chemicals' CAS numbers."""
