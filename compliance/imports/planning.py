"""A change of stored records that is worked out without the write lock, and stored afterwards."""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from compliance.history.models import Entry
from compliance.imports import interference
from compliance.records.changes import Change, Prepared
from compliance.records.kinds import KINDS
from compliance.tenancy.models import target_of, tenant_relations


@dataclass(kw_only=True)
class Plan(Change):
    """Its edits are only tried out. They are logged, and checked together, when it is carried out."""

    groundwork: interference.Groundwork
    _steps: deque[Prepared | None] = field(default_factory=deque)
    """None stands where the edits so far are to be settled."""
    _edited: dict[type, set[int]] = field(default_factory=lambda: defaultdict(set))

    def store(self, prepared: Prepared) -> None:
        self._steps.append(self.groundwork.try_out(prepared))
        self._edited[prepared.kind.model].update(prepared.versions)
        self.edits += prepared.edits

    def settle(self) -> None:
        self._steps.append(None)

    def is_affected_by(self, entry: Entry) -> bool:
        """A log may go on meanwhile, as long as its new records point at none that the plan edits."""
        kind = KINDS.get(entry.record_type)
        if entry.before or not kind or kind.dated or kind.lines:
            return not interference.is_of_prose_alone(entry)
        return any(
            (target := entry.after.get(link.name)) and target["id"] in self._edited[target_of(link)]
            for link in tenant_relations(kind.model)
        )

    def carry_out(self, edits: Change) -> None:
        while self._steps:
            if prepared := self._steps.popleft():
                interference.store(edits, prepared)
            else:
                edits.settle()
                edits.forget()
