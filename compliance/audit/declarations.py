from compliance.audit import checks, evidence, sign_ins  # noqa: F401 (they register themselves)
from compliance.audit.models import Evidence
from compliance.records import menu
from compliance.records.kinds import Kind, declare

declare(
    Kind(
        Evidence,
        about=(
            "Test reports, drawings and letters that support the records. Attach one on a record's "
            "Evidence tab."
        ),
        section="Audit",
        fields=("name", "description"),
        derived=("record_type", "record_id", "record_name", "filename", "size", "sha256"),
        columns=("record_type", "record_name", "filename", "size"),
        filters=("record_type",),
        search=("name", "description", "filename", "record_name", "sha256"),
        addable=False,
    )
)
menu.tab("Evidence", "evidence")
menu.tab("As of", "as-of")
menu.link("Audit", "As of a date", "as-of", "The records and each vent's status as they stood on any day.")
menu.link("Audit", "Verify", "verify", "Check that no history entry, record or stored file has been altered.")
