from datetime import date

import pytest

from compliance.batch_vents.models import BatchVent, Episode
from compliance.control.models import ContinuousEmission, ControlDevice, Routing
from compliance.control.status import Judge
from compliance.obligations.models import Obligation
from compliance.production.models import Recipe
from compliance.records.changes import Rejected
from compliance.requirements.model import State
from tests import plants
from tests.batch_vents.vents import apply, tried
from tests.control import building
from tests.control.building import START, batch_trial, device, route
from tests.plants import save

TODAY = date(2026, 12, 21)
CHLORINATED = {"formula": "C2H4Cl2", "ppmv": 2500}  # 0.022 × 2,500 × 70.9 × 1 scmm = 3,900 kg/yr


def judged(vent, day=TODAY):
    return Judge(vent.source).verdict(vent, day)


def percent(vent, day=TODAY):
    return min(each.shown.outputs["reduction_percent"] for each in judged(vent, day).reductions)


def said(vent, day=TODAY):
    return {(one.key.removeprefix("control_"), one.state.value) for one in judged(vent, day).unsettled}


def told(vent):
    return " ".join(map(str, judged(vent).unsettled))


def test_from_no_control_to_a_tested_device(vent, oxidizer):
    assert (judged(vent).state, said(vent)) == (State.UNDETERMINED, {("reduction", "undetermined")})
    route(vent, oxidizer, "Charge")
    assert judged(vent).state is State.UNDETERMINED
    assert "If they are uncontrolled, the reduction is at most 80%" in told(vent)
    route(vent, oxidizer, "Strip")
    assert (judged(vent).state, said(vent)) == (
        State.UNDETERMINED,
        {("reduction", "undetermined"), ("test", "undetermined")},
    )
    batch_trial(oxidizer, vent, "Charge", "Strip", percent=96)
    assert (judged(vent).state, said(vent), percent(vent)) == (State.MET, set(), pytest.approx(95 * 0.96))


def test_a_test_counts_from_its_day_and_only_for_its_episodes(vent, oxidizer):
    route(vent, oxidizer)
    batch_trial(oxidizer, vent, "Charge")
    assert (judged(vent).state, percent(vent)) == (State.UNDETERMINED, pytest.approx(79.2))
    batch_trial(oxidizer, vent, percent=89, on=date(2026, 6, 1))
    assert [judged(vent, day).state for day in (date(2026, 5, 31), date(2026, 6, 1))] == [
        State.UNDETERMINED,
        State.NOT_MET,
    ]


def test_portions_and_dates_of_routings(vent, source):
    boiler = device(source, "B-1", "boiler", heat_input_mw=44, firing="secondary_fuel", flame_zone="Burner")
    route(vent, boiler, "Charge", last_day=date(2026, 6, 30))
    route(vent, boiler, "Strip", share=80, portion="The first hour")
    assert percent(vent, date(2026, 6, 30)) == pytest.approx(92 * 0.98)
    assert percent(vent, date(2026, 7, 1)) == pytest.approx(12 * 0.98)
    with pytest.raises(Rejected, match="More than all of this episode would be routed on January 1, 2026"):
        route(vent, boiler, "Strip", share=21, portion="The rest", first_day=date(2026, 1, 1))


def test_every_recipe_must_comply_and_a_new_name_does_not_rewrite_the_past(vent, source):
    route(vent, device(source, exemption="hazardous_waste_incinerator", exemption_basis="Permit"))
    save(building.episode(vent, "Charge"), name="Fill")
    small = Recipe(unit_operation=vent.unit_operation, product=plants.get(Recipe).product, name="Trial")
    save(small, hap_charged=2, material_charged=3)
    save(*building.assessed(vent, small, "Charge", 1, building.chemical()))
    assert percent(vent, date(2026, 12, 20)) == pytest.approx(98)
    assert [(one.state, one.confidential_detail) for one in judged(vent).unsettled] == [
        (State.UNDETERMINED, "This concerns Trial.")
    ]
    purge = save(*building.assessed(vent, small, "Purge", 1, building.chemical()))
    save(Routing(device=plants.get(ControlDevice), episode=purge, first_day=START))
    assert judged(vent).state is State.UNDETERMINED
    charge = plants.get(Episode, "Charge", recipe=small)
    save(Routing(device=plants.get(ControlDevice), episode=charge, first_day=START), purpose="permit")
    assert "not met" in told(vent).lower()
    assert "batch cycle is 49%, under the 90% required." in told(vent)
    assert "counts as uncontrolled. This concerns Trial." in told(vent)


def test_a_test_can_lower_an_exempt_device_but_not_raise_it(vent, source):
    exempt = device(source, exemption="prior_test", exemption_basis="HON test")
    route(vent, exempt)
    batch_trial(exempt, vent, percent=99.5)
    batch_trial(exempt, vent, percent=85, on=TODAY)
    assert (percent(vent, START), percent(vent)) == pytest.approx((98, 85))


def test_a_vent_that_becomes_group_1_has_120_days_and_150_more_to_test(source, oxidizer):
    vent = building.vent(source, option="mass_input_limitation", batches_per_year=100)
    assert judged(vent) is None
    apply(tried(date(2026, 6, 1), (plants.get(BatchVent), {"batches_per_year": 300})))
    assert said(vent, date(2026, 9, 28)) == {("reduction", "not_yet_due")}
    assert said(vent, date(2026, 9, 29)) == {("reduction", "undetermined")}
    route(vent, oxidizer)
    assert [said(vent, date(2027, 2, day)) for day in (26, 27)] == [
        {("reduction", "not_yet_due"), ("test", "not_yet_due")},
        {("reduction", "undetermined"), ("test", "not_met")},
    ]
    assert plants.get(Obligation, "Test TO-1").due_on == date(2027, 2, 26)
    batch_trial(oxidizer, vent, on=TODAY)
    assert not Obligation.objects.filter(name="Test TO-1").exists()


def test_asa_amsan_needs_98_percent(org):
    source = building.source(thermoplastic="ASA/AMSAN")
    vent, oxidizer = building.vent(source), device(source)
    route(vent, oxidizer)
    batch_trial(oxidizer, vent, percent=97.9)
    assert (judged(vent).state, judged(vent).citation) == (State.NOT_MET, "§63.1315(e)(2)")


def test_a_flare_needs_its_demonstration(vent, source):
    flare = device(source, "FL-1", "flare", flare_design="steam_assisted")
    route(vent, flare)
    assert judged(vent).state is State.UNDETERMINED
    test = building.demonstration(flare)
    assert (judged(vent).state, judged(vent).citation, percent(vent)) == (
        State.MET,
        "§63.1322(a)(1)",
        98,
    )
    save(test, visible="6 min")
    assert ("flare", "not_met") in said(vent)
    assert "A flare that failed its demonstration gets no credit: FL-1." in told(vent)


def test_halogenated_gas_needs_a_scrubber_that_works(source):
    vent = building.vent(source, **CHLORINATED)
    route(vent, device(source, exemption="prior_test", exemption_basis="HON test"))
    assert "combusted in TO-1 with no scrubber" in told(vent)
    scrubber = device(
        source, "S-1", "halogen_scrubber", works_with="TO-1", position="after", gas_flow="blower"
    )
    assert [untested.device for untested in judged(vent).untested] == [scrubber]
    run = building.add_run(building.trial(scrubber, "halogen"), "Run 1", 1000, 11)
    assert "S-1 gives 98.9% reduction" in told(vent)
    save(run, outlet_halogens=10)
    assert judged(vent).state is State.MET


def test_a_stream_adds_up_its_halogens_and_may_not_be_flared(source):
    vents = [building.vent(source, name, "C2H4Cl2", 1250) for name in ("V-1", "V-2")]
    flare = device(source, "FL-1", "flare", flare_design="air_assisted")
    building.demonstration(flare)
    building.stream(flare, *vents)
    assert [each.citation for each in judged(vents[0]).unsettled] == ["§63.1322(b)(1)(ii)"]
    scrubber = device(source, "S-1", "halogen_scrubber", works_with="FL-1", position="before")
    building.add_run(building.trial(scrubber, "halogen", hours_per_year=8000), "Run 1", None, 100)
    assert judged(vents[0]).state is State.MET  # 480 kg/yr


def test_a_stream_may_meet_20_ppmv_instead(vent, source, oxidizer):
    with pytest.raises(Rejected, match="two or more batch vents"):
        building.stream(oxidizer, vent)
    building.stream(oxidizer, vent, continuous_vent="Dryer")
    with pytest.raises(Rejected, match="is in Header on some of the same days"):
        building.stream(oxidizer, vent, continuous_vent="Dryer", name="Other")
    batch_trial(oxidizer, vent, on=TODAY)
    assert judged(vent).state is State.UNDETERMINED
    test = building.stream_trial(oxidizer, 100, 20)
    assert (judged(vent).state, judged(vent).achieved) == (
        State.MET,
        "80% reduction, 20 ppmv at the outlet",
    )
    building.add_run(test, "Run 4", 100, 21)
    assert judged(vent).state is State.NOT_MET


@pytest.mark.long
@pytest.mark.parametrize(
    ("thermoplastic", "inlet", "outlet", "state"),
    [("ABS", 1000, 50, State.MET), ("ASA/AMSAN", 100, 20, State.NOT_MET)],
)
def test_a_stream_keeps_its_own_standard_under_a_continuous_vents_test(
    org, thermoplastic, inlet, outlet, state
):
    source = building.source(thermoplastic=thermoplastic)
    vent, oxidizer = building.vent(source), device(source)
    building.stream(oxidizer, vent, continuous_vent="Dryer")
    building.stream_trial(oxidizer, inlet, outlet, "continuous")
    assert judged(vent).state is state


def test_a_new_san_source_is_judged_as_a_whole(org):
    source = building.source(thermoplastic="SAN", age="new")
    large, small = building.vent(source), building.vent(source, "V-2", batches_per_year=40)
    route(large, device(source, exemption="prior_test", exemption_basis="HON test"))
    assert (judged(small).state, percent(small)) == (State.MET, pytest.approx(98 * 30 / 34))
    dryer = ContinuousEmission(source=source, name="Dryer", first_day=TODAY, documentation="Method 18")
    save(dryer, hours_per_year=4000, rate_kg_per_hour=0.5)
    assert judged(large).state is State.UNDETERMINED  # No record says where the gas of V-2 goes.
    route(small, device(source, "TO-2", purpose="permit"))
    assert (judged(large).state, percent(large)) == (State.NOT_MET, pytest.approx(98 * 30 / 36))
    save(plants.get(BatchVent, "V-2"), batches_per_year=None)
    assert judged(large).state is State.UNDETERMINED


def test_a_new_san_sources_halogenated_continuous_vent_needs_a_scrubber(org):
    source = building.source(thermoplastic="SAN", age="new")
    vent, oxidizer = building.vent(source), device(source, exemption="prior_test", exemption_basis="HON test")
    route(vent, oxidizer)
    dryer = ContinuousEmission(source=source, name="Dryer", first_day=START, documentation="Method 18")
    save(dryer, hours_per_year=4000, rate_kg_per_hour=0.5, device=oxidizer)
    assert judged(vent).state is State.UNDETERMINED
    save(dryer, halogen_kg_per_hour=0.449)
    assert judged(vent).state is State.MET
    save(dryer, halogen_kg_per_hour=0.45)
    assert [(one.subject, one.state) for one in judged(vent).unsettled] == [(dryer, State.UNDETERMINED)]
    assert "Halogenated gas is combusted in TO-1 with no scrubber" in told(vent)
