from compliance.control.models import ControlDevice
from compliance.epoxy.models import ResinPoint, StackTest
from compliance.epoxy.source_records import compliance_url
from compliance.tenancy.current import org_url
from tests import plants
from tests.epoxy.works import WET, basis, set_load, source, status
from tests.pages import text


def test_the_compliance_page_gives_the_margin_and_what_is_coming(staff):
    set_load("WW-1", "200000 lb", percent_emitted=5)
    page = text(staff.get(compliance_url(source().pk)))
    for words in (
        "Compliance demonstration: Not met",
        "Misses by",
        "V-230 : 0.6 lb/yr",
        "The 2024 amendments, from July 15, 2027",
    ):
        assert words in page
    dashboard = text(staff.get(org_url("dashboard-details")))
    assert "Not met Liquid epoxy resin : Under 130 lb" in dashboard


def test_the_page_shows_another_day_and_refuses_what_is_none(staff):
    url = compliance_url(source(WET).pk)
    assert "Compliance demonstration on July 15, 2027: Undetermined" in text(
        staff.get(url, {"on": "2027-07-15"})
    )
    assert "Enter a valid date" in text(staff.get(url, {"on": "soon"}))


def test_a_source_without_a_basis_leads_to_one(staff, sign_in):
    plants.retire(basis())
    assert "Add the compliance basis" in text(staff.get(compliance_url(source().pk)))
    assert "Add the" not in text(sign_in("auditor").get(compliance_url(source().pk)))


def test_more_points_take_no_more_queries(staff, django_assert_num_queries, django_assert_max_num_queries):
    url = compliance_url(source().pk)
    set_load("V-230", "0.5 lb")
    staff.get(url)
    with django_assert_max_num_queries(40) as before:
        staff.get(url)
    count = len(before)
    for name in "AB":
        plants.save(ResinPoint(source=source(), name=name, type="wastewater", documentation="None"))
    with django_assert_num_queries(count):
        staff.get(url)


def test_the_api_gives_the_standing_and_a_tests_levels(staff):
    answer = staff.get(org_url("api-source-resin-compliance", pk=source(WET).pk), {"on": "2027-07-15"}).json()
    assert [each["standing"] for each in answer["requirements"]] == ["met", "open", "open", "open"]
    assert [each["state"] for each in answer["requirements"]] == ["met", *["undetermined"] * 3]
    test = plants.get(StackTest, "2023 test", point__name="V-310")
    answer = staff.get(org_url("api-stacktest-result", pk=test.pk)).json()
    assert (answer["outputs"]["valid"], list(answer["outputs"]["levels"].values())) == (True, [18])


def test_a_records_page_gives_its_own_requirements(staff):
    plants.retire(plants.get(StackTest, "2023 test", point__name="V-220"))
    remedy = "Enter a valid performance test of V-220 for HAP"
    for record in (source(), plants.get(ControlDevice, "E-220")):
        assert remedy in text(staff.get(record.get_absolute_url()))
    assert "It is monitored at E-220" in text(staff.get(plants.get(ResinPoint, "V-220").get_absolute_url()))
    page = text(staff.get(status(WET).standards.demonstration.get_absolute_url()))
    assert "Whether each standard is met rests on other records too" in page


def test_the_page_judges_nothing_before_the_records_start(staff):
    page = text(staff.get(compliance_url(source().pk), {"on": "2026-06-30"}))
    assert "Nothing is judged before the records start, on July 1, 2026" in page
    assert " Met " not in page
