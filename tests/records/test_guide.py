"""The menu, breadcrumbs, search, citations and the glossary."""

import re
from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.safestring import mark_safe
from hypothesis import given
from hypothesis import strategies as st

from compliance.batch_vents.models import Episode
from compliance.production.models import Batch, Product, Recipe
from compliance.records import menu, regulations
from compliance.records.changes import change
from compliance.records.guide import citations, glossary, search
from compliance.records.kinds import KINDS
from compliance.records.regulations import installed
from compliance.tenancy.current import tenant
from tests import plants
from tests.pages import text, words


def links_in(response, label):
    navigation = re.search(rf'<nav [^>]*aria-label="{label}">(.*?)</nav>', response.text, re.DOTALL)[1]
    return [words(each) for each in re.findall(r"<a .*?</a>", navigation)]


def found(query):
    return [
        (hits.kind.noun, str(record))
        for hits in search.search(query, installed()).hits
        for record in hits.records
    ]


def test_the_menu_is_short_under_every_rule_at_once_and_its_hubs_reach_every_kind(staff, monkeypatch):
    monkeypatch.setattr(regulations, "in_use", lambda: set(installed()))
    assert 10 < len(links_in(staff.get("/o/acme/"), "Main")) < 20
    hubs = "".join(staff.get(menu.hub(section).url).text for section in menu.SECTIONS)
    assert [kind.label for kind in KINDS.values() if f'href="{kind.url()}"' not in hubs] == []
    assert {page.route for page in menu.pages(installed())} >= set(menu.TASKS)


def test_breadcrumbs_pass_through_every_parent(plant, staff):
    episode = Episode.objects.filter(vent__name="V-201").first()
    parents = ["Example Works", "SAN resins", "SAN line 1", "R-201", "V-201"]
    trail = ["Dashboard", "Emission points", "Episodes", *parents]
    assert links_in(staff.get(episode.get_absolute_url()), "Breadcrumbs") == trail
    assert links_in(staff.get(f"{episode.get_absolute_url()}edit/"), "Breadcrumbs") == [*trail, episode.name]
    assert links_in(staff.get("/o/acme/recipes/"), "Breadcrumbs") == ["Dashboard", "Production"]


@pytest.mark.long
def test_search_puts_a_whole_name_first_and_finds_retired_records(plant, staff):
    plants.retire(plants.save(Product(name="Old v-201 grade")))
    assert found("v-201")[:2] == [("vent", "V-201"), ("product", "Old v-201 grade")]
    assert found("100-42-5") == [("chemical", "styrene")]
    assert "Old v-201 grade Retired" in text(staff.get("/o/acme/search/?q=old+v"))
    assert "0.00437" in text(staff.get("/o/acme/search/?q=cutoff"))

    first = staff.get("/api/v1/acme/search/?q=V-201").json()["results"][0]
    assert (first["kind"], staff.get(first["url"]).json()["name"]) == ("vents", "V-201")


def test_search_sees_nothing_of_another_organization(org):
    plants.save(Product(name="Resin ours"))
    with tenant(plants.organization("other")):
        plants.save(Product(name="Resin theirs"))
    assert found("resin") == [("product", "Resin ours")]


@pytest.mark.parametrize("query", ["%", "_", "\\", "' OR 1=1 --", "<script>"])
def test_what_is_searched_for_is_only_text(org, staff, query):
    plants.save(Product(name="Resin"))
    response = staff.get("/o/acme/search/", {"q": query})
    assert "No record matches" in text(response)
    assert "<script>" not in response.text


@pytest.mark.parametrize("query", ["", "x" * 201, "a\x00"])
def test_the_api_says_what_is_wrong_with_a_search(org, staff, query):
    refused = staff.get("/api/v1/acme/search/", {"q": query})
    assert (refused.status_code, list(refused.json())) == (400, ["q"])
    assert staff.get("/o/acme/search/", {"q": query}).status_code == 200


@pytest.mark.slow
def test_a_long_log_is_searched_throughout_by_the_start_of_a_name_in_few_queries(plant, staff, monkeypatch):
    recipe, start = plants.get(Recipe, "BA-30"), datetime.fromisoformat("2026-12-01 08:00")
    with change(plants.TESTER) as edits:
        made = {"unit_operation": recipe.unit_operation, "recipe": recipe}
        edits.save_all(
            [Batch(name=f"Lot-{n:02}", started=start + timedelta(hours=n), **made) for n in range(50)]
        )
    monkeypatch.setattr(search, "WINDOW", 40)
    assert found("LOT-03") == [("batch", "Lot-03")]
    assert found("ot-03") == []
    assert found("ot-43") == [("batch", "Lot-43")]
    assert "Part of a name was looked for only in the newest 40" in text(staff.get("/o/acme/search/?q=ot-03"))
    with CaptureQueriesContext(connection) as queries:
        results = search.search("1", installed())
    assert len(results.hits) > 5
    assert len(queries) <= 3 + search.KINDS_SHOWN


def test_a_citation_links_to_its_paragraph():
    html = citations.linked("See §63.1323(b)(4)(ii)(A), or §65.62 (later).")
    assert re.findall('href="(.*?)"', html) == [
        "https://www.ecfr.gov/current/title-40/section-63.1323#p-63.1323(b)(4)(ii)(A)",
        "https://www.ecfr.gov/current/title-40/section-65.62",
    ]
    assert citations.linked(mark_safe(html)) == html


@pytest.mark.parametrize(
    ("written", "sections"),
    [
        ("30 TAC §122.145", []),
        ("§122.145(2)", []),
        ("30 TAC §60.1(a) and (b), and §60.2", []),
        ("30 TAC Chapter 60, §60.1", []),
        ("25 Pa. Code §63.1; 6 NYCRR §60.2; 29 CFR §70.3; Wis. Admin. Code NR §64.1; O.A.C. §3.1", []),
        ("Permit §3.1.2", []),
        ("30 TAC §113.300, which adopts §63.1310", ["63.1310"]),
        ("30 TAC §113.300 and 40 CFR §63.1310", ["63.1310"]),
        ("40 C.F.R. §264.1033 or §265.1033", ["264.1033", "265.1033"]),
        (
            "40 CFR Part 63, §63.10. Subpart JJJ §63.1312. Group 1 HAP, §63.1322",
            ["63.10", "63.1312", "63.1322"],
        ),
        ("§60.112b(a), §60.482-10a and §63.1321-63.1327", ["60.112b", "60.482-10a", "63.1321"]),
    ],
)
def test_only_a_section_of_40_cfr_is_linked(written, sections):
    assert re.findall('section-([^#"]*)', citations.linked(written)) == sections


@given(st.lists(st.sampled_from(["§63.1312", "(b)", "<a>", '"', "&amp;", "x", "§"])).map("".join))
def test_linking_citations_leaves_the_text_as_text(written):
    html = citations.linked(written)
    assert words(html) == written
    assert html.count("<") == 2 * written.count("§63.1312")


def test_help_texts_and_hubs_link_their_citations(plant, staff):
    for address in ("/o/acme/vents/add/", "/o/acme/episodes/", "/o/acme/sections/vents/"):
        assert re.search(r'class="citation" href="[^"]+#p-63\.1323\(', staff.get(address).text), address


def test_the_glossary_keeps_to_the_rules_in_use_and_cites_every_term(plant, staff):
    shown = text(staff.get("/o/acme/glossary/"))
    assert "Cutoff flow" in shown
    assert "Wet strength" not in shown
    names = [each["name"] for each in staff.get("/o/acme/glossary/terms.json?rules=W").json()["terms"]]
    assert "Wet strength resins" in names
    assert "Cutoff flow" not in names
    assert all(citations.CITATION.fullmatch(term.citation) for term in glossary.terms_under(installed()))
