"""§63.11890(d)(5): a discharge straight to the atmosphere is a deviation."""

from collections.abc import Iterator
from datetime import timedelta

from calculations.years import Span
from compliance.monitoring.venting import overlapping
from compliance.pvc.models import Discharge
from compliance.pvc.source_records import SourceRecords
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Requirement, State
from compliance.requirements.names import RequirementName

DISCHARGES = RequirementName("discharges", "No discharge straight to the atmosphere", "§63.11890(d)(5)")


def discharges(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    """An empty log shows nothing, so this is never met."""
    source, zone = scope.source, scope.source.place.zone
    start, end = scope.span.midnights(zone)
    for discharge in overlapping(
        Discharge.objects.filter(source=source), (start.timestamp(), end.timestamp())
    ):
        last_moment = discharge.ended - timedelta(microseconds=1)
        days = Span(discharge.day, last_moment.astimezone(zone).date())
        detail = (
            f"{discharge.equipment} discharged to the atmosphere ({discharge.get_type_display().lower()})."
        )
        yield DISCHARGES.of(source, days, State.NOT_MET, detail, evidence=[discharge])
