"""Who the demo's history says made its records, and why."""

from compliance.tenancy.roles import Actor, Role

AUTHOR = Actor("Demo set-up", Role.ADMINISTRATOR, "command line")
REASON = "Fictional demo data"
