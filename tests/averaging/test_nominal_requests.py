"""§63.1332(i)(2) and (3): the agency's 120 days. Today is December 21, 2026."""

from datetime import date

import pytest

from compliance.records.changes import Rejected
from tests.averaging import building
from tests.pages import text
from tests.plants import save


def test_the_page_follows_the_agencys_two_periods(average, staff):
    request = building.nominal(average.credit, 99, run_jobs=False)

    def page(**values):
        return text(staff.get(save(request, run_jobs=False, **values).get_absolute_url()))

    assert "due by" not in page()
    assert "answer is due by December 21, 2026" in page(
        submitted_on=date(2026, 8, 23)
    )  # 8 + 30 + 31 + 30 + 21
    assert "answer was due by December 20, 2026" in page(submitted_on=date(2026, 8, 22))
    assert "answer is due by March 1, 2027" in page(sufficient_on=date(2026, 11, 1))  # 29 + 31 + 31 + 28 + 1
    assert "due by" not in page(decision="denied", decided_on=date(2026, 12, 1), reference="Letter")


def test_sufficient_data_come_between_the_request_and_the_decision(average):
    decided = building.APPROVED | {"decided_on": date(2025, 5, 1)}
    for values, day, cause in (
        ({}, date(2025, 2, 1), "must have been submitted"),
        (decided, date(2024, 12, 31), "must have been submitted"),
        (decided, date(2025, 5, 2), "after it was decided"),
    ):
        with pytest.raises(Rejected, match=cause):
            building.nominal(average.credit, 99, sufficient_on=day, **values)
