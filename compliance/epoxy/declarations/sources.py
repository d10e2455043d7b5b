"""The records that describe a source, and what they come to."""

from compliance.audit.calculated import WORKINGS
from compliance.epoxy import checks, models, views
from compliance.epoxy.features import ResinStandards
from compliance.epoxy.models import episodes, points, stack_tests
from compliance.plant.tanks import (
    FITTINGS_HELP,
    FLOATING_ROOF,
    INTERNAL_ROOF_FIELDS,
    STAND_INS,
    TANK_OPTIONS,
    either_or,
)
from compliance.production import step_views
from compliance.production.models.processes import CARRIER, CONDENSER, SATURATION
from compliance.records.kinds import Imports, Kind, Lines, Listing, Pages, Variants, each

KINDS = (
    Kind(
        models.ComplianceBasis,
        needs=ResinStandards,
        about="Which resin a subpart W source makes, how it complies, and when the 2024 amendments reach it.",
        fields=(
            *("source", "resin", "option", "annual_production", "operating_hours", "production_basis"),
            *("subpart_h_program", "heat_exchange_program", "begun_later", "amended_on", "amended_reference"),
            *("template_available_on", "confirmed"),
        ),
        fixed=("source", "resin"),
        variants=(Variants("resin", {"blr": ("annual_production",)}),),
        listing=Listing(("resin", "option", "confirmed"), filters=()),
        owned_by=("source",),
        imports=Imports("compliance_bases"),
    ),
    Kind(
        models.RecipeOutput,
        needs=ResinStandards,
        about="How much of a recipe is made in a year of normal operation, §63.525(h).",
        section="Production",
        fields=("recipe", "batches_per_year", "product_per_batch"),
        fixed=("recipe",),
        listing=Listing(("batches_per_year", "product_per_batch")),
        owned_by=("recipe",),
        imports=Imports("recipe_outputs"),
    ),
    Kind(
        models.ResinPoint,
        needs=ResinStandards,
        about="The process vents, storage tanks and wastewater systems whose HAP §63.525(c) adds up.",
        section="Vents",
        fields=(
            *("source", "name", "type", "description", *points.VENT, "device", "device_role", "efficiency"),
            *(*points.TANK, *TANK_OPTIONS, *FLOATING_ROOF, "wind_speed"),
            *(*INTERNAL_ROOF_FIELDS, "factor_source", "documentation"),
        ),
        fixed=("source",),
        lines=(
            Lines(
                "loads",
                models.AnnualLoad,
                ("chemical", "mass", "percent_emitted"),
                table="resin_annual_loads",
                help="For wastewater, each HAP discharged to the drain system and the percent of it emitted, "
                "by part 63, appendix C. For a vent, what it emits at its highest flow and concentration.",
            ),
            Lines(
                "fittings",
                models.RoofFitting,
                ("construction", "count", "fitting", "loss_factor", "wind_factor", "wind_exponent"),
                table="resin_roof_fittings",
                help=FITTINGS_HELP,
            ),
        ),
        variants=(Variants("type", points.USES), *either_or(STAND_INS)),
        listing=Listing(
            ("source", "type", "description", "device"),
            filters=("source", "type"),
            search=("name", "description"),
        ),
        check=each(checks.check_point),
        pages=Pages(detail=views.point_page),
        imports=Imports("resin_points"),
    ),
    Kind(
        models.ResinEpisode,
        needs=ResinStandards,
        about="A discrete venting from one batch of a recipe, calculated or measured, §63.525(e).",
        fields=(
            *("point", "recipe", "name", "position", "method", "mixture", "from_charges", "temperature"),
            *("final_temperature", "pressure", "final_pressure", "volume", "purge_volumes", "purge_rate"),
            *(*CARRIER, *SATURATION, *CONDENSER, "dry_solids", "assessed_emissions", "approval"),
            *("starts_after", "duration", "partial_test", "profile_basis", "documentation"),
        ),
        fixed=("point", "recipe"),
        lines=(
            models.ResinEpisodeChemical.lines("resin_compositions"),
            Lines(
                "profile",
                models.ProfileStretch,
                ("lasts", "relative_rate"),
                table="resin_episode_profiles",
                help="Only for a test of part of the episode. List its parts in order, with rates in any "
                "one unit. Of an episode over 8 hours, no more than 8 need be tested, §63.525(e)(2)(v).",
            ),
            models.ResinEpisodeValue.lines("resin_values_by_vessel"),
        ),
        variants=(Variants("method", episodes.USES),),
        listing=Listing(
            ("point", "recipe", "method", "starts_after", "duration"), filters=("point", "recipe")
        ),
        owned_by=("point", "recipe"),
        check=each(checks.check_episode),
        pages=Pages(detail=step_views.episode_page),
        imports=Imports("resin_episodes"),
    ),
    Kind(
        models.StackTest,
        needs=ResinStandards,
        about="A test of a process vent, for HAP or for dioxins and furans. Each counts until the next one.",
        section="Vents",
        fields=(
            "point",
            "name",
            "type",
            "method",
            "starts_on",
            "completed_on",
            "sampling_started",
            "sampling_ended",
            "represents_from",
            "conditions",
            "factor_source",
        ),
        fixed=("point", "type"),
        variants=(
            Variants(
                "type", {"three_runs": ("method",), "episodes": ("method",), "dioxins": ("factor_source",)}
            ),
        ),
        listing=Listing(("point", "type", "starts_on", "completed_on"), filters=("point", "type")),
        outlives=("point",),
        pages=Pages(initial=views.proposed_test, detail=views.test_page),
        imports=Imports("resin_tests"),
        happened="completed_on",
    ),
    Kind(
        models.StackRun,
        needs=ResinStandards,
        about="One run of a resin vent test.",
        fields=(
            "test",
            "type",
            "name",
            "episode",
            "starts_after",
            "duration",
            "sample_volume",
            "oxygen_percent",
            "teq",
        ),
        fixed=("test", "type"),
        lines=(
            Lines(
                "flows",
                models.StackFlow,
                ("side", "flow", "grab"),
                table="resin_run_flows",
                help="Dry: one every 15 minutes, or their average alone. Sample the inlet too to show a "
                "percent reduction. Only grab "
                "samples are numbered.",
            ),
            Lines(
                "samples",
                models.StackSample,
                ("side", "chemical", "concentration", "grab"),
                table="resin_run_samples",
                help="Dry. Under Method 25A alone, give one concentration, as the calibration gas.",
            ),
            Lines(
                "congeners",
                models.Congener,
                ("congener", "concentration", "factor", "detection_limit"),
                table="resin_run_congeners",
                help="Dry, before the oxygen correction. One under its detection limit counts as zero.",
            ),
            Lines(
                "readings",
                models.StackValue,
                ("parameter", "value"),
                table="resin_run_values",
                help="Every value measured during the run, in the parameter's unit. They give its level.",
            ),
        ),
        variants=(Variants("type", stack_tests.RUN_USES),),
        listing=Listing(("test", "episode", "duration")),
        owned_by=("test",),
        outlives=("episode",),
        check=each(checks.check_run),
        pages=Pages(initial=views.proposed_run),
        imports=Imports("resin_runs", filled_in=("type",)),
    ),
    Kind(
        models.Demonstration,
        needs=ResinStandards,
        about="A subpart W source's result for each span of days. A correction supersedes it with a new one.",
        section="Vents",
        fields=(),
        derived=("source", "effective_on", "lb_per_year", "particulars", *WORKINGS),
        listing=Listing(("source", "effective_on"), filters=("effective_on",)),
        writers=frozenset(),
        owned_by=("source",),
        outlives=("source",),
        pages=Pages(detail=views.demonstration_page),
    ),
)
