"""What must hold of the requirements of every demo plant, whatever its records lack.

VENTBOOK_TEST_REMOVALS sets how many records of each kind are taken away, and VENTBOOK_TEST_SEED which.
"""

import os
import random
from collections import defaultdict
from datetime import date, timedelta

import pytest
from django.db import transaction
from django.test import Client

from calculations.days import Days
from calculations.years import Span
from compliance.averaging.models import AveragingResult
from compliance.obligations.deadlines import periods
from compliance.obligations.unreported import assess_now
from compliance.plant.models import Source
from compliance.records.current import current
from compliance.requirements.assessing import assess
from compliance.requirements.model import State
from compliance.tenancy.current import org_url, tenant
from demo import plants as demo
from reports import drafting, subjects
from tests import plants
from tests.pages import text
from tests.reports.reporting import wording
from tests.requirements import evidence

pytestmark = pytest.mark.slow

REMOVALS = int(os.environ.get("VENTBOOK_TEST_REMOVALS", 1))
"""How many of each kind of evidence are taken from each plant."""
SEED = os.environ.get("VENTBOOK_TEST_SEED", "")
ALWAYS = Span(date(1990, 1, 1), date(2100, 1, 1))
LACK_IS_A_VIOLATION = {
    "redetermination": "vent evaluation",  # One is due within 180 days of a change, §65.63(f).
}
"""By a requirement's key, the evidence whose lack the rule itself makes a failure."""


@pytest.fixture(params=demo.SLUGS)
def slug(request, installation, monkeypatch):
    monkeypatch.setattr(demo.tick, "send", lambda sender: None)  # It would draft every report, with its PDF.
    with tenant(demo.install(request.param)):
        yield request.param


def days_by_state(span=ALWAYS):
    found = defaultdict(Days)
    for source in current(Source):
        for requirement in assess(source, span):
            found[requirement.subject, requirement.key, requirement.state] |= requirement.days
    return found


def credits():
    return {(result.plan_id, result.first_day): result for result in AveragingResult.objects.order_by("pk")}


def test_taking_evidence_away_never_helps_and_admits_nothing(slug):
    before, credits_before, faults, noticed = days_by_state(), credits(), [], False
    for taken, remove in evidence.removals(random.Random(slug + SEED), REMOVALS):
        with transaction.atomic():
            remove()
            after = days_by_state()
            noticed |= after != {about: days for about, days in before.items() if days}
            for (subject, key, state), days in after.items():
                allowed = taken.startswith(LACK_IS_A_VIOLATION.get(key, ()))
                watched = state is State.MET or (state is State.NOT_MET and not allowed)
                if watched and (gained := days - before[subject, key, state]):
                    faults.append(f"Without the {taken}, {subject}'s {key} is {state.label} for {gained}.")
            for month, result in credits().items():
                was = credits_before.get(month)
                if result.complete and not (
                    was and was.complete and result.credits_mg <= was.credits_mg * (1 + 1e-9)
                ):
                    faults.append(f"Without the {taken}, the credits of {result.span} rise.")
            transaction.set_rollback(True)
    assert not faults, "\n".join(faults)
    assert noticed


def test_every_view_of_a_plant_agrees(slug):
    client = Client()
    client.force_login(plants.member("staff").user)
    assert_no_day_depends_on_the_others_asked(random.Random(slug + SEED))
    dashboard = text(client.get(org_url("dashboard-details")))
    for source in current(Source):
        assert all(each.days.first >= source.records_start for each in assess(source, ALWAYS))
        if len(current(Source)) > 1:
            dashboard = text(client.get(org_url("dashboard-details"), {"source": source.pk}))
        assert_pages_show(client, dashboard, assess_now(source))
        for period in periods(source, source.place.today() - timedelta(days=1)):
            assert_the_report_says(subjects.periodic(source, period.span.end), assess(source, period.span))


def assert_no_day_depends_on_the_others_asked(chance):
    whole = days_by_state()
    first = min(source.records_start for source in current(Source))
    for _ in range(4):
        start = first + timedelta(days=chance.randrange((current(Source)[0].place.today() - first).days))
        part = Span(start, start + timedelta(days=chance.choice([0, 3, 40, 120])))
        expected = {about: own for about, days in whole.items() if (own := days & Days(part))}
        assert days_by_state(part) == expected, part


def assert_pages_show(client, dashboard, requirements):
    assert requirements
    pages = {
        subject: text(client.get(subject.get_absolute_url())) for subject in {r.subject for r in requirements}
    }
    for each in requirements:
        assert f"{each.title} {each.citation} {each.state.label} {each.days}" in pages[each.subject]
        listed = f"{each.state.label} {each.subject} : {each.title}, {each.citation}, for {each.days}."
        fellows = sum((other.group, other.state) == (each.group, each.state) for other in requirements)
        if each.group and fellows > 1:
            assert listed not in dashboard
            about = f"{each.group.title}, {each.group.citation}, for {each.days}"
            listed = f"{each.state.label} {each.subject} : {about}. {fellows} have no answer."
        assert (listed in dashboard) == each.state.is_open, listed
    for url in {each.remedy.url for each in requirements if each.remedy}:
        assert client.get(url).status_code == 200, url


def assert_the_report_says(subject, requirements):
    still_open = [requirement for requirement in requirements if requirement.state.is_open]
    checklist = [check.message for check in drafting.read(subject).builder.checklist() if check.state]
    assert sorted(checklist) == sorted(map(str, still_open))
    said = wording(subject)
    for each in still_open:
        assert (
            " ".join(f"{each.subject} {each.title}, {each.citation} {each.days} {each.detail}".split())
            in said
        )
    assert not (still_open and subject.source.terms.all_clear.partition("{}")[0] in said)
    assert ("Requirements not met" in said) == any(each.state is State.NOT_MET for each in still_open)
