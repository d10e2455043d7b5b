import hashlib
from datetime import UTC, datetime

from django.db import models

from compliance.history.documents import DocumentField, canonical
from compliance.history.triggers import ALWAYS
from compliance.tenancy.models import TenantModel, User

ADDITION = models.Q(before__isnull=True, after__isnull=False)
"""The entry that brought a record into being, whatever its action is called."""


def as_hashed(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def hash_of(*contents: object) -> str:
    """The SHA-256 of what `Entry.hashed` gives, as a JSON array. Its three documents may come `Encoded`.

    >>> from compliance.history.documents import Encoded, digest
    >>> hash_of("", 1, None, Encoded('{"a":2}'), {}) == digest(["", 1, None, {"a": 2}, {}])
    True
    """
    *plain, before, after, context = contents
    text = f"{canonical(plain)[:-1]},{canonical(before)},{canonical(after)},{canonical(context)}]"
    return hashlib.sha256(text.encode()).hexdigest()


class Entry(TenantModel):
    """One thing that happened: who, when, why, and a record's state before and after."""

    refuse_update_when = refuse_delete_when = ALWAYS

    sequence = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    actor_name = models.TextField()
    origin = models.CharField(max_length=20)
    action = models.CharField(max_length=40)
    record_type = models.CharField(max_length=80)
    record_id = models.BigIntegerField()
    record_name = models.TextField()
    reason = models.TextField(blank=True)
    before = DocumentField(null=True)
    after = DocumentField(null=True)
    context = DocumentField(default=dict)
    """What else the change came with, such as the day it takes effect."""
    hash = models.CharField(max_length=64)

    class Meta(TenantModel.Meta):
        verbose_name = "history entry"
        verbose_name_plural = "history entries"
        constraints = [models.UniqueConstraint("organization", "sequence", name="one_entry_per_position")]
        # With 110,000 batches, the loss of any of the last four adds 25 to 55 ms to the timeline or to every
        # as-of page, and a page has 100 ms.
        indexes = [
            models.Index(fields=["organization", "record_type", "record_id", "sequence"]),
            models.Index(fields=["organization", "record_type", "sequence"]),
            models.Index(fields=["organization", "user", "sequence"]),
            models.Index(fields=["organization", "action", "sequence"]),
            models.Index(fields=["organization", "at", "sequence"]),
        ]

    def __str__(self) -> str:
        return f"{self.actor_name} {self.action} {self.record_name}"

    def hashed(self, previous: str) -> dict[str, object]:
        """What this entry's hash is made from, in order: the hash of the one before it, and its contents."""
        return {
            "previous": previous,
            "sequence": self.sequence,
            "at": as_hashed(self.at),
            "user": self.user_id,
            "actor_name": self.actor_name,
            "origin": self.origin,
            "action": self.action,
            "record_type": self.record_type,
            "record_id": self.record_id,
            "record_name": self.record_name,
            "reason": self.reason,
            "before": self.before,
            "after": self.after,
            "context": self.context,
        }

    def hash_after(self, previous: str) -> str:
        return hash_of(*self.hashed(previous).values())


class Chain(TenantModel):
    """Where an organization's history ends, so that entries cut from the end are missed."""

    refuse_delete_when = ALWAYS
    refuse_update_when = "NEW.length < OLD.length"

    length = models.PositiveBigIntegerField(default=0)
    head = models.CharField(max_length=64, blank=True)

    class Meta(TenantModel.Meta):
        constraints = [models.UniqueConstraint("organization", name="one_chain_per_organization")]

    def __str__(self) -> str:
        return f"{self.length} entries, ending {self.head}"
