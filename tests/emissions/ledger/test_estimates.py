from datetime import date

import pytest

from compliance.emissions.lines import Origin, month_of
from compliance.emissions.models import OpeningBalance, ReleasedChemical
from compliance.emissions.pollutants import HAP, VOC, Pollutant
from compliance.monitoring.models import ExcessEmission, Malfunction, PressureRelease
from compliance.plant.models import Site
from compliance.records.changes import Rejected
from tests import plants
from tests.control import building
from tests.emissions.ledger import works
from tests.emissions.ledger.works import MARCH
from tests.monitoring.oxidizer import at
from tests.trains.plant import load

OCTOBER = date(2025, 10, 1)
HOUR = {"started": at("2026-03-31 23:00"), "ended": at("2026-04-01 01:00")}


def opening(pollutant, kg, month=OCTOBER, **values):
    balance = OpeningBalance(
        site=Site.objects.get(), point="v-1", month=month, pollutant=pollutant, emitted=kg
    )
    return plants.save(balance, **values)


def test_opening_balances_complete_the_first_rolling_total(uncontrolled):
    works.count("2025-11-16", "2026-08-31", 10)
    august = date(2026, 8, 1)
    before = works.ledger().rolling(HAP, august)
    assert before.emitted_kg == pytest.approx(1000)
    assert [gap.month.month for gap in before.gaps] == [9, 10, 11]
    rows = ("V-1,2025-09,HAP,100", "V-1,2025-10,Solvent C8H8,0", "V-1,2025-11,total HAP,50")
    load(opening_balances=["Emission point,Month,Pollutant,Emitted (lb)", *rows])
    after = works.ledger().rolling(HAP, august)
    assert (after.emitted_kg, after.gaps) == (pytest.approx(1000 + 150 * 0.45359237), ())
    solvent = works.ledger().rolling(Pollutant.named("solvent c8h8"), august)
    assert solvent.emitted_kg == pytest.approx(1000)
    assert [gap.month.month for gap in solvent.gaps] == [9, 11]


def test_a_total_includes_the_chemicals_beside_it(uncontrolled):
    opening("Solvent C8H8", 30, run_jobs=False)
    opening("HAP", 100, uncontrolled=400)
    assert works.total(OCTOBER) == (400, 100, (), 0)
    assert works.total(OCTOBER, Pollutant.named("Solvent C8H8")) == (30, 30, (), 0)
    assert works.total(OCTOBER, VOC).at_least
    with pytest.raises(Rejected, match="come to more than its total HAP"):
        plants.save(plants.get(OpeningBalance, pollutant="HAP"), emitted=20)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"month": date(2025, 12, 5)}, "The records start on November 16, 2025"),
        ({"point": "V-11"}, "no emission point “V-11”"),
        ({"pollutant": "Soot"}, "“Soot” is not HAP, VOC or one chemical"),
        ({"uncontrolled": 5}, "cannot be less"),
    ],
)
def test_a_balance_that_cannot_be_right_is_refused(uncontrolled, values, message):
    balance = OpeningBalance(site=Site.objects.get(), point="V-1", month=OCTOBER, pollutant="HAP", emitted=10)
    with pytest.raises(Rejected, match=message):
        plants.save(balance, **values)


def test_what_names_a_point_or_a_chemical_follows_its_new_name(uncontrolled):
    opening("Solvent C8H8", 30, run_jobs=False)
    plants.save(works.vent(), name="V-100", run_jobs=False)
    plants.save(building.chemical(), name="Thinner")
    assert str(plants.get(OpeningBalance)) == "Thinner from V-100, October 2025"
    assert works.total(OCTOBER, Pollutant.named("Thinner")) == (30, 30, (), 0)


def test_releases_and_malfunctions_add_their_estimates_in_the_month_that_they_start(uncontrolled):
    source, solvent = works.vent().source, Pollutant.named("Solvent C8H8")
    works.count("2026-03-01", "2026-03-31", 1, run_jobs=False)
    texts = dict.fromkeys(("standard", "method", "minimizing_actions", "corrective_action"), "Notes")
    excess = {"emissions": [ExcessEmission(pollutant="solvent C8H8", quantity=7)]}
    plants.save(Malfunction(source=source, equipment="V-1", **HOUR, **texts), excess, run_jobs=False)
    texts = dict.fromkeys(("nature", "cause", "method", "preventive_actions", "future_measures"), "Notes")
    release = plants.save(
        PressureRelease(source=source, relief_device="PSV-1", hap_emitted=20, **HOUR, **texts)
    )

    march = works.ledger(month_of(MARCH))
    by_point = {str(point): total.emitted_kg for point, total in march.by("point", HAP).items()}
    assert by_point == pytest.approx({"Releases and malfunctions": 20, "V-1": 107})
    assert march.by("origin", HAP)[Origin.EVENT].emitted_kg == 27
    assert march.total(solvent).at_least

    plants.save(works.vent(), name="PSV-1")  # Each event changes its point, and still counts once.
    assert works.total(MARCH).emitted_kg == pytest.approx(127)

    line = plants.save(ReleasedChemical(release=release, chemical=building.chemical(), mass=20))
    assert works.total(MARCH, solvent) == (pytest.approx(127), pytest.approx(127), (), 0)
    with pytest.raises(Rejected, match="more than the release's total HAP"):
        plants.save(line, mass=21)
    plants.retire(plants.get(PressureRelease))
    assert works.total(MARCH).emitted_kg == pytest.approx(107)
