from collections import Counter
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations import catalog
from calculations.inputs import Refusal

spans = st.lists(st.tuples(st.integers(0, 400), st.integers(0, 400)).map(sorted), max_size=4)
readings = st.dictionaries(st.integers(0, 400), st.none() | st.integers(700, 820), max_size=60)


def run(name, **inputs):
    return catalog.run(f"jjj.{name}", inputs)


def minutes_of(given):
    return {minute for start, end in given for minute in range(start, end)}


@given(spans, spans, readings)
def test_both_rules_agree_with_a_count_minute_by_minute(operating, outages, values):
    monitored = minutes_of(operating) - minutes_of(outages)
    good = {t: value for t, value in values.items() if value is not None and t not in minutes_of(outages)}
    periods = {t // 15 for t in monitored}
    lacking = periods - {t // 15 for t in good}
    hours, invalid = {p // 4 for p in periods}, {p // 4 for p in lacking}
    averaged = [value for t, value in good.items() if t in monitored]
    insufficient = {
        "batch_day": len(lacking) > len(periods) / 4,
        "continuous_day": len(invalid) > (2 if len(monitored) < 240 else len(hours) / 4),
    }
    for name, expected in insufficient.items():
        given = {"operating_minutes": operating, "outage_minutes": outages, "readings": list(values.items())}
        found = run(name, minimum=760, **given).outputs
        assert found["insufficient_data"] == expected
        assert found["average"] == (pytest.approx(sum(averaged) / len(averaged)) if averaged else None)
        assert found["past_level"] == (sum(averaged) < 760 * len(averaged))
        assert minutes_of(map(int, gap) for gap in found["gap_minutes"]) == {
            t for t in monitored if t // 15 in lacking
        }


@pytest.mark.parametrize(("end", "insufficient"), [(239, False), (240, True)])
def test_two_invalid_hours_are_too_many_from_four_hours_on(end, insufficient):
    given = {"operating_minutes": [[0, end]], "readings": [[t, 5] for t in range(0, 120, 15)]}
    assert run("continuous_day", maximum=5, **given).outputs["excursion"] is insufficient


@given(spans, spans, readings)
def test_a_compressed_hour_needs_a_reading_for_each_of_its_periods(operating, outages, values):
    periods = {t // 15 for t in minutes_of(operating) - minutes_of(outages)}
    good = [t for t, value in values.items() if value is not None and t not in minutes_of(outages)]
    needed, measured = Counter(p // 4 for p in periods), Counter(t // 60 for t in good)
    given = {"operating_minutes": operating, "outage_minutes": outages, "readings": list(values.items())}
    found = run("continuous_day", minimum=760, compressed=True, **given).outputs
    assert (found["needed"], found["available"]) == (
        len(needed),
        sum(measured[h] >= needed[h] for h in needed),
    )
    assert {start // 60 for start, _ in found["gap_minutes"]} <= set(needed - measured)


@pytest.mark.parametrize(("each_hour", "compressed", "valid"), [(4, True, 4), (3, True, 0), (4, False, 0)])
def test_readings_bunched_at_the_top_of_each_hour(each_hour, compressed, valid):
    bunched = [[60 * hour + n, 5] for hour in range(4) for n in range(each_hour)]
    given = {"operating_minutes": [[0, 240]], "readings": bunched, "compressed": compressed}
    found = run("continuous_day", maximum=5, **given).outputs
    assert (found["available"], found["excursion"]) == (valid, not valid)


def test_no_reading_gives_a_finding_and_no_average():
    found = run("batch_day", maximum=5, operating_minutes=[[0, 60]], readings=[])
    assert (found.outputs["average"], found.outputs["excursion"]) == (None, True)
    assert [each.key for each in found.findings] == ["no_average"]


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"minimum": None}, "Give the level"),
        ({"maximum": 0}, "above the maximum"),
        ({"operating_minutes": [[9, 3]]}, r"operating_minutes\[0\]: This ends before"),
        ({"readings": [[5, 1], [5, 2]]}, "same time"),
        ({"readings": [[1500, 1]]}, r"readings\[0\]\[0\]"),
    ],
)
def test_refusals(inputs, cause):
    with pytest.raises(Refusal, match=cause):
        run("batch_day", **{"minimum": 1, "operating_minutes": [], "readings": []} | inputs)


@pytest.mark.parametrize(
    ("excursions", "requests", "first", "quarters"),
    [
        (["2024-01-01", "2024-06-30"], [], None, 0),
        (["2024-06-30", "2025-01-01"], [], None, 0),
        (["2024-06-30", "2024-07-01"], [], "2025-01-01", 4),
        (["2024-06-30", "2024-07-01", "2025-12-31"], [], "2025-01-01", 8),
        (["2024-06-30", "2024-07-01", "2026-01-01"], [], "2025-01-01", 4),
        (["2024-06-30", "2024-07-01", "2026-01-01", "2026-12-31"], [], "2025-01-01", 8),
        ([], ["2024-05-20"], "2024-04-01", 4),
    ],
)
def test_quarterly_reports(excursions, requests, first, quarters):
    schedule = {"compliance_date": date(2001, 6, 19), "first_period_start": date(2020, 1, 1)}
    found = run("quarterly_reports", excursion_days=excursions, request_days=requests, **schedule).outputs
    assert len(found["quarters"]) == quarters
    assert next((each["start"] for each in found["quarters"]), None) == first
