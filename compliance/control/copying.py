"""The routings of a recipe's copy."""

from collections.abc import Mapping
from typing import Any

from compliance.batch_vents.models import Episode
from compliance.control.models import Routing
from compliance.production.copying import save_a_copy
from compliance.records.changes import Change
from compliance.records.current import current
from compliance.records.models import Record


def copy_routings(change: Change, copies: Mapping[Record, Record], **signal: Any) -> None:
    """Each copied episode goes where its original does, now and as planned."""
    for routing in current(Routing, episode__in=[record for record in copies if isinstance(record, Episode)]):
        if routing.days.end >= routing.place.today():
            save_a_copy(change, routing, episode=copies[routing.episode])
