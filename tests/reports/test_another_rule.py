"""A rule that is assembled elsewhere gets its own reports, items and citations, and no other rule's."""

from dataclasses import replace
from datetime import date

import pytest

from compliance.obligations.models import Obligation
from compliance.records.kinds import kind_of
from compliance.report_items.features import Item, ReportItems, other_failures, other_points
from reports import drafting, subjects
from reports.areas import precompliance
from reports.features import Outline, Precompliance, Reports
from reports.models import ApprovalRequest
from reports.snapshot import Section
from rules.jjj import JJJ
from tests import plants
from tests.control import building
from tests.pages import text
from tests.reports.reporting import drafted, offered, periodic, wording


def section(title):
    return lambda subject, builder: builder.sections.append(Section(title=title, citation=title, blocks=[]))


OWN = (
    Precompliance(citation="§63.506(e)(3)", levels="§63.505(c) or (d)", days_ahead=60, days_to_object=30),
    Reports(
        periodic=(section("Zinc"), section("Argon")),
        notification=(),
        others=(Outline(precompliance.PRECOMPLIANCE, precompliance.write, citation="§63.506(e)(3)"),),
    ),
    ReportItems(
        notification=(other_points("§63.506(e)(5)", "vent"),),
        periodic=(
            Item("excursions", "§63.506(e)(6)(iii)", sections=("Argon",)),
            other_failures("§63.506(e)(6)(ii)", "the general duty"),
        ),
    ),
)
SHARED = [feature for feature in JJJ.features if type(feature) not in map(type, OWN)]
OTHER = replace(JJJ, code="X", label="Subpart X", features=(*SHARED, *OWN))


@pytest.fixture
def source(org, settings):
    settings.REGULATIONS = [*settings.REGULATIONS, f"{__name__}.OTHER"]
    return building.source(rule="X")


def test_it_has_only_the_reports_sections_and_items_that_it_lists(source):
    own = [name for name, of_type in subjects.types(["X"]).items() if not of_type.is_site_wide]
    assert own == ["periodic", "notification", "precompliance"]
    *_, first, second, items = drafting.read(periodic()).content.sections
    assert (first.title, second.title) == ("Zinc", "Argon")
    assert items.blocks[0].rows == [
        ["§63.506(e)(6)(iii)", "Excursions", "See “Argon”."],
        ["§63.506(e)(6)(ii)", "Any other failure to comply", "Undetermined: not answered."],
    ]


@pytest.mark.usefixtures("quick_pdfs")
def test_a_request_for_approval_cites_its_own_rule(source, staff):
    request = ApprovalRequest(source=source, name="More time", topic="extension", planned_on=date(2027, 4, 1))
    plants.save(request, justification="The oxidizer is late.")
    asking = plants.get(Obligation, "Ask for approval: More time")
    assert (asking.citation, asking.due_on) == ("§63.506(e)(3)(i)", date(2027, 1, 31))
    kind = kind_of(ApprovalRequest)
    pages = (text(staff.get(url)) for url in (kind.url(), kind.url("add"), request.get_absolute_url()))
    for said in (wording(drafted(offered("precompliance")).subject), *pages):
        assert "Extension for compliance, §63.506(e)(3)(ii)" in said
        assert "§63.1335(e)(3)" not in said
        assert "45 days" not in said
    assert "objects within 30 days" in wording(drafted(offered("precompliance")).subject)
    assert "is due 60 days before" in text(staff.get(kind.url("add")))
