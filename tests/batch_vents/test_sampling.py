"""§63.1323(b)(5)(iii): how a sampled episode was measured."""

import pytest

from calculations import catalog
from calculations.inputs import Missing, Refusal
from compliance.batch_vents.findings import findings
from compliance.batch_vents.models import Episode
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.plant.models import Chemical
from compliance.records.changes import Rejected, change
from tests import plants
from tests.batch_vents.vents import standing
from tests.pages import submit, text
from tests.reports.reporting import offered, wording

STYRENE = {"name": "styrene", "molecular_weight": 100, "role": "hap", "ppmv": 1000}
MET = {
    "calibration_gas": "styrene",
    "largest_hap": "Styrene",
    "high_level_response": 10,
    "zero_standard_deviation": 0.5,
}


@pytest.fixture(params=["integrated_sample", "grab_samples"])
def sample(request):
    def run(gas=(STYRENE,), method="25A", **conditions):
        point = {"gas": list(gas), "flow_scmm": 10}
        inputs = {"points": [point]} if request.param == "grab_samples" else point
        sampling = {"hours": 2, "sampling_method": method, "method_25a": MET | conditions}
        return catalog.run(f"jjj.{request.param}", inputs | sampling)

    return run


def test_a_response_of_exactly_20_deviations_counts(sample):
    assert sample().outputs["emissions_kg"] == pytest.approx(2.494e-6 * 1000 * 100 * 10 * 2)


@pytest.mark.parametrize(
    ("changes", "error", "cause"),
    [
        ({"high_level_response": 9.99}, Missing, "under 20 times"),
        ({"largest_hap": "acrylonitrile"}, Missing, "must be acrylonitrile, not styrene"),
        ({"gas": [STYRENE | {"role": "organic"}]}, Missing, "not an organic HAP"),
        ({"gas": [STYRENE, STYRENE | {"name": "toluene"}]}, Refusal, "one concentration, as styrene"),
        ({"method": "18"}, Refusal, "with no other"),
    ],
)
def test_each_condition_of_method_25a(sample, changes, error, cause):
    with pytest.raises(error, match=cause):
        sample(**changes)


def drying():
    return plants.get(Episode, "Dry beads", recipe__name="SAN beads")


def test_a_method_needs_its_own_records(plant):
    with pytest.raises(Rejected) as rejected:
        plants.save(drying(), sampling_method="25A", largest_hap="styrene", zero_deviation=0)
    assert {each.field for each in rejected.value.problems} == {"calibration_gas", "high_level_response"}
    with pytest.raises(Rejected) as rejected:
        plants.save(drying(), sampling_method="301", documentation="")
    assert [each.field for each in rejected.value.problems] == ["documentation"]
    conditions = {"largest_hap": "styrene", "high_level_response": 10, "zero_deviation": 0.5}
    with pytest.raises(Rejected, match="one concentration, as styrene"):
        plants.save(
            drying(), sampling_method="25A", calibration_gas=plants.get(Chemical, "styrene"), **conditions
        )


def test_method_25a_from_an_import_to_the_notification_and_a_weak_response(plant, staff, tmp_path):
    keys = ("V-301,SAN beads,Dry beads", "V-301,Terpolymer beads,Dry beads")
    (tmp_path / "episodes.csv").write_text(
        "Vent,Recipe,Episode,Sampling method,Calibration gas,Largest organic HAP,High-level response,"
        "Standard deviation at zero\n" + "".join(f"{key},Method 25A,styrene,styrene,10,0.5\n" for key in keys)
    )
    (tmp_path / "samples.csv").write_text(
        "Vent,Recipe,Episode,Chemical,Concentration (ppmv)\n"
        + "".join(f"{key},styrene,120\n" for key in keys)
    )
    with change(plants.TESTER, effective_on=drying().vent.source.records_start) as edits:
        Loader(files.at(tmp_path)).load(edits)
    plants.work()
    report = wording(offered("notification"))
    assert "Integrated sample by Method 25A" in report
    assert "Dry beads styrene 10 0.5" in report

    for episode in Episode.objects.filter(sampling_method="25A"):
        assert (
            submit(staff, f"{episode.get_absolute_url()}edit/", high_level_response="9.9").status_code == 302
        )
    plants.work()
    assert "The sample by Method 25A does not count" in text(staff.get(drying().get_absolute_url()))
    now = standing("V-301")
    assert now.outputs["group"] is None
    assert any("under 20 times" in each.message for each in findings(now))


def test_the_api_names_a_method_and_the_emissions_stay(plant, staff):
    before = standing("V-301").outputs["annual_emissions_kg"]
    url = f"/api/v1/acme/episodes/{drying().pk}/"
    body = {"sampling_method": "18", "version": drying().version}
    assert staff.patch(url, body, content_type="application/json").json()["sampling_method"] == "18"
    plants.work()
    assert standing("V-301").outputs["annual_emissions_kg"] == before
    assert "Sampled by Method 18." in text(staff.get(drying().get_absolute_url()))


@pytest.mark.parametrize(("response", "valid"), [(10, True), (9.99, False)])
def test_a_devices_test_has_the_same_conditions(response, valid):
    point = [{"gas": [STYRENE], "flow_scmm": 10}]
    episodes = [{"name": "Charge", "hours": 1, "inlet": point, "outlet": point}]
    inputs = {"episodes": episodes, "basis": "toc", "method_25a": MET | {"high_level_response": response}}
    assert catalog.run("jjj.batch_test", inputs).outputs["valid"] is valid
