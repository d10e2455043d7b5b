from functools import partial

from compliance.averaging.checks import check_compounds
from compliance.inspections.declarations import inspection_kind, maintenance_kind, of_a_point, unit_kind
from compliance.inspections.views import proposed_first_day
from compliance.points import checks, views
from compliance.points.features import VesselsAndWastewater
from compliance.points.models import (
    ComplianceOption,
    DeviceMaintenance,
    MeasuredGap,
    OperatingReview,
    PointInspection,
    PointUnit,
    ServedStream,
    StreamCompound,
    StreamDetermination,
    VesselDetermination,
    VesselOrStream,
)
from compliance.points.models.control import OPTION_FIELDS, RESULTS
from compliance.records.kinds import Imports, Kind, Lines, Listing, Pages, Variants, each

KINDS = (
    Kind(
        VesselOrStream,
        needs=VesselsAndWastewater,
        about="A storage vessel, §63.1314, or a process wastewater stream, §63.1330. One that is only in an "
        "emissions average is listed under averaged points, and need not be entered here.",
        section="Vents",
        fields=("process_unit", "type", "name", "description", "first_day", "origin", "last_day"),
        fixed=("type",),
        listing=Listing(
            ("type", "process_unit", "description", "first_day", "last_day"), filters=("type", "process_unit")
        ),
        check=each(checks.check_point),
        pages=Pages(detail=views.point_page),
        imports=Imports("vessels_and_streams"),
    ),
    of_a_point(
        VesselDetermination,
        needs=VesselsAndWastewater,
        about="A storage vessel's capacity and contents, from which Tables 2 to 5 give its group.",
        fields=(
            *("point", "first_day", "exclusion", "capacity", "dimensions", "chemical", "contents"),
            *(
                "vapor_pressure",
                "temperature",
                "process",
                "treated_as_group_1",
                "basis",
                "process_change",
                "notified_on",
            ),
        ),
        listing=Listing(("point", "capacity", "chemical")),
        pages=Pages(
            initial=partial(proposed_first_day, VesselDetermination),
            detail=views.determination_page,
            suits=lambda point: point.is_a_vessel,
        ),
        imports=Imports("vessel_determinations"),
    ),
    of_a_point(
        StreamDetermination,
        needs=VesselsAndWastewater,
        about="A wastewater stream's annual average flow and concentrations, which give its group, §63.132.",
        fields=(
            "point",
            "first_day",
            "flow",
            "method_305",
            "designated",
            "basis",
            "process_change",
            "notified_on",
        ),
        lines=(
            Lines(
                "compounds",
                StreamCompound,
                ("chemical", "ppmw"),
                table="stream_compounds",
                help="Each at the point of determination, before any treatment, §63.144(b).",
            ),
        ),
        listing=Listing(("point", "flow")),
        pages=Pages(
            initial=partial(proposed_first_day, StreamDetermination),
            detail=views.determination_page,
            suits=lambda point: not point.is_a_vessel,
        ),
        check=each(check_compounds),
        imports=Imports("stream_determinations"),
    ),
    of_a_point(
        ComplianceOption,
        needs=VesselsAndWastewater,
        about="How a Group 1 vessel is controlled, §63.119, or a Group 1 wastewater stream treated, §63.138.",
        fields=(
            *("point", "option", "first_day", "last_day", "documentation", "demonstrated_on", *RESULTS),
            *("transferee", "certified_on", "device", "reduction", "evaluated_on", "installed_on"),
            "maintenance_plan",
        ),
        variants=(Variants("option", OPTION_FIELDS),),
        listing=Listing(("point", "device", "last_day")),
        check=each(checks.check_option),
        pages=Pages(initial=partial(proposed_first_day, ComplianceOption)),
        imports=Imports("point_controls"),
    ),
    of_a_point(
        OperatingReview,
        needs=VesselsAndWastewater,
        about="What staff found in records that are kept elsewhere, for a point that complies by routing to "
        "a process or fuel gas, vapor balancing, an equivalent, a RCRA unit or a transfer.",
        fields=("point", "first_day", "last_day", "outcome", "description"),
        listing=Listing(("point", "outcome"), search=("point__name", "description")),
        imports=Imports("operating_reviews"),
    ),
    unit_kind(
        PointUnit,
        views.logbook_of,
        needs=VesselsAndWastewater,
        about="A floating roof, closed vent system, waste management unit or treatment process. It is "
        "inspected on the days when a point that it serves is Group 1 and not averaged.",
        lines=(
            Lines(
                "shared",
                ServedStream,
                ("tag",),
                table="point_unit_streams",
                help="The other wastewater streams that it manages or treats.",
            ),
        ),
        table="point_units",
    ),
    inspection_kind(
        PointInspection,
        MeasuredGap,
        views.logbook_of,
        needs=VesselsAndWastewater,
        about="An inspection or seal gap measurement of a vessel's or stream's unit, with any defect and its "
        "repair.",
        table="point_inspections",
        gaps_table="point_seal_gaps",
    ),
    maintenance_kind(
        DeviceMaintenance,
        needs=VesselsAndWastewater,
        about="Planned routine maintenance in which a Group 1 vessel's control device did not reach its "
        "reduction. §63.119(e)(3) allows 240 hours a year.",
        table="device_maintenance",
    ),
)
