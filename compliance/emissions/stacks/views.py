"""What a release point's page shows beyond its record."""

from typing import Any

from compliance.emissions.lines import last_complete_month, rolling
from compliance.emissions.pollutants import HAP, VOC
from compliance.emissions.stacks.discharges import Discharges, by_stack
from compliance.emissions.stacks.models import Stack
from compliance.emissions.totals import Ledger
from compliance.records import query_cache
from compliance.tenancy.roles import MemberRequest


@query_cache.sharing()
def stack_page(request: MemberRequest, stack: Stack) -> dict[str, Any]:
    if stack.retired_at:
        return {}
    site = stack.site
    ledger, discharges = Ledger(site, rolling(last_complete_month(site.today()))), Discharges(site)
    return {
        "site": site,
        "span": ledger.span,
        "totals": [by_stack(ledger, pollutant, discharges)[stack] for pollutant in (HAP, VOC)],
        "points": [point for point in ledger.points if stack in discharges.reached(point, ledger.span)],
    }
