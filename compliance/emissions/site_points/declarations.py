from typing import Any

from compliance.emissions.declarations import SECTION
from compliance.emissions.fields import pollutant_as_stored
from compliance.emissions.site_points import checks, views
from compliance.emissions.site_points.models import (
    EmissionEstimate,
    EstimatedPollutant,
    MonthlyAmount,
    OperatingMonth,
    OtherSource,
    TankDescription,
    TankFitting,
)
from compliance.emissions.site_points.models.estimates import ANY_TANK, TANK_USES
from compliance.emissions.site_points.models.months import FIGURES
from compliance.emissions.stacks.declarations import proposed
from compliance.plant import tanks
from compliance.records.kinds import Imports, Kind, Lines, Listing, Pages, Variants, each

FACTOR_FIELDS = ("unit", "material")
BY_POINT: dict[str, Any] = {"search": ("point",)}
FROM_ITS_OWN_PAGES = Pages(initial=proposed, suits=lambda site: False)

KINDS = (
    Kind(
        OtherSource,
        about="Anything else at the site that emits, such as equipment leaks, a boiler or a tank that no "
        "rule covers. Give it an emission estimate, or a tank description.",
        section="Vents",
        fields=(
            *("site", "name", "type", "process_unit", "description", "first_day", "last_day"),
            *("device", "capture", "efficiency", "efficiency_basis"),
        ),
        fixed=("site",),
        listing=Listing(("site", "type", "description", "last_day"), search=("name", "description")),
        pages=Pages(initial=proposed, detail=views.other_source_page),
        imports=Imports("other_sources"),
    ),
    Kind(
        EmissionEstimate,
        about="Factors, or monthly amounts, for a point that has no batches. It takes the place of whatever "
        "the point's own records would give. It counts only in actual emissions.",
        section=SECTION,
        fields=("site", "point", "way", *FACTOR_FIELDS, "method", "reference"),
        fixed=("site",),
        lines=(
            Lines(
                "pollutants",
                EstimatedPollutant,
                ("pollutant", "factor"),
                table="estimated_pollutants",
                help="A chemical, or HAP or VOC for a total that includes the chemicals listed. If you give "
                "one of the two totals, give the other too, even if it is 0. For monthly amounts, leave the "
                "factors empty.",
            ),
        ),
        variants=(Variants("way", {"factors": FACTOR_FIELDS, "outlet": FACTOR_FIELDS}),),
        listing=Listing(("site", "way", "unit", "method"), **BY_POINT),
        pages=FROM_ITS_OWN_PAGES,
        check=each(checks.check_estimate),
        imports=Imports("emission_estimates"),
    ),
    Kind(
        TankDescription,
        about="A tank's size, roof and liquid, which give its losses at each month's throughput by the "
        "equations of §63.150(g)(3). A tank that its rule's records already describe needs none.",
        section=SECTION,
        fields=(
            *("site", "point", "type", *ANY_TANK[:-1], *tanks.FLOATING_ROOF, "wind_speed"),
            *(*tanks.INTERNAL_ROOF_FIELDS, "factor_source"),
        ),
        fixed=("site",),
        lines=(
            Lines(
                "fittings",
                TankFitting,
                ("construction", "count", "fitting", "loss_factor", "wind_factor", "wind_exponent"),
                table="tank_fittings",
                help=tanks.FITTINGS_HELP,
            ),
        ),
        variants=(Variants("type", TANK_USES), *tanks.either_or(tanks.STAND_INS)),
        listing=Listing(("site", "type", "mixture", "capacity"), **BY_POINT),
        pages=FROM_ITS_OWN_PAGES,
        check=each(checks.check_tank),
        imports=Imports("tank_descriptions"),
    ),
    Kind(
        OperatingMonth,
        about="The hours or the throughput of a point that has no batches, in one calendar month.",
        section=SECTION,
        fields=("site", "point", "month", *FIGURES, "idle"),
        listing=Listing(
            ("site", "hours", "throughput", "mass_throughput", "idle"), filters=("site", "month"), **BY_POINT
        ),
        pages=FROM_ITS_OWN_PAGES,
        check=checks.check_months,
        imports=Imports(
            "operating_months",
            months=("month",),
            synonyms={"hours": ("Hours", "Run hours"), "throughput": ("Throughput",)},
        ),
    ),
    Kind(
        MonthlyAmount,
        about="What a point emitted of one pollutant in a calendar month. It counts while the point's "
        "emission estimate is by monthly amounts.",
        section=SECTION,
        fields=("site", "point", "month", "pollutant", "emitted"),
        listing=Listing(("site", "emitted"), filters=("site", "month"), search=("point", "pollutant")),
        pages=FROM_ITS_OWN_PAGES,
        check=checks.check_months,
        imports=Imports("monthly_amounts", months=("month",), spelled={"pollutant": pollutant_as_stored}),
    ),
)
