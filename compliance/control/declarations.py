from compliance.control.models import AggregateStream, ControlDevice, Level, Parameter, Routing, StreamMember
from compliance.control.models.devices import OWN_FIELDS
from compliance.records.kinds import Kind, Lines, Variants, declare

declare(
    Kind(
        ControlDevice,
        about="A device that controls batch vents, with what is routed to it, monitored on it and tested.",
        section="Control",
        fields=(
            *("source", "name", "type", "description", "first_day", "last_day", "heat_input_mw", "firing"),
            *("flame_zone", "flare_design", "combustion_device", "position", "gas_flow", "exemption"),
            *("exemption_basis", "assessed_efficiency", "bypass"),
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
        columns=("source", "type", "description", "first_day"),
        filters=("source", "type"),
        search=("name", "description"),
        table="control_devices",
    )
)
declare(
    Kind(
        Parameter,
        about="What is monitored on a control device, §63.1324(c) and (d).",
        fields=("device", "name", "measures", "tag", "unit", "bound"),
        fixed=("device", "measures", "unit"),
        columns=("device", "tag", "unit", "bound"),
        filters=("device",),
        search=("name", "tag"),
        owned_by=("device",),
        table="parameters",
        filled_in=("bound",),
    )
)
declare(
    Kind(
        Routing,
        about="An episode, or a portion of one, that is selected for control, §63.1322(a)(2).",
        fields=("device", "episode", "share", "portion", "starts_after", "duration", "first_day", "last_day"),
        fixed=("device", "episode"),
        columns=("share", "starts_after", "first_day", "last_day"),
        filters=("device", "episode"),
        search=("episode__name", "device__name"),
        owned_by=("device",),
        outlives=("episode",),
        table="routings",
    )
)
declare(
    Kind(
        AggregateStream,
        about="Two or more batch vents, joined for a continuous flow to a control device, §63.1322(b).",
        fields=("source", "name", "device", "continuous_vent", "description", "first_day", "last_day"),
        fixed=("source",),
        lines=(Lines("members", StreamMember, ("vent",), table="stream_vents"),),
        columns=("source", "device", "first_day", "last_day"),
        filters=("source", "device"),
        table="aggregate_streams",
    )
)
declare(
    Kind(
        Level,
        about="The minimum or maximum of a parameter that shows proper operation, §63.1334.",
        fields=("parameter", "basis", "value", "effective_on", "rationale"),
        fixed=("parameter",),
        columns=("stated", "basis", "effective_on"),
        filters=("parameter", "basis"),
        search=("parameter__name",),
        owned_by=("parameter",),
        table="levels",
    )
)
