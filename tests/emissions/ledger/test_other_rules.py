"""The batch vents of PVC and of subpart W, whose devices are named on the vent."""

from datetime import date

import pytest

from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.emissions import building, points
from compliance.emissions.lines import Method, month_of
from compliance.emissions.per_batch import PerBatch
from compliance.emissions.pollutants import HAP, Pollutant
from compliance.epoxy.models import ResinPoint
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.plant.models import Site, Source
from compliance.production.models import Recipe
from compliance.pvc.models import LaterDevice, PvcVent
from compliance.records.changes import change
from demo import epoxy
from tests import plants
from tests.emissions.ledger import works
from tests.pvc import building as pvc

JUNE, POUND = date(2026, 6, 1), 0.45359237


@pytest.mark.long
def test_a_pvc_vents_gas_passes_its_devices_in_series(org):
    source = pvc.source(plants.save(Site(name="Works", time_zone="America/Chicago")))
    plants.save(source, compliance_date=date(2026, 12, 1), run_jobs=False)  # So that June needs no readings.
    vent, oxidizer = plants.get(PvcVent), plants.get(ControlDevice)
    scrubber = pvc.device(source, "S-1", "condenser")
    pvc.save(vent, {"later_devices": [LaterDevice(device=scrubber)]}, corrects=True)
    pvc.batch(plants.get(Recipe), "B-1", "06-20T08:00")
    pvc.discharge(plants.get(Source))
    works.state(oxidizer, 99)
    june = works.ledger(month_of(JUNE))
    assert june.total(HAP, points=[works.point()]).least_kg == pytest.approx(0)  # One device is not known.
    works.state(scrubber, 50)
    june = works.ledger(month_of(JUNE))
    assert june.total(HAP).emitted_kg == pytest.approx(26 * 0.01 * 0.5 + 41 * POUND)
    assert june.total(Pollutant.named("75-01-4")).emitted_kg == pytest.approx(40 * POUND)


@pytest.mark.long
def test_a_resin_vent_has_its_stated_efficiency_except_where_it_was_measured(org):
    with change(plants.TESTER) as edits:
        Loader(files.at(epoxy.FOLDER)).load(edits)
    vent = plants.get(ResinPoint, "V-310")
    cycle = PerBatch(vent.place).on(plants.get(Recipe, "WS-12"), date(2026, 12, 1))
    assert cycle.gaps == {}
    by_name = {step.name: step for step in cycle.steps}
    measured = by_name.pop("React")
    assert len(by_name) == 3
    for mass in (mass for step in by_name.values() for mass in step.masses):
        assert mass.emitted_kg == pytest.approx(0.15 * mass.uncontrolled_kg)
    assert measured.method == Method.OUTLET_TEST
    outlet = {chemical.name: kg for chemical, kg in measured.vented.measured_outlet.items()}
    assert {mass.substance.name: mass.emitted_kg for mass in measured.masses} == pytest.approx(outlet)

    rebuilt = plants.get(ResinPoint, "V-210")
    plants.save(rebuilt, type="batch_vent", on=date(2026, 10, 1), run_jobs=False)
    (point,) = points.named(vent.place, "V-210").points
    cells = building.months_of([point], Span(date(2026, 9, 1), date(2026, 10, 31)))
    unlogged = [any("No batches of R-210" in gap.what for gap in cell.gaps) for cell in cells.values()]
    assert unlogged == [False, True]
