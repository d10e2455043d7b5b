from collections.abc import Sequence
from typing import Any

from django.utils.functional import lazy

from calculations.emissions.vented import MOST_COMPONENTS
from compliance.accounts import organizations
from compliance.plant import mixture_reviews, spreadsheet_dates, views
from compliance.plant.features import AffectedSources, ChosenOperatingDay, Impurities
from compliance.plant.models import (
    Chemical,
    Component,
    ImpurityStatement,
    Mixture,
    ProcessUnit,
    Site,
    Source,
    UnitOperation,
)
from compliance.plant.models.chemicals import CONSTANTS, CURVE, IDENTITY, RANGE, VALUES
from compliance.plant.models.mixtures import HENRY_INPUTS
from compliance.records.changes import Edit, edited
from compliance.records.kinds import Heading, Imports, Kind, Lines, Listing, Pages, Variants, each
from compliance.records.regulations import in_use, installed
from compliance.tenancy.current import current_organization
from compliance.tenancy.roles import Actor, MemberRequest


def _like_the_organization(request: MemberRequest) -> dict[str, str]:
    return {"time_zone": request.organization.time_zone, "units": request.organization.units}


def _like_the_other_sources(request: MemberRequest) -> dict[str, str]:
    used = in_use()
    return {"rule": used.pop() if len(used) == 1 else ""}


def _fields_by_rule() -> dict[str, tuple[str, ...]]:
    return {code: regulation[AffectedSources].own_fields for code, regulation in installed().items()}


def lend_a_time_zone(edits: Sequence[Edit], **signal: Any) -> None:
    """An organization made from the command line has no time zone until its first site does."""
    organization = current_organization()
    if not organization.time_zone and (sites := edited(edits, Site)):
        organization.time_zone = sites[0].time_zone
        organizations.update(Actor.system(), organization)


KINDS = (
    Kind(
        Site,
        about="A plant site. Its time zone decides which day, and so which year, a batch belongs to.",
        section="Plant",
        fields=("name", "address", "time_zone", "units"),
        listing=Listing(("address", "time_zone", "units")),
        pages=Pages(initial=_like_the_organization),
        imports=Imports(
            "sites",
            synonyms={
                "name": ("plant", "facility"),
                "address": ("street address", "plant address", "facility address"),
            },
        ),
    ),
    Kind(
        Source,
        about="The process units at a site that come under one rule together. Each source has its own "
        "reports. Under {regulation.code}, they make one {PrimaryProducts.product}, "
        "{PrimaryProducts.applicability}(a).",
        section="Plant",
        fields=(
            *("site", "name", "rule", "thermoplastic", "age", "compliance_date", "demonstrated_on"),
            *("operating_year_starts", "operating_day_starts", "records_start", "permit", "agency"),
            *("first_period_start", "days_to_report", "schedule_reference"),
        ),
        fixed=("site", "rule"),
        only={"operating_day_starts": ChosenOperatingDay},
        variants=(Variants("rule", lazy(_fields_by_rule, dict)()),),
        listing=Listing(("site", "rule", "age"), filters=("site", "rule")),
        pages=Pages(initial=_like_the_other_sources),
        imports=Imports(
            "sources",
            headings={
                "Address": Heading("site.address"),
                "Time zone": Heading("site.time_zone"),
                "Display units": Heading("site.units"),
            },
            synonyms={
                "rule": ("subpart", "regulation"),
                "age": ("new/existing",),
                "permit": ("permit", "Title V permit"),
            },
            creates=("site",),
            spreadsheet_dates={"operating_year_starts": spreadsheet_dates.month_and_day},
        ),
    ),
    Kind(
        ProcessUnit,
        about="The connected equipment that makes a product. {regulation.code} calls it "
        "{PrimaryProducts.process_unit}, {BatchVents.cites.definitions}.",
        section="Plant",
        fields=("source", "name", "description"),
        fixed=("source",),
        listing=Listing(("source", "description")),
        imports=Imports("process_units", synonyms={"name": ("TPPU", "production line", "process line")}),
    ),
    Kind(
        UnitOperation,
        about=(
            "A reactor, stripper, dryer or tank that is run in batches. It has recipes, and one or more "
            "vents."
        ),
        section="Plant",
        fields=("process_unit", "name", "volume", "description"),
        fixed=("process_unit",),
        listing=Listing(("process_unit", "description")),
        imports=Imports(
            "unit_operations",
            synonyms={"name": ("reactor", "kettle", "vessel", "autoclave", "unit op")},
            creates=("process_unit",),
        ),
    ),
    Kind(
        Chemical,
        about=(
            "Found by name or CAS number, with its properties and HAP status. Your own values override them."
        ),
        section="Plant",
        fields=("name", *IDENTITY, "stated_voc", "voc_basis", *CURVE, "confirmation"),
        variants=(
            Variants("equation", {name: (*fields, *RANGE) for name, fields in CONSTANTS.items()}),
            Variants("stated_voc", {"yes": ("voc_basis",), "no": ("voc_basis",)}),
        ),
        listing=Listing(
            ("cas", "role", "molecular_weight", "property_source", "review"),
            filters=("role",),
            search=("name", "cas", "cas__undashed"),
            prefetch=("doubts",),
        ),
        pages=Pages(initial=views.looked_up),
        imports=Imports(
            "chemicals",
            headings={
                "CAS": Heading("cas"),
                "CAS no": Heading("cas"),
                "MW": Heading("molecular_weight"),
                "Antoine A": Heading("antoine_a", {"equation": "antoine"}),
                "DIPPR C1": Heading("dippr_c1", {"equation": "dippr_101"}),
            },
            synonyms={
                "name": ("compound", "substance", "component", "constituent", "ingredient"),
                "cas": ("CASRN", "CAS RN", "CAS registry number"),
                "molecular_weight": ("mol wt", "mol weight", "molar mass"),
                "formula": ("chemical formula", "molecular formula"),
            },
            filled_in=(*VALUES, "confirmation"),
            spreadsheet_dates={"cas": spreadsheet_dates.cas_number},
        ),
    ),
    Kind(
        Mixture,
        about="A liquid in a vessel, by weight or by mole. Episodes estimate their vapor from it.",
        section="Plant",
        fields=("name", "basis", "method", "raoult_reason", "documentation"),
        lines=(
            Lines(
                "components",
                Component,
                ("chemical", "percent", "activity_coefficient", "henry", *HENRY_INPUTS.values()),
                table="mixtures",
                most=MOST_COMPONENTS,
                synonyms={"percent": ("percentage",)},
                help="The percentages must add up to within 0.5 of 100. A Henry's law constant is the "
                "partial pressure per mole fraction at one temperature. For heating, or for episodes at "
                "different temperatures, give two constants, each with its temperature.",
                headings={
                    "Weight": Heading("percent", {"mixture.basis": "weight"}, unit="%"),
                    "Wt": Heading("percent", {"mixture.basis": "weight"}, unit="%"),
                    "Mole": Heading("percent", {"mixture.basis": "mole"}, unit="%"),
                    "Partial pressures": Heading("mixture.method"),
                    "Why Raoult's law holds": Heading("mixture.raoult_reason"),
                    "Documentation": Heading("mixture.documentation"),
                },
            ),
        ),
        imports=Imports(synonyms={"name": ("blend", "liquid", "liquid mixture")}),
        listing=Listing(("basis", "composition")),
        check=each(Mixture.check_components),
        pages=Pages(detail=mixture_reviews.page),
    ),
    Kind(
        ImpurityStatement,
        about="A chemical that {Impurities.table_name} does not list is an organic HAP only if the source "
        "knowingly produces or introduces it, {Impurities.citation}. Say here which are impurities, once for "
        "all of the source's mixtures, samples and tests.",
        section="Plant",
        needs=Impurities,
        fields=("source", "chemical", "presence", "documentation"),
        fixed=("source", "chemical"),
        listing=Listing(
            ("presence", "documentation"), filters=("source", "chemical"), search=("chemical__name",)
        ),
        owned_by=("source",),
        imports=Imports("impurities"),
    ),
)
