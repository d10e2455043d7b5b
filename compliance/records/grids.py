"""Saving a page that edits many records at once."""

from collections.abc import Callable
from typing import Any, Protocol

from compliance.records.changes import Rejected, Stale
from compliance.records.confirming import Unconfirmed


class Grid(Protocol):
    problems: list[str]

    def show(self, rejected: Rejected) -> None: ...


def saved(grid: Grid, save: Callable[[], None], context: dict[str, Any]) -> bool:
    """Call `save`. If it stores nothing, give the grid the reason, or the page what must be confirmed."""
    try:
        save()
    except Unconfirmed as unconfirmed:
        context["unconfirmed"] = unconfirmed
    except Rejected as rejected:
        grid.show(rejected)
    except Stale as stale:
        grid.problems.append(str(stale))
    else:
        return True
    return False
