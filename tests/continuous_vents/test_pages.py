"""The pages and the API."""

from datetime import date

from compliance.continuous_vents.models import (
    ContinuousVent,
    TreCoefficients,
    TreDetermination,
    VentEvaluation,
)
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from tests import plants
from tests.continuous_vents import building
from tests.continuous_vents.building import GROUP_1, GROUP_2B
from tests.pages import submit, text
from tests.plants import get


def test_the_form_takes_us_units_and_the_page_shows_every_candidate(still, staff):
    vent, gas = building.vent(still, None), building.chemical()
    assert "Evaluate the vent" in text(staff.get(vent.get_absolute_url()))
    typed = {"name": "Test", "determined_on": "2026-01-05", "documentation": "Highest rate"}
    typed |= {"runs__0__duration": "1", "runs__0__duration_unit": "h", "runs__0__moisture": "0"}
    typed |= {"runs__0__flow": "176.573", "runs__0__flow_unit": "scfm"}  # 5 scmm.
    typed |= {"samples__0__chemical": gas.pk, "samples__0__concentration": "3000"}
    assert submit(staff, f"{kind_of(VentEvaluation).url('add')}?vent={vent.pk}", **typed).status_code == 302
    assert "Recalculating" in text(staff.get(vent.get_absolute_url()))
    plants.work()
    page = text(staff.get(vent.get_absolute_url()))
    # E is 3.741 kg/h and H is 0.522 MJ/scm.
    assert "Flare 1.005 Thermal incinerator, 0% heat recovery Lowest 0.4859" in page
    assert "Control the vent §65.63(a) Undetermined" in page
    assert "It must be controlled, and no route" in text(staff.get(org_url("dashboard-details")))
    assert "Group 1" in text(staff.get(kind_of(ContinuousVent).url()))


def test_only_an_administrator_replaces_coefficients(still, sign_in):
    building.vent(still, GROUP_2B)
    form = f"{kind_of(TreCoefficients).url('add')}?row=existing_flare"
    assert (staff := sign_in("staff")).get(form).status_code == 403
    assert "Replace" not in text(staff.get(org_url("tre-coefficients")))
    submit(administrator := sign_in("administrator"), form, a="-1.8", reference="Table 3")
    plants.work()
    assert get(TreCoefficients).values == {"a": -1.8, "b": 0.366, "c": -0.007687, "d": -0.0007333}
    assert "-1.8 0.366" in text(administrator.get(org_url("tre-coefficients")))
    page = text(administrator.get(TreDetermination.objects.first().get_absolute_url()))
    assert "CV-1: Group 1" in page
    assert "Group 2B from November 16, 2025, with a TRE index of 14.48" in page


def test_a_change_on_its_page_and_by_the_api(still, staff):
    vent = building.vent(still, GROUP_2B)
    change = building.changed(vent, date(2026, 12, 1))
    assert "Evaluate the changed process" in text(staff.get(change.get_absolute_url()))
    building.evaluate(vent, GROUP_1, date(2026, 12, 10), process_change=change)
    assert "CV-1: from Group 2B to Group 1" in text(staff.get(change.get_absolute_url()))
    effect = staff.get(org_url("api-ventchange-effect", pk=change.pk)).json()
    assert [(each["owed"], each["due"]) for each in effect["duties"]] == [
        ("comply", "2026-12-01"),
        ("report", "2027-03-01"),
    ]
    url = org_url("api-source-continuous-vents", pk=still.pk)
    (before,), (now,) = staff.get(f"{url}?on=2026-11-30").json(), staff.get(url).json()
    assert (before["group"], now["group"], now["requirements"][0]["fulfilment"]) == ("2B", "1", "unknown")
    assert staff.get(f"{url}?on=soon").status_code == 400
