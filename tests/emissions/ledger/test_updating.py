from datetime import UTC, date, datetime

import pytest

from compliance.emissions import building as months
from compliance.emissions import closing, listing, updating
from compliance.emissions.lines import month_of
from compliance.emissions.models import ClosedMonth, PointMonth
from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.plant.models import Site
from compliance.records.changes import Rejected
from tests import plants
from tests.control import building
from tests.emissions.ledger import works
from tests.emissions.ledger.works import DECEMBER, MARCH
from tests.monitoring.oxidizer import batch


def close(month=MARCH, **values):
    return plants.save(ClosedMonth(site=Site.objects.get(), month=month), **values)


def test_an_edit_recomputes_only_the_points_and_months_that_it_reaches(uncontrolled, monkeypatch):
    building.vent(works.vent().source, "V-2")
    asked, told, months_of = [], [], months.months_of

    def noting(points, span, instead):
        asked.append(([point.name for point in points], span.start.month, span.end.month))
        return months_of(points, span, instead)

    def listen(site, months, **signal):
        told.append((months, works.ledger().is_recalculating))

    monkeypatch.setattr(months, "months_of", noting)
    updating.ledger_changed.connect(listen)
    recipe = building.episode(works.vent(), "Charge").recipe
    entry = works.BatchCount(unit_operation=recipe.unit_operation, recipe=recipe, batches=1)
    plants.save(entry, first_day=date(2026, 3, 15), last_day=date(2026, 3, 16), run_jobs=False)
    assert works.ledger().is_recalculating
    plants.work()
    assert asked == [(["V-1"], 3, 3)]
    assert told == [([MARCH], False)]


def test_an_edit_that_comes_during_a_recomputation_is_not_lost(uncontrolled, monkeypatch):
    months_of = months.months_of

    def interrupted(*asked):
        found = months_of(*asked)
        monkeypatch.setattr(months, "months_of", months_of)
        batch("Second", "2026-03-06 08:00", run_jobs=False)
        return found

    monkeypatch.setattr(months, "months_of", interrupted)
    batch("First", "2026-03-05 08:00")
    assert works.total(MARCH).emitted_kg == 200


def test_a_moved_or_voided_batch_leaves_its_month(uncontrolled):
    moved = batch("Moved", "2026-03-05 08:00")
    plants.save(moved, started=datetime(2026, 7, 5, 12, tzinfo=UTC))
    assert [works.total(date(2026, month, 1)).emitted_kg for month in (3, 7)] == [0, 100]
    plants.retire(moved)
    assert works.total(date(2026, 7, 1)).emitted_kg == 0


def test_an_upgrade_builds_the_ledger_and_the_clock_adds_each_month(uncontrolled, clock):
    batch("Only", "2026-12-05 08:00")
    PointMonth.objects.all().delete()
    assert [gap.what for gap in works.total(DECEMBER).gaps] == ["This month has not been calculated yet."]
    queue.upgraded.send(None)
    plants.work()
    assert works.total(DECEMBER).emitted_kg == 100
    running = len(works.total(DECEMBER).gaps)

    updating.begin_the_month()
    assert not works.ledger().is_recalculating
    clock.move_to(datetime(2027, 1, 1, 7, tzinfo=UTC))
    updating.begin_the_month()
    plants.work()
    assert PointMonth.objects.filter(month=date(2027, 1, 1)).exists()
    assert (running, len(works.total(DECEMBER).gaps)) == (0, 1)


def test_a_change_to_a_closed_month_is_a_restatement_until_it_is_closed_again(uncontrolled, staff):
    count = works.count("2026-03-01", "2026-03-31", 3)
    closed = close(date(2026, 3, 17))
    entry = Entry.objects.get(record_type="emissions.closedmonth")
    assert entry.after["figures"][0][-2:] == pytest.approx([300, 300])
    assert closing.restatements(works.ledger()) == {}
    with pytest.raises(Rejected, match="has not changed since"):
        close()

    plants.save(count, batches=4, run_jobs=False)
    with pytest.raises(Rejected, match="being recalculated"):
        close(note="A lost ticket")
    plants.work()
    (change,) = closing.restatements(works.ledger())[MARCH].changes
    assert (change.point, change.closed.emitted_kg, change.now.emitted_kg) == (
        "V-1",
        pytest.approx(300),
        pytest.approx(400),
    )
    assert {row["status"] for row in listing.rows(works.ledger(month_of(MARCH)))} == {"restated"}
    page = staff.get(closed.get_absolute_url()).text
    assert all(text in page for text in ("Restated", "661.4 lb", "881.8 lb"))

    with pytest.raises(Rejected, match="Say why they changed"):
        close()
    assert close(note="A lost ticket").hap_emitted == pytest.approx(400)
    assert closing.restatements(works.ledger()) == {}
    with pytest.raises(Rejected, match="has not ended"):
        close(DECEMBER)
