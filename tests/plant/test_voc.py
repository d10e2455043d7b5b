"""Which chemicals are VOC, 40 CFR 51.100(s)."""

import pytest

from calculations.formulas import atoms
from calculations.mixtures import Role
from compliance.plant import library, voc
from compliance.plant.models import Chemical
from compliance.records.changes import Rejected
from tests import plants


@pytest.mark.parametrize(
    ("cas", "formula", "role", "is_voc"),
    [
        ("100-42-5", "C8H8", "hap", True),
        ("109-66-0", "C5H12", "organic", True),
        ("78-93-3", "C4H8O", "organic", True),
        ("123-38-6", "C3H6O", "hap", True),
        ("8052-41-3", "", "organic", True),
        ("", "C5H12", "organic", True),
        ("75-09-2", "CH2Cl2", "hap", False),
        ("67-64-1", "C3H6O", "organic", False),
        ("7732-18-5", "H2O", "water", False),
        ("7647-01-0", "ClH", "inorganic_hap", False),
        ("124-38-9", "CO2", "gas", False),
        ("355-42-0", "C6F14", "organic", False),
        ("", "", "solid", False),
        ("", "", "organic", None),
        ("", "C3H6O", "organic", None),
        ("74-98-6", "C3H8", "gas", None),
        ("116-14-3", "C2F4", "organic", None),
        ("2627-95-4", "C8H18OSi2", "organic", None),
    ],
)
def test_the_definition(cas, formula, role, is_voc):
    assert voc.classify(cas, formula, Role(role)).is_voc is is_voc


def test_a_compound_with_no_confirmed_number_goes_by_its_printed_name():
    assert voc.classify("", "", Role.ORGANIC, "hcfc 151A").is_voc is False
    assert voc.classify("762-50-5", "C2H4ClF", Role.ORGANIC, "Chlorofluoroethane").is_voc is None
    assert voc.classify("188690-77-9", "C5H2F10O4", Role.ORGANIC, "HG-30").is_voc is True


@pytest.mark.long
def test_each_excluded_number_has_the_formula_of_the_compound_listed():
    for excluded in (one for one in voc.exclusions().values() if one.cas):
        assert library.cas_number(excluded.cas) == excluded.cas
        if (match := library.by_cas(excluded.cas)) and match.formula:
            assert atoms(match.formula) == excluded.elements, excluded.listed_as


def test_staff_state_what_cannot_be_told_with_its_basis(org, staff):
    blend = plants.save(
        Chemical(name="Solvent blend 7", molecular_weight=120, role="organic", role_basis="SDS")
    )
    assert blend.is_voc is None
    assert "cannot tell whether this is a VOC" in staff.get(blend.get_absolute_url()).text
    with pytest.raises(Rejected, match="Say what the VOC status rests on"):
        plants.save(blend, stated_voc="yes")
    plants.save(blend, stated_voc="yes", voc_basis="Section 9 of the SDS")
    assert plants.get(Chemical, blend.name).is_voc is True
