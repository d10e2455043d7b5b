from collections.abc import Iterator, Sequence
from math import fsum
from typing import Any

from calculations.figures import compare
from compliance.emissions import closing
from compliance.emissions.fields import pollutant_as_stored
from compliance.emissions.lines import month_of
from compliance.emissions.models import (
    ClosedMonth,
    CondenserExit,
    OpeningBalance,
    PartialControl,
    ReleasedChemical,
    StatedEfficiency,
)
from compliance.emissions.models.control import CONDENSER
from compliance.emissions.pollutants import GROUPS, Pollutant
from compliance.emissions.totals import Ledger
from compliance.monitoring.declarations import device_log
from compliance.monitoring.models import PressureRelease
from compliance.monitoring.venting import overlapping
from compliance.records.kinds import Imports, Kind, Listing, Pages, Problem, add_url, kind_of
from compliance.tenancy.roles import MemberRequest

SECTION = "Emissions"


def _check_balances(balances: Sequence[OpeningBalance]) -> Iterator[Problem]:
    stored = OpeningBalance.objects.filter(month__in={balance.month for balance in balances})
    alike: dict[tuple[Any, ...], dict[str, float]] = {}
    for other in stored:
        alike.setdefault((other.site_id, other.point, other.month), {})[other.pollutant] = other.emitted
    for balance in balances:
        amounts = alike.get((balance.site_id, balance.point, balance.month), {})
        for group in (group for group in GROUPS.values() if group.name in amounts):
            named = ((Pollutant.named(name).substance, kg) for name, kg in amounts.items())
            if compare(fsum(kg for own, kg in named if own and group.counts(own)), amounts[group.name]) > 0:
                yield Problem(
                    balance, "emitted", f"The month's chemicals come to more than its total {group}."
                )


def _check_released(chemicals: Sequence[ReleasedChemical]) -> Iterator[Problem]:
    for line in chemicals:
        hap = fsum(own.hap_kg for own in ReleasedChemical.objects.filter(release=line.release))
        if line.hap_kg and compare(hap, line.release.hap_emitted) > 0:
            total = line.release.entered("hap_emitted")
            yield Problem(line, "mass", f"The chemicals come to more than the release's total HAP, {total}.")


def _check_periods(periods: Sequence[PartialControl]) -> Iterator[Problem]:
    for period in periods:
        others = PartialControl.objects.filter(device=period.device).exclude(pk=period.pk)
        if other := overlapping(others, period.seconds).first():
            yield Problem(period, "started", f"This overlaps “{other}”.")


def _closing_page(request: MemberRequest, closed: ClosedMonth) -> dict[str, Any]:
    ledger = Ledger(closed.site, month_of(closed.month))
    latest = closing.closings(ledger).get(closed.month)
    return {
        "figures": list(map(closing.Figure._make, closed.figures)),
        "close_again": add_url(ClosedMonth, site=closed.site, month=closed.month),
        "restatement": closing.restatement(ledger, closed),
        "closed_again": latest if latest != closed else None,
        "is_recalculating": ledger.is_recalculating,
    }


def kinds() -> list[Kind]:
    return [
        Kind(
            OpeningBalance,
            about="What each emission point emitted in the months before the records start. A rolling "
            "12-month total needs them for its first year.",
            section=SECTION,
            fields=("site", "point", "month", "pollutant", "emitted", "uncontrolled", "reference"),
            listing=Listing(("site", "emitted", "uncontrolled"), ("site", "month"), ("point", "pollutant")),
            check=_check_balances,
            imports=Imports(
                "opening_balances",
                months=("month",),
                spelled={"pollutant": pollutant_as_stored},
                synonyms={
                    "point": ("emission point", "vent"),
                    "pollutant": ("chemical",),
                    "emitted": ("emissions",),
                },
            ),
        ),
        Kind(
            StatedEfficiency,
            about="A control device's efficiency for actual emissions, where no performance test gives one. "
            "It shows no compliance with a rule.",
            section=SECTION,
            fields=("device", "percent", "pollutant", "first_day", "last_day", "basis"),
            listing=Listing(("device", "percent", "first_day", "last_day")),
            owned_by=("device",),
            imports=Imports("stated_efficiencies"),
        ),
        Kind(
            CondenserExit,
            about="With a condenser's exit temperature, actual emissions take its outlet to be in "
            "equilibrium with the condensate, chemical by chemical.",
            fields=("device", "temperature", "pressure", "miscible", "first_day", "last_day", "basis"),
            listing=Listing(("device", "temperature", "first_day", "last_day")),
            pages=Pages(suits=lambda device: device.type == CONDENSER),
            owned_by=("device",),
            imports=Imports("condenser_exits"),
        ),
        device_log(
            PartialControl,
            "In actual emissions, an excursion, a diversion, a lost pilot flame and a time without "
            "monitoring records earn no credit. Document here what the device still removed.",
            "partial_control",
            *("percent", "basis"),
            check=_check_periods,
        ),
        Kind(
            ReleasedChemical,
            needs=kind_of(PressureRelease).needs,
            about="What a pressure release was made of, for actual emissions by chemical.",
            fields=("release", "chemical", "mass"),
            fixed=("release",),
            listing=Listing(("release", "mass"), search=("chemical__name",)),
            owned_by=("release",),
            check=_check_released,
            imports=Imports("released_chemicals"),
        ),
        Kind(
            ClosedMonth,
            about="Closing a month records its emissions in the history. A later change to them is shown as "
            "a restatement, until the month is closed again.",
            section=SECTION,
            fields=("site", "month", "note"),
            derived=("hap_emitted", "voc_emitted", "has_gaps"),
            listing=Listing(("site", "hap_emitted", "voc_emitted", "has_gaps"), ("site", "month"), ("note",)),
            pages=Pages(detail=_closing_page),
            fixed=("site", "month"),
            retirable=False,
            # No other installation could take the same figures, so the organization's workbook has none.
            imports=Imports(
                "closed_months", months=("month",), matched_by=("site", "month"), exported_if={"pk": None}
            ),
        ),
    ]
