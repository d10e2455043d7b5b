from typing import Any

from django.db.models import Min

from compliance.emissions.stacks import views
from compliance.emissions.stacks.models import EXIT_FIELDS, DeviceDischarge, PointDischarge, Stack
from compliance.plant.models import Source
from compliance.records.kinds import Imports, Kind, Listing, Pages, Variants, each
from compliance.tenancy.roles import MemberRequest

SYNONYMS = {"name": ("Stack", "Stack ID", "Release point ID")}


def proposed(request: MemberRequest) -> dict[str, Any]:
    """From the start of the records, and for the point that the address names."""
    first_day = Source.objects.aggregate(first=Min("records_start"))["first"]
    return {"first_day": first_day, "point": request.GET.get("point", "")}


KINDS = (
    Kind(
        Stack,
        about="A stack, or a place where fugitive emissions escape. Emissions are totaled by release point, "
        "and hourly limits are summed over one.",
        section="Vents",
        fields=(
            "site",
            "name",
            "type",
            "agency_id",
            "description",
            "height",
            *EXIT_FIELDS,
            "latitude",
            "longitude",
        ),
        fixed=("site",),
        variants=(Variants("type", {"stack": EXIT_FIELDS}),),
        listing=Listing(
            ("site", "type", "description", "height"), search=("name", "agency_id", "description")
        ),
        pages=Pages(detail=views.stack_page),
        imports=Imports("release_points", synonyms=SYNONYMS),
    ),
    Kind(
        PointDischarge,
        about="Where an emission point's gas leaves, unless it passes a control device that has a release "
        "point of its own.",
        fields=("stack", "point", "share", "first_day", "last_day"),
        listing=Listing(("stack", "share", "first_day", "last_day"), search=("point", "stack__name")),
        pages=Pages(initial=proposed),
        check=each(lambda discharge: discharge.check_shares("point")),
        imports=Imports("point_discharges"),
    ),
    Kind(
        DeviceDischarge,
        about="Where a control device's outlet goes. It takes with it the gas of every point that is routed "
        "to the device.",
        fields=("stack", "device", "share", "first_day", "last_day"),
        listing=Listing(
            ("stack", "device", "share", "first_day", "last_day"),
            filters=("stack", "device"),
            search=("device__name", "stack__name"),
        ),
        pages=Pages(initial=proposed),
        check=each(lambda discharge: discharge.check_shares("device")),
        imports=Imports("device_discharges"),
    ),
)
