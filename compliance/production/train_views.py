"""A recipe's train, on its page."""

from django.utils.text import get_text_list

from compliance.production.models import Recipe
from compliance.production.trains import Trains
from compliance.records.dates.days import Day
from compliance.records.sections import Section


def train_section(recipe: Recipe) -> Section | None:
    """What a batch from each vessel brings to each unit operation today."""
    day = Day(recipe.place.today())
    trains = Trains(day.shelf, [recipe.unit_operation_id])
    if recipe.retired_at or not day.serving(trains.equipment[recipe.pk]):
        return None
    starts = trains.starts(day(trains.recipes[recipe.pk]), day)
    _, *downstream = trains.onward(starts[0], day)
    context = {
        "vessels": get_text_list([start.vessel.name for start in starts]),
        "downstream": get_text_list([run.operation.name for run in downstream], "and"),
        "runs": [run for start in starts for run in trains.onward(start, day)],
    }
    return Section("production/train.html", context)
