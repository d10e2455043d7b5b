"""Entering a month for all points on one page."""

import re

import pytest

from compliance.emissions.site_points.models import MonthlyAmount, OperatingMonth
from tests import pages
from tests.averaging import building as averaging
from tests.site_points.building import APRIL, by_amounts, estimate, operated, other

URL = "/o/acme/monthly-operation/?month=2026-04-01"


def typed(page, **inputs):
    """The form's values, with some typed into the inputs that have those labels."""
    names = {
        label[1]: re.search(r' name="(.+?)"', tag)[1]
        for tag in re.findall(r"<input[^>]+>", page.text)
        if (label := re.search(r'aria-label="(.+?)"', tag))
    }
    return pages.form_values(page) | {names[label]: value for label, value in inputs.items()}


def hours():
    return dict(OperatingMonth.objects.values_list("point", "hours"))


@pytest.mark.long
def test_one_page_takes_each_points_own_figures(works, staff):
    other()
    by_amounts("FUG-1", "Styrene")
    other("L-1", "loading")
    estimate("L-1", {"Styrene": 1}, "lb/1,000 gal")
    figures = {"Operating hours: CV-1": "600", "Styrene: FUG-1": "12", "Volume throughput: L-1": "5,000"}
    assert pages.post(staff, URL, typed(staff.get(URL), **figures)).status_code == 302
    assert hours() == {"CV-1": 600, "L-1": None}
    assert OperatingMonth.objects.get(point="L-1").entered("throughput") == "5000 gal"
    assert MonthlyAmount.objects.get().entered("emitted") == "12 lb"

    pages.post(staff, URL, typed(staff.get(URL), **{"Operating hours: CV-1": "", "Styrene: FUG-1": ""}))
    assert (hours(), MonthlyAmount.objects.count()) == ({"L-1": None}, 0)
    assert OperatingMonth.objects.get().version == 1


def test_one_bad_figure_saves_nothing_and_is_named(works, staff):
    other()
    estimate("FUG-1", {"Styrene": 1})
    figures = {"Operating hours: CV-1": "600", "Operating hours: FUG-1": "7200"}
    page = pages.post(staff, URL, typed(staff.get(URL), **figures))
    assert "FUG-1: Operating hours: Its 30 days in this month have 720 hours." in page.text
    assert hours() == {}


@pytest.mark.long
def test_two_people_keep_each_others_figures_and_are_told_of_a_clash(works, staff):
    other()
    estimate("FUG-1", {"Styrene": 1})
    opened = staff.get(URL)
    operated("CV-1", hours=600)
    pages.post(staff, URL, typed(opened, **{"Operating hours: FUG-1": "700"}))
    assert hours() == {"CV-1": 600, "FUG-1": 700}

    clash = pages.post(staff, URL, typed(opened, **{"Operating hours: CV-1": "500"}))
    assert "Someone else has just made this 600" in clash.text
    pages.post(staff, URL, pages.form_values(clash))
    assert hours() == {"CV-1": 500, "FUG-1": 700}


@pytest.mark.long
def test_what_an_average_has_is_shown_and_not_asked_again(works, staff):
    plan = averaging.plan(works.source, run_jobs=False)
    member = averaging.point(plan, "continuous_vent", continuous_vent=works.vent, hours=100, run_jobs=False)
    averaging.enter(member, APRIL, hours=620)
    text = staff.get(URL).text
    assert "620 h, from the average" in text
    assert "Operating hours: CV-1" not in text


def test_an_auditor_reads_the_month_and_cannot_save_it(works, sign_in):
    auditor = sign_in("auditor")
    assert "Save the month" not in auditor.get(URL).text
    assert auditor.post(URL, {}).status_code == 403
