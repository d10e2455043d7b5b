"""Who is acting, and what each role may do."""

from dataclasses import dataclass
from typing import Self

from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import HttpRequest

from compliance.tenancy.models import Organization, User


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", "Administrator"
    STAFF = "staff", "Staff"
    OFFICIAL = "official", "Responsible official"
    AUDITOR = "auditor", "Auditor"


WRITERS = frozenset({Role.ADMINISTRATOR, Role.STAFF, Role.OFFICIAL})
ADMINISTRATORS = frozenset({Role.ADMINISTRATOR})


@dataclass(frozen=True)
class Actor:
    """The author of a change, as its history entry will name them."""

    name: str
    role: Role
    origin: str
    """How they reached Ventbook: "web", "API", "command line" or "worker"."""
    user: User | None = None

    @classmethod
    def system(cls) -> Self:
        return cls("Ventbook", Role.ADMINISTRATOR, "worker")

    @property
    def may_write(self) -> bool:
        return self.role in WRITERS

    def require(self, roles: frozenset[Role]) -> None:
        if self.role not in roles:
            raise PermissionDenied(f"Your role, {self.role.label.lower()}, does not allow this.")


class MemberRequest(HttpRequest):
    """A request to one of an organization's routes, once the member has been let in."""

    organization: Organization
    actor: Actor
