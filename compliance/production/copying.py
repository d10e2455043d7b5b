"""Copying a recipe with its equipment, its steps and whatever else describes it."""

from typing import TypeVar

from django.dispatch import Signal

from compliance.production.balances import rule_of
from compliance.production.models import Recipe, RecipeEquipment
from compliance.production.models.episodes import EmissionEpisode
from compliance.records.changes import Change
from compliance.records.current import current
from compliance.records.kinds import kind_of
from compliance.records.models import R, Record, Row
from compliance.records.states import stored_parts, with_parts

AnyRow = TypeVar("AnyRow", bound=Row)

copied = Signal()
"""Sent with `change` and `copies`, which has the copy of each record that was part of the recipe."""


def _unsaved(row: AnyRow, **values: object) -> AnyRow:
    fields = (field for field in row._meta.fields if not (field.primary_key or field.generated))
    own = {field.name: getattr(row, field.name) for field in fields}
    return type(row)(**own | {"as_entered": dict(row.as_entered)} | values)


def save_a_copy(edits: Change, record: R, **values: object) -> R:
    """With today's values and lines."""
    lines = {name: [_unsaved(part) for part in parts] for name, parts in stored_parts(record).items()}
    return edits.save(_unsaved(record, version=1, retired_at=None, **values), lines)


def approvals_of(recipe: Recipe) -> list[str]:
    """Those that its steps rest on, each once."""
    if not (rule := rule_of(recipe)):
        return []
    return sorted({step.approval for step in current(rule.model, recipe=recipe) if step.approval})


def copy_recipe(edits: Change, recipe: Recipe, name: str, *, keep_approvals: bool = False) -> Recipe:
    """The copy is not in production, so that no result changes until it is brought in.

    A step's approval was given for the original, and is left out unless the user says that it covers both.
    """
    edits.reason = edits.reason or f"Copied from {recipe}"
    twin = save_a_copy(edits, recipe, name=name, in_production=False)
    parts = [(kind, link) for kind, link in kind_of(Recipe).referrers() if link in kind.owned_by]
    copies: dict[Record, Record] = {}
    # A step is refused unless its vent's unit operation is already in the train.
    for kind, link in sorted(parts, key=lambda part: part[0].model is not RecipeEquipment):
        own = with_parts(kind.queryset()).filter(retired_at=None, **{link: recipe})
        for record in own.order_by("pk") if kind.writers else ():
            unapproved = (
                {"approval": ""} if isinstance(record, EmissionEpisode) and not keep_approvals else {}
            )
            copies[record] = save_a_copy(edits, record, **{link: twin}, **unapproved)
    copied.send(None, change=edits, copies=copies)
    return twin
