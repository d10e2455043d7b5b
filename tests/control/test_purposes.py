from datetime import date

import pytest

from calculations.days import Days
from calculations.years import Span
from compliance.batch_vents.models import BatchVent
from compliance.control import gas_sources
from compliance.control.equipment import Equipment
from compliance.control.models import Level, Routing
from compliance.control.status import Judge
from compliance.imports.loading import Loader
from compliance.imports.reading.files import File
from compliance.monitoring.models import Excursion
from compliance.records.changes import Rejected, change
from tests import plants
from tests.batch_vents.vents import apply, tried
from tests.control import building
from tests.control.building import START, device, route
from tests.monitoring.oxidizer import batch, no_data
from tests.pages import submit
from tests.plants import save

ALWAYS = Days(Span(START, date.max))
GROUP_2 = {"option": "mass_input_limitation", "batches_per_year": 100}  # 10,000 kg/yr


def test_a_group_2_vents_device_is_outside_the_rule_until_the_vent_must_comply(source, oxidizer):
    route(building.vent(source, **GROUP_2), oxidizer)
    assert (gas_sources.feeds_of(oxidizer), gas_sources.days_outside_the_rule(oxidizer)) == ([], ALWAYS)
    assert Equipment(source).in_use(Span(START, date.max)) == []
    apply(tried(date(2026, 6, 1), (plants.get(BatchVent), {"batches_per_year": 300})))
    # 120 days after June 1 is September 29, §63.1310(i)(2).
    assert gas_sources.days_used_to_comply(oxidizer) == Days(Span(date(2026, 9, 29), date.max))
    assert gas_sources.days_outside_the_rule(oxidizer) == Days(Span(START, date(2026, 9, 28)))


def test_a_shared_device_is_judged_only_for_the_gas_that_must_be_controlled(vent, source, oxidizer):
    small = building.vent(source, "V-2", **GROUP_2)
    route(vent, oxidizer, "Charge")
    route(vent, oxidizer, "Purge", purpose="permit")
    route(small, oxidizer, "Charge")
    route(small, oxidizer, "Strip", purpose="comply")

    def named(found):
        return {(feed.point.record.name, feed.episode) for feed in found}

    assert named(gas_sources.feeds_of(oxidizer)) == {("V-1", "Charge"), ("V-2", "Strip")}
    assert named(gas_sources.voluntary_feeds_of(oxidizer)) == {("V-1", "Purge"), ("V-2", "Charge")}


def test_one_group_1_vent_brings_its_whole_stream_under_the_rule(vent, source, oxidizer):
    small = building.vent(source, "V-2", **GROUP_2)
    stream = building.stream(oxidizer, vent, small)
    assert {feed.point.record for feed in gas_sources.feeds_of(oxidizer)} == {vent, small}
    save(stream, purpose="neither")
    assert gas_sources.feeds_of(oxidizer) == []


def test_a_device_for_the_permit_takes_its_routings_and_its_scrubber_out_of_the_rule(vent, source):
    oxidizer = device(source, purpose="permit")
    scrubber = device(source, "S-1", "halogen_scrubber", works_with="TO-1", position="before")
    with pytest.raises(Rejected, match="TO-1 is recorded as not used to comply"):
        route(vent, oxidizer, purpose="comply")
    route(vent, oxidizer)
    assert [gas_sources.days_outside_the_rule(one) for one in (oxidizer, scrubber)] == [ALWAYS, ALWAYS]
    episode = Routing.objects.first().episode
    assert Equipment(source).routings_of(episode.vent, episode.pk, START) == []


@pytest.mark.long
def test_excursions_follow_the_vents_status(source, oxidizer):
    no_data(oxidizer)
    vent = building.vent(source, **GROUP_2)
    firebox = building.firebox(oxidizer, tag="TI-1.PV")
    save(
        Level(parameter=firebox, basis="assessment", value=1400, effective_on=START), rationale="The maker's"
    )
    route(vent, oxidizer, "Charge", starts_after=0)
    batch("B-1", "2026-06-02 08:00")
    assert not Excursion.objects.exists()
    apply(tried(date(2026, 6, 1), (plants.get(BatchVent), {"option": "control"})))
    assert [excursion.day for excursion in Excursion.objects.all()] == [date(2026, 6, 2)]


def test_a_purpose_comes_by_the_form_an_import_and_the_api(vent, oxidizer, staff):
    chosen = {
        "device": oxidizer.pk,
        "first_day": "2025-11-16",
        "episodes": [building.episode(vent, "Charge").pk],
    }
    submit(staff, f"{vent.get_absolute_url()}route/", purpose="neither", **chosen)
    rows = b"Device,Episode,First day,Purpose\nTO-1,Strip,2026-01-01,For the permit only"
    with change(plants.TESTER) as edits:
        Loader(File("routings.csv", rows)).load(edits)
    listed = staff.get("/api/v1/acme/routed-episodes/").json()["results"]
    assert [routing["purpose"] for routing in listed] == ["neither", "permit"]


@pytest.mark.long
def test_a_vent_that_is_recorded_as_uncontrolled_does_not_meet_its_standard(vent, source):
    route(vent, device(source, "Stack", "process", purpose="neither"))
    verdict = Judge(source).verdict(vent, START)
    assert (verdict.state, verdict.achieved) == ("not_met", "0% reduction; 90% required")
