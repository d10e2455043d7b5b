from compliance.emissions.declarations import SECTION
from compliance.emissions.inventory.models import FacilityCodes, PointCodes
from compliance.emissions.stacks.declarations import proposed
from compliance.records.kinds import Imports, Kind, Listing, Pages

KINDS = (
    Kind(
        FacilityCodes,
        about="The numbers by which agencies know a site. The annual inventory prints them.",
        section=SECTION,
        fields=("site", "agency_id", "tri_id", "naics", "county"),
        listing=Listing(("agency_id", "tri_id", "naics")),
        pages=Pages(suits=lambda site: False),
        imports=Imports("facility_identifiers"),
    ),
    Kind(
        PointCodes,
        about="The unit, process and source classification code under which your agency lists an emission "
        "point. The annual inventory prints them.",
        section=SECTION,
        fields=("site", "point", "unit_id", "process_id", "scc"),
        listing=Listing(("site", "unit_id", "process_id", "scc"), search=("point", "scc")),
        pages=Pages(initial=proposed, suits=lambda site: False),
        imports=Imports("inventory_identifiers"),
    ),
)
