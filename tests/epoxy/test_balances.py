"""A resin vent's episodes by chemical, beside the subpart's own equations."""

import pytest

from calculations.epoxy import points
from compliance.epoxy import inputs
from compliance.epoxy.models import ResinEpisode, StackTest
from compliance.epoxy.stack_tests import result_of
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
