"""Three vents whose batches each emit 80, 15 and 5 kg in three episodes of an hour.

V-1 made ten batches in each month from December 2025, and four by December 20, 2026. V-2 and V-3 made none,
and leave November 10, 2026 open for a test to log.
"""

from datetime import date, datetime

from calculations.years import Span
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.models.episodes import EpisodeChemical
from compliance.emissions.lines import month_of
from compliance.permits import status
from compliance.plant.models import Site
from compliance.production.models import Batch, BatchCount
from compliance.records.changes import change
from compliance.requirements.sites import assess_site
from tests import plants
from tests.control import building

NOVEMBER = Span(date(2026, 11, 1), date(2026, 11, 30))
OPEN_DAY = date(2026, 11, 10)


def site():
    return Site.objects.get()


def vent(name="V-1"):
    return plants.get(BatchVent, name)


def count(name, first, last, batches):
    operation = vent(name).unit_operation
    made = {"unit_operation": operation, "recipe": operation.recipes.get()}
    return BatchCount(**made, first_day=first, last_day=last, batches=batches)


def log(name, time, day=OPEN_DAY, **values):
    operation = vent(name).unit_operation
    started = datetime.fromisoformat(f"{day} {time}").replace(tzinfo=site().zone)
    made = Batch(unit_operation=operation, recipe=operation.recipes.get(), name=f"{name} {time}")
    return plants.save(made, started=started, **values)


def time_the_episodes(*names):
    """One after another, from the start of the batch."""
    with change(plants.TESTER, corrects=building.START) as edits:
        for name in names:
            for hour, episode in enumerate(building.EMISSIONS_KG):
                edits.save(plants.fill(building.episode(vent(name), episode), starts_after=60 * hour))
    plants.work()


def give_the_gas(chemical, *names):
    with change(plants.TESTER, corrects=building.START) as edits:
        for name in names:
            for episode in building.EMISSIONS_KG:
                lines = {"composition": [EpisodeChemical(chemical=chemical, percent=100)]}
                edits.save(building.episode(vent(name), episode), lines)


def fill():
    source = building.source()
    for name in ("V-1", "V-2", "V-3"):
        building.vent(source, name)
    give_the_gas(building.chemical(), "V-1", "V-2", "V-3")
    counts = [
        count("V-1", building.START, date(2025, 11, 30), 0),
        *(
            count("V-1", *month_of(month), 10)
            for month in Span(date(2025, 12, 1), date(2026, 10, 1)).months()
        ),
        count("V-1", date(2026, 11, 1), date(2026, 11, 15), 5),
        count("V-1", date(2026, 11, 16), date(2026, 11, 30), 5),
        count("V-1", date(2026, 12, 1), date(2026, 12, 20), 4),
    ]
    for name in ("V-2", "V-3"):
        counts.append(count(name, building.START, date(2026, 11, 9), 0))
        counts.append(count(name, date(2026, 11, 16), date(2026, 12, 20), 0))
    with change(plants.TESTER) as edits:
        edits.save_all(counts)
    plants.work()


def status_of(limit, on=None):
    (found,) = (own for own in status.statuses(site(), on) if own.limit == limit)
    return found


def states(limit, span=NOVEMBER):
    """By state, its days."""
    found = {}
    for requirement in assess_site(site(), span, only=limit):
        state = requirement.state.value
        found[state] = found[state] | requirement.days if state in found else requirement.days
    return {state: str(days) for state, days in found.items()}
