"""§63.1310 to §63.1312 and §63.1335(e): the affected source, its organic HAP and its routine reports."""

from calculations.jjj import organic_hap, report_periods
from compliance.imports.features import BATCH_PLANT, UsualTables
from compliance.plant.features import (
    AffectedSources,
    ChosenOperatingDay,
    Impurities,
    Named,
    OrganicHap,
    PrimaryProducts,
    Terms,
)

FEATURES = (
    Terms(
        regulation="40 CFR part 63, subpart JJJ",
        notification=Named("Notification of Compliance Status", "§63.1335(e)(5)"),
        periodic=Named("Periodic Report", "§63.1335(e)(6)"),
        summary_citation="§63.1335(e)(6)(ii)",
        all_clear="there were no compliance exceptions from {}, and none of the activities specified in "
        "§63.1335(e)(6)(iii) through (ix) occurred",
    ),
    AffectedSources(
        covers="Group IV polymers and resins",
        schedule=report_periods.Schedule,
        new_if="built or reconstructed after March 29, 1995, §63.1310(i)",
        required_fields=("thermoplastic", "operating_year_starts"),
    ),
    UsualTables(names=(*BATCH_PLANT, "vents", "production_plan", "episodes", "samples", "limits", "batches")),
    PrimaryProducts(
        product="thermoplastic",
        process_unit="a TPPU",
        applicability="§63.1310",
        compliance_dates="§63.1311",
        existing_compliance_date="June 19, 2001",
        operating_year="§63.1335(e)(5)(viii)",
    ),
    ChosenOperatingDay(),
    OrganicHap(halogens="§63.1323(h) and §65.64(g)"),
    Impurities(citation="§63.1312", table_name="Table 6", table=organic_hap.TABLE_6),
)
