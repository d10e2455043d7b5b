"""The dashboard's trend of one site's emissions."""

from collections.abc import Sequence

from compliance.emissions import points
from compliance.emissions.lines import last_complete_month, rolling
from compliance.emissions.pages import charts, groups
from compliance.emissions.pages.figures import added, mass_units, shown
from compliance.emissions.pollutants import HAP, VOC
from compliance.emissions.totals import Ledger
from compliance.obligations.dashboard import Glance
from compliance.plant.models import Site


def trend(sites: Sequence[Site]) -> Glance | None:
    """Of the first site that has emission points. It draws VOC only where no HAP was emitted."""
    if not (site := next((site for site in sites if points.at(site)), None)):
        return None
    span, (small, large) = rolling(last_complete_month(site.today())), mass_units(site.units)
    ledger = Ledger(site, span)
    months = {pollutant: groups.whole_site(ledger, pollutant) for pollutant in (HAP, VOC)}
    totals = {
        pollutant: shown(added(own.by_month.values()), large, url=own.selection.url(span))
        for pollutant, own in months.items()
    }
    drawn = VOC if totals[VOC].value and not totals[HAP].value else HAP
    columns = [
        (f"{month:%b}", str(month.year), shown(total, small))
        for month, total in months[drawn].by_month.items()
    ]
    context = {
        "site": site,
        "is_one_of_several": len(sites) > 1,
        "month": span.end,
        "totals": totals,
        "is_recalculating": ledger.is_recalculating,
        "unit": large.label,
        "trend": charts.trend(f"{drawn} emitted by month, {small.label}", columns),
    }
    return Glance("emissions/glance.html", context, position=2, busy=ledger.is_recalculating)
