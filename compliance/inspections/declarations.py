"""The forms, lists and pages that every table of units, inspections and maintenance has."""

from functools import partial
from typing import Any

from calculations.inspections.duties import EXTERNAL_ROOFS, GAPS, Procedure
from calculations.inspections.repairs import Delay
from compliance.inspections import checks, views
from compliance.inspections.models import (
    DEFECTS,
    DELAYS,
    UNIT_FIELDS,
    Gap,
    MaintenancePeriod,
    Unit,
    UnitInspection,
)
from compliance.records.kinds import Imports, Kind, Lines, Listing, Pages, Variants, each

READINGS = ("instrument", "reading", "background")
NOTICE = ("notified_on", "unplanned")
REPAIR = ("description", "attempted_on", "repaired_on", "repair", "reading_after", "emptied_on", "delay")
DELAY = ("delayed_on", "delay_reason", "expected_on", "shutdown_ended_on")

of_a_point = partial(Kind, fixed=("point",), owned_by=("point",))


def unit_kind(model: type[Unit], logbook_of: views.LogbookOf, table: str, **options: Any) -> Kind:
    return of_a_point(
        model,
        fields=(
            *("point", "name", "design", "size", "device", "every_months", "repair_days", "authority"),
            *("first_day", "last_day", "restart", "notes"),
        ),
        variants=(Variants("design", UNIT_FIELDS | dict.fromkeys(EXTERNAL_ROOFS, ("size", "restart"))),),
        listing=Listing(
            ("point", "design", "first_day", "last_day"), filters=("point",), search=("name", "point__name")
        ),
        check=each(checks.check_unit),
        pages=Pages(
            initial=partial(views.proposed_first_day, model), detail=partial(views.unit_page, logbook_of)
        ),
        imports=Imports(table),
        **options,
    )


def inspection_kind(
    model: type[UnitInspection],
    gap: type[Gap],
    logbook_of: views.LogbookOf,
    *,
    table: str,
    gaps_table: str,
    **options: Any,
) -> Kind:
    return Kind(
        model,
        fields=(
            *("unit", "procedure", "inspected_on", "inspected_by", "part"),
            *(*READINGS, *NOTICE, "defect", *REPAIR, "refilled_on", "still_empty_on", *DELAY),
        ),
        fixed=("unit",),
        lines=(
            Lines(
                "gaps",
                gap,
                ("location", "width", "length"),
                table=gaps_table,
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
        listing=Listing(
            ("unit", "inspected_by", "outcome", "repaired_on"),
            filters=("unit", "procedure", "inspected_on"),
            search=("unit__name", "unit__point__name", "inspected_by", "description"),
        ),
        owned_by=("unit",),
        check=each(checks.check_inspection),
        pages=Pages(
            initial=partial(views.proposed_inspection, model),
            detail=partial(views.inspection_page, logbook_of),
        ),
        imports=Imports(table),
        **options,
    )


def maintenance_kind(model: type[MaintenancePeriod], table: str, **options: Any) -> Kind:
    return of_a_point(
        model,
        fields=("point", "started", "ended", "description"),
        listing=Listing(
            ("point", "duration", "description"), filters=("point",), search=("point__name", "description")
        ),
        pages=Pages(suits=lambda point: point.type == "storage_vessel"),
        imports=Imports(table),
        **options,
    )
