"""The rules of these records that need the site's points, or a record's stored lines."""

from collections import Counter
from collections.abc import Iterator, Sequence

from django.core.exceptions import ValidationError

from calculations.days import Days
from compliance.emissions import points
from compliance.emissions.lines import month_of
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Pollutant
from compliance.emissions.site_points import estimates, listing
from compliance.emissions.site_points.models import EmissionEstimate, OperatingMonth, TankDescription
from compliance.emissions.site_points.models.estimates import OfAPoint
from compliance.emissions.site_points.models.months import OfAMonth
from compliance.records.kinds import Problem
from compliance.records.refusals import blaming

FROM_THE_LOG = "This is a batch vent: its emissions come from the batch log."


def _point_of(record: OfAPoint) -> Point:
    point = points.Directory(record.site).find(record.point)
    if not point or point.provider != listing.PROVIDER:
        raise ValidationError({"point": FROM_THE_LOG})
    return point


def check_estimate(estimate: EmissionEstimate) -> None:
    _point_of(estimate)
    lines = list(estimate.pollutants.all())
    if not lines:
        raise ValidationError("List the pollutants that it emits.")
    name, times = Counter(line.pollutant for line in lines).most_common(1)[0]
    if times > 1:
        raise ValidationError(f"{name} is listed twice.")
    with blaming():
        estimates.by_substance({Pollutant.named(line.pollutant): line.factor or 0 for line in lines})


def check_tank(tank: TankDescription) -> None:
    if (point := _point_of(tank)).noun != listing.TANK:
        raise ValidationError({"point": f"{point} is not a storage tank."})
    tank.check_equations(turnovers_per_year=0)


def check_months(months: Sequence[OfAMonth]) -> Iterator[Problem]:
    """A figure that no total would use must not look as if it counted."""
    directories = {site: points.Directory(site) for site in {month.site for month in months}}
    for record in months:
        point = directories[record.site].find(record.point)
        if not point or point.provider != listing.PROVIDER:
            yield Problem(record, "point", FROM_THE_LOG)
        elif not (days := len(point.recorded_days & Days(month_of(record.month)))):
            message = f"{point} is not in service in this month, or the records start after it."
            yield Problem(record, "month", message)
        elif isinstance(record, OperatingMonth):
            for name in ("hours", "uncontrolled_hours"):
                if (getattr(record, name) or 0) > 24 * days + 1:  # The clocks may go back.
                    yield Problem(record, name, f"Its {days} days in this month have {24 * days} hours.")
