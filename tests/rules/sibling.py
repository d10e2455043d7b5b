"""A made-up rule that is modeled on subpart JJJ, with other thresholds, citations and report dates."""

from calculations import schedules
from calculations.dated import Dated
from calculations.jjj import excursions
from calculations.jjj.control_provisions import Limits
from calculations.jjj.provisions import Citations, Thresholds
from compliance.batch_vents.features import BatchVents
from compliance.control import standard_devices
from compliance.control.features import BatchVentControl
from compliance.control.models import RunValue
from compliance.imports.features import BATCH_PLANT, UsualTables
from compliance.monitoring import daily_averages
from compliance.monitoring import features as monitoring
from compliance.plant import features as plant
from compliance.records.regulations import Regulation
from compliance.report_items import on_record
from compliance.report_items.features import Item, ReportItems, other_failures, other_points
from reports.areas import batch_vents, control, precompliance, required_data
from reports.areas import monitoring as monitoring_sections
from reports.features import Outline, Precompliance, Reports


class Schedule(schedules.AfterNotification):
    notification_days = 120
    first_report_days = 225
    days_to_comply = 90
    days_to_report: schedules.Days = 45


SOURCE = (
    plant.Terms(
        regulation="40 CFR part 63, subpart ZZ",
        notification=plant.Named("Notification of Compliance Status", "§63.9806(e)(5)"),
        periodic=plant.Named("Periodic Report", "§63.9806(e)(6)"),
        summary_citation="§63.9806(e)(6)(ii)",
        all_clear="there were no compliance exceptions from {}",
    ),
    plant.AffectedSources(
        covers="made-up elastomers",
        schedule=Schedule,
        new_if="built or reconstructed after June 12, 1995, §63.9780(i)",
        required_fields=("operating_year_starts",),
    ),
    plant.PrimaryProducts(
        product="elastomer",
        process_unit="an EPPU",
        applicability="§63.9780",
        compliance_dates="§63.9781",
        existing_compliance_date="June 19, 2001",
        operating_year="§63.9806(e)(5)(ix)",
    ),
    plant.ChosenOperatingDay(),
    plant.OrganicHap(halogens="§63.9788(h)"),
    plant.Impurities(citation="§63.9782", table_name="Table 5", table={"100-42-5", "107-13-1"}),
    UsualTables(names=(*BATCH_PLANT, "vents", "episodes", "limits", "batches")),
)

CITATIONS = Citations(
    definitions="§63.9782",
    hap_table="Table 5",
    compliance_dates="§63.9780(i)(2)",
    scope="§63.9786",
    control="§63.9787",
    determination="§63.9788",
    monitoring="§63.9789",
    tests="§63.9790",
    limitation="§63.9790(f)",
    records="§63.9791",
    reports="§63.9792",
    no_change_report="§63.9792(d)",
    general_reports="§63.9806(e)",
    change_report="§63.9806(e)(7)(v)",
    first_equation=1,
)
THRESHOLDS = Thresholds(
    vent_kg=150,
    group_kg=13_000,
    group_inclusive=True,
    cutoff_slope=0.005,
    cutoff_intercept_scmm=60,
    halogen_kg=3_000,
    advance_report_days=100,
    report_days=150,
)
LIMITS = Limits(
    reduction_percent=95,
    continuous_percent=98,
    outlet_ppmv=15,
    assumed_percent=98,
    halogen_percent=99,
    halogen_kg_per_year=3_000,
    halogen_kg_per_hour=0.4,
)
CONTROL = BatchVentControl(
    parameters="(b)",
    alternatives="(c)",
    levels="§63.9805",
    directions="Table 7 to subpart ZZ",
    testing="§63.9804(a)",
    days_to_test=120,
    flares="§63.9804(c)",
    joined="§63.9785(o)",
    compression="§63.9806(g)(3)",
)
VENTS = (
    BatchVents(cites=CITATIONS, thresholds=Dated(THRESHOLDS, "§63.9788")),
    *standard_devices.features(CONTROL, CITATIONS, Dated(LIMITS, "§63.9787")),
)

MONITORING = (
    monitoring.DailyAverages(
        judge=daily_averages.judge,
        citations=monitoring.Citations(
            excursion="§63.9805(g)",
            report="§63.9806(e)(6)(iii)(B)",
            missing_data="§63.9806(e)(6)(iii)(B)",
            calibration="§63.9789(a)",
            left_out="§63.9791(e)(2)(ii)",
            bypass="§63.9792(f)",
            seals="§63.9789(d)(2)",
        ),
        cites=excursions.Citations(
            excursions="§63.9805(g)",
            batch_records="§63.9791(e)",
            daily_averages="§63.9806(d)(3)",
            levels="§63.9789(e)(1)",
        ),
        consequence="Each excursion is a violation, §63.9805(g).",
        at_all_times="§63.9780(j)(1)",
        operating_limit="§63.9789(a)(2)",
        failure_records="§63.9806(b)(1)",
        regeneration_monitor="§63.9789(b)(7)",
    ),
    monitoring.PilotFlames(citation="§63.9791(e)(1)(i)"),
    monitoring.Regenerations(citation="§63.9791(e)(1)(ii)"),
    monitoring.RecordedFailures(citation="§63.9806(b)(1)(ii)", has_own_section=True),
    monitoring.ParameterValues(
        model=RunValue, notification="§63.9806(e)(5)(i)", periodic="§63.9806(e)(6)(v)"
    ),
    monitoring.QuarterlyReports(citation="§63.9806(e)(6)(xii)", days_to_report=45),
)

REPORTS = (
    Precompliance(citation="§63.9806(e)(3)", levels="§63.9805(c) or (d)", days_ahead=60, days_to_object=30),
    Reports(
        periodic=(
            batch_vents.periodic.write,
            control.write_periodic,
            monitoring_sections.periodic.write,
            required_data.write_periodic,
        ),
        notification=(
            batch_vents.notification.write,
            control.write_notification,
            required_data.write_notification,
        ),
        others=(
            Outline(
                batch_vents.stand_alone.PLANNED, batch_vents.stand_alone.write, citation="§63.9806(e)(7)(v)"
            ),
            Outline(batch_vents.stand_alone.MADE, batch_vents.stand_alone.write, citation="§63.9792(b)"),
            Outline(
                monitoring_sections.quarterly.QUARTERLY,
                control.write_periodic,
                monitoring_sections.quarterly.write,
                citation="§63.9806(e)(6)(xii)",
            ),
            Outline(precompliance.PRECOMPLIANCE, precompliance.write, citation="§63.9806(e)(3)"),
        ),
    ),
    ReportItems(
        notification=(
            Item(
                "process_vents",
                "§63.9806(e)(5)(i)",
                sections=("§63.9792(a)",),
                question="None is on record. Each vent's group determination.",
                unless=on_record.batch_vents,
            ),
            other_points("§63.9806(e)(5)(i)", "process vent"),
        ),
        periodic=(
            Item("summary", "§63.9806(e)(6)(ii)", sections=("§63.9806(e)(6)(ii)",)),
            Item("excursions", "§63.9806(e)(6)(iii)(B)", sections=("§63.9805(g)",)),
            Item("mass_input", "§63.9806(e)(6)(iv)", "Batch mass input", sections=("§63.9806(e)(6)(iv)",)),
            other_points("§63.9806(e)(6)(iii)", "process vent"),
            other_failures("§63.9806(e)(6)(ii)", "the general duty"),
        ),
    ),
)

SIBLING = Regulation(code="ZZ", label="Subpart ZZ", features=(*SOURCE, *VENTS, *MONITORING, *REPORTS))
