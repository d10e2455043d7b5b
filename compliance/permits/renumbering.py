"""A limit gives its condition by number, so it follows when the condition is renumbered."""

from collections.abc import Sequence
from typing import Any

from compliance.permits.models import Condition, PermitLimit
from compliance.records import validation
from compliance.records.changes import Change, Edit, reject
from compliance.records.current import current
from compliance.records.kinds import kind_of


def follow_the_conditions(change: Change, edits: Sequence[Edit], **signal: Any) -> None:
    former = {
        edit.record: edit.before["name"].casefold()
        for edit in reversed(edits)
        if isinstance(edit.record, Condition) and edit.before and edit.touches("name")
    }
    for site in {condition.permit.site for condition in former}:
        conditions = current(Condition, permit__site=site)
        for limit in PermitLimit.everything.filter(site=site):
            under = [
                condition
                for condition in conditions
                if limit.permit_id in (None, condition.permit_id)
                and former.get(condition, condition.name.casefold()) == limit.condition.casefold()
            ]
            # A limit that names no permit may be under a condition of each. The latest permit decides.
            latest = max(under, key=lambda condition: condition.permit.effective_on, default=None)
            if latest and latest in former and latest.name != limit.condition:
                limit.condition = latest.name
                if any(validation.key_problems(kind_of(PermitLimit), [limit])):
                    message = f"Another limit on {limit.counts} at {limit.where} already gives this number."
                    raise reject(next(own for own in former if own == latest), message, "name")
                change.save_renamed(limit, {})
