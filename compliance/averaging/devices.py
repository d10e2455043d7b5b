"""What control and monitoring need to know of an average."""

from collections.abc import Iterator, Sequence

from calculations.years import Span
from compliance.averaging.models import AveragedPoint, AveragingPlan
from compliance.control import averaged, feeds
from compliance.control.models import ControlDevice
from compliance.monitoring import reach
from compliance.plant.models import Source
from compliance.records.models import Record
from compliance.records.rules import Rule

reach.follow(AveragedPoint, "device", "first_day", "last_day", "retired_at")
reach.follow(AveragingPlan, "first_day", "last_day")


@averaged.supplier
def averaged_points(source: Source) -> Iterator[tuple[Record, Span]]:
    points = AveragedPoint.objects.filter(plan__source=source)
    for point in points.select_related("plan", "continuous_vent", "batch_vent", "stream"):
        yield point.linked or point, point.span


@averaged.evaluator
def design_evaluations(source: Source) -> Iterator[averaged.DesignEvaluation]:
    points = AveragedPoint.objects.filter(plan__source=source, evaluated_on__isnull=False)
    for point in points.select_related("plan", "continuous_vent", "device"):
        if evaluation := point.evaluation:
            yield evaluation


@feeds.provider(Rule.JJJ)
def described_points(devices: Sequence[ControlDevice]) -> Iterator[feeds.Routed]:
    """Process sections, vessels and wastewater vapors go to their device all day, §63.1332(m)(3) to (5)."""
    for point in AveragedPoint.objects.filter(device__in=devices, continuous_vent=None).select_related(
        "plan"
    ):
        stream = feeds.Stream(
            feeds.Point(point, point.get_type_display(), str(point.plan)),
            point.span,
            of_a_vessel=point.type == point.Type.STORAGE_VESSEL,
        )
        yield point.device_id, stream
