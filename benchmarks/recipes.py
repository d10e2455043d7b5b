"""A recipe of ten steps and five chemicals, with a condenser: its timeline, and its steps' live previews."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

import django

from benchmarks.speed import figures
from compliance.config import data_folder

TARGET_MS = 100
REPEATS = 7


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"VENTBOOK_DATA": folder, "DJANGO_SETTINGS_MODULE": "benchmarks.speed.settings"}
        data_folder.prepare()
        django.setup()
        measure()
    if figures.missed:
        sys.exit(f"Targets missed: {len(figures.missed)}.")


def cpu_ms(action: Callable[[], object]) -> float:
    """The least of several runs. SQLite's work is in the process, and so is counted."""
    taken = []
    for _ in range(REPEATS):
        began = time.process_time()
        action()
        taken.append(time.process_time() - began)
    return 1000 * min(taken)


def measure() -> None:
    from django.core.management import call_command
    from django.template.loader import render_to_string
    from django.test import Client

    from compliance.batch_vents.models import Episode
    from compliance.jobs import queue
    from compliance.production.models import RecipeEquipment
    from compliance.production.step_views import recipe_section
    from compliance.records.kinds import kind_of
    from compliance.tenancy.current import org_url, tenant
    from tests import pages, plants
    from tests.steps import plant

    call_command("migrate", verbosity=0)
    queue.wake = lambda *message: None
    with tenant(plants.organization("acme")):
        plant.build()
        client, recipe = Client(headers={"host": "localhost"}), plant.recipe()
        client.force_login(plants.member("staff").user)

        def timeline() -> None:
            section = recipe_section(recipe)
            assert section
            assert "Pentane" in render_to_string(section.template, {"section": section.context})

        def preview(step: Episode, values: dict[str, str]) -> None:
            answer = client.post(f"{org_url('episode-preview')}?vent={step.vent_id}", values)
            assert "By mass balance" in answer.text

        figures.state("The timeline in two vessels of different sizes", cpu_ms(timeline), "ms")
        plants.retire(plants.get(RecipeEquipment), corrects=True)
        figures.state("The timeline in one vessel", cpu_ms(timeline), "ms", target=TARGET_MS)
        forms = (
            (step, pages.form_values(client.get(kind_of(Episode).url("edit", pk=step.pk))))
            for step in Episode.objects.all()
        )
        slowest = max(cpu_ms(partial(preview, *form)) for form in forms)
        figures.state("The live preview of its slowest step", slowest, "ms", target=TARGET_MS)


if __name__ == "__main__":
    main()
