"""No quotient of a public version's figures gives a confidential recipe's charge or HAP share."""

from datetime import date

import pytest

from compliance.batch_vents.models import BatchVent, Episode, Limitation
from compliance.control.models import Level, Routing
from compliance.plant.models import Source
from compliance.production.models import BatchCount, Recipe
from reports.confidentiality import marks
from tests import plants
from tests.batch_vents.vents import vent
from tests.control import building
from tests.monitoring.oxidizer import export, load, no_data, steady, vented
from tests.reports.reporting import offered, periodic, wording
from tests.reports.test_planted_secrets import printed, released_snapshots

pytestmark = [pytest.mark.usefixtures("plant"), pytest.mark.long]
FIRST_DAY = date(2025, 11, 16)


def made(name, batches):
    recipe = plants.get(Recipe, name)
    days = {"first_day": FIRST_DAY, "last_day": date(2026, 11, 15)}
    plants.save(BatchCount(unit_operation=recipe.unit_operation, recipe=recipe, batches=batches, **days))


def mark(name):
    plants.save(plants.get(Recipe, name), confidential=True)


def limit_on_material(limit):
    """At a second vent of the reactor, whose first is limited to 13,500,000 lb of HAP."""
    reactor = vent("V-201")
    second = plants.save(
        BatchVent(unit_operation=reactor.unit_operation, name="V-202", option=reactor.option)
    )
    plants.save(Limitation(vent=second, counts="material", effective_on=FIRST_DAY), limit=limit)


def shown(text, *figures):
    return [figure in text for figure in figures]


def test_the_batches_of_a_dryer_downstream_cannot_be_divided_into_the_reactors_mass():
    """Nor can they be had from the dryer's own mass and its charge of 52,000 lb, with 140.6 kg of HAP."""
    made("BA-30", 437)
    made("SAN beads", 437)
    mark("TP-25")  # Its reactor has no limitation, so no yearly mass of it is given.
    assert "Batches 437" in wording(periodic(), public=True)
    assert "140.6" in wording(offered("notification"), public=True)

    mark("BA-30")
    public = wording(periodic(), public=True)
    assert shown(public, f"{437 * 19800:,} lb", "Batches 437", " 437 ") == [True, False, False]
    (old,) = (each for each in released_snapshots("sample") if "Notification" in each.content.title)
    for text in (wording(offered("notification"), public=True), printed(marks.marked(old), public=True)):
        assert shown(text, "140.6", "13,417") == [False, True]


@pytest.mark.parametrize("batches", [437, 701], ids=["within", "over"])
def test_limitations_on_hap_and_on_material_do_not_give_the_hap_share(batches):
    limit_on_material("15100000 lb")
    made("BA-30", batches)
    made("SAN beads", 300)
    hap, material = batches * 19800, batches * 22000
    secret = [f"{hap:,} lb", f"{round(hap * 0.45359237):,} kg", f"{material:,} lb", "11,547"]
    secret.append(f"{100 * hap / 13_500_000:.3g}% of the")
    assert all(shown(wording(periodic(), public=True), *secret))

    mark("BA-30")
    public = wording(periodic(), public=True)
    assert not any(shown(public, *secret))
    assert all(shown(public, "13,500,000 lb", "10,500", f"{300 * 52000:,} lb", "13,886"))
    assert ("V-201 was out of compliance" in public) == (hap > 13_500_000)
    assert "11,547" not in wording(offered("notification"), public=True)


@pytest.mark.parametrize(
    ("limit", "figures", "gives_the_share"),
    [
        ("15000000 lb", ["15,000,000", "6,803,886"], True),  # 13,500,000 over this is BA-30's 90 percent.
        ("1.5e7 lb", ["1.5e7", "6,803,886"], True),
        ("6800000 kg", ["6,800,000"], True),
        ("12000000 lb", ["12,000,000", "5,443,108"], False),
    ],
)
def test_two_limitations_at_the_same_number_of_batches_do_not_give_it(limit, figures, gives_the_share):
    limit_on_material(limit)
    made("BA-30", 437)
    mark("BA-30")
    subjects = (periodic(), offered("notification"))
    assert all(shown(" ".join(map(wording, subjects)), *figures))
    public = " ".join(wording(subject, public=True) for subject in subjects)
    assert shown(public, "13,500,000 lb", *figures) == [True, *[not gives_the_share] * len(figures)]


def three_ventings(without_data_until):
    """Each lasts 2 h 7 min. The monitor works from the given day."""
    oxidizer = building.device(plants.get(Source))
    firebox = building.firebox(oxidizer, tag="TI-1.PV")
    level = Level(parameter=firebox, basis="assessment", value=1400, effective_on=FIRST_DAY)
    plants.save(level, rationale="The maker's advice")
    episode = Episode.objects.filter(recipe__name="GP-24").first()
    plants.save(Routing(device=oxidizer, episode=episode, first_day=FIRST_DAY))
    no_data(oxidizer, "2026-06-01 00:00", f"{without_data_until} 00:00")
    load(export(steady(f"{without_data_until} 00:00", 24 * 21, 1500)))
    for day in ("2026-06-01", "2026-06-11", "2026-06-21"):
        vented(oxidizer, f"{day} 08:00", f"{day} 10:07")
    made("BA-30", 437)


def test_the_time_vented_does_not_give_the_number_of_batches():
    """6 h 21 min is three ventings of 2 h 7 min, which the period without data shows."""
    three_ventings(without_data_until="2026-06-02")
    counting = ("6 h 21 min", "Days with venting 3")

    mark("TP-25")  # No yearly mass of its reactor is given.
    assert all(shown(wording(periodic(), public=True), *counting))
    mark("BA-30")
    public = wording(periodic(), public=True)
    assert not any(shown(public, *counting))
    assert all(shown(public, "2 h 7 min", "Days with excursions 1", f"{437 * 19800:,} lb"))


def test_a_monitor_without_data_for_most_batches_leaves_no_mass_to_divide_by_them():
    three_ventings(without_data_until="2026-06-22")
    secret = ("2 h 7 min", f"{437 * 19800:,} lb", f"{round(437 * 19800 * 0.45359237):,} kg", "64.1%")
    assert all(shown(wording(periodic(), public=True), *secret))
    mark("BA-30")
    public = wording(periodic(), public=True)
    assert not any(shown(public, *secret))
    assert all(shown(public, "Days with excursions 3", "13,500,000 lb"))


def test_the_capacity_of_a_unit_operation_that_tells_nothing_of_the_recipe_stays():
    capacity = "1,460 batches a year"
    mark("TP-25")
    assert capacity in wording(offered("notification"), public=True)

    plants.save(vent("V-401"), on=FIRST_DAY, design_capacity="Of these, 240 batches follow TP-25.")
    notification = offered("notification")
    assert "240 batches follow" in wording(notification)
    assert "240 batches" not in wording(notification, public=True)


def test_the_first_releases_reports_do_not_give_the_share_once_a_vent_has_changed_to_the_other_mass():
    plants.save(
        Limitation(vent=vent("V-201"), counts="material", effective_on=date(2026, 11, 16)), limit="1e7 lb"
    )
    mark("BA-30")
    public = " ".join(printed(marks.marked(old), public=True) for old in released_snapshots("example"))
    assert not any(shown(public, "11,718,841", "5,315,577", "86.8%", "11,547"))
    assert all(shown(public, "13,500,000 lb (6,123,497 kg)", "9,895 kg", "45,452,699 lb", "13,886"))
