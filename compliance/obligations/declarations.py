from compliance.obligations import providers  # noqa: F401 (registers them)
from compliance.obligations.models import Obligation, Task
from compliance.records import menu
from compliance.records.kinds import Kind, declare

menu.link("Overview", "Dashboard", "dashboard")
declare(
    Kind(
        Obligation,
        about="Everything that is due, worked out from the rule, the records and your permit tasks.",
        section="Reporting",
        fields=("closed_on", "closed_by", "owner", "agreed_due_on", "agreement"),
        derived=("source", "name", "citation", "explanation", "due_on", "derived_due_on"),
        columns=("source", "due_on", "status", "citation", "owner"),
        filters=("source", "owner", "due_on"),
        search=("name", "citation"),
        addable=False,
        retirable=False,
        owned_by=("source",),
        outlives=("owner",),
    )
)
declare(
    Kind(
        Task,
        about="Your own tasks, one-off or recurring. Each due date becomes an obligation.",
        section="Reporting",
        fields=("source", "name", "citation", "first_due", "every_months", "until", "owner", "notes"),
        fixed=("source",),
        columns=("source", "first_due", "every_months", "owner"),
        filters=("source",),
        owned_by=("source",),
        outlives=("owner",),
        table="permit_tasks",
    )
)
