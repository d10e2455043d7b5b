"""The deviations that staff found themselves, as requirements that were not met."""

from collections.abc import Iterator

from calculations.days import Days
from calculations.years import Span, common
from compliance.deviations.models import DeviationRecord
from compliance.plant.models import Site
from compliance.records.current import current
from compliance.records.models import Record
from compliance.requirements.model import Requirement, State
from compliance.requirements.names import RequirementName

KEY = "staff_finding"


def own_findings(site: Site, span: Span, only: Record | None = None) -> Iterator[Requirement]:
    for record in current(DeviationRecord, site=site):
        if record.is_own_finding and only in (None, record) and (days := Days(common(record.span, span))):
            citation = f"Condition {record.condition}" if record.condition else "Other permit terms"
            duty = RequirementName(KEY, "Deviation found by staff", citation)
            yield duty.of(record, days, State.NOT_MET, record.description)
