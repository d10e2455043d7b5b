"""The ledger's lines for the points that have no batches."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from calculations.days import Days
from calculations.inputs import Refusal
from calculations.years import DAY, Span, common, split
from compliance.averaging.models import AveragedPoint
from compliance.continuous_vents.models import ContinuousVent
from compliance.control.models import ContinuousEmission
from compliance.emissions.control import Controls
from compliance.emissions.lines import Gap, Line, last_complete_month, month_of
from compliance.emissions.points import Point
from compliance.emissions.site_points import credit, estimates, tanks, vents, wastewater
from compliance.emissions.site_points.listing import NOUNS, TANK
from compliance.emissions.site_points.models import EmissionEstimate, OtherSource
from compliance.emissions.site_points.setups import Lacking, Setup, estimate_url
from compliance.emissions.site_points.site_records import Occasion, SiteRecords
from compliance.emissions.site_points.usage import Usage
from compliance.epoxy.models import ResinPoint
from compliance.pvc.models import PvcVent
from compliance.records.dates.days import Day

STILL_RUNNING = "The month is still running."


def setup_of(occasion: Occasion) -> Setup | Lacking:
    """The user's estimate, if the point has one on the day, or else what its rule's records give."""
    estimate = occasion.own(EmissionEstimate)
    try:
        return estimates.estimated(occasion, estimate) if estimate else _by_its_records(occasion)
    except Refusal as refusal:
        return _lacking(refusal, (estimate or occasion.record).get_absolute_url())


def _by_its_records(occasion: Occasion) -> Setup:
    match record := occasion.record:
        case ContinuousVent():
            return vents.tre_vent(occasion)
        case ContinuousEmission():
            return vents.rated_vent(occasion)
        case PvcVent():
            return vents.pvc_vent(occasion)
        case _ if NOUNS.get(record.type) == TANK:
            return tanks.tank(occasion)
        case ResinPoint(type=ResinPoint.Type.CONTINUOUS_VENT):
            return vents.tested_vent(occasion)
        case ResinPoint():
            return vents.annual_loads(occasion)
        case AveragedPoint(type=AveragedPoint.Type.PROCESS_SECTION):
            return vents.process_sections(occasion)
        case OtherSource():
            raise Lacking("Say how its emissions are estimated.", estimate_url(occasion.point))
    return wastewater.wastewater(occasion)


def _lacking(refusal: Refusal, url: str) -> Lacking:
    return refusal if isinstance(refusal, Lacking) else Lacking(refusal.cause, url)


def periods(records: SiteRecords, point: Point, span: Span) -> Iterator[tuple[Usage, Setup | Lacking]]:
    """A point's recorded days in a span, in runs that have one setup and lie in one month."""
    for days in (point.recorded_days & Days(span)).spans:
        start = days.start
        while start <= days.end:
            occasion = Occasion(records, point, Day(start, records.shelf))
            setup, member = setup_of(occasion), occasion.averaged
            alike = common(days, Span(start, occasion.day.until))
            averaging_months = member.plan.calendar.touching(alike) if member else []
            for piece in split(alike, [*alike.months(), *(month.start for month in averaging_months)]):
                yield Usage(records, point, piece, member), setup
            start = alike.end + DAY


def lines(points: Sequence[Point], span: Span) -> Iterator[Line | Gap]:
    site = points[0].site
    records, controls = SiteRecords(site), Controls(site, span)
    ended = Span(date.min, month_of(last_complete_month(site.today())).end)
    for point in points:
        for usage, setup in periods(records, point, common(span, ended)):
            for found in of_a_period(usage, setup, controls):
                yield (
                    found
                    if isinstance(found, Line)
                    else Gap(point.key, usage.month.start, found.cause, found.url)
                )
        if span.end > ended.end:
            yield Gap(point.key, ended.end + DAY, STILL_RUNNING)


def of_a_period(usage: Usage, setup: Setup | Lacking, controls: Controls) -> Iterable[Line | Lacking]:
    if idle := usage.idle_by:
        return [Line(usage.point, usage.days, (), "It was idle.", records=[idle])]
    if isinstance(setup, Lacking):
        return [setup]
    found: list[Line | Lacking] = []
    try:
        for flow in setup.flows(usage):
            found += [flow] if isinstance(flow, Lacking) else credit.lines(flow, setup, usage, controls)
    except Refusal as refusal:
        found.append(_lacking(refusal, setup.records[0].get_absolute_url()))
    return found or [Line(usage.point, usage.days, (), setup.how, records=setup.records, method=setup.method)]
