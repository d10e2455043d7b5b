"""§63.11925(g): an emission profile describes all that goes to each device."""

from collections import defaultdict
from collections.abc import Iterator

from calculations.days import Days
from calculations.trace import Finding
from calculations.years import Span, common
from compliance.control.models import ControlDevice
from compliance.plant.models import Chemical
from compliance.production import cycles, received_lots
from compliance.production.models import Batch
from compliance.pvc import loads
from compliance.pvc.loads import rate
from compliance.pvc.models import PvcEpisode, PvcProfile, PvcVent
from compliance.pvc.requirements.periods import whole_periods
from compliance.pvc.source_records import SourceRecords
from compliance.records.kinds import kind_of
from compliance.requirements.assessing import Scope
from compliance.requirements.model import Remedy, Requirement, State
from compliance.requirements.names import RequirementName

PROFILE = RequirementName("emission_profile", "Emission profile", "§63.11925(g)")
EPISODES = RequirementName("emission_episodes", "Emissions of each episode", "§63.11925(g)(1)")
APPROVAL = RequirementName("assessment_approval", "Preapproval of engineering assessments", "§63.11950(i)")
PROBLEMS = {
    "incomplete": ("The records give it no result.", "Complete the emission profile “{}” and its episodes"),
    "unscheduled": ("Its schedule leaves out a recipe.", "Put each recipe on the schedule of “{}”"),
    "under_actual": ("The episodes and vents on record give a higher load.", "Raise the load of “{}”"),
    "process_condenser": (
        "No demonstration of a process condenser is on record, §63.11950(c)(2)(ii).",
        "Enter the process condenser's demonstration on the heating episode of “{}”",
    ),
    "condenser_failed": (
        "A process condenser is not properly operated, §63.11950(c)(2)(ii).",
        "Enter a new demonstration on the heating episode of “{}”",
    ),
    "vapor_pressure_range": (
        "A vapor pressure is used outside the range of its constants.",
        "Enter vapor pressure constants that cover the temperatures of “{}”",
    ),
    "unapproved_assessment": (
        "An engineering assessment has no preapproval on record.",
        "Enter the preapproval on each assessed episode of “{}”",
    ),
}
"""By the key of a result's finding: what it shows without naming a recipe, and what would settle it."""


def profiles(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    devices, vents = scope.among(records.devices), scope.among(route.vent for route in records.routes)
    for span in records.steady_spans(scope.span):
        for device in (device for device in devices if records.needs_tests(device, span.start)):
            yield from of_device(records, device, span)
        yield from (
            found
            for vent in records.vents_during(span)
            if vent in vents
            for found in of_vent(records, vent, span)
        )


def of_vent(records: SourceRecords, vent: PvcVent, span: Span) -> Iterator[Requirement]:
    if vent.type != PvcVent.Type.BATCH:
        return
    for found in cycles.overdrawn_at(vent.source):
        if vent.pk in found.vents:
            for days in (found.days & Days(span)).spans:
                state = State.UNDETERMINED
                yield EPISODES.of(
                    vent, days, state, cycles.OVERDRAWN, found.remedy, confidential_detail=found.message
                )
    if any(common(vented.days, span).length > 0 for vented in records.vented[vent.pk]):
        yield EPISODES.of(vent, span, State.MET, "Its emission episodes are on record.")
    else:
        remedy = Remedy.add(f"Enter the emission episodes of {vent}", PvcEpisode, vent=vent)
        yield EPISODES.of(vent, span, State.UNDETERMINED, "It has no emission episode.", remedy)


def of_device(records: SourceRecords, device: ControlDevice, span: Span) -> Iterator[Requirement]:
    """Judge whether the profiles in force at the end of a span describe what goes to a device."""
    if not (found := records.profiles_during(span, device)):
        remedy = Remedy.add(f"Enter an emission profile of {device}", PvcProfile, device=device)
        detail = "No emission profile describes what goes to it."
        yield PROFILE.of(device, span, State.UNDETERMINED, detail, remedy)
    highest = records.highest_profile(span, device)
    load = highest.load_kg_per_h if highest else None
    if short := loads.short_of_what_it_takes_over(records, device, load, span.end):
        label = f"Enter an emission profile of {device} for the load that it takes over"
        remedy = Remedy.add(label, PvcProfile, device=device)
        yield PROFILE.of(device, span, State.UNDETERMINED, short, remedy)
    for profile, result in found:
        if not result:
            remedy = Remedy(f"Wait for “{profile}” to be calculated", profile.get_absolute_url())
            yield PROFILE.of(device, span, State.UNDETERMINED, f"“{profile}” has no result yet.", remedy)
            continue
        if result.load_kg_per_h is not None:
            detail = f"“{profile}” gives a highest hourly load of {rate(result.load_kg_per_h, device.place)}."
            yield PROFILE.of(device, span, State.MET, detail, evidence=[profile])
        findings = defaultdict(list)
        for finding in result.found:
            findings[finding.key].append(finding)
        for key in (key for key in findings if key in PROBLEMS):
            yield _problem(device, profile, span, key, findings[key])


def _problem(
    device: ControlDevice, profile: PvcProfile, span: Span, key: str, findings: list[Finding]
) -> Requirement:
    detail, label = PROBLEMS[key]
    falls_short = key == "under_actual" and profile.method == PvcProfile.Method.EQUIPMENT
    url = kind_of(Chemical).url() if key == "vapor_pressure_range" else profile.get_absolute_url()
    return (APPROVAL if key == "unapproved_assessment" else PROFILE).of(
        device,
        span,
        State.NOT_MET if falls_short or key == "condenser_failed" else State.UNDETERMINED,
        f"“{profile}” has a problem. {detail}",
        Remedy(label.format(profile), url),
        [profile],
        confidential_detail=" ".join(map(str, findings)),
    )


def batches_without_episodes(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    """A recipe needs episodes at one of its unit operation's vents, and the first of them is named."""
    routes = [route for route in records.routes if route.vent.type == PvcVent.Type.BATCH]
    described: dict[tuple[int, int, int], list[Span]] = defaultdict(list)
    for key, own in records.vented.items():
        for span, episode, vessel in own:
            described[key, episode.recipe_id, vessel].append(span)
    operations = {route.vent.unit_operation_id for route in routes}
    log = Batch.objects.filter(unit_operation__in=operations, day__range=scope.span).order_by()
    made = {
        (key, key, recipe, day)
        for key, recipe, day in log.values_list("unit_operation", "recipe", "day").distinct()
    }
    for key, lots in received_lots.received(operations, scope.span).items():
        made |= {(key, lot.entry.unit_operation_id, lot.entry.recipe_id, lot.day) for lot in lots}
    missed = defaultdict(list)
    for operation, vessel, recipe, day in sorted(made):
        vents = [r.vent for r in routes if r.vent.unit_operation_id == operation and r.days.holds(day)]
        if vents and not any(
            span.holds(day) for vent in vents for span in described[vent.pk, recipe, vessel]
        ):
            missed[vents[0], recipe].append(day)
    detail = (
        "Batches were made of a recipe that had no episodes. They are in no emission profile, and the batch "
        "log gives no venting for them."
    )
    for (vent, recipe), days in missed.items():
        label = f"Enter the episodes of each recipe that is made in {vent.unit_operation}"
        remedy = Remedy.add(label, PvcEpisode, vent=vent, recipe=recipe)
        yield EPISODES.of(vent, Days(*days), State.UNDETERMINED, detail, remedy)


def logged_loads(records: SourceRecords, scope: Scope) -> Iterator[Requirement]:
    """Batches that outdo every profile show that none of them is the worst case."""
    for period in whole_periods(scope.source, scope.span):
        for device in scope.among(records.in_use(period)):
            for days, peak in loads.logged_peaks(records, device, period):
                if not peak.is_over:
                    continue
                load, profiled, place = peak.load_kg_per_h, peak.profiled_kg_per_h, device.place
                detail = (
                    f"The batch log gives {rate(load, place, profiled)} in the hour from {peak.starts}, over "
                    f"the {rate(profiled, place, load)} of its highest profile."
                )
                label = f"Enter an emission profile of {device} for the schedule that was run"
                remedy = Remedy.add(label, PvcProfile, device=device, first_day=days.start)
                yield PROFILE.of(device, days, State.UNDETERMINED, detail, remedy)
