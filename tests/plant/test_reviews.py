"""Chemicals that the first release stored: checked after an upgrade, and settled only by a person."""

from datetime import date

import pytest
from django.core import mail

from compliance.batch_vents.models import BatchVent, Determination
from compliance.history import log
from compliance.obligations.models import Notice
from compliance.plant import reviews
from compliance.plant.models import Chemical, ChemicalDoubt, Source
from compliance.records import timeline
from compliance.records.changes import Rejected
from compliance.records.states import state_of
from compliance.tenancy.current import org_url
from reports import checklists, contents, subjects
from tests import plants
from tests.imports.books import zipped
from tests.pages import form_values, submit, text
from tests.plant.first_release import ROWS, stored, unchecked, upgrade
from tests.plant.test_identity import SOLVENT_WASH
from tests.reports import reporting

pytestmark = pytest.mark.long

DOUBTFUL = {
    "2-methoxyethanol": ["role_basis"],
    "butyl carbitol": ["role_basis"],
    "hydrogen cyanide": ["role_basis"],
    "1-methylnaphthalene": ["role_basis"],
    "bisphenol A": ["role_basis"],
    "methyl isobutyl ketone": ["cas"],
    "ethylene glycol": ["cas"],
    "vinyl chloride": ["cas"],
    "mineral spirits": ["cas"],
    "naphtha": ["cas"],
    "polystyrene": ["cas"],
    "MIBK": ["cas"],
    "isobutyraldehyde": ["equation"],
    "hexachlorobenzene": ["equation"],
    "2-ethyltoluene": ["equation"],
    "hydrochloric acid": ["supplied_as"],
    "formalin": ["supplied_as"],
}


def doubted():
    return {
        chemical.name: [doubt.topic for doubt in chemical.doubts.all()] for chemical in reviews.under_review()
    }


def blocked(subject):
    checks = contents.gather(subject).checks
    return [check.message for check in checks if check.blocks and "needs review" in check.message]


def url(action, chemical):
    return org_url(f"chemical-{action}", pk=chemical.pk)


def test_every_fault_is_found_and_nothing_is_changed(org):
    chemicals = [stored(name) for name in ROWS]
    before, length = [state_of(chemical) for chemical in chemicals], log.chain().length
    upgrade()
    assert doubted() == DOUBTFUL
    assert [state_of(plants.get(Chemical, chemical.name)) for chemical in chemicals] == before
    assert log.chain().length == length


def test_sound_chemicals_cause_no_noise(plant):
    stored("toluene (recycled)")
    length = log.chain().length
    upgrade()
    assert (doubted(), log.chain().length) == ({}, length)


def test_every_stored_chemical_can_still_be_edited(staff):
    chemicals = [stored(name) for name in ROWS]
    upgrade()
    for chemical in chemicals:
        assert submit(staff, url("edit", chemical), name=f"{chemical} (tank 4)").status_code == 302, chemical
        assert not plants.get(Chemical, pk=chemical.pk).differs_from(
            chemical, ["role", "equation", "antoine_a"]
        )
    assert doubted() == {f"{name} (tank 4)": topics for name, topics in DOUBTFUL.items()}


@pytest.mark.parametrize(
    ("name", "query", "typed", "expected"),
    [
        ("hydrogen cyanide", "", {}, {"role": "inorganic_hap", "listed_group": "cyanide_compounds"}),
        ("ethylene glycol", "", {}, {"name": "diethylene glycol", "role": "organic"}),
        (
            "ethylene glycol",
            "?find=107-21-1",
            {},
            {"name": "ethylene glycol", "formula": "C2H6O2", "role": "hap"},
        ),
        ("MIBK", "", {}, {"name": "MIBK", "cas": "108-10-1", "role": "hap"}),
        ("polystyrene", "", {"molecular_weight": "200000"}, {"role": "solid", "formula": ""}),
        ("isobutyraldehyde", "", {}, {"equation": "dippr_101", "antoine_a": None}),
        ("hexachlorobenzene", "", {}, {"equation": "", "antoine_a": None}),
        ("hydrochloric acid", "?supplied_as=pure", {}, {"equation": "dippr_101"}),
        ("formalin", "?supplied_as=solution", {}, {"equation": "", "supplied_as": "solution"}),
    ],
)
def test_the_librarys_values_correct_it(staff, name, query, typed, expected):
    chemical = stored(name)
    upgrade()
    assert submit(staff, url("correct", chemical) + query, **typed).status_code == 302
    corrected = plants.get(Chemical, pk=chemical.pk)
    assert {field: getattr(corrected, field) for field in expected} == expected
    assert doubted() == {}


@pytest.fixture
def solvent(plant, load):
    """A glycol ether that is counted as no HAP, in a wash at V-201 since the records began."""
    chemical = stored("2-methoxyethanol")
    tables = {name: table for name, table in SOLVENT_WASH.items() if name != "chemicals.csv"}
    load(zipped(tables), "wash.zip", effective_on=plants.get(Source).records_start)
    upgrade()
    return plants.get(Chemical, pk=chemical.pk)


def test_a_doubt_is_shown_everywhere_and_announced_once(plant, sign_in, api, request):
    staff = sign_in("staff")
    solvent = request.getfixturevalue("solvent")
    upgrade()
    notice = Notice.objects.get(key__startswith="chemicals:")
    assert notice.path == solvent.get_absolute_url()
    assert [message.to for message in mail.outbox if "glycol ethers" in message.body].count(
        [staff.member.email]
    ) == 1
    for page in (org_url("dashboard-details"), solvent.get_absolute_url()):
        assert "listed among glycol ethers" in text(staff.get(page))
    assert text(staff.get(org_url("chemical-list"))).count("Needs review") == 1
    assert "Correct it" not in text(sign_in("auditor").get(solvent.get_absolute_url()))
    assert api.get(f"chemicals/{solvent.pk}/").json()["review"] == "Needs review"


def test_correcting_reaches_back_to_the_start_of_the_records(solvent, staff, quick_pdfs):
    report = reporting.drafted(reporting.periodic())
    with pytest.raises(Rejected, match="rest on the chemical 2-methoxyethanol"):
        reporting.certified(report)
    start = plants.get(Source).records_start
    assert form_values(staff.get(url("correct", solvent)))["corrects"] == "True"
    submit(staff, url("correct", solvent))
    plants.work()
    latest = Determination.objects.filter(vent=plants.get(BatchVent, "V-201")).latest("pk")
    assert (latest.outputs["group"], latest.effective_on) == (1, start)
    assert not any("needs review" in check.message for check in checklists.checklist(report))


def test_a_correction_from_today_leaves_earlier_reports_blocked(solvent, staff):
    plants.save(solvent, role="hap")
    source = plants.get(Source)
    assert "corrected only from December 21, 2026" in blocked(reporting.periodic())[0]
    assert not blocked(subjects.notification(source, source.place.today()))
    upgrade()
    assert blocked(reporting.periodic())
    submit(staff, url("correct", solvent))
    assert doubted() == {}


def test_the_values_of_earlier_days_can_be_confirmed(solvent, staff):
    plants.save(solvent, role="hap")
    assert (
        submit(staff, url("confirm", solvent), reason="The listing was not yet in force").status_code == 302
    )
    assert doubted() == {}


def test_a_confirmation_needs_a_reason_and_stands_until_the_values_change(solvent, staff):
    assert "Say why the values are right" in text(submit(staff, url("confirm", solvent)))
    submit(staff, url("confirm", solvent), reason="The agency's letter of May 4")
    entry = timeline.own_entries(solvent).first()
    assert (entry.action, entry.reason) == ("confirmed", "The agency's letter of May 4")
    upgrade()
    plants.save(plants.get(Chemical, pk=solvent.pk), property_source="Our own copy of the handbook")
    assert not blocked(reporting.periodic())
    assert not plants.save(plants.get(Chemical, pk=solvent.pk), molecular_weight=76.1).confirmation
    assert blocked(reporting.periodic())


def test_the_api_lists_and_settles_doubts(solvent, api):
    acid = stored("hydrochloric acid")
    upgrade()
    listed = {chemical["id"]: chemical for chemical in api.get("chemicals/under-review/").json()}
    assert [doubt["field"] for doubt in listed[acid.pk]["doubts"]] == ["supplied_as"]
    api.patch(f"chemicals/{solvent.pk}/", listed[solvent.pk]["correction"], format="json")
    api.patch(f"chemicals/{acid.pk}/", {"confirmation": "It comes in cylinders"}, format="json")
    assert api.get("chemicals/under-review/").json() == []
    assert plants.get(Chemical, pk=solvent.pk).role == "hap"


def test_a_report_that_does_not_rest_on_the_chemical_is_not_blocked(plant, load, staff):
    stored("2-methoxyethanol")
    upgrade()
    assert "This chemical needs review" in text(staff.get(org_url("dashboard-details")))
    tables = {name: table for name, table in SOLVENT_WASH.items() if name != "chemicals.csv"}
    load(zipped(tables), "wash.zip", effective_on=date(2026, 12, 1))
    assert not blocked(reporting.periodic())
    assert blocked(subjects.notification(plants.get(Source), date(2026, 12, 21)))


def test_a_doubt_that_the_library_no_longer_has_is_dropped(org):
    ChemicalDoubt.objects.create(chemical=stored("methane"), topic="equation", message="An older library's")
    upgrade()
    assert doubted() == {}


def test_a_retired_chemical_is_checked_too(org):
    plants.retire(unchecked(Chemical(**ROWS["naphtha"])))
    upgrade()
    assert doubted() == {"naphtha": ["cas"]}
