"""Filling the current organization with a plant, through the product's own write path."""

import tempfile
from datetime import date
from pathlib import Path
from unittest.mock import patch
from uuid import uuid4

import time_machine
from django.test import Client

from benchmarks.plant import SITE, SOURCE, Plant, first_day
from calculations.jjj.report_periods import includes_mass_input
from calculations.years import DAY
from compliance.accounts import organizations
from compliance.config import database
from compliance.emissions.lines import last_complete_month, rolling
from compliance.emissions.models import ClosedMonth
from compliance.emissions.stacks.models import PointDischarge, Stack
from compliance.imports.loading import Loader
from compliance.imports.reading import files
from compliance.jobs import queue
from compliance.obligations import calendar
from compliance.permits.models import PermitLimit
from compliance.plant.models import Site, Source
from compliance.records.changes import change
from compliance.tenancy.models import User
from compliance.tenancy.roles import Role
from reports import pdf, subjects
from tests import plants
from tests.conftest import NOW
from tests.permits import factories as permits
from tests.reports.reporting import drafted
from tests.system.factories import furnish

VENTS_A_STACK = 5


def furnish_another_site() -> None:
    """With one record of every kind, so that every page has something to show."""
    with queue.in_this_process(), time_machine.travel(NOW):
        furnish("small")
        plants.work()


def load(plant: Plant) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        plant.write(Path(scratch))
        for name in ("plant", "batches.csv"):
            with queue.in_this_process(), change(plants.TESTER) as edits:
                Loader(files.at(Path(scratch, name))).load(edits)
            database.refresh_statistics()


def add_the_permit(plant: Plant) -> None:
    """Every five vents share a stack and a rolling limit. The last twelve months are closed."""
    site, tags = plants.get(Site, SITE), [vent for vent, _ in plant.tags]
    with queue.in_this_process(), change(plants.TESTER) as edits:
        permit = permits.permit(site, effective_on=site.today() - 700 * DAY)
        for number, start in enumerate(range(0, len(tags), VENTS_A_STACK), 1):
            own, term = tags[start : start + VENTS_A_STACK], f"4.{number}"
            stack = edits.save(Stack(site=site, name=f"S-{number}"))
            edits.save_all([PointDischarge(stack=stack, point=tag, first_day=first_day()) for tag in own])
            permits.condition(permit, term)
            limit = PermitLimit(site=site, permit=permit, condition=term, points="; ".join(own))
            edits.save(plants.fill(limit, pollutant="HAP", basis="rolling_12_months", limit="60 ton"))
    with queue.in_this_process(), change(plants.TESTER) as edits:
        months = rolling(last_complete_month(site.today() - DAY)).months()
        edits.save_all([ClosedMonth(site=site, month=month) for month in months])


def send_past_reports() -> None:
    """Or the schedule would draft them."""
    with queue.in_this_process(), change(plants.TESTER) as edits:
        for source in Source.objects.select_related("site"):
            today = source.place.today()
            ready = (offer for offer in subjects.offers(source) if offer.ready_on <= today)
            keys = [key for offer in ready for key in offer.obligations]
            calendar.close(edits, source, keys, on=today, by="Sent")


def draft_a_report() -> None:
    _draft(subjects.periodic(source(), last_full_period()))


def draft_ten_reports() -> None:
    offered = [
        offer.subject for offer in subjects.offers(source()) if offer.subject.type is subjects.PERIODIC
    ]
    for subject in sorted(offered, key=lambda subject: subject.day)[-10:]:
        _draft(subject)


def _draft(subject: subjects.Subject) -> None:
    """Its PDFs would take minutes, and nothing that is measured on it opens them."""
    with patch.object(pdf, "render", return_value=b"%PDF"):
        drafted(subject)


def check() -> None:
    """The five-minute check, and every job that is waiting."""
    with queue.in_this_process(backlog=True):
        queue.tick.send(None)


def recalculate() -> None:
    queue.catch_up(patience_seconds=600)


def source() -> Source:
    return plants.get(Source, SOURCE)


def last_full_period() -> date:
    """The last day of the latest Periodic Report that gives a year's mass input, and so its batches."""
    schedule, today = source().schedule, source().place.today()
    ended = next(schedule.periods_from(today)).number - 1
    return next(filter(includes_mass_input, map(schedule.period, (ended, ended - 1)))).span.end


def signed_in(role: Role) -> Client:
    """As a new member."""
    with change(plants.TESTER) as edits:
        user = User.objects.create(email=f"{uuid4().hex}@example.test")
        organizations.add_member(edits, user, role)
    (client := Client(HTTP_HOST="localhost")).force_login(user)
    return client
