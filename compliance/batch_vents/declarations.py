from django.db.models import Prefetch

from compliance.audit.calculated import WORKINGS
from compliance.batch_vents import amendments, calculation_inputs, limitations, opening_masses
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import (
    BatchVent,
    Concentration,
    Determination,
    Episode,
    EpisodeChemical,
    EpisodeValue,
    FlowReading,
    Limitation,
    PlannedProduction,
    ProcessChange,
    ProposedEdit,
    SuspectedChange,
)
from compliance.batch_vents.models.calibration import METHOD_25A_FIELDS
from compliance.batch_vents.models.episodes import fields_of
from compliance.batch_vents.models.vents import options
from compliance.batch_vents.views import determinations, process_changes, vents
from compliance.production import declarations as production
from compliance.production import step_views
from compliance.production.models import OpeningMass
from compliance.production.models.processes import CARRIER, CONDENSER, SATURATION
from compliance.production.models.recipes import CHARGES
from compliance.records.kinds import Imports, Kind, Lines, Listing, Pages, Variants, each

KINDS = (
    Kind(
        BatchVent,
        needs=BatchVents,
        about="A batch process vent: where a batch unit operation releases gas, before any control device.",
        section="Vents",
        fields=(
            *("unit_operation", "name", "description", "option", "design_capacity", "determination_basis"),
            *("batches_per_year", "basis", "started_on", "shut_down_on", "confirmed"),
        ),
        fixed=("unit_operation",),
        variants=(
            Variants("determination_basis", {"highest_hap_recipe": ("batches_per_year",)}),
            Variants("option", {"design_capacity": ("design_capacity",)}),
        ),
        listing=Listing(
            ("status", "unit_operation", "description", "option"),
            filters=("unit_operation", "option", "determination_basis"),
            search=("name", "description"),
            prefetch=(
                Prefetch(
                    "determinations",
                    Determination.objects.only("vent", "effective_on", "status").order_by("effective_on"),
                    "statuses",
                ),
            ),
        ),
        offered={"option": options},
        pages=Pages(detail=vents.vent_page),
        imports=Imports(
            "vents",
            synonyms={
                "name": ("emission point", "EPN", "batch vent", "process vent"),
                "batches_per_year": ("batches/yr", "batches a year", "annual batches"),
                "started_on": ("start-up date",),
            },
            defaults={"confirmed": True},
            creates=("unit_operation",),
        ),
    ),
    production.PRODUCTS,
    production.RECIPES,
    production.RECIPE_EQUIPMENT,
    Kind(
        PlannedProduction,
        needs=BatchVents,
        about="The batches of each product expected in a year, for vents determined on an expected mix.",
        section="Production",
        fields=("unit_operation", "product", "batches_per_year"),
        fixed=("unit_operation",),
        listing=Listing(
            ("unit_operation", "product", "batches_per_year"),
            filters=("unit_operation", "product"),
            search=("product__name", "unit_operation__name"),
        ),
        owned_by=("unit_operation",),
        imports=Imports(
            "production_plan",
            synonyms={
                "batches_per_year": ("batches/yr", "batches a year", "annual batches", "planned batches")
            },
        ),
    ),
    Kind(
        Episode,
        needs=BatchVents,
        about="A batch emission episode: one step of a recipe that sends gas through a vent, "
        "{BatchVents.cites.determination}(b).",
        fields=(
            *("vent", "recipe", "name", "position", "type", "mixture", "from_charges", "temperature"),
            *("final_temperature", "pressure", "final_pressure", "volume", "purge_volumes", "purge_rate"),
            *(*CARRIER, *SATURATION, "boiling_point", *CONDENSER, "dry_solids"),
            *("assessed_emissions", "ground", "test_emissions", "estimated_emissions", "approval"),
            *("sampling_method", *METHOD_25A_FIELDS, "starts_after", "duration", "flow", "documentation"),
        ),
        fixed=("vent",),
        lines=(
            EpisodeChemical.lines("compositions"),
            Lines(
                "concentrations",
                Concentration,
                ("chemical", "concentration", "point"),
                table="samples",
                synonyms={"concentration": ("conc",)},
                help="Dry basis. Grab samples number their points. For an episode that is not sampled, give "
                "only halogenated compounds whose concentration you know, "
                "{BatchVents.cites.determination}(h).",
            ),
            Lines(
                "flow_readings",
                FlowReading,
                ("point", "flow"),
                table="flow_readings",
                help="Dry basis, every 15 minutes, in place of the average flow (Eq. "
                "{BatchVents.flow_equation}). Each grab sample needs the reading with its point number.",
            ),
            EpisodeValue.lines("values_by_vessel"),
        ),
        variants=(
            Variants("type", {name: fields_of(name) for name in Episode.Type.values}),
            Variants("sampling_method", {"25A": METHOD_25A_FIELDS}),
            Variants(
                "ground",
                {
                    "episode_test": ("test_emissions", "estimated_emissions"),
                    "highest_episode_test": ("test_emissions", "estimated_emissions"),
                    "approval": ("approval",),
                },
            ),
        ),
        listing=Listing(
            ("vent", "recipe", "type", "mixture", "duration", "flow"),
            filters=("vent", "recipe", "type", "mixture"),
        ),
        section="Vents",
        owned_by=("vent", "recipe"),
        check=each(calculation_inputs.check_episode),
        pages=Pages(detail=step_views.episode_page),
        imports=Imports(
            "episodes",
            synonyms={
                "name": ("step", "process step", "emission episode"),
                "type": ("episode type", "step type", "emission type"),
                "temperature": ("temp", "initial temp", "initial temperature", "start temp"),
                "final_temperature": ("final temp", "end temp", "end temperature"),
                "condenser_exit": ("condenser temp", "condenser exit temp", "condenser exit temperature"),
                "purge_rate": ("sweep rate", "purge flow"),
                "flow": ("vent flow",),
                "documentation": ("reference",),
            },
        ),
    ),
    Kind(
        Limitation,
        needs=BatchVents,
        about="The most HAP or material that a Group 2 vent's unit operation may be charged in a year, "
        "{BatchVents.cites.limitation}.",
        section="Vents",
        fields=("vent", "counts", "limit", "effective_on", "ends_on", "notes"),
        fixed=("vent",),
        listing=Listing(("vent", "limit", "counts", "effective_on", "ends_on"), filters=("vent", "counts")),
        owned_by=("vent",),
        check_edits=limitations.check_adoptions,
        pages=Pages(initial=vents.proposed_limitation),
        imports=Imports(
            "limits",
            synonyms={
                "limit": ("mass limit", "mass input limit", "mass input limitation"),
                "effective_on": ("effective date",),
                "notes": ("comments", "remarks"),
            },
        ),
    ),
    production.BATCHES,
    production.BATCH_COUNTS,
    Kind(
        OpeningMass,
        needs=BatchVents,
        about="The mass already charged in the operating year in which the records start, "
        "{BatchVents.cites.records}(d).",
        section="Production",
        fields=("unit_operation", "first_day", "last_day", *CHARGES, "reference"),
        fixed=("unit_operation",),
        listing=Listing(CHARGES),
        owned_by=("unit_operation",),
        pages=Pages(initial=opening_masses.proposed_days, suits=opening_masses.may_need_one),
        check=opening_masses.check,
        imports=Imports("opening_masses"),
    ),
    Kind(
        ProcessChange,
        needs=BatchVents,
        about=(
            "Try a change to see each vent before and after and what would be due. Nothing changes until "
            "you apply it."
        ),
        section="Vents",
        fields=("source", "name", "description", "starts_on"),
        derived=("applied_at",),
        fixed=("source",),
        listing=Listing(
            ("source", "starts_on", "state"), filters=("source", "starts_on"), search=("name", "description")
        ),
        check_edits=amendments.check_amendments,
        pages=Pages(detail=process_changes.process_change_page),
        imports=Imports("process_changes", exported_if={"applied_at": None}),
    ),
    Kind(
        ProposedEdit,
        needs=BatchVents,
        about="An edit that a process change will make when it is applied.",
        fields=(),
        derived=("process_change", "name", "record_type", "record_id", "values"),
        listing=Listing(("process_change",)),
        writers=frozenset(),
        owned_by=("process_change",),
    ),
    Kind(
        SuspectedChange,
        needs=BatchVents,
        about="Batches and edits that look like a process change. Record the change, or say why it is none.",
        section="Vents",
        fields=("process_change", "dismissal"),
        check_edits=amendments.check_amendments,
        derived=(
            "vent",
            "name",
            "explanation",
            "citation",
            "determination",
            "recipe",
            "first_day",
            "last_day",
        ),
        listing=Listing(("vent", "first_day", "state")),
        addable=False,
        retirable=False,
        owned_by=("vent",),
        outlives=("recipe", "process_change"),
    ),
    Kind(
        Determination,
        needs=BatchVents,
        about="Every determination ever made. None is changed: a later one takes over from its own date.",
        section="Vents",
        fields=(),
        derived=("vent", "status", "effective_on", "annual_emissions_kg", "process_change", *WORKINGS),
        listing=Listing(
            ("vent", "effective_on", "process_change"),
            filters=("vent", "effective_on"),
            search=("vent__name", "status"),
        ),
        writers=frozenset(),
        owned_by=("vent",),
        outlives=("vent", "process_change"),
        pages=Pages(detail=determinations.determination_page),
    ),
)
