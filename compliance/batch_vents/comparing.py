"""The figures of two determinations, side by side."""

from collections import Counter
from typing import Any

from compliance.batch_vents.models import Determination

Figure = dict[str, Any]


def figures(first: Determination, second: Determination) -> list[tuple[str, Figure | None, Figure | None]]:
    """Each result of either trace, by its title, with its value in each. Those that both have come first."""
    names = {_key(recipe): recipe["name"] for recipe in second.outputs.get("recipes", [])}
    # A recipe that was renamed is still the same row.
    renamed = {
        recipe["name"]: names.get(_key(recipe), recipe["name"]) for recipe in first.outputs.get("recipes", [])
    }
    old, new = _results(first.trace, renamed), _results(second.trace, {})
    rows = sorted(old | new, key=lambda row: row not in old or row not in new)
    return [(title, old.get((title, n)), new.get((title, n))) for title, n in rows]


def _key(recipe: dict[str, Any]) -> tuple[int, ...]:
    return recipe["id"], *recipe.get("vessel_ids", ())


def _results(trace: list[dict[str, Any]], renamed: dict[str, str]) -> dict[tuple[str, int], Figure]:
    found: dict[tuple[str, int], Figure] = {}
    seen: Counter[str] = Counter()
    for step in trace:
        rows = [(step["title"], step["result"])]
        if step.get("key") == "cycle":
            recipe = step["title"].removeprefix("Episodes of ")
            recipe = renamed.get(recipe, recipe)
            rows = [(f"{recipe}: {substep['title']}", substep["result"]) for substep in step.get("steps", [])]
            rows.append((f"{recipe}: one batch cycle", step["result"]))
        for title, result in rows:
            seen[title] += 1
            found[title, seen[title]] = result
    return found
