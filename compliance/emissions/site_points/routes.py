"""The control that each kind of point has on a day, whatever its purpose."""

from compliance.averaging.models import AveragedPoint, VesselDescription
from compliance.continuous_vents.models import ContinuousVent, VentMonitoringPlan, VentRoute
from compliance.control.models import ControlDevice
from compliance.emissions.site_points.models import OtherSource
from compliance.emissions.site_points.setups import Control
from compliance.emissions.site_points.site_records import Occasion
from compliance.emissions.stacks.models import MONITORS_ONLY
from compliance.epoxy.models import ResinPoint
from compliance.points.models import ComplianceOption, VesselOrStream
from compliance.points.models.control import FLOATING_ROOFS, UNMEASURED
from compliance.pvc.models import PvcVent


def through(
    occasion: Occasion, *devices: ControlDevice | None, percent: float | None = None, basis: str = ""
) -> Control:
    """A reduction that is stated for a device earns nothing on days when that is out of service."""
    named = [device for device in devices if device]
    serving = occasion.serving(named)
    return Control(serving, percent, basis) if serving == named else Control(serving)


def control_of(occasion: Occasion, *, floats: bool = False) -> Control:
    """With `floats`, the emissions are already those under a floating roof, which then earns no more."""
    match record := occasion.record:
        case ContinuousVent():
            return _of_a_vent(occasion)
        case PvcVent():
            return through(occasion, record.device, *(line.device for line in record.later_devices.all()))
        case ResinPoint():
            device = record.device if record.is_controlled else None
            return through(occasion, device, percent=record.efficiency, basis=record.documentation)
        case OtherSource():
            control = through(
                occasion, record.device, percent=record.efficiency, basis=record.efficiency_basis
            )
            return control if record.capture is None else control._replace(capture_percent=record.capture)
        case VesselOrStream() | AveragedPoint():
            return _of_a_vessel_or_stream(occasion, floats=floats)
    return through(occasion, record.device)


def _of_a_vent(occasion: Occasion) -> Control:
    routes = occasion.serving(occasion.records.under(VentRoute, occasion.record))
    device = next((route.device for route in routes if route.controls), None)
    if not device:
        plans = occasion.serving(occasion.records.under(VentMonitoringPlan, occasion.record))
        monitored = list(dict.fromkeys(link.device for link in (*routes, *plans)))
        passed = (device for device in monitored if device.type not in MONITORS_ONLY)
        return Control(recovery_device=next(passed, None), monitored=monitored)
    evaluated = occasion.averaged and occasion.averaged.evaluation
    if evaluated and evaluated.device == device and occasion.holds(evaluated.span):
        return through(occasion, device, percent=evaluated.percent, basis="The average's design evaluation.")
    return through(occasion, device)


def option_of(occasion: Occasion) -> ComplianceOption | None:
    is_own = isinstance(occasion.record, VesselOrStream)
    options = occasion.records.under(ComplianceOption, occasion.record) if is_own else []
    return next(iter(occasion.serving(options)), None)


def described(occasion: Occasion) -> VesselDescription | None:
    """A vessel's description in an emissions average. It also serves before and after its days in that."""
    members = occasion.records.in_averages(occasion.point.record)
    own = (vessel for member in members for vessel in occasion.records.under(VesselDescription, member))
    return occasion.latest(own, lambda vessel: vessel.first_day)


def _of_a_vessel_or_stream(occasion: Occasion, *, floats: bool) -> Control:
    option, member = option_of(occasion), occasion.averaged
    if (member or not option) and (vessel := described(occasion)):
        if vessel.vented_to:
            return through(
                occasion, vessel.point.device, percent=vessel.reduction, basis=vessel.documentation
            )
        if vessel.roof == vessel.Roof.CONFORMING and not floats:
            return Control((), vessel.reduction_percent, "A floating roof, §63.150(h)(3)(iii)(A)(3).")
        return Control()
    if member or not option:
        return through(occasion, member.device if member else None)
    is_in_the_equations = floats and option.option in FLOATING_ROOFS
    percent = option.reduction if occasion.has_come(option.evaluated_on) and not is_in_the_equations else None
    is_unrated = (
        option.option in (*FLOATING_ROOFS, *UNMEASURED) and percent is None and not is_in_the_equations
    )
    control = through(occasion, option.device, percent=percent, basis=str(option))
    return control._replace(is_unrated=is_unrated and not control.devices)
