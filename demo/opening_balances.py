"""Fictional emissions of the months before a demo plant's records start, so that its totals are whole."""

import random
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from calculations.days import Days
from calculations.units import MASS
from calculations.years import Span
from compliance.emissions import building, points
from compliance.emissions.lines import Mass, Origin, last_complete_month, month_of, rolling, summed
from compliance.emissions.models import OpeningBalance
from compliance.plant.models import Site
from demo.author import demo_change, typed


def install() -> None:
    for site in Site.objects.all():
        if not OpeningBalance.everything.filter(site=site).exists():
            with demo_change() as edits:
                edits.save_all(list(_balances(site)))


def _balances(site: Site) -> Iterator[OpeningBalance]:
    """Each is near the point's last complete month. They reach back as far as this year's first total."""
    latest = last_complete_month(site.today())
    needed = Days(Span(rolling(latest.replace(month=1)).start, date.max))
    lacking = [point for point in points.at(site) if point.earlier_days & needed]
    usual = defaultdict[str, list[Mass]](list)
    for (key, _), cell in building.months_of(lacking, month_of(latest)).items():
        usual[key] += (mass for line in cell.lines if line.origin == Origin.ROUTINE for mass in line.masses)
    for point in lacking:
        masses = [mass for mass in summed(usual[point.key]) if mass.substance.chemical_id]
        days = point.earlier_days & needed
        for month in (month for span in days.spans for month in span.months()):
            share = len(days & Days(month_of(month))) / 30 * random.Random(f"{point} {month}").uniform(0.9, 1)
            for name, kg in {mass.substance.name: mass.emitted_kg for mass in masses}.items() or [("HAP", 0)]:
                balance = OpeningBalance(site=site, point=point.label, month=month, pollutant=name)
                balance.reference = "The earlier spreadsheet (fictional)"
                yield typed(balance, emitted=f"{MASS.from_base(kg * share, 'lb'):.2f} lb")
