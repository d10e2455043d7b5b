"""A resin vent's episodes by chemical, beside the subpart's own equations."""

import pytest

from calculations.epoxy import points
from compliance.epoxy import inputs
from compliance.epoxy.models import Demonstration, ResinEpisode, StackTest
from compliance.epoxy.stack_tests import result_of
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from tests import pages
from tests.plants import get, save
from tests.steps.reading import emissions


def hap_kg(masses):
    return sum(kg for chemical, kg in masses.items() if chemical.is_hap)


def test_displacement_and_measurement_give_what_the_subpart_does(org):
    displacement = ResinEpisode.objects.filter(method="displacement").first()
    by_the_rule = points.METHODS["displacement"](inputs.episode(displacement)).outputs["emissions_kg"]
    assert hap_kg(emissions(displacement).chemicals) == pytest.approx(by_the_rule)

    measured = ResinEpisode.objects.filter(method="measured").first()
    test = StackTest.objects.filter(runs__episode=measured).latest("completed_on")
    tested = result_of(test).outputs["episodes"][f"{measured.recipe}, {measured}"]
    found = emissions(measured)
    assert hap_kg(found.measured_outlet or found.chemicals) == pytest.approx(tested["emissions_kg"])
    assert [
        emissions(episode).lacking for episode in ResinEpisode.objects.all() if emissions(episode).lacking
    ] == []


@pytest.mark.long
def test_a_method_that_the_subpart_lacks_counts_only_once_it_is_approved(org, staff):
    heating = get(ResinEpisode, "Heat to reaction", recipe__name="WS-12")
    vacuum = ResinEpisode(point=heating.point, recipe=heating.recipe, name="Vacuum", mixture=heating.mixture)
    values = {"temperature": "25 °C", "pressure": "50 kPa", "gas_rate": "1 kg/h", "duration": "1 h"}
    save(vacuum, method="vacuum", documentation="The leak test.", corrects=True, **values)

    def outputs():
        return Demonstration.objects.filter(source=heating.point.source).latest("effective_on").outputs

    assert not outputs()["complete"]
    save(get(ResinEpisode, "Vacuum"), approval="Letter of May 4", corrects=True)
    episodes = (episode for point in outputs()["points"] for episode in point["episodes"])
    counted = next(episode for episode in episodes if episode["name"] == "Vacuum")
    controlled_kg = hap_kg(emissions(vacuum).chemicals) * (1 - vacuum.point.efficiency / 100)
    assert counted["lb_per_batch"] * 0.45359237 == pytest.approx(controlled_kg)

    values = pages.form_values(staff.get(kind_of(ResinEpisode).url("edit", pk=vacuum.pk)))
    url = f"{org_url('resinepisode-preview')}?point={vacuum.point_id}&recipe={vacuum.recipe_id}"
    assert "Epichlorohydrin" in pages.words(staff.post(url, values).text)
    assert "Why the rule's figure differs" in pages.text(staff.get(heating.recipe.get_absolute_url()))
