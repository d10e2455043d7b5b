"""Refusing a step's values by vessel that would be ignored."""

from collections.abc import Iterator, Sequence

from compliance.production.models.episodes import EmissionEpisode
from compliance.records.changes import Edit
from compliance.records.kinds import Problem, kind_of


def check_values_by_vessel(edits: Sequence[Edit]) -> Iterator[Problem]:
    for edit in edits:
        step = edit.record
        if not isinstance(step, EmissionEpisode) or step.retired_at or not edit.after["vessel_values"]:
            continue
        kind, seen = kind_of(step), set()
        unused = {
            name for variants in kind.variants for name in variants.unused(getattr(step, variants.switch))
        }
        for line in edit.after["vessel_values"]:
            vessel = line["vessel"]["name"]
            for name in filter(None, (line["quantity"], line["vent"] and step.belongs_to)):
                label = kind.field(name).verbose_name
                if name in unused:
                    yield Problem(step, "", f"This type of step has no {label}, so {vessel} cannot have one.")
                elif (vessel, name) in seen:
                    yield Problem(step, "", f"The {label} for {vessel} is given twice.")
                seen.add((vessel, name))
