"""The excess emissions of a deviation, from the hours that its device lost."""

import pytest

from compliance.deviations.models import ExcessEstimate
from compliance.monitoring.models import BypassEvent, PilotOutage
from tests import plants
from tests.continuous_vents import building as continuous
from tests.control import building
from tests.deviations.factories import listed, written_for
from tests.emissions.ledger import works
from tests.monitoring import oxidizer
from tests.monitoring.oxidizer import batch, log
from tests.pages import text


def deviation(key):
    (found,) = (own for own in listed().deviations if own.requirement.key == key)
    return found


def excess_kg(key):
    return pytest.approx([kg for account in deviation(key).accounts for _, kg in account.excess])


@pytest.mark.long
def test_an_excursion_and_a_bypass_on_one_day_share_its_excess_until_staff_give_theirs(oxidized, staff):
    batch("Cold", "2026-12-02 08:00", run_jobs=False)
    log(BypassEvent, works.device(), "2026-12-02 08:30", "2026-12-02 09:00", kind="diversion")
    oxidizer.load(oxidizer.export(oxidizer.steady("2026-12-02 00:00", 24, 1300)))
    assert excess_kg("bypass") == [0.99 * 40]
    assert excess_kg("excursions") == [0.99 * 60]
    assert "in the 0.5 h for which TO-1" in text(staff.get(deviation("bypass").form_url))
    record = written_for(deviation("bypass"))
    plants.save(record, {"emissions": [ExcessEstimate(pollutant="HAP", quantity=12)]})
    assert excess_kg("bypass") == [12]


@pytest.mark.long
def test_a_lost_pilot_has_its_excess_before_the_months_hours_are_entered(uncontrolled):
    source = works.vent().source
    flare = building.device(source, "FL-1", "flare", flare_design="steam_assisted")
    continuous.route(continuous.vent(source, ppmv=3000), flare)
    works.state(flare, 98, run_jobs=False)
    log(PilotOutage, flare, "2026-12-10 06:00", "2026-12-10 12:00")
    assert excess_kg("pilot_flame") == [0.98 * 6 * 2.494e-6 * 5 * 100 * 3000]
    assert deviation("pilot_flame").excess.endswith("It is an upper bound.")
