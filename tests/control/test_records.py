from datetime import date

import pytest

from compliance.control import findings, results
from compliance.control.equipment import Equipment
from compliance.control.models import (
    ControlDevice,
    Level,
    Parameter,
    PerformanceTest,
    Routing,
    Run,
    RunFlow,
    RunSample,
)
from compliance.control.verdicts import TITLES
from compliance.imports import exporting
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.obligations.models import Obligation
from compliance.obligations.unreported import assess_now
from compliance.plant.models import Source
from compliance.records.changes import Rejected, change
from compliance.tenancy.current import tenant
from tests import plants
from tests.control import building
from tests.control.building import START, add_run, device, episode, trial
from tests.pages import form_values, submit, text
from tests.plants import save

TODAY = date(2026, 12, 21)


def lacks(made):
    return [each.key for each in findings.findings(Equipment(made.source), made, TODAY)]


def result(test):
    return results.tested([plants.get(PerformanceTest, pk=test.pk)])[0]


def measured(vent, oxidizer):
    """A test whose episodes average 1,480 and 1,486⅔ °F."""
    firebox, test = building.firebox(oxidizer), trial(oxidizer)
    for name, values in {"Charge": (1470, 1490), "Strip": (1480, 1490, 1490)}.items():
        add_run(test, name, episode=episode(vent, name), readings=[(firebox, value) for value in values])
    return firebox, test


def level(parameter, **values):
    return save(Level(parameter=parameter, effective_on=START, rationale="From the test."), **values)


def test_each_type_asks_for_its_parameters(source):
    def asked(name, type, **values):
        return findings.unmonitored(Equipment(source), device(source, name, type, **values))

    boiler = {"flame_zone": "Burner", "firing": "combustion_air"}
    assert asked("A", "catalytic_incinerator") == ["bed_inlet_temperature", "bed_temperature_rise"]
    assert asked("B", "boiler", heat_input_mw=43.9, **boiler) == ["firebox_temperature"]
    assert asked("C", "boiler", heat_input_mw=44, **boiler) == []
    assert asked("D", "boiler", heat_input_mw=1, **boiler | {"firing": "primary_fuel"}) == []
    absorber = device(source, "E", "absorber")
    assert lacks(absorber) == ["unmonitored"] * 2
    monitor = save(Parameter(device=absorber, name="FID", measures="organic_concentration"))
    assert (lacks(absorber), monitor.bound, monitor.is_alternative) == (["no_level"], "maximum", False)


def test_what_cannot_be_stored(vent, source, oxidizer):
    test, firebox = trial(oxidizer), building.firebox(oxidizer)
    elsewhere = device(building.source("Other"), "TO-9")
    refused = {
        "needs this": lambda: device(source, "B", "boiler"),
        "no combustion device with this tag": lambda: device(
            source, "S", "halogen_scrubber", works_with="TO-9", position="before"
        ),
        "cannot have this exemption": lambda: device(
            source, "C", "condenser", exemption="hazardous_waste_boiler"
        ),
        "does not combust needs this": lambda: device(
            source, "C", "condenser", exemption="prior_test", exemption_basis="Test"
        ),
        "not a device of Resins": lambda: building.route(vent, elsewhere),
        "Identify the portion": lambda: building.route(vent, oxidizer, share=50),
        "in the old unit": lambda: save(plants.get(Parameter), unit="°C"),
        "must be “Batch episodes": lambda: trial(oxidizer, "flare", on=TODAY),
        "from the test's start to today": lambda: trial(oxidizer, on=date(2026, 12, 22)),
        "Method 25A measures TOC": lambda: trial(oxidizer, on=TODAY, method="25A"),
        "Choose the episode": lambda: add_run(test, "Run"),
        "needs a sample at the inlet": lambda: save(
            Run(test=test, name="R", duration=1, episode=episode(vent, "Strip"))
        ),
        "not a parameter of TO-9": lambda: add_run(
            trial(elsewhere, "aggregate"), "Run", readings=[(firebox, 1)]
        ),
    }
    for cause, attempt in refused.items():
        with pytest.raises(Rejected, match=cause):
            attempt()
    assert (Run.objects.count(), Routing.objects.count()) == (0, 0)


def test_grab_samples_take_their_own_flows(vent, oxidizer):
    test, solvent = trial(oxidizer), building.chemical()
    points = [("inlet", 1, 1000, 10), ("inlet", 2, 3000, 30), ("outlet", None, 100, 25)]
    parts = {
        "samples": [
            RunSample(side=side, point=n, chemical=solvent, concentration=c) for side, n, c, _ in points
        ],
        "flows": [RunFlow(side=side, point=n, flow=flow) for side, n, _, flow in points],
    }
    run = save(Run(test=test, name="Charge", duration=30, episode=episode(vent, "Charge")), parts)
    assert result(test).summary == "95% reduction"  # 2,500 of a mean of 50,000
    with pytest.raises(Rejected, match="Point 1 of the inlet needs one flow"):
        save(run, {"flows": parts["flows"][1:]})
    other = RunSample(side="inlet", point=1, chemical=building.chemical("C3H3N"), concentration=5)
    with pytest.raises(Rejected, match="C3H3N has no concentration at point 2 of the inlet"):
        save(plants.get(Run), parts | {"samples": [*parts["samples"], other]})


def test_a_test_that_breaks_its_method_does_not_count(vent, source):
    boiler = device(source, "B-1", "boiler", heat_input_mw=10, firing="secondary_fuel", flame_zone="Burner")
    gas = building.chemical()
    method = {"method": "25A", "basis": "toc", "calibration_gas": gas, "largest_hap": gas.name}
    test = building.batch_trial(boiler, vent, "Charge", high_level_response=19, zero_deviation=1, **method)
    assert [each.key for each in result(test).result.findings] == ["method_25a", "fuels"]
    assert "invalid_test" in lacks(boiler)
    assert result(save(test, high_level_response=20, fuels_sampled=True)).counts


def test_a_level_may_be_stricter_than_its_test_but_not_looser(vent, oxidizer):
    firebox, test = measured(vent, oxidizer)
    with pytest.raises(Rejected, match=r"The test gives a minimum of 1,486\.7 °F"):
        level(firebox, test=test, value=1486.6)
    adopted = level(firebox, test=test, value=1484, basis="cycle_average")
    assert lacks(oxidizer) == []
    save(plants.get(Run, "Strip"), profile="Only the peak was tested.")
    assert lacks(oxidizer) == ["level_basis"]
    save(adopted, basis="supplemented", value=1400)
    assert lacks(oxidizer) == []
    save(adopted, basis="assessment", test=None)
    assert lacks(oxidizer) == ["level_basis"]


def test_a_level_is_looser_than_the_retest_that_gives_the_efficiency(vent, oxidizer):
    building.route(vent, oxidizer, "Charge", "Strip")
    firebox, test = measured(vent, oxidizer)
    level(firebox, test=test, value=1487)
    retest = trial(oxidizer, on=TODAY)
    add_run(retest, "Charge", episode=episode(vent, "Charge"), readings=[(firebox, 1600)])
    (found,) = findings.findings(Equipment(oxidizer.source), oxidizer, TODAY)
    assert "“Test of 2026-12-21”, which gives a stricter limit, a minimum of 1,600 °F" in found.message
    assert not findings.findings(Equipment(oxidizer.source), oxidizer, date(2026, 12, 20))
    level(firebox, test=retest, value=1600, episode="Charge", effective_on=TODAY)
    assert lacks(oxidizer) == []


@pytest.mark.long
def test_a_streams_level_is_looser_than_its_retest(vent, oxidizer):
    building.stream(oxidizer, vent, continuous_vent="Dryer")
    firebox, first, second = (
        building.firebox(oxidizer),
        *(trial(oxidizer, "aggregate", on) for on in (START, TODAY)),
    )
    for test, degrees in ((first, 1400), (second, 1500)):
        for name in "123":
            add_run(test, name, readings=[(firebox, degrees)])
    adopted = level(firebox, test=first, value=1400)
    assert lacks(oxidizer) == ["level_behind"]
    save(adopted, value=1500)
    assert lacks(oxidizer) == []


def test_an_outlet_with_nothing_that_counts_is_not_zero(oxidizer):
    test, solvent = trial(oxidizer, "aggregate"), save(building.chemical("C9H10"), role="organic")
    for name in "123":
        sample = RunSample(side="outlet", chemical=solvent, concentration=500)
        parts = {"samples": [sample], "flows": [RunFlow(side="outlet", flow=10)]}
        save(Run(test=test, name=name, duration=60), parts)
    assert result(test).summary == "Does not count"
    assert result(save(test, basis="toc")).summary == "500 ppmv at the outlet"


def test_deadlines_follow_the_test(oxidizer):
    def due():
        return sorted(Obligation.objects.filter(key__startswith="test_").values_list("due_on", flat=True))

    test = save(PerformanceTest(device=oxidizer, name="Retest", type="batch", starts_on=date(2026, 12, 1)))
    assert due() == [date(2026, 11, 1), date(2027, 1, 30)]
    done = {"completed_on": date(2026, 12, 12), "method": "18", "conditions": "Full rate"}
    save(test, first_scheduled_on=test.starts_on, starts_on=date(2026, 12, 10), **done)
    assert due() == [date(2026, 11, 1), date(2026, 12, 3), date(2027, 2, 10)]
    plants.retire(test)
    assert due() == []


@pytest.mark.long
def test_from_the_dashboard_finding_to_a_level_by_the_forms(vent, oxidizer, staff):
    assert "Control requirements apply, but no control device is on record" in text(
        staff.get("/o/acme/details/")
    )
    chosen = {
        "device": oxidizer.pk,
        "first_day": "2025-11-16",
        "episodes": [episode(vent, each).pk for each in ("Charge", "Strip")],
    }
    url = f"{vent.get_absolute_url()}route/"
    assert submit(staff, url, **chosen).status_code == 302
    assert "Charge (Grade A, V-1) to TO-1: Another routed episode" in text(submit(staff, url, **chosen))

    ((name, url),) = staff.get(oxidizer.get_absolute_url()).context["proposals"]
    submit(staff, url)
    firebox = plants.get(Parameter, name)
    assert (name, firebox.unit, firebox.bound) == ("Firebox temperature", "°F", "minimum")

    test = trial(oxidizer)
    add_run(
        test,
        "Strip",
        episode=episode(vent, "Strip"),
        readings=[(firebox, each) for each in (1480, 1490, 1490)],
    )
    ((_, url),) = staff.get(test.get_absolute_url()).context["episodes"]
    typed = {
        "flows__TOTAL_FORMS": 2,
        "samples__TOTAL_FORMS": 2,
        "readings__0__parameter": firebox.pk,
        "readings__0__value": 1480,
    }
    for n, (side, ppmv) in enumerate({"inlet": 1000, "outlet": 10}.items()):
        typed |= {f"flows__{n}__side": side, f"flows__{n}__flow": 10, f"flows__{n}__flow_unit": "scmm"}
        typed |= {f"samples__{n}__side": side, f"samples__{n}__chemical": building.chemical().pk}
        typed |= {f"samples__{n}__concentration": ppmv, f"samples__{n}__concentration_unit": "ppmv"}
    assert (sent := submit(staff, url, **typed)).status_code == 302, sent.context["editor"].errors

    (offer,) = staff.get(test.get_absolute_url()).context["levels"]
    assert form_values(staff.get(offer["url"]))["value"] == "1486.7"
    assert "Minimum 1,486.7 °F" in text(staff.get(submit(staff, offer["url"]).url))
    assert "Control today Under §63.1322(a)(2), by TO-1 . 94.05% reduction" in text(
        staff.get(vent.get_absolute_url())
    )
    states = {one.key: one.state for one in assess_now(vent.source) if one.key in TITLES}
    assert states == {
        "control_reduction": "met",
        "control_halogens": "does_not_apply",
        "control_test": "met",
        "control_parameters": "met",
        "control_levels": "met",
    }


@pytest.mark.slow
def test_an_exported_workbook_loads_back(vent, source, oxidizer):
    building.route(vent, oxidizer)
    firebox, test = measured(vent, oxidizer)
    level(firebox, test=test, value=1487)
    device(source, "S-1", "halogen_scrubber", works_with="TO-1", position="before")
    flare = device(source, "FL-1", "flare", flare_design="air_assisted")
    building.demonstration(flare)
    building.stream(flare, vent, continuous_vent="Dryer")
    export = exporting.of_organization(plants.TESTER)
    with tenant(plants.organization("copy")):
        with change(plants.TESTER) as edits:
            Loader(files.File(export.name, export.content)).load(edits)
        copy = Equipment(plants.get(Source))
        assert sorted(each.summary for each in copy.tests) == ["99% reduction", "Meets §63.11(b)"]
        assert (len(copy.routings), plants.get(Level).stated) == (3, "minimum 1,487 °F")
        assert plants.get(ControlDevice, "S-1").combustion_device.name == "TO-1"
        assert [str(each) for each in copy.streams[0].members.all()] == ["V-1"]


def test_the_api_gives_the_verdict_and_the_result(vent, source, oxidizer, staff):
    building.route(vent, oxidizer, last_day=date(2026, 6, 30))
    test, url = building.batch_trial(oxidizer, vent), f"/api/v1/acme/affected-sources/{source.pk}/control/"
    (then,), (now,) = staff.get(url, {"on": "2026-06-30"}).json(), staff.get(url).json()
    assert (then["adequacy"], then["devices"], now["adequacy"]) == ("meets", [oxidizer.pk], "no_device")
    assert (then["state"], now["state"]) == ("met", "undetermined")
    outputs = staff.get(f"/api/v1/acme/performance-tests/{test.pk}/result/").json()["outputs"]
    assert outputs["efficiency_percent"] == pytest.approx(99)
