from datetime import date

import pytest

from compliance.permits.models import PermitLimit
from compliance.records.changes import Rejected
from tests import plants
from tests.permits.factories import condition, limit, permit
from tests.permits.plant import site

pytestmark = pytest.mark.usefixtures("works")


def numbers(*limits):
    return [PermitLimit.everything.get(pk=made.pk).condition for made in limits]


def test_limits_follow_their_condition_and_no_other():
    own, other = permit(site()), permit(site(), "PTI-7", effective_on=date(2024, 1, 1))
    term, namesake = condition(own, "4.a"), condition(other, "4.a")
    named = limit("1 ton", permit=own, condition="4.A", run_jobs=False)
    loose = limit("1 ton", points="V-2", condition="4.a", run_jobs=False)
    ended = limit("1 ton", "month", permit=own, condition="4.a", run_jobs=False)
    elsewhere = limit("1 ton", points="V-3", permit=other, condition="4.a", run_jobs=False)
    plants.retire(ended, on=date(2026, 6, 1), corrects=False)
    plants.save(namesake, name="2", run_jobs=False)
    assert numbers(named, loose, ended, elsewhere) == ["4.A", "4.a", "4.a", "2"]
    plants.save(term, name="7", run_jobs=False)
    assert numbers(named, loose, ended, elsewhere) == ["7", "7", "7", "2"]
    assert PermitLimit.everything.get(pk=ended.pk).retired_at


def test_a_number_that_would_make_two_limits_the_same_is_refused():
    term = condition(permit(site()))
    limits = [limit("1 ton", condition=number, run_jobs=False) for number in ("4.1", "4.2")]
    with pytest.raises(Rejected):
        plants.save(term, name="4.2")
    assert numbers(*limits) == ["4.1", "4.2"]
