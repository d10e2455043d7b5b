"""A recipe of ten steps and five chemicals, with a condenser: its timeline, and its steps' live previews."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from django.template.loader import render_to_string
from django.test import Client

from benchmarks import building
from benchmarks.figures import Figure, cpu_seconds
from benchmarks.plant import Plant
from compliance.batch_vents.models import Episode
from compliance.production.step_views import recipe_section
from compliance.records.kinds import kind_of
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Role
from tests.pages import form_values
from tests.steps import plant as ten_steps

RECIPE = "A recipe of ten steps, five chemicals and a condenser"


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    client = building.signed_in(Role.STAFF)
    yield Figure(f"{RECIPE}: its timeline in two vessels", _median_ms(_timeline), "ms", 100)
    times = []
    for step in Episode.objects.all():
        values = form_values(client.get(kind_of(Episode).url("edit", pk=step.pk)))
        times.append(_median_ms(partial(_preview, client, step, values)))
    yield Figure(f"{RECIPE}: the live preview of its slowest step", max(times), "ms", 100)


def _median_ms(work: Callable[[], None]) -> float:
    return 1000 * statistics.median(cpu_seconds(work) for _ in range(5))


def _timeline() -> None:
    section = recipe_section(ten_steps.recipe())
    assert section
    assert "Pentane" in render_to_string(section.template, {"section": section.context})


def _preview(client: Client, step: Episode, values: dict[str, str]) -> None:
    assert "By mass balance" in client.post(f"{org_url('episode-preview')}?vent={step.vent_id}", values).text
