"""Reading rows that someone may have filled with nonsense."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.db import models

NONSENSE = (ValueError, TypeError, AttributeError, LookupError)
"""What a value that Ventbook never wrote can raise."""


def rows(
    queryset: models.QuerySet[Any],
    keys: Sequence[int],
    at_once: int = 1000,
    complete: Callable[[list[Any]], list[Any]] = list,
) -> Iterator[tuple[int, Any]]:
    """Each primary key in turn with its row, or with None if that cannot be read or completed."""
    for start in range(0, len(keys), at_once):
        some = keys[start : start + at_once]
        try:
            found = {row.pk: row for row in complete(list(queryset.filter(pk__in=some).order_by()))}
        except NONSENSE:
            yield from rows(queryset, some, 1, complete) if len(some) > 1 else [(some[0], None)]
        else:
            yield from ((key, found.get(key)) for key in some)
