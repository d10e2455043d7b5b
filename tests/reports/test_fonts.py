"""No PDF is frozen with boxes in place of characters."""

import pytest

from compliance.plant.models import Site
from compliance.records.changes import Rejected
from compliance.tenancy.roles import Actor, Role
from reports import certifying, checklists
from tests import plants
from tests.reports.reporting import certified, drafted, periodic

pytestmark = [pytest.mark.usefixtures("plant", "quick_pdfs"), pytest.mark.long]

IN_NO_FONT = "\U0010fffd"
"""The last character for private use."""


def test_text_that_no_font_has_is_quoted_and_forbids_certifying():
    plants.save(plants.get(Site), address=f"1 River Road\nGate {IN_NO_FONT} North")
    report = drafted(periodic())
    with pytest.raises(Rejected, match=f"U\\+10FFFD.*Gate {IN_NO_FONT} North”"):
        certified(report)


def test_a_character_that_only_another_font_has_is_printed():
    plants.save(plants.get(Site), address="თბილისი")  # Georgian is in DejaVu Sans, and not in Liberation.
    assert certified(drafted(periodic())).is_final


def test_the_officials_own_title_is_checked():
    report = drafted(periodic())
    official = Actor("Official", Role.OFFICIAL, "web", plants.member("official").user)
    acknowledged = [check.message for check in checklists.checklist(report)]
    with pytest.raises(Rejected, match="has no font"):
        certifying.certify(official, report, title=f"Manager {IN_NO_FONT}", acknowledged=acknowledged)
