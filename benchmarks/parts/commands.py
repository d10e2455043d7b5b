"""The commands that read a plant, each as a whole process."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.plant import SITE, SLUG, Plant
from benchmarks.processes import ventbook

EPISODES_A_VENT, HOURS_A_YEAR = 1000, 8760


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    last_vent, _ = plant.tags[-1]
    for work, arguments, expect in (
        ("`status`", ("status",), last_vent),
        ("`permits`", ("permits",), "4.1"),
        ("`emissions`, as a workbook", ("emissions", "-o", scratch / "emissions.xlsx"), ""),
        ("`inventory`", ("inventory", f"--site={SITE}", "--json"), last_vent),
    ):
        yield ventbook(*arguments, f"--org={SLUG}", expect=expect).figure(work)
    yield ventbook("backup", "-o", scratch / "backup.zip").figure("`backup`")

    chance = random.Random(plant.seed)
    ranges = {"start_h": (0, HOURS_A_YEAR), "hours": (0.1, 4), "emissions_kg": (1, 50)}
    episodes = [
        {name: chance.uniform(*ends) for name, ends in ranges.items()}
        for _ in range(EPISODES_A_VENT * plant.vents)
    ]
    (case := scratch / "case.json").write_text(
        json.dumps({"calculation": "pvc.worst_case_hour", "inputs": {"episodes": episodes}})
    )
    cost = ventbook("calc", case, expect="load_kg_per_h")
    yield cost.figure("`calc` of the worst-case hour among a year's episodes")
