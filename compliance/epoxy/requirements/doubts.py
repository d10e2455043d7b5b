"""What keeps a demonstration's figures from showing that a limit is met, or that it is not."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from calculations.days import Days
from calculations.epoxy.standards import Option
from calculations.years import long_date
from compliance.control import upsets
from compliance.epoxy.models import RecipeOutput, ResinEpisode, ResinPoint, StackTest
from compliance.epoxy.models.stack_tests import HAP_TESTS
from compliance.epoxy.source_records import SourceRecords, Stretch
from compliance.epoxy.source_snapshot import PointSnapshot, TestSnapshot
from compliance.epoxy.standards import Standard
from compliance.plant.models import Chemical
from compliance.production import cycles
from compliance.production.models import Recipe
from compliance.records.kinds import kind_of
from compliance.records.models import Record
from compliance.requirements.model import Remedy
from compliance.tenancy.current import org_url

FINDINGS = ("incomplete", "vapor_pressure_range", "invalid_test")
"""The keys of a demonstration's findings that leave a requirement undetermined."""


class Doubt(NamedTuple):
    detail: str
    remedy: Remedy
    confidential_detail: str = ""
    evidence: Sequence[Record] = ()
    days: Days | None = None
    """None if the doubt covers all the demonstration's days."""
    only_if_met: bool = False
    """Whether it could only raise the emissions, so that a failure stands in spite of it."""


def of_the_limit(records: SourceRecords, stretch: Stretch, standard: Standard) -> Iterator[Doubt]:
    demonstration = stretch.standards.demonstration
    if not demonstration.outputs["complete"]:
        yield from _of_the_source(records, demonstration.inputs, demonstration.outputs)
    for point in stretch.standards.snapshot.points:
        yield from _of_its_figure(records, stretch, point)
        for test in point.tests:
            if test.type != StackTest.Type.DIOXINS:
                yield from of_the_test(records, stretch, point, test)
        yield from of_its_device(records, stretch, point)
    for found in cycles.overdrawn_at(records.source):
        if days := found.days & stretch.days:
            yield Doubt(cycles.OVERDRAWN, found.remedy, found.message, days=days)
    if standard.key == Option.REDUCTION and standard.complies is None and demonstration.outputs["complete"]:
        yield from _of_the_reduction(records, stretch)
    if (basis := records.basis) and not basis.confirmed:
        yield Doubt(
            "Nobody has confirmed that every emission point is on record.",
            Remedy("Confirm the description of the source", org_url("compliancebasis-confirm", pk=basis.pk)),
            only_if_met=True,
        )


def _of_the_source(
    records: SourceRecords, inputs: dict[str, Any], outputs: dict[str, Any]
) -> Iterator[Doubt]:
    assert records.basis
    if not inputs["points"]:
        remedy = Remedy.add("Add each emission point", ResinPoint, source=records.source)
        yield Doubt("No emission point is on record.", remedy)
    lacking = [
        recipe
        for recipe in inputs["recipes"]
        if "batches_per_year" not in recipe
        or (inputs["resin"] == "wsr" and recipe["product_kg_per_batch"] is None)
    ]
    for recipe in lacking:
        label = "Enter the recipe's batches a year and its product"
        remedy = Remedy.add(label, RecipeOutput, recipe=recipe["id"])
        if "batches_per_year" in recipe:
            remedy = Remedy(label, f"{kind_of(RecipeOutput).url()}?recipe={recipe['id']}")
        yield Doubt(
            "A recipe's output in a normal year is not on record.", remedy, f"It is {recipe['name']}."
        )
    if outputs["production_lb_per_year"] is None and not (lacking and inputs["resin"] == "wsr"):
        label = "Enter the production of a normal year"
        remedy = (
            Remedy.edit(label, records.basis) if inputs["resin"] == "blr" else Remedy.add(label, RecipeOutput)
        )
        yield Doubt("The production of a normal year is not on record.", remedy)
    vented = {episode["recipe"] for point in inputs["points"] for episode in point["episodes"]}
    for recipe in inputs["recipes"]:
        if recipe.get("batches_per_year") != 0 and recipe["id"] not in vented:
            remedy = Remedy.add("Add the recipe's emission episodes", ResinEpisode, recipe=recipe["id"])
            yield Doubt("A recipe has no emission episode at any vent.", remedy, f"It is {recipe['name']}.")
        elif recipe.get("batches_per_year") != 0 and (lacking := recipe.get("lacking")):
            remedy = Remedy("Complete the recipe's steps", kind_of(Recipe).url("detail", pk=recipe["id"]))
            detail = "A recipe's episodes are not known in one of its unit operations."
            yield Doubt(detail, remedy, f"It is {recipe['name']}. {lacking}")


def _of_its_figure(records: SourceRecords, stretch: Stretch, point: PointSnapshot) -> Iterator[Doubt]:
    for finding in stretch.standards.findings_at(point):
        if finding.key == "incomplete":
            detail = f"The emissions of {point.name} are not shown."
            remedy = completing(records, stretch, point)
        elif finding.key == "vapor_pressure_range":
            detail = f"The emissions of {point.name} rest on constants that are used outside their range."
            remedy = Remedy(
                "Give the chemical constants that cover that temperature", kind_of(Chemical).url()
            )
        else:
            continue
        if point.venting:
            yield Doubt(detail, remedy, str(finding))
        else:
            yield Doubt(f"{detail} {finding.message}", remedy)


def completing(records: SourceRecords, stretch: Stretch, point: PointSnapshot) -> Remedy:
    """The first record that a point lacks."""
    assert records.basis
    inputs, record = stretch.standards.demonstration.inputs, records.points[point.id]
    given = next(given for given in inputs["points"] if given["id"] == point.id)
    if point.type == ResinPoint.Type.CONTINUOUS_VENT:
        if given["inputs"] and inputs["hours_per_year"] is None:
            return Remedy.edit("Enter the source's operating hours in a normal year", records.basis)
        return new_test(point)
    if point.type == ResinPoint.Type.BATCH_VENT:
        methods = {episode["method"] for episode in given["episodes"]}
        if not methods:
            return Remedy.add(f"Add the emission episodes of {point.name}", ResinEpisode, point=point.id)
        if unplanned := [recipe for recipe in inputs["recipes"] if "batches_per_year" not in recipe]:
            return Remedy.add("Enter the recipe's batches a year", RecipeOutput, recipe=unplanned[0]["id"])
        credited = given["device"] in ("control", "recovery")
        if methods - {"measured"} and credited and point.efficiency_percent is None:
            return Remedy.edit(f"Enter the efficiency of the device of {point.name}", record)
        assessed = (episode for episode in given["episodes"] if episode["method"] == "assessment")
        if any(not episode["inputs"]["approval"] for episode in assessed):
            label = (
                f"Enter the approval of each episode of {point.name} that is by mass balance, or measure it"
            )
            return Remedy(label, f"{kind_of(ResinEpisode).url()}?point={point.id}")
        if "measured" in methods:
            return new_test(point)
    if point.type == ResinPoint.Type.ASSESSED_VENT and given["loads"]:
        return Remedy.edit(
            f"Describe {point.name} as a continuous or batch vent, and test or calculate it", record
        )
    return Remedy.edit(f"Complete the description of {point.name}", record)


def new_test(point: PointSnapshot, of_type: str = "") -> Remedy:
    of_type = of_type or HAP_TESTS[point.type]
    what = "dioxins and furans" if of_type == StackTest.Type.DIOXINS else "HAP"
    label = f"Enter a valid performance test of {point.name} for {what}"
    return Remedy.add(label, StackTest, point=point.id, type=of_type)


def of_the_test(
    records: SourceRecords, stretch: Stretch, point: PointSnapshot, tested: TestSnapshot
) -> Iterator[Doubt]:
    """A test shows nothing if it was made in an upset, or of the vent with another device."""
    test, remedy = records.tests[tested.id], new_test(point, tested.type)
    name = f"“{tested.name}” of {point.name}"
    if spoiling := records.upsets_during(test):
        detail = f"{name} does not count. {upsets.explanation(records.source, spoiling)}"
        label = f"Enter the sampling times of {name} if they lie outside it, or else a new test"
        settling = remedy if test.sampling_started else Remedy.edit(label, test)
        yield Doubt(detail, settling, evidence=[test, *(upset.record for upset in spoiling)])
    then = records.control_of(point.id, test.starts_on)
    now = records.control_of(point.id, stretch.standards.demonstration.effective_on)
    if now and now.is_outside_the_rule:
        if tested.type == StackTest.Type.DIOXINS:  # For HAP, the calculation takes the device's inlet.
            detail = f"{name} sampled after {now}, which is not used to comply and so earns no reduction."
            remedy = Remedy.edit(f"State that {now} is used to comply", now)
            yield Doubt(detail, remedy, evidence=[test, now], only_if_met=True)
    elif then != now:
        detail = (
            f"{name} was made when the vent went to {then or 'no device'}, not to {now or 'the atmosphere'}."
        )
        yield Doubt(detail, remedy, evidence=[test])
    elif now and tested.completed_on < now.first_day:
        detail = f"{name} was made before {now} entered service, on {long_date(now.first_day)}."
        yield Doubt(detail, remedy, evidence=[test, now])


def of_its_device(records: SourceRecords, stretch: Stretch, point: PointSnapshot) -> Iterator[Doubt]:
    device = records.devices.get(point.device_id or 0)
    if not device or device.is_outside_the_rule or not records.control_of(point.id, stretch.span.start):
        return
    if idle := stretch.days - Days(device.days):
        yield Doubt(
            f"The figure for {point.name} takes credit for {device}, which was not in service.",
            Remedy.edit(f"Say where {point.name} vented on those days", records.points[point.id]),
            evidence=[device],
            days=idle,
            only_if_met=True,
        )


def _of_the_reduction(records: SourceRecords, stretch: Stretch) -> Iterator[Doubt]:
    assert records.basis
    unsampled = [
        row.point for row in stretch.standards.points if row.figures["uncontrolled_lb_per_year"] is None
    ]
    for point in unsampled:
        label = f"Enter a test of {point.name} that samples its device's inlet too"
        yield Doubt(f"The inlet was not sampled at {point.name}.", new_test(point)._replace(label=label))
    if not unsampled:
        remedy = Remedy.edit("Choose the limit of 5,000 lb a year", records.basis)
        yield Doubt("Nothing is emitted before control, so there is no reduction to judge.", remedy)
