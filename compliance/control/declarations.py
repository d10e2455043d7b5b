from itertools import chain

from compliance.batch_vents.models.calibration import METHOD_25A_FIELDS
from compliance.control import checks, regimes, views
from compliance.control.features import (
    BatchVentControl,
    BypassLines,
    EpisodeLevels,
    PerformanceTests,
    SanReduction,
    UnitOperationLevels,
    VesselPlans,
)
from compliance.control.models import (
    AggregateStream,
    BatchRoutingStatement,
    Combination,
    ContinuousEmission,
    ControlDevice,
    FlareGas,
    Level,
    Parameter,
    PerformanceTest,
    Routing,
    Run,
    RunFlow,
    RunSample,
    RunValue,
    SanRoutingStatement,
    StreamMember,
    VentRouting,
)
from compliance.control.models.devices import OWN_FIELDS, VESSEL_PLAN
from compliance.control.models.parameters import CALCULATED
from compliance.control.models.performance import FLARE_FIELDS
from compliance.control.statements import statement_kind
from compliance.records.kinds import Imports, Kind, Lines, Listing, Pages, Variants, each

EXEMPTION = ("exemption", "exemption_basis", "assessed_efficiency")

KINDS = (
    Kind(
        ControlDevice,
        about="A device that controls vents, with what is routed to it, monitored on it and tested.",
        section="Control",
        fields=(
            *("source", "name", "type", "description", "purpose", "first_day", "last_day"),
            *("heat_input_mw", "firing"),
            *("flame_zone", "flare_design", "works_with", "position", "gas_flow", "exemption"),
            *("exemption_basis", "assessed_efficiency", "bypass", *VESSEL_PLAN),
        ),
        fixed=("source", "type"),
        variants=(
            Variants("type", OWN_FIELDS),
            Variants(
                "exemption",
                dict.fromkeys(ControlDevice.Exemption.values, ("exemption_basis",))
                | {"prior_test": ("exemption_basis", "assessed_efficiency")},
            ),
        ),
        listing=Listing(
            ("source", "type", "description", "first_day"),
            filters=("source", "type"),
            search=("name", "description"),
        ),
        check=each(checks.check_device),
        pages=Pages(detail=views.device_page),
        imports=Imports(
            "control_devices",
            synonyms={
                "name": ("device", "APCD", "abatement device", "control equipment"),
                "type": ("device type",),
                "first_day": ("in service", "start-up date"),
            },
        ),
        offered={"type": regimes.device_types},
        only=dict.fromkeys(chain(*OWN_FIELDS.values(), EXEMPTION), PerformanceTests)
        | dict.fromkeys(VESSEL_PLAN, VesselPlans)
        | {"bypass": BypassLines},
    ),
    Kind(
        Parameter,
        about="What is monitored on a control device. See {BatchVents.cites.monitoring}"
        "{BatchVentControl.parameters} and {BatchVentControl.alternatives}.",
        fields=(
            "device",
            "name",
            "measures",
            "tag",
            "unit",
            "range_low",
            "range_high",
            "bound",
            "replaces",
            *CALCULATED,
            "compressed_from",
        ),
        variants=(Variants("calculation", {"difference": CALCULATED[1:3], "ratio": CALCULATED[1:]}),),
        check=each(checks.check_inputs),
        fixed=("device", "measures"),
        listing=Listing(("device", "tag", "unit", "bound"), search=("name", "tag")),
        owned_by=("device",),
        pages=Pages(initial=views.proposed_parameter),
        imports=Imports(
            "parameters",
            synonyms={
                "name": ("monitor",),
                "tag": ("PI tag", "DCS tag", "tag name"),
                "unit": ("units", "UOM", "engineering units"),
            },
            filled_in=("bound",),
        ),
        offered={"measures": regimes.measures, "replaces": regimes.replaceable},
        only={"compressed_from": BatchVentControl},
    ),
    Kind(
        Routing,
        about="An episode, or a portion of one, that is selected for control, "
        "{BatchVents.cites.control}(a)(2).",
        fields=(
            *("device", "episode", "purpose", "share", "portion", "starts_after", "duration"),
            *("first_day", "last_day"),
        ),
        fixed=("device", "episode"),
        listing=Listing(
            ("share", "starts_after", "first_day", "last_day"),
            filters=("device", "episode"),
            search=("episode__name", "device__name"),
        ),
        owned_by=("device",),
        outlives=("episode",),
        check=each(checks.check_routing),
        imports=Imports("routings"),
        needs=BatchVentControl,
    ),
    Kind(
        VentRouting,
        about="A vent whose gas goes to a device in every recipe, later ones too. An episode with a routing "
        "of its own follows that instead.",
        fields=("device", "vent", "only_for", "purpose", "first_day", "last_day"),
        fixed=("device", "vent"),
        listing=Listing(
            ("purpose", "first_day", "last_day"),
            filters=("device", "vent"),
            search=("vent__name", "device__name"),
        ),
        owned_by=("device", "vent"),
        check=each(checks.check_vent_routing),
        imports=Imports("vent_routings"),
        needs=BatchVentControl,
    ),
    Kind(
        AggregateStream,
        about="Two or more batch vents, joined for a continuous flow to a control device, "
        "{BatchVents.cites.control}(b).",
        fields=(
            *("source", "name", "device", "purpose", "continuous_vent", "description"),
            *("first_day", "last_day"),
        ),
        fixed=("source",),
        lines=(Lines("members", StreamMember, ("vent",), table="stream_vents"),),
        listing=Listing(("source", "device", "first_day", "last_day"), filters=("source", "device")),
        section="Control",
        check=each(checks.check_stream),
        imports=Imports("aggregate_streams"),
        needs=BatchVentControl,
    ),
    Kind(
        Combination,
        about="A batch vent that joins a continuous vent, and comes under its rules instead, "
        "{BatchVents.cites.control}(e)(1).",
        fields=("vent", "continuous_vent", "joins", "documentation", "first_day", "last_day"),
        fixed=("vent",),
        listing=Listing(("joins", "first_day", "last_day"), search=("vent__name", "continuous_vent")),
        owned_by=("vent",),
        imports=Imports("combined_batch_vents"),
        needs=BatchVentControl,
    ),
    Kind(
        ContinuousEmission,
        about="A new batch SAN source's continuous process vents count in its 84 percent, §63.1333(c).",
        fields=(
            *("source", "name", "hours_per_year", "rate_kg_per_hour", "halogen_kg_per_hour", "device"),
            *("documentation", "first_day", "last_day"),
        ),
        fixed=("source",),
        listing=Listing(("source", "hours_per_year", "rate_kg_per_hour", "device"), filters=()),
        imports=Imports("continuous_san_vents"),
        needs=SanReduction,
    ),
    statement_kind(BatchRoutingStatement, "batch_routing_statements", BatchVentControl),
    statement_kind(SanRoutingStatement, "san_routing_statements", SanReduction),
    Kind(
        PerformanceTest,
        about="A test of a control device, or a flare's demonstration. Enter it when it is scheduled.",
        section="Control",
        fields=(
            *("device", "name", "type", "starts_on", "first_scheduled_on", "completed_on"),
            *("sampling_started", "sampling_ended", "conditions"),
            *("method", "basis", *METHOD_25A_FIELDS, "supplemental_air", "fuels_sampled", "hours_per_year"),
            *(*FLARE_FIELDS, "hydrogen_percent", "diameter_inches"),
        ),
        fixed=("device", "type"),
        lines=(
            Lines(
                "flare_gas",
                FlareGas,
                ("component", "concentration", "net_heat"),
                table="flare_gas",
                help="Wet basis. Heats of combustion are at 25 °C.",
            ),
        ),
        variants=(
            Variants(
                "type",
                {
                    "batch": ("method", "basis"),
                    "aggregate": ("method", "basis"),
                    "continuous": ("method", "basis"),
                    "halogen": ("method", "hours_per_year"),
                    "flare": (*FLARE_FIELDS, "hydrogen_percent", "diameter_inches", "flare_gas"),
                },
            ),
            Variants("method", {"25A": METHOD_25A_FIELDS}),
        ),
        listing=Listing(
            ("device", "type", "starts_on", "completed_on"), filters=("device", "type", "starts_on")
        ),
        owned_by=("device",),
        pages=Pages(initial=views.proposed_test, detail=views.test_page),
        imports=Imports(
            "performance_tests",
            synonyms={"name": ("stack test",), "starts_on": ("test date",), "method": ("test method",)},
        ),
        happened="completed_on",
        offered={"type": regimes.test_types},
        needs=PerformanceTests,
    ),
    Kind(
        Run,
        about="One run of a performance test, or one episode of a batch test.",
        fields=(
            *("test", "type", "name", "episode", "vessel", "duration", "profile", "oxygen_percent"),
            *("inlet_halogens", "outlet_halogens"),
        ),
        fixed=("test", "type"),
        lines=(
            Lines(
                "flows",
                RunFlow,
                ("side", "flow", "point"),
                table="run_flows",
                help="Dry basis. An integrated sample takes the mean of its side's flows; a grab sample "
                "takes the flow with its point number.",
            ),
            Lines(
                "samples",
                RunSample,
                ("side", "chemical", "concentration", "point"),
                table="run_samples",
                help="Dry basis. Only grab samples number their points. Under Method 25A, give one "
                "concentration, as the calibration gas.",
            ),
            Lines(
                "readings",
                RunValue,
                ("parameter", "value"),
                table="run_values",
                help="Every value measured during the run, in the parameter's unit. "
                "See {BatchVentControl.levels}(b).",
            ),
        ),
        variants=(
            Variants(
                "type",
                {
                    "batch": ("episode", "vessel", "profile", "samples"),
                    "aggregate": ("oxygen_percent", "samples"),
                    "continuous": ("oxygen_percent", "samples"),
                    "halogen": ("episode", "vessel", "profile", "inlet_halogens", "outlet_halogens"),
                },
            ),
        ),
        listing=Listing(("test", "episode", "duration")),
        owned_by=("test",),
        outlives=("episode",),
        check=each(checks.check_run),
        pages=Pages(initial=views.proposed_run),
        imports=Imports("test_runs", filled_in=("type",)),
        offered={"type": regimes.test_types},
        needs=PerformanceTests,
        only={"episode": BatchVentControl, "profile": BatchVentControl},
    ),
    Kind(
        Level,
        about="The minimum or maximum of a parameter that shows proper operation. "
        "See {BatchVentControl.levels}.",
        fields=(
            "parameter",
            "basis",
            "test",
            "episode",
            "unit_operation",
            "value",
            "effective_on",
            "rationale",
        ),
        variants=(Variants("basis", dict.fromkeys(("test", "cycle_average", "supplemented"), ("test",))),),
        fixed=("parameter",),
        listing=Listing(("stated", "basis", "effective_on"), filters=("parameter", "test", "basis")),
        check=each(checks.check_level),
        owned_by=("parameter",),
        pages=Pages(initial=views.proposed_level, detail=views.level_page),
        imports=Imports(
            "levels", synonyms={"value": ("operating limit", "limit"), "effective_on": ("effective date",)}
        ),
        offered={"basis": regimes.bases},
        only={
            "basis": PerformanceTests,
            "test": PerformanceTests,
            "episode": EpisodeLevels,
            "unit_operation": UnitOperationLevels,
        },
    ),
)
