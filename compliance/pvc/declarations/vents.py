"""Process vents, their episodes, and the emission profiles that they make up."""

from calculations.emissions.vented import MOST_COMPONENTS
from compliance.audit.calculated import WORKINGS
from compliance.production import step_views
from compliance.production.models.processes import CARRIER, CONDENSER, SATURATION
from compliance.pvc import checks
from compliance.pvc.declarations.kinds import kind
from compliance.pvc.models import (
    CapacityGas,
    LaterDevice,
    ProfileEvent,
    ProfileResult,
    PvcEpisode,
    PvcEpisodeChemical,
    PvcEpisodeGas,
    PvcProfile,
    PvcVent,
    PvcVentGas,
    ScheduledBatch,
)
from compliance.pvc.models.episodes import DEMONSTRATED_BY, INPUTS, PvcEpisodeValue, fields_of
from compliance.pvc.models.profiles import OWN_FIELDS
from compliance.pvc.views import profiles
from compliance.records.kinds import Imports, Lines, Listing, Pages, Variants, each

GAS = ("chemical", "concentration")

KINDS = (
    kind(
        PvcVent,
        about="A batch, continuous or miscellaneous vent in HAP service, and the devices that its gas "
        "passes.",
        section="Vents",
        fields=(
            "unit_operation",
            "name",
            "type",
            "device",
            "first_day",
            "last_day",
            "flow",
            "basis",
            "documentation",
        ),
        fixed=("unit_operation", "type", "device"),
        lines=(
            Lines(
                "gas", PvcVentGas, GAS, table="pvc_vent_gas", help="Dry basis. Only the HAP make the load."
            ),
            Lines(
                "later_devices",
                LaterDevice,
                ("device",),
                table="pvc_later_devices",
                help="In series after the first, such as a scrubber after an oxidizer.",
            ),
        ),
        variants=(
            Variants("type", dict.fromkeys(("continuous", "miscellaneous"), ("flow", "basis", "gas"))),
        ),
        listing=Listing(("unit_operation", "type", "device"), filters=("unit_operation", "type", "device")),
        check=each(checks.check_vent),
        pages=Pages(detail=profiles.vent_page),
        imports=Imports("pvc_vents"),
    ),
    kind(
        PvcEpisode,
        about="One step of a recipe that sends gas through a batch process vent, §63.11950.",
        fields=(
            *("vent", "recipe", "name", "position", "type", "starts_after", "duration", "mixture"),
            *("from_charges", "temperature", "final_temperature", "pressure", "final_pressure", "volume"),
            *(
                "purge_rate",
                "liquid_surface",
                *CARRIER,
                *SATURATION,
                "boiling_point",
                *CONDENSER,
                "demonstration",
            ),
            *("demonstrated_temperature", "condensed_percent", "dry_solids", "hap_in", "hap_out", "flow"),
            *("assessed_emissions", "ground", "approval", "documentation"),
        ),
        fixed=("vent", "recipe"),
        lines=(
            PvcEpisodeChemical.lines("pvc_compositions"),
            Lines(
                "gas",
                PvcEpisodeGas,
                GAS,
                table="pvc_episode_samples",
                help="Dry basis.",
                most=MOST_COMPONENTS,
            ),
            PvcEpisodeValue.lines("pvc_values_by_vessel"),
        ),
        variants=(
            Variants(
                "type",
                {
                    name: [f for f in fields_of(name) if (f,) not in DEMONSTRATED_BY.values()]
                    for name in INPUTS
                },
            ),
            Variants("demonstration", DEMONSTRATED_BY),
        ),
        listing=Listing(
            ("vent", "recipe", "type", "starts_after", "duration"), filters=("vent", "recipe", "type")
        ),
        owned_by=("vent", "recipe"),
        check=each(checks.check_episode),
        pages=Pages(detail=step_views.episode_page),
        imports=Imports("pvc_episodes"),
    ),
    kind(
        PvcProfile,
        about="The highest hourly HAP load that a control device can be sent, which its test must match.",
        section="Vents",
        fields=(
            "device",
            "name",
            "method",
            "first_day",
            "last_day",
            "rationale",
            "log_from",
            "log_to",
            "maximum_flow",
        ),
        fixed=("device", "method"),
        lines=(
            Lines(
                "schedule",
                ScheduledBatch,
                ("recipe", "vessel", "starts_at", "batches", "every"),
                table="pvc_schedules",
                help="Every recipe that vents to the device, in each of its vessels, timed from the start of "
                "the schedule. Repeat batches until the pattern does: 4 batches, every 8 h.",
            ),
            Lines(
                "events",
                ProfileEvent,
                ("event", "emissions", "duration"),
                table="pvc_profile_events",
                help="Events that are made to coincide. The device's continuous vents are added to them.",
            ),
            Lines(
                "capacity_gas",
                CapacityGas,
                GAS,
                table="pvc_capacity_gas",
                help="The richest gas that the system allows, such as at its lower explosive limit alarm.",
            ),
        ),
        variants=(Variants("method", OWN_FIELDS),),
        listing=Listing(("device", "method", "first_day", "last_day"), filters=("device", "method")),
        owned_by=("device",),
        check=each(checks.check_profile),
        pages=Pages(initial=profiles.proposed_profile, detail=profiles.profile_page),
        imports=Imports("pvc_profiles"),
    ),
    kind(
        ProfileResult,
        about="An emission profile's result for each span of days. A correction supersedes it.",
        fields=(),
        derived=("profile", "effective_on", "load_kg_per_h", *WORKINGS),
        listing=Listing(("profile", "effective_on"), filters=("profile", "effective_on")),
        writers=frozenset(),
        owned_by=("profile",),
        outlives=("profile",),
        pages=Pages(detail=profiles.result_page),
    ),
)
