from collections import Counter

import numpy as np
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from compliance.control.models import Parameter
from compliance.history import triggers
from compliance.monitoring import readings
from compliance.monitoring.models import Block, DataFile
from compliance.monitoring.series import DAY_MS, Series, overlay, pack_days, unpack
from tests import plants
from tests.monitoring.oxidizer import export, load, result, steady, stored, vented

days = st.dictionaries(
    st.integers(0, DAY_MS - 1) | st.integers(0, 9),
    st.floats(),
    min_size=1,
)


def series(values, day=20_000):
    times = sorted(values)
    return Series(np.array(times) + day * DAY_MS, np.array([values[each] for each in times]))


def repacked(readings):
    blocks = [(day, unpack(day, content)) for day, _, content in pack_days(readings)]
    assert all((each.times // DAY_MS == day).all() for day, each in blocks)
    return Series.joined(each for _, each in blocks)


@given(st.lists(days, min_size=1, max_size=3))
def test_blocks_give_back_exactly_what_was_packed(by_day):
    readings = Series.joined(series(values, 20_000 + 30 * n) for n, values in enumerate(by_day))
    np.testing.assert_equal(repacked(readings), readings)


@given(
    st.lists(st.one_of(st.integers(-(10**11), 10**11), st.integers(0, 65_536), st.none()), min_size=1),
    st.integers(0, 5),
    st.sampled_from([60_000, DAY_MS // 3, DAY_MS, 30 * DAY_MS]),
)
def test_blocks_give_back_evenly_spaced_decimals_too(digits, decimals, step):
    values = np.array([np.nan if each is None else float(f"{each}e-{decimals}") for each in digits])
    readings = Series(DAY_MS + 500 + step * np.arange(len(values)), values)
    np.testing.assert_equal(repacked(readings), readings)


@given(days, days)
def test_no_reading_is_lost_or_counted_twice(earlier, later):
    current, replaced, repeated = overlay(series(earlier), series(later))
    assert (np.diff(current.times) > 0).all()
    assert current.size + replaced.size + repeated == len(earlier) + len(later)
    np.testing.assert_equal(current.take(np.isin(current.times, series(later).times)), series(later))


def test_overlapping_files_count_each_reading_once(oxidizer):
    vented(oxidizer, "2026-12-01 08:00", "2026-12-01 12:00")
    load(export(steady("2026-12-01 08:00", 3, 1400)))
    (tally,) = load(
        export(steady("2026-12-01 10:00", 1, 1400), steady("2026-12-01 11:00", 1, 1480))
    ).parameters
    assert (tally.readings, tally.repeated, tally.replaced) == (8, 4, 0)
    assert (result("2026-12-01")["readings_averaged"], result("2026-12-01")["average"]) == (16, 1420)


def test_a_stretch_exported_again_at_other_times_replaces_the_first(oxidizer):
    load(export(steady("2026-12-01 08:00", 1, 1)))
    load(export(steady("2026-12-01 08:05", 0.75, 2)))
    assert stored() == {
        "12-01 14:00": 1,
        "12-01 14:05": 2,
        "12-01 14:20": 2,
        "12-01 14:35": 2,
        "12-01 14:45": 1,
    }


def test_corrections_leave_the_readings_between_them(oxidizer):
    load(export(steady("2026-12-01 08:00", 0.25, 1, every=5)))
    load(export(["2026-12-01 08:00,2", "2026-12-01 08:10,2"]))
    assert list(stored().values()) == [2, 1, 2]


def test_a_replaced_value_stays_on_record_and_returns_with_its_files_withdrawal(oxidizer):
    period = vented(oxidizer, "2026-12-01 08:00", "2026-12-01 08:15")
    load(export(["2026-12-01 08:00,1300"]))
    correction = load(export(["2026-12-01 08:00,1500"])).data_file
    _, (replaced,) = readings.history(plants.get(Parameter), period.seconds)
    assert (replaced.was, replaced.by, result("2026-12-01")["average"]) == (1300, correction, 1500)
    plants.retire(plants.get(DataFile, pk=correction))
    assert result("2026-12-01")["average"] == 1300


def test_verify_finds_an_altered_block(oxidizer):
    load(export(["2026-12-01 08:00,1300"]))
    assert not list(readings.stored_readings(Counter()))
    connection.check_constraints()
    triggers.drop(using="default")
    ((*_, content),) = pack_days(series({0: 1500.0}))
    Block.objects.update(content=content)
    (fault,) = readings.stored_readings(Counter())
    assert "export.csv" in fault.place
