from datetime import UTC, date
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.figures import written
from calculations.trace import Figure, Step
from reports.builder import ReportBuilder
from reports.facts import comparing, format_1, remarks
from reports.facts.stating import topics
from reports.facts.values import Fact, Labeled, Remark
from reports.snapshot import Attachment, Content, Heading, Section, Sheet, Table, Working
from tests.reports.facts.released import stored

BLANK = Content(
    title="Report",
    regulation="40 CFR part 63, subpart JJJ",
    citation="",
    subject="",
    source="",
    site="",
    cover=[],
    sections=[],
    appendices=[],
)

IN_UTC = SimpleNamespace(source=SimpleNamespace(place=SimpleNamespace(zone=UTC)))


def report(*stated, **content):
    """Each fact is its topic, its subject's parts and its values."""
    parts = ReportBuilder(IN_UTC)
    for topic, *subject, values in stated:
        parts.state(topic, *subject, **values)
    known = {key: topic.items for key, topic in topics().items()}
    return Content.model_validate_json(
        BLANK.model_copy(update={"facts": parts.facts, "topics": known, **content}).model_dump_json()
    )


def said(old, new):
    return [(each.label, each.before, each.after) for each in comparing.differences(old, new)]


def result(**values):
    return report(("batch.result", "V-1", values))


def test_a_difference_says_what_it_is_of_with_both_values():
    old = report(("batch.limitation", "V-1", date(2026, 1, 1), {"ceiling_kg": 11800, "ended": None}))
    new = report(
        ("batch.limitation", "V-1", date(2026, 1, 1), {"ceiling_kg": 11800.001, "ended": date(2026, 5, 6)})
    )
    assert said(old, new) == [
        ("Mass input limitation › V-1 › January 1, 2026 › Ceiling (kg)", "11,800", "11,800.001"),
        ("Mass input limitation › V-1 › January 1, 2026 › Ended", "", "May 6, 2026"),
    ]


def test_a_point_that_comes_or_goes_is_one_difference():
    added = report(("batch.vent", "V-2", {"location": "R-2", "group": 2}))
    assert said(report(), added) == [("Batch vent › V-2", "", "Location: R-2\nGroup: 2")]
    assert said(added, report()) == [("Batch vent › V-2", "Location: R-2\nGroup: 2", "")]


def test_zero_is_a_figure_and_the_last_bits_of_arithmetic_are_not():
    assert said(result(emissions_kg_per_year=0), result(emissions_kg_per_year=None))
    assert not said(result(emissions_kg_per_year=0.1 + 0.2), result(emissions_kg_per_year=0.3))


def test_a_label_and_a_line_break_are_no_difference_but_a_users_word_is():
    def vent(kind, description):
        return report(
            ("resin.point", "V-1", {"type": Labeled(value="tank", label=kind), "description": description})
        )

    assert not said(vent("Tank", "North\nside"), vent("Storage vessel", "North side"))
    assert said(vent("Tank", "North side"), vent("Tank", "South side"))


def test_a_topic_or_an_item_that_later_code_adds_is_no_difference():
    old = result(emissions_kg_per_year=5)
    old.topics = {"batch.result": ["emissions_kg_per_year"]}
    new = report(
        ("batch.result", "V-1", {"emissions_kg_per_year": 5, "flow_scmm": 1}), ("relief", {"devices": 3})
    )
    assert not said(old, new)
    assert len(said(result(emissions_kg_per_year=5), new)) == 2


def test_an_item_must_be_listed():
    with pytest.raises(LookupError, match=r"no \['emissions_lb'\] under batch.result"):
        result(emissions_lb=5)


def test_an_attachment_is_a_fact():
    attached = report(
        attachments=[Attachment(title="Test report", sha256="ab" * 32, pages=1, confidential=False)]
    )
    assert said(report(), attached) == [("Attachments › Test report", "", "File: SHA-256 abababababab…")]


def test_a_supporting_row_that_differs_is_shown():
    def log(rows, heading="HAP (kg)"):
        parts, sheet = ReportBuilder(IN_UTC), Sheet(name="Batches", headings=["Batch", heading], rows=rows)
        parts.state_rows("batch.log_rows", sheet, rows)
        return report(("batch.log_rows", parts.facts[0].values), sheets=[sheet])

    old = log([["B-1", 10], ["B-2", 20]])
    assert not said(old, log([["B-2", 20.0], ["B-1", 10]], "HAP charged"))
    assert said(old, log([["B-1", 10], ["B-2", 21]])) == [
        ("Batches › Rows", "2 rows, among them:\nB-2, 20", "2 rows, among them:\nB-2, 21")
    ]


FINDING = "TO-1 ran at 760 °C on May 6, 2026 in “Test A”, under the 90% of §63.1325(c)."


@pytest.mark.parametrize(
    ("text", "agrees"),
    [
        ("During “Test A”, on May 6, 2026, TO-1 was at 1,400 °F: short of 90%.", True),
        (
            "During Test A, on May 6, 2026, TO-1 was at 1,400 °F (760 °C), not 90%, §63.1325(c), in 3 runs.",
            True,
        ),
        ("During “Test A”, on May 6, 2026, TO-1 was at 1,410 °F: short of 90%.", False),
        ("During “Test B”, on May 6, 2026, TO-1 was at 1,400 °F: short of 90%.", False),
        ("During “Test A”, on May 7, 2026, TO-1 was at 1,400 °F: short of 90%.", False),
        ("During “Test A”, on May 6, 2026, TO-2 was at 1,400 °F: short of 90%.", False),
        ("During “Test A”, on May 6, 2026, TO-1 was at 1,400 °F, §63.1322(a).", False),
        (FINDING.replace("90%", "90.2%"), False),
        (FINDING.replace("TO-1", "TO-1 and TO-2"), False),
    ],
)
def test_a_sentence_of_other_code_is_compared_by_its_particulars(text, agrees):
    one, other = Remark(text=FINDING), Remark(text=text)
    assert remarks.agree(one, other) == remarks.agree(other, one) == agrees


def test_findings_pair_off_by_their_keys():
    def matters(*findings):
        return report(("average.month", {"finding": [Remark(text=text, key=key) for key, text in findings]}))

    old = matters(("untested", "It has no test."))
    assert not said(old, matters(("untested", "No test is on record.")))
    assert said(old, matters(("no_limit", "It has no limit.")))
    assert said(old, matters(("untested", "It has no test."), ("untested", "Nor has the scrubber."))) == [
        ("Debits and credits › Finding", "", "Nor has the scrubber.")
    ]


def worked(*steps, heading="Test", names=()):
    made = [
        Step(title, "", "", [Figure("C", given, "ppmv")], Figure("E", kg, "kg")) for title, given, kg in steps
    ]
    blocks = [Heading(text=heading), Working(steps=[each.as_json() for each in made], names=list(names))]
    return report(appendices=[Section(title="Calculations", blocks=blocks)])


def test_a_working_differs_by_a_figure_or_a_users_name_and_not_by_its_steps():
    old = worked(("Run A", 10, 1.5), ("Mean", 20, 2.5))
    assert not said(old, worked(("Average", 20, 2.5), ("Check", 7, 8), ("Run A", 10, 1.5), heading="Trial"))
    assert not said(old, report())
    assert said(old, worked(("Run A", 11, 1.5), ("Mean", 20, 2.5))) == [
        ("Calculations › Test", "Run A: C = 10 ppmv", "Run A: C = 11 ppmv")
    ]
    assert said(old, worked(("Run B", 10, 1.5), ("Mean", 20, 2.5), names=["Run B"])) == [
        ("Calculations › Test › As entered", "", "Run B")
    ]


def in_format_1(*cells):
    table = Table(
        caption="Group determination of V-1", headings=[""] * 4, rows=[[*cells, "not needed", "not needed"]]
    )
    return BLANK.model_copy(update={"sections": [Section(title="Batch process vents", blocks=[table])]})


@given(st.floats(1e-9, 1e9))
def test_format_1_is_compared_at_the_precision_that_was_printed(kg):
    old = in_format_1("At planned production (decides the group)", written(kg, [225, 11800]))
    assert not said(old, result(emissions_kg_per_year=kg))
    assert said(old, result(emissions_kg_per_year=kg * 1.0011))


def test_a_row_of_format_1_that_cannot_be_read_is_a_difference():
    assert said(in_format_1("At some other production", "5"), report())


def test_all_that_format_1_stated_can_still_be_stated():
    """An item that is dropped would no longer be compared."""
    for topic, items in format_1.topics().items():
        assert set(items) <= set(topics()[topic].items), topic


@pytest.mark.long
def test_every_type_of_report_has_the_same_facts_in_both_formats():
    """Each pair was drafted from the same records: by the first release, and by the first to state facts."""
    for name, (old, facts) in stored("pairs").items():
        released, stated = (
            Content.model_validate(old),
            report(facts=[Fact.model_validate(each) for each in facts]),
        )
        # Reports have stated these only since the pairs were drafted.
        stated.topics["source"] = sorted({*stated.topics["source"]} - {"exceptions", "all_clear"})
        stated.topics["control.working"] = []
        assert not said(released, stated), name
        compared = [fact for fact in stated.facts if fact.topic in format_1.topics()]
        for fact in compared[:: len(compared) // 3 + 1]:
            others = [each for each in stated.facts if each.topic != fact.topic]
            assert said(released, stated.model_copy(update={"facts": others})), (name, fact.topic)
