"""PVC episodes by chemical, and those that §63.11950 has no equation for."""

import pytest

from compliance.plant.models import Chemical
from compliance.production.models import Recipe
from compliance.pvc.models import ProfileResult, PvcEpisode, PvcEpisodeChemical, PvcEpisodeGas, PvcVent
from compliance.records.changes import Rejected
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from tests import pages
from tests.plants import get, save
from tests.reports.reporting import offered, wording
from tests.steps.reading import emissions, kg_of


def add(name, parts, **values):
    episode = PvcEpisode(vent=get(PvcVent), recipe=get(Recipe), name=name, starts_after=400, duration=120)
    return save(episode, parts, corrects=True, **values)


def profiled_kg(name):
    episodes = ProfileResult.objects.latest("pk").outputs["episodes"]
    return next(episode["emissions_kg"] for episode in episodes if episode["name"] == name)


def test_a_dryers_composition_gives_both_its_chemicals_and_the_sections_percents(org):
    lines = {"composition": [PvcEpisodeChemical(chemical=get(Chemical), percent=2, final_percent=1)]}
    with pytest.raises(Rejected, match="Give this, or list the composition"):
        add("Dry", {}, type="air_drying", dry_solids=980)
    dry = add("Dry", lines, type="air_drying", dry_solids=980)
    kg = 980 * (2 / 98 - 1 / 99)
    assert (kg_of(dry), profiled_kg("Dry")) == (pytest.approx({"vinyl chloride": kg}), pytest.approx(kg))
    assert emissions(get(PvcEpisode, "Charge")).unspeciated_hap_kg == 6


@pytest.mark.long
def test_a_sampled_episode_is_an_assessment_that_awaits_preapproval(org, staff):
    lines = {"gas": [PvcEpisodeGas(chemical=get(Chemical), concentration=1000)]}
    open_up = add("Open", lines, type="sampled", flow=10, ground="no_equation", documentation="Method 18.")
    kg = 2.494e-6 * 1000 * 62.5 * 10 * 2
    assert (kg_of(open_up), profiled_kg("Open")) == (pytest.approx({"vinyl chloride": kg}), pytest.approx(kg))
    assert "unapproved_assessment" in {finding.key for finding in ProfileResult.objects.latest("pk").found}
    assert f"{kg:.4g} kg of HAP in one episode" in wording(offered("batch_precompliance"))

    values = pages.form_values(staff.get(kind_of(PvcEpisode).url("edit", pk=open_up.pk)))
    url = f"{org_url('pvcepisode-preview')}?vent={open_up.vent_id}&recipe={open_up.recipe_id}"
    assert f"Vinyl chloride {kg:.4g} kg" in pages.words(staff.post(url, values).text)
    assert "approval pending" in pages.text(staff.get(open_up.recipe.get_absolute_url()))
