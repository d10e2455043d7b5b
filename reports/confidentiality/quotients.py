"""What else must be withheld, because a quotient of figures that are each harmless would give a recipe away.

The dividend is always a mass charged against a limitation, so only unit operations that have one matter.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, product
from math import isclose

from django.db.models import Q

from calculations import intervals
from calculations.years import Span
from compliance.batch_vents.models import Limitation
from compliance.control.gas_sources import fed_through
from compliance.control.models import ControlDevice, VentRouting
from compliance.monitoring.models import DeviceDay, Excursion, MonitorOutage
from compliance.monitoring.operating_days import OperatingDays
from compliance.production import trains
from compliance.production.models import Recipe, RecipeEquipment
from compliance.records.models import Record
from reports.confidentiality import wording
from reports.confidentiality.secrets import masses_kg, states
from reports.snapshot import Block, Claim, Content, Facts, Marks, Section, Table, Text

ROUNDING = 0.1
"""How far the quotient of two limitations can move when each is rounded to two significant digits."""
TIME_VENTED = "Time vented"
SO_MANY_PERIODS = re.compile(r"(?:not collected in|lists each of the) [\d,]+ periods")


def limitations_on(confidential: Sequence[Recipe]) -> list[Limitation]:
    """The limitations of the recipes' unit operations, with past ones, whose reports can still be read."""
    operations = {recipe.unit_operation_id for recipe in confidential}
    operations |= trains.operations_of(recipe.pk for recipe in confidential)
    on_them = Limitation.everything.filter(vent__unit_operation__in=operations)
    return list(on_them.select_related("vent__unit_operation"))


def sharing_batches(
    recipes: Sequence[Recipe], confidential: Sequence[Recipe], limitations: Sequence[Limitation]
) -> list[Recipe]:
    """The recipes whose figures would tell how many batches made a yearly mass of a confidential recipe.

    A batch goes through several unit operations of its process unit, and its product may go on to others.
    """
    operations = {limitation.vent.unit_operation for limitation in limitations}
    units = {operation.process_unit_id for operation in operations}
    products = {
        recipe.product_id for recipe in confidential if any(recipe.reaches(own.pk) for own in operations)
    }
    return [
        recipe
        for recipe in recipes
        if recipe.unit_operation.process_unit_id in units or recipe.product_id in products
    ]


def on_both_masses(limitations: Sequence[Limitation]) -> list[Limitation]:
    """The limitations of each unit operation that has been limited both on HAP and on material."""
    counted = defaultdict(set)
    for limitation in limitations:
        counted[limitation.vent.unit_operation_id].add(limitation.counts)
    return [limitation for limitation in limitations if len(counted[limitation.vent.unit_operation_id]) > 1]


def limits_giving_a_share(limitations: Sequence[Limitation], confidential: Sequence[Recipe]) -> set[float]:
    """The later limit of each pair, on HAP and on material, whose quotient is near a recipe's HAP share.

    That is so when both were set at the same number of batches. The earlier one may be public already.
    """
    found = set()
    for recipe in confidential if limitations else ():
        own = [limit for limit in limitations if recipe.reaches(limit.vent.unit_operation_id)]
        shares = [
            share
            for record in (recipe, *RecipeEquipment.everything.filter(recipe=recipe))
            for share in _quotients(
                masses_kg([record], "hap_charged"), masses_kg([record], "material_charged")
            )
        ]
        for earlier, later in combinations(sorted(own, key=lambda limit: (limit.effective_on, limit.pk)), 2):
            kg = {limitation.counts: masses_kg([limitation], "limit") for limitation in (earlier, later)}
            pairs = product(_quotients(kg.get("hap", ()), kg.get("material", ())), shares)
            if any(isclose(quotient, share, rel_tol=ROUNDING) for quotient, share in pairs):
                found |= kg[later.counts]
    return found


def secret_limits(confidential: Collection[int]) -> set[float]:
    """The limitations that are withheld on account of some recipes, given by their keys."""
    recipes = list(Recipe.everything.filter(pk__in=confidential))
    return limits_giving_a_share(on_both_masses(limitations_on(recipes)), recipes)


def _quotients(dividends: Iterable[float], divisors: Iterable[float]) -> list[float]:
    return [dividend / divisor for dividend, divisor in product(dividends, divisors) if divisor]


def devices_timing(recipes: Sequence[Recipe]) -> list[ControlDevice]:
    """The devices whose time vented counts the batches of some recipes."""
    operations = {recipe.unit_operation_id for recipe in recipes} | trains.operations_of(
        one.pk for one in recipes
    )
    whole_vents = VentRouting.everything.filter(vent__unit_operation__in=operations).values("device")
    routed = ControlDevice.everything.filter(Q(routings__episode__recipe__in=recipes) | Q(pk__in=whole_vents))
    at_the_source = ControlDevice.everything.filter(source__in=routed.values("source"))
    return [device for device in at_the_source if any(feeder in routed for feeder in fed_through(device))]


def lists_most_batches(device: ControlDevice) -> bool:
    """Whether reports single out half of a device's days with venting, or more, in any reporting period.

    An excursion that has been retired counts, since a certified report may still list it.
    """
    listed = set(Excursion.everything.filter(device=device).values_list("day", flat=True))
    outages = [outage.seconds for outage in MonitorOutage.everything.filter(device=device)]
    clock, periods = OperatingDays(device.source), defaultdict(list)
    for day in DeviceDay.objects.filter(device=device, vented_minutes__gt=0):
        periods[next(device.source.schedule.periods_from(day.day)).number].append(
            day.day in listed
            or day.verdict == day.Verdict.OPEN
            or any(result["gap_minutes"] for result in day.results)
            or bool(intervals.overlap(outages, [clock.seconds(Span(day.day, day.day))]))
        )
    return any(2 * sum(days) >= len(days) for days in periods.values())


def names_of(records: Iterable[Record]) -> set[str]:
    """With those that they have had."""
    return {state["name"] for state in states(records, "name")}


def venting_claims(section: Section, block: Block, marks: Marks) -> list[Claim]:
    """The time vented over one batch's venting, which a gap in the data shows, is the number of batches.

    These go by the wording, since reports that are already certified have no claim on those rows.
    """
    if marks.devices and isinstance(block, Table) and TIME_VENTED in block.headings:
        return [Claim(recipes=marks.recipes, parts=marks.devices)]
    if isinstance(block, Facts) and section.title.removeprefix("Monitoring of ") in marks.devices:
        return [Claim(recipes=marks.recipes, parts=[TIME_VENTED, "Days with venting"])]
    return _period_claims(section, block, marks) if marks.counting_devices else []


def _period_claims(section: Section, block: Block, marks: Marks) -> list[Claim]:
    """A period without data for nearly every batch gives that number too."""
    owner = section.title.removeprefix("Monitoring of ")
    if isinstance(block, Table) and {"Started", "Duration", "Parameter"} <= set(block.headings):
        if block.headings[0] == "Device":
            return [Claim(recipes=marks.recipes, parts=marks.counting_devices)]
    elif not (isinstance(block, Text) and SO_MANY_PERIODS.search(block.text)):
        return []
    is_anothers = owner != section.title and owner not in marks.counting_devices
    return [] if is_anothers else [Claim(recipes=marks.recipes)]


def masses_charged(content: Content, vents: Collection[str], limits_kg: Collection[float]) -> set[str]:
    """Each mass that is said to be charged at some vents, and its percent of the limitation, as written."""
    text = "\0".join(said for said in _said_of(content, vents) if wording.CHARGING.search(said))
    return wording.masses_in(text) - wording.charges_in(text, limits_kg) | wording.percents_in(text)


def _said_of(content: Content, vents: Collection[str]) -> Iterator[str]:
    """Each paragraph, fact and cell that names one of the vents, or whose heading or row does."""
    named = wording.pattern_of(vents)
    for _, heading, block in content.headed_blocks():
        found: list[tuple[str, str]] = []
        if isinstance(block, Text):
            found = [("", block.text)]
        elif isinstance(block, Facts):
            found = [("", f"{label}: {value}") for label, value in block.rows]
        elif isinstance(block, Table):
            found = [(row[0], cell) for row in block.rows for cell in row]
        yield from (said for first, said in found if named.search(f"{heading}\0{first}\0{said}"))
