from compliance.permits.models import Condition, Permit
from compliance.plant import spreadsheet_dates
from compliance.records.kinds import Imports, Kind, Listing

KINDS = (
    Kind(
        Permit,
        about="A site's air permits, with their conditions and the schedule of their reports.",
        section="Plant",
        fields=(
            *("site", "name", "type", "agency", "issued_on", "effective_on", "expires_on", "last_day"),
            *("prompt_report_within", "prompt_report_clock", "monitoring_starts", "days_to_report"),
            *("certification_starts", "days_to_certify"),
        ),
        fixed=("site",),
        listing=Listing(("site", "type", "effective_on", "expires_on"), filters=("site", "type")),
        imports=Imports(
            "permits",
            spreadsheet_dates=dict.fromkeys(
                ("monitoring_starts", "certification_starts"), spreadsheet_dates.month_and_day
            ),
        ),
    ),
    Kind(
        Condition,
        about="Each term of a permit, whether or not it sets a limit. The annual certification lists them.",
        fields=("permit", "name", "text", "method", "first_day", "last_day"),
        fixed=("permit",),
        listing=Listing(("permit", "text", "method"), search=("name", "text")),
        owned_by=("permit",),
        imports=Imports("permit_conditions", synonyms={"text": ("requirement", "description")}),
    ),
)
