from calculations.inspections.duties import EXTERNAL_ROOFS, GAPS, Procedure
from calculations.inspections.repairs import Delay
from compliance.averaging import checks
from compliance.averaging.declarations.average import of_a_point, under_jjj
from compliance.averaging.models import (
    AveragedPoint,
    InspectedUnit,
    Inspection,
    RoutineMaintenance,
    SealGap,
    SharingStream,
)
from compliance.averaging.models.inspections import DEFECTS, DELAYS, UNIT_FIELDS
from compliance.averaging.views import inspections
from compliance.records.kinds import Lines, Variants, declare, each

READINGS = ("instrument", "reading", "background")
NOTICE = ("notified_on", "refilled_on", "unplanned")
REPAIR = ("description", "attempted_on", "repaired_on", "repair", "reading_after", "emptied_on", "delay")
DELAY = ("delayed_on", "delay_reason", "expected_on", "shutdown_ended_on")

declare(
    of_a_point(
        InspectedUnit,
        about="A floating roof, closed vent system, waste management unit or treatment process of an "
        "averaged vessel or wastewater stream, §63.1332(m)(4), (5). It is inspected from its first day.",
        section="Averaging",
        fields=(
            *("point", "name", "design", "size", "device", "every_months", "repair_days", "authority"),
            *("first_day", "last_day", "restart", "notes"),
        ),
        lines=(
            Lines(
                "shared",
                SharingStream,
                ("tag",),
                table="unit_streams",
                help="The other averaged wastewater streams that it manages or treats.",
            ),
        ),
        variants=(Variants("design", UNIT_FIELDS | dict.fromkeys(EXTERNAL_ROOFS, ("size", "restart"))),),
        columns=("point", "design", "first_day", "last_day"),
        search=("name", "point__name"),
        check=each(checks.check_unit),
        initial=inspections.proposed_unit,
        page=inspections.unit_page,
        table="inspected_units",
    )
)
declare(
    under_jjj(
        Inspection,
        about="An inspection or seal gap measurement of an averaged point's unit, with any defect and its "
        "repair.",
        fields=(
            *("unit", "procedure", "inspected_on", "inspected_by", "part"),
            *(*READINGS, *NOTICE, "defect", *REPAIR, *DELAY),
        ),
        fixed=("unit",),
        lines=(
            Lines(
                "gaps",
                SealGap,
                ("location", "width", "length"),
                table="seal_gaps",
                help="A line for each stretch of one width. Leave the list empty if there is no gap.",
            ),
        ),
        variants=(
            Variants(
                "procedure",
                {
                    **dict.fromkeys(GAPS, ("gaps", "notified_on")),
                    Procedure.EMPTIED: NOTICE,
                    Procedure.METHOD_21: ("part", *READINGS, "reading_after"),
                    Procedure.OWN: ("part", *READINGS, "reading_after"),
                    Procedure.VISUAL: ("part", "reading_after"),
                    Procedure.HATCHES: ("part",),
                },
            ),
            Variants("defect", dict.fromkeys(DEFECTS, (*REPAIR, *DELAY))),
            Variants("delay", dict.fromkeys(DELAYS, DELAY[:-1]) | {Delay.SHUTDOWN: DELAY}),
        ),
        columns=("unit", "inspected_by", "outcome", "repaired_on"),
        filters=("unit", "procedure", "inspected_on"),
        search=("unit__name", "unit__point__name", "inspected_by", "description"),
        owned_by=("unit",),
        check=each(checks.check_inspection),
        initial=inspections.proposed_inspection,
        page=inspections.inspection_page,
        table="unit_inspections",
    )
)
declare(
    of_a_point(
        RoutineMaintenance,
        about="Planned routine maintenance in which an averaged vessel's control device did not reach its "
        "reduction. §63.119(e)(3) allows 240 hours a year.",
        fields=("point", "started", "ended", "description"),
        columns=("point", "duration", "description"),
        search=("point__name", "description"),
        suits=lambda point: point.type == AveragedPoint.Type.STORAGE_VESSEL,
        table="routine_maintenance",
    )
)
