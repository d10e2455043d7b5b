"""What a condition's wording says of a bypass under §63.1324(e)(1), at a source under subpart JJJ."""

import pytest

from compliance.deviations.incorporation import Incorporation, Wording
from compliance.plant.models import Source

SOURCES = [Source(pk=1, name="SAN resins", rule="JJJ"), Source(pk=2, name="ABS line", rule="JJJ")]


@pytest.mark.parametrize(
    ("text", "reach"),
    [
        ("Comply with 40 CFR 63 Subpart JJJ.", Incorporation.TAKES_IT_IN),
        ("Comply with subparts A and JJJ of part 63.", Incorporation.TAKES_IT_IN),
        ("MACT JJJ applies to the SAN resins.", Incorporation.TAKES_IT_IN),
        ("Comply with 40 CFR 63.1310 through 63.1336.", Incorporation.TAKES_IT_IN),
        ("Keep bypass lines shut. [§63.1324(e)]", Incorporation.TAKES_IT_IN),
        ("Calibrate the monitors. [Subpart JJJ, §63.1324(c)]", Incorporation.MAY),
        ("The ABS line must comply with subpart JJJ.", Incorporation.MAY),
        ("Comply with each applicable NESHAP.", Incorporation.MAY),
        ("Tune the boiler. [40 CFR 63.7540, subpart DDDDD]", Incorporation.DOES_NOT),
        ("Comply with part 60, subpart JJJJ.", Incorporation.DOES_NOT),
        ("Keep the stack 163.1324 ft high.", Incorporation.DOES_NOT),
    ],
)
def test_a_condition_takes_in_what_it_names(text, reach):
    assert Wording(text, SOURCES).reach(SOURCES[0], "§63.1324(e)(1)") is reach
