"""A stored episode's emissions by chemical."""

from collections import Counter
from datetime import date

import pytest

from compliance.batch_vents.models import Episode
from compliance.production.models import Batch
from tests import plants
from tests.steps.reading import kg_of


def test_a_month_of_the_sample_plant(full_plant):
    """The expected figures were calculated separately, with the sample plant."""
    month = Counter()
    for episode in Episode.objects.filter(vent__name__in=("V-201", "V-301")):
        batches = Batch.objects.filter(recipe=episode.recipe, day__year=2026, day__month=1).count()
        month.update({(episode.vent.name, name): kg * batches for name, kg in kg_of(episode).items()})
    assert month == pytest.approx(
        {
            ("V-201", "styrene"): 186.9241,
            ("V-201", "acrylonitrile"): 601.7392,
            ("V-201", "ethylbenzene"): 4.4665,
            ("V-301", "styrene"): 963.3035,
            ("V-301", "acrylonitrile"): 221.0707,
        },
        rel=1e-4,
    )


def test_an_episode_is_read_as_it_stood_on_the_day(plant):
    charge = plants.get(Episode, "Charge", recipe__name="OP-24")
    plants.save(charge, volume="4900 gal", on=date(2026, 7, 1), run_jobs=False)
    before, after = kg_of(charge, date(2026, 6, 30)), kg_of(charge, date(2026, 7, 1))
    assert after == pytest.approx({name: 2 * kg for name, kg in before.items()})
