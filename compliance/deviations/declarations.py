from typing import Any

from compliance.deviations.models import DeviationRecord, ExcessEstimate, TermAnswer
from compliance.records.kinds import Imports, Kind, Lines, Listing, Pages
from compliance.tenancy.roles import MemberRequest


def _named_in_the_address(request: MemberRequest) -> dict[str, Any]:
    return {name: request.GET[name] for name in ("subject", "requirement") if name in request.GET}


KINDS = (
    Kind(
        DeviationRecord,
        about="A deviation that staff found, or what they add to one that the records show. The page "
        "Deviations lists both together.",
        section="Reporting",
        fields=(
            *("site", "source", "subject", "requirement", "condition", "description"),
            *("first_day", "start_time", "last_day", "end_time", "continuing", "cause", "corrective_action"),
            *("discovered_on", "discovered_time", "reported_on", "reported_time", "reported_to"),
            *("prompt_report", "prompt_report_reason", "method"),
        ),
        fixed=("site",),
        lines=(
            Lines(
                "emissions",
                ExcessEstimate,
                ("pollutant", "quantity"),
                table="deviation_emissions",
                help="Your figure replaces one that was calculated. Enter zero if there were none. The "
                "site's totals take only the estimate of a release or a malfunction.",
            ),
        ),
        listing=Listing(
            ("site", "condition", "reported_on"),
            filters=("site", "source", "condition", "first_day"),
            search=("subject", "description", "cause"),
        ),
        pages=Pages(initial=_named_in_the_address),
        imports=Imports(
            "deviation_records",
            synonyms={"subject": ("equipment", "emission unit"), "cause": ("cause",), "first_day": ("date",)},
        ),
    ),
    Kind(
        TermAnswer,
        about="What staff found of the permit's terms that set no limit. The page Permit terms takes all of "
        "a period's answers at once.",
        section="Reporting",
        fields=("permit", "condition", "first_day", "last_day", "answer", "basis", "source", "only_as_cited"),
        fixed=("permit",),
        listing=Listing(("permit", "answer"), filters=("permit", "condition", "last_day"), search=("basis",)),
        owned_by=("permit", "condition"),
        imports=Imports("term_answers"),
    ),
)
