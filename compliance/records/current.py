"""Reading the records in use, for calculations, calendars and reports."""

from typing import Any

from django.db.models import Q

from compliance.records.kinds import kind_of
from compliance.records.models import R
from compliance.records.states import with_parts


def current(model: type[R], *conditions: Q, **filters: Any) -> list[R]:
    """Those that are not retired, with their lines and the records that they point at.

    A source has none of most kinds, and asking first costs a fraction of compiling and planning the joins.
    """
    records = kind_of(model).queryset().filter(*conditions, retired_at=None, **filters)
    return list(with_parts(records)) if records.exists() else []
