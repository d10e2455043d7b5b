"""A mixture's partial pressure method and Henry's law constants, from entry to certifying."""

from contextlib import contextmanager

import pytest

from compliance.batch_vents.models import Determination, Episode
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.jobs import queue
from compliance.obligations.models import Notice
from compliance.plant.models import Chemical, Component, Mixture
from compliance.production.models import Recipe
from compliance.records.changes import Rejected, change
from compliance.records.kinds import kind_of
from compliance.records.serializers import serializer_class
from reports import contents
from tests import pages, plants
from tests.control import building
from tests.plants import fill, get, save
from tests.reports.reporting import periodic

CHEMICALS = {
    "water": ("7732-18-5", "H2O", 18.015, "water", (8.07131, 1730.63, 233.426)),
    "styrene": ("100-42-5", "C8H8", 104.15, "hap", (7.095, 1525.1, 216.77)),
    "acrylonitrile": ("107-13-1", "C3H3N", 53.06, "hap", (6.942, 1255.9, 231.3)),
    "methanol": ("67-56-1", "CH4O", 32.04, "hap", (8.079, 1581.3, 239.65)),
    "Solvent 7": ("", "C7H8", 92.14, "organic", (7, 1400, 220)),
}
BOTH_ENDS = {
    "henry": "457 kPa",
    "henry_temperature": "25 °C",
    "second_henry": "2255 kPa",
    "second_henry_temperature": "149 °F",
}


def _build():
    building.vent(building.source())
    for name, (cas, formula, weight, role, (a, b, c)) in CHEMICALS.items():
        made = Chemical(name=name, cas=cas, formula=formula, molecular_weight=weight, role=role)
        save(
            made, antoine_a=a, antoine_b=b, antoine_c=c, antoine_units="log10 mmHg °C", property_source="Test"
        )


@pytest.fixture
def set_ups():
    return {"org": _build}


def in_water(name, percent, line=None, **values):
    components = [
        fill(Component(chemical=get(Chemical, name), percent=percent), **line or {}),
        Component(chemical=get(Chemical, "water"), percent=100 - percent),
    ]
    return save(Mixture(name="Slurry", basis="mole"), {"components": components}, **values)


def add_episode(mixture, type="vapor_displacement", **values):
    made = Episode(
        vent=get(Episode, "Charge").vent, recipe=get(Recipe), name="Fill", type=type, mixture=mixture
    )
    usual = {"pressure": 101.325} if type == "vapor_displacement" else {}
    save(made, on=building.START, temperature="25 °C", volume=20, duration=60, flow=1, **usual | values)


def fill_kg():
    (recipe,) = Determination.objects.latest("pk").outputs["recipes"]
    return recipe["episodes"][-1]["emissions_kg"]


@pytest.mark.parametrize(
    ("name", "percent", "cause"),
    [
        ("styrene", 7.5, "g of styrene per liter of water, and about 0.158 g dissolves"),
        ("acrylonitrile", 3, "g of acrylonitrile per liter of water, and about 75 g dissolves"),
        ("Solvent 7", 1, "Ventbook has no solubility"),
    ],
)
def test_raoults_law_is_no_default_where_an_organic_may_not_dissolve(org, name, percent, cause):
    with pytest.raises(Rejected, match=cause) as rejected:
        in_water(name, percent)
    assert [problem.field for problem in rejected.value.problems] == ["method"]
    assert not Mixture.objects.exists()


@pytest.mark.parametrize(
    ("name", "percent", "line", "values"),
    [
        ("methanol", 30, {}, {}),
        ("acrylonitrile", 1, {}, {}),
        ("styrene", 90, {}, {}),
        ("styrene", 7.5, {"activity_coefficient": 13}, {}),
        ("Solvent 7", 1, {"henry": "100 kPa"}, {}),
        ("Solvent 7", 1, {}, {"raoult_reason": "Miscible, by its safety data sheet."}),
        ("styrene", 7.5, {}, {"method": "independent"}),
    ],
)
def test_a_sound_or_settled_mixture_is_stored_and_left_in_peace(org, name, percent, line, values):
    add_episode(in_water(name, percent, line, **values))
    upgrade()
    assert not reviews().exists()
    assert blocks() == []


def test_the_form_asks_for_the_method(org, staff):
    lines = {"components__TOTAL_FORMS": 2}
    for number, (name, percent) in enumerate((("styrene", 30), ("water", 70))):
        lines |= {
            f"components__{number}__chemical": get(Chemical, name).pk,
            f"components__{number}__percent": percent,
        }
    url = kind_of(Mixture).url("add")
    assert "For two liquid phases, choose" in pages.text(pages.submit(staff, url, name="Slurry", **lines))
    assert pages.submit(staff, url, name="Slurry", method="independent", **lines).status_code == 302


def load(*rows):
    with change(plants.TESTER) as edits:
        Loader(files.bundle("tables", [files.File("mixtures.csv", "\n".join(rows).encode())])).load(edits)


def test_a_table_gives_two_constants_and_heating_uses_them(org):
    load(
        "Mixture,Chemical,Mole (%),Henry's law constant (kPa),Henry's temperature (°C),"
        "Second Henry's constant (kPa),Second temperature (°C)",
        "Slurry,acrylonitrile,1,457,25,2255,65",
        "Slurry,water,99,,,,",
    )
    add_episode(get(Mixture), "heating", final_temperature="65 °C")
    assert fill_kg() == pytest.approx(1.7, abs=0.05)


def test_heating_with_one_constant_leaves_the_vent_incomplete(org):
    add_episode(in_water("acrylonitrile", 1, {"henry": "457 kPa"}), "heating", final_temperature="65 °C")
    determination = Determination.objects.latest("pk")
    assert not determination.complete
    assert "two constants for acrylonitrile, each with its temperature" in determination.found[0].message


@pytest.mark.parametrize(
    ("line", "field"),
    [
        ({"henry_temperature": "25 °C"}, "henry"),
        (BOTH_ENDS | {"henry_temperature": None}, "henry_temperature"),
        (BOTH_ENDS | {"second_henry": "100 kPa"}, "second_henry"),
    ],
)
def test_half_a_dependence_is_refused_at_its_field(org, line, field):
    with pytest.raises(Rejected) as rejected:
        in_water("acrylonitrile", 1, line)
    assert [problem.field for problem in rejected.value.problems] == [field]


def test_a_mixture_with_no_new_field_has_the_inputs_that_version_1_read(org):
    line, _ = in_water("acrylonitrile", 1, {"henry": "457 kPa"}).as_inputs()["liquid"]
    assert list(line)[-4:] == ["property_source", "mole_fraction", "activity_coefficient", "henry_kpa"]


@contextmanager
def as_version_1():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Mixture, "method_doubt", lambda *_: "")
        yield


def upgrade():
    queue.upgraded.send(None)
    plants.work()


def reviews():
    return Notice.objects.filter(name__startswith="Review the mixture")


def blocks():
    checks = contents.gather(periodic()).checks
    return [check.message for check in checks if check.blocks and "mixture" in check.message]


@pytest.fixture
def slurry(org):
    with as_version_1():
        add_episode(in_water("styrene", 7.5))
    return get(Mixture)


def test_a_stored_mixture_is_shown_for_review_once_and_not_changed(slurry, staff):
    results = Determination.objects.count()
    upgrade()
    upgrade()
    assert reviews().get().path == slurry.get_absolute_url()
    assert (get(Mixture).version, Determination.objects.count()) == (1, results)
    assert "Review this mixture." in pages.text(staff.get(slurry.get_absolute_url()))
    (message,) = blocks()
    assert message.startswith("The mixture Slurry needs review.")


def test_a_reason_settles_it_with_no_new_determination(slurry):
    results = Determination.objects.count()
    save(slurry, raoult_reason="An emulsion, measured to follow it.")
    assert (blocks(), Determination.objects.count()) == ([], results)


def test_another_method_settles_only_the_days_from_which_it_takes_effect(slurry, staff):
    by_raoult_kg = fill_kg()
    save(slurry, method="independent")
    assert fill_kg() == pytest.approx(by_raoult_kg / 0.075)
    (message,) = blocks()
    assert message.startswith("The mixture Slurry needs review.")
    page = staff.get(slurry.get_absolute_url())
    assert "Review this mixture, as it is until December 20, 2026." in pages.text(page)
    correcting = f"{slurry.get_absolute_url()}edit/?on=2026-12-20"
    assert correcting in page.text
    pages.submit(staff, correcting, method="independent")
    plants.work()
    assert blocks() == []


def test_a_mixture_takes_a_hundred_components_but_one_stored_with_more_can_be_edited(org, staff):
    chemicals = [Chemical(name=f"Resin {n}", molecular_weight=1000, role="solid") for n in range(102)]
    with change(plants.TESTER) as edits:
        edits.save_all(chemicals)

    def lines(count):
        return {"components": [Component(chemical=solid, percent=100 / count) for solid in chemicals[:count]]}

    with pytest.raises(Rejected, match="There are 101 components, and the most is 100"):
        save(Mixture(name="Blend"), lines(101))
    blend = save(Mixture(name="Blend"), lines(100))
    Component.objects.create(mixture=blend, chemical=chemicals[100], percent=0.1)  # As version 1 allowed.
    assert "Resin 100" in pages.text(staff.get(blend.get_absolute_url()))
    save(get(Mixture, "Blend"), lines(101), documentation="Still editable.")
    with pytest.raises(Rejected, match="There are 102 components"):
        save(get(Mixture, "Blend"), lines(102))


def test_too_many_components_are_refused_before_they_are_read(org, staff, django_assert_max_num_queries):
    serializer = serializer_class(kind_of(Mixture))(data={"components": [{"chemical": 1}] * 101})
    with django_assert_max_num_queries(0):
        assert not serializer.is_valid()
    assert serializer.errors == {"components": ["There are 101 components, and the most is 100."]}
    posted = {"name": "Blend", "components-TOTAL_FORMS": 500, "components-INITIAL_FORMS": 0}
    page = staff.post(kind_of(Mixture).url("add"), posted)
    assert "There are too many lines. The most is 100." in page.text
    assert "components-119-chemical" in page.text
    assert "components-120-chemical" not in page.text
