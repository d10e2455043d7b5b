from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import models

from compliance.records.models import Record, natural_key
from compliance.tenancy.models import User
from compliance.tenancy.roles import Role

INVITATION_LIFE = timedelta(days=14)


class Access(Record):
    """What a member has and an invitation offers."""

    email = models.EmailField()
    role = models.CharField(
        max_length=20,
        choices=Role,
        help_text="Staff keep the records. A responsible official also certifies reports, and an "
        "administrator also manages members. An auditor reads everything and changes nothing.",
    )
    access_ends = models.DateField(
        null=True, blank=True, help_text="The last day of access, if it is to end."
    )

    class Meta(Record.Meta):
        abstract = True

    def clean(self) -> None:
        self.email = self.email.lower()


class Member(Access):
    user = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    name = models.CharField(max_length=150, blank=True)

    class Meta(Access.Meta):
        ordering = ["email"]
        constraints = [natural_key("email")]

    def __str__(self) -> str:
        return self.name or self.email

    def has_access(self, today: date) -> bool:
        return not self.retired_at and (self.access_ends is None or today <= self.access_ends)


class Invitation(Access):
    expires_on = models.DateField(editable=False)
    accepted_on = models.DateField(null=True, editable=False)

    class Meta(Access.Meta):
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.email

    @property
    def is_final(self) -> bool:
        return self.accepted_on is not None

    @property
    def is_open(self) -> bool:
        return not (self.accepted_on or self.retired_at) and self.place.today() <= self.expires_on

    def clean(self) -> None:
        super().clean()
        self.expires_on = self.expires_on or self.place.today() + INVITATION_LIFE
        if not self.accepted_on and Member.objects.filter(email=self.email).exists():
            raise ValidationError({"email": "This person is already a member."})
