"""How long the worst-case hour of a year's schedule takes to find, from plain data to the result.

python -m benchmarks.worst_hour [--episodes N]
"""

import argparse
import random
import statistics
import time
from typing import Any

from calculations import catalog

YEAR_H = 8760
REPEATS = 5
TARGET_SECONDS = 1.0


def schedule(count: int) -> dict[str, Any]:
    rng = random.Random(7)
    episodes = [
        {"start_h": rng.uniform(0, YEAR_H), "hours": rng.uniform(0.1, 4), "emissions_kg": rng.uniform(1, 50)}
        for _ in range(count)
    ]
    return {"episodes": episodes}


def profile(count: int) -> dict[str, Any]:
    """The same number of episodes, as batches of 20 recipes with five episodes each."""
    rng = random.Random(7)

    def episode(n: int) -> dict[str, Any]:
        inputs = {"dry_solids_kg": rng.uniform(100, 900), "hap_in_percent": 2, "hap_out_percent": 0.1}
        timing = {"starts_after_h": 1.5 * n, "hours": rng.uniform(0.1, 1.5)}
        return {"name": f"Step {n}", "method": "air_drying", "inputs": inputs, **timing}

    recipes = [{"name": f"Grade {n}", "episodes": [episode(m) for m in range(5)]} for n in range(20)]
    batches = [[n % 20, rng.uniform(0, YEAR_H)] for n in range(count // 5)]
    return {"method": "process", "recipes": recipes, "batches": batches}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--episodes", type=int, default=100_000)
    count, slowest = parser.parse_args().episodes, 0.0
    for name, inputs in (("pvc.worst_case_hour", schedule(count)), ("pvc.emission_profile", profile(count))):
        walls, cpus = [], []
        for _ in range(REPEATS):
            wall, cpu = time.perf_counter(), time.process_time()
            load = catalog.run(name, inputs).outputs["load_kg_per_h"]
            walls.append(time.perf_counter() - wall)
            cpus.append(time.process_time() - cpu)
        slowest = max(slowest, wall := statistics.median(walls))
        print(
            f"{name}: {count:,} episodes in {wall:.2f} s ({statistics.median(cpus):.2f} s of CPU), "
            f"{load:.1f} kg/h"
        )
    if slowest > TARGET_SECONDS:
        raise SystemExit(f"Slower than the target of {TARGET_SECONDS:g} s.")


if __name__ == "__main__":
    main()
