from collections.abc import Collection

from compliance.emissions import points
from compliance.emissions.declarations import SECTION
from compliance.emissions.fields import pollutant_as_stored
from compliance.permits import views
from compliance.permits.models import Capacity, Condition, OzoneArea, Permit, PermitLimit
from compliance.permits.models.limits import AMOUNTS, EACH_HAP, EACH_HAP_SPELLINGS, TOTALS, Basis, Throughput
from compliance.plant import spreadsheet_dates
from compliance.plant.models import Site
from compliance.production.features import MassesCharged
from compliance.records import regulations
from compliance.records.kinds import Imports, Kind, Listing, Pages, Variants


def _throughputs(rules: Collection[str]) -> set[str]:
    """Only some rules' batch logs have the masses charged."""
    charged = {Throughput.MATERIAL, Throughput.HAP}
    return set(Throughput.values) - (set() if regulations.concerns(MassesCharged, rules) else charged)


def _points_as_stored(text: str) -> str:
    """The text itself, unless the sites that have such points agree on how they are written."""
    named = (points.named(site, text) for site in Site.objects.all())
    spellings = {points.written(own.points) for own in named if not own.problems}
    return spellings.pop() if len(spellings) == 1 else text


def _pollutant_as_stored(text: str) -> str:
    return EACH_HAP if text.casefold() in EACH_HAP_SPELLINGS else pollutant_as_stored(text)


KINDS = (
    Kind(
        Permit,
        about="A site's air permits, with their conditions and the schedule of their reports.",
        section=SECTION,
        fields=(
            *("site", "name", "type", "agency", "issued_on", "effective_on", "expires_on", "last_day"),
            *("prompt_report_within", "prompt_report_clock", "monitoring_starts", "days_to_report"),
            *("certification_starts", "days_to_certify"),
        ),
        fixed=("site",),
        listing=Listing(("site", "type", "effective_on", "expires_on"), filters=("site", "type")),
        pages=Pages(initial=views.at_the_only_site, detail=views.permit_page),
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
        pages=Pages(initial=views.numbered_as_asked),
        owned_by=("permit",),
        imports=Imports("permit_conditions", synonyms={"text": ("requirement", "description")}),
    ),
    Kind(
        PermitLimit,
        about="The most that a permit lets some emission points emit or process.",
        section=SECTION,
        fields=(
            *("site", "permit", "condition", "points", "stack", "pollutant", "throughput", "basis"),
            *("limit", "batches", "hours", "volume", "cycle_hours", "counted_from", "notes"),
        ),
        fixed=("site",),
        offered={"throughput": _throughputs},
        variants=(
            Variants(
                "basis", {Basis.BATCH_AVERAGE: ("cycle_hours",), **dict.fromkeys(TOTALS, ("counted_from",))}
            ),
            Variants("throughput", {measure: (name,) for measure, name in AMOUNTS.items()}),
        ),
        listing=Listing(
            ("site", "permit", "wording"),
            filters=("site", "basis"),
            search=("condition", "points", "pollutant"),
        ),
        pages=Pages(initial=views.at_the_only_site, detail=views.limit_page),
        imports=Imports(
            "permit_limits",
            spelled={"points": _points_as_stored, "pollutant": _pollutant_as_stored},
            synonyms={
                "condition": ("condition number", "permit condition"),
                "points": ("emission points", "emission units", "vents"),
                "basis": ("averaging period", "time period"),
            },
        ),
    ),
    Kind(
        OzoneArea,
        about="The ozone area that a site lies in, which sets its major source threshold for VOC, §70.2.",
        fields=("site", "classification", "reference"),
        fixed=("site",),
        listing=Listing(("classification", "reference"), filters=()),
        pages=Pages(initial=views.at_the_only_site),
        owned_by=("site",),
        imports=Imports("ozone_areas"),
    ),
    Kind(
        Capacity,
        about="The most that each emission point could do in a year, for the potential to emit, §70.2.",
        fields=("site", "point", "batches_per_year", "pollutant", "amount", "documentation"),
        fixed=("site",),
        listing=Listing(("site", "batches_per_year", "pollutant", "amount"), filters=(), search=("point",)),
        pages=Pages(initial=views.of_the_point_asked),
        imports=Imports("design_capacities"),
    ),
)
