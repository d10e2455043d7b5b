from datetime import date
from itertools import islice

import pytest
from django.core.exceptions import ValidationError

from compliance.permits.models import Permit
from tests.permits.factories import TITLE_V


def described(periods):
    return [f"{period.span.start} {period.span.end} {period.due}" for period in islice(periods, 3)]


def test_the_first_period_starts_with_the_permit():
    assert described(Permit(**TITLE_V).monitoring_periods()) == [
        "2025-03-10 2025-06-30 2025-07-30",
        "2025-07-01 2025-12-31 2026-01-30",
        "2026-01-01 2026-06-30 2026-07-30",
    ]


def test_periods_end_with_the_permit_and_not_with_its_expiry():
    dates = {"certification_starts": "October 1", "expires_on": date(2025, 4, 1)}
    permit = Permit(**TITLE_V | dates, last_day=date(2025, 12, 31))
    assert described(permit.certification_periods()) == [
        "2025-03-10 2025-09-30 2025-11-14",
        "2025-10-01 2025-12-31 2026-11-14",
    ]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("days_to_certify", None),
        ("monitoring_starts", "February 29"),
        ("prompt_report_clock", ""),
        ("last_day", date(2025, 3, 9)),
    ],
)
def test_a_fault_is_refused_at_its_field(field, value):
    with pytest.raises(ValidationError) as refusal:
        Permit(**TITLE_V | {field: value}).clean()
    assert list(refusal.value.message_dict) == [field]
