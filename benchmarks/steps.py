"""The steps of a run. Each starts Django on a data folder, and so needs a new process."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import django
from django.core.management import call_command

from benchmarks.figures import Figure
from benchmarks.plant import SLUG, Plant
from compliance.config import data_folder
from compliance.config.cli import SETTINGS


@contextmanager
def _opened(data: Path) -> Iterator[None]:
    """Inside the plant's organization. No worker is running, so none is woken."""
    os.environ.update(VENTBOOK_DATA=str(data), DJANGO_SETTINGS_MODULE=SETTINGS)
    data_folder.prepare()
    django.setup()
    call_command("migrate", verbosity=0)

    from compliance.jobs import queue
    from compliance.tenancy.current import tenant
    from compliance.tenancy.models import Organization
    from tests import plants

    organization = Organization.objects.filter(slug=SLUG).first() or plants.organization(SLUG)
    with tenant(organization), patch.object(queue, "wake"):
        yield


def build(data: Path, plant: Plant) -> None:
    with _opened(data):
        from benchmarks import building

        building.furnish_another_site()
        building.load(plant)
        building.add_the_permit(plant)
        building.send_past_reports()
        building.draft_a_report()


def build_with_drafts(data: Path, plant: Plant) -> None:
    with _opened(data):
        from benchmarks import building

        building.load(plant)
        building.draft_ten_reports()


def build_for_the_ledger(data: Path, plant: Plant) -> None:
    with _opened(data):
        from benchmarks import building

        building.load(plant)
        building.add_the_permit(plant)


def build_one_recipe(data: Path, plant: Plant) -> None:
    with _opened(data):
        from tests.steps import plant as ten_steps

        ten_steps.build()


def catch_up(data: Path) -> None:
    """A kept plant may be from an earlier day, or from earlier code."""
    with _opened(data):
        from benchmarks import building

        building.check()


def measure(data: Path, plant: Plant, part: str, scratch: Path) -> list[Figure]:
    with _opened(data):
        found = []
        for figure in import_module(f"benchmarks.parts.{part}").measure(plant, scratch):
            print(f"  {plant.vents:3} vents: {figure.work}: {figure}", flush=True)
            found.append(figure)
        return found
