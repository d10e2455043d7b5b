"""§63.11925(b): each vent in HAP service goes to a control device."""

from collections.abc import Iterator

from calculations.days import Days
from calculations.years import common
from compliance.pvc import flow
from compliance.pvc.source_records import SourceRecords
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

ROUTING = RequirementName("control_device", "Routing to a control device", "§63.11925(b)")


def routing(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    wanted = scope.among(route.vent for route in records.routes)
    standing_by = Days.union(stand_by.days for stand_by in records.stand_bys.values())
    for route in (route for route in records.routes if route.vent in wanted):
        vent, days, passed = route.vent, Days(common(route.days, scope.span)), records.devices_of(route)
        names = ", then ".join(device.name for device in passed)
        yield ROUTING.of(vent, days, State.MET, f"Its gas goes to {names}.", evidence=passed)
        for device in passed:
            if not (without := days - Days(device.days)):
                continue
            detail = f"Its device, {device}, was not in service."
            remedy = Remedy.edit(f"Give {vent} its last day, or correct the days of {device}", vent)
            yield ROUTING.of(vent, without, State.UNDETERMINED, detail, remedy, [device])
            # A stand-by may have taken the gas in its place.
            uncontrolled = flow.days_of_vent(vent, without) - standing_by
            detail = f"It had flow while its device, {device}, was not in service."
            yield ROUTING.of(vent, uncontrolled, State.NOT_MET, detail, evidence=[device])
