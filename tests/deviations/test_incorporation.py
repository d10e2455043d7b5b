"""What a condition's wording says of a bypass under §63.1324(e)(1), at a source under subpart JJJ."""

import pytest

from compliance.deviations.incorporation import Reach, Wording
from compliance.plant.models import Source

SOURCES = [Source(pk=1, name="SAN resins", rule="JJJ"), Source(pk=2, name="ABS line", rule="JJJ")]


@pytest.mark.parametrize(
    ("text", "reach"),
    [
        ("Comply with 40 CFR 63 Subpart JJJ.", Reach.TAKES_IT_IN),
        ("Comply with subparts A and JJJ of part 63.", Reach.TAKES_IT_IN),
        ("MACT JJJ applies to the SAN resins.", Reach.TAKES_IT_IN),
        ("Comply with 40 CFR 63.1310 through 63.1336.", Reach.TAKES_IT_IN),
        ("Keep bypass lines shut. [§63.1324(e)]", Reach.TAKES_IT_IN),
        ("Calibrate the monitors. [Subpart JJJ, §63.1324(c)]", Reach.MAY),
        ("The ABS line must comply with subpart JJJ.", Reach.MAY),
        ("Comply with each applicable NESHAP.", Reach.MAY),
        ("Tune the boiler. [40 CFR 63.7540, subpart DDDDD]", Reach.DOES_NOT),
        ("Comply with part 60, subpart JJJJ.", Reach.DOES_NOT),
        ("Keep the stack 163.1324 ft high.", Reach.DOES_NOT),
    ],
)
def test_a_condition_takes_in_what_it_names(text, reach):
    assert Wording(text, SOURCES).reach(SOURCES[0], "§63.1324(e)(1)") is reach
