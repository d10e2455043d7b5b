"""The way from an empty organization to a first determination, one record at a time."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, Episode, PlannedProduction
from compliance.batch_vents.status import vent_statuses
from compliance.plant.models import Mixture, ProcessUnit, Site, Source, UnitOperation
from compliance.production.models import Recipe
from compliance.records import regulations
from compliance.records.help_texts import worded
from compliance.records.kinds import kind_of
from compliance.records.menu import Link, pages
from compliance.records.models import Record
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import MemberRequest

NAMES_SHOWN = 6


class Step(NamedTuple):
    title: str
    help: str
    records: list[Any]
    """Those that make it done, the newest first."""
    add: Link | None
    """None until the records that it would belong to exist."""
    optional: bool = False

    @property
    def newest(self) -> Any:
        return self.records[0] if self.records else None


def _step(model: type[Record], title: str, help: str, *, optional: bool = False, **parents: Any) -> Step:
    kind = kind_of(model)
    if None in parents.values():
        return Step(title, help, [], None, optional)
    records = list(model.objects.filter(**parents).order_by("-pk")[:NAMES_SHOWN])
    query = urlencode(
        {name: parent.pk for name, parent in parents.items()} | {"next": org_url("first-steps")}
    )
    return Step(title, help, records, Link(f"Add {kind.noun}", f"{kind.url('add')}?{query}"), optional)


def _batch_vent_steps(source: Source | None) -> Iterator[Step]:
    """Each follows the newest record of the one before it."""
    help = "The connected equipment that makes a product, such as a production line."
    yield (unit := _step(ProcessUnit, "Process unit", help, source=source))
    help = "The reactor, stripper, dryer or tank that the vent is on."
    yield (operation := _step(UnitOperation, "Unit operation", help, process_unit=unit.newest))
    help = "One way of making a product there, with what is charged in a batch. Add its product in the form."
    yield (recipe := _step(Recipe, "Recipe", help, unit_operation=operation.newest))
    help = "Where the gas leaves, before any control device, and how many batches a year it serves."
    yield (vent := _step(BatchVent, "Vent", help, unit_operation=operation.newest))
    if vent.newest and vent.newest.option == BatchVent.Option.COMBINED:
        return  # It has no determination to describe.
    if vent.newest and vent.newest.determination_basis == BatchVent.DeterminationBasis.EXPECTED_MIX:
        help = "The batches of each product that you expect in a year."
        yield _step(PlannedProduction, "Production plan", help, unit_operation=operation.newest)
    help = (
        "The liquid in the vessel. Add its chemicals in the form, by name or CAS number. Skip this if the "
        "emissions were measured."
    )
    yield _step(Mixture, "Mixture", help, optional=True)
    help = (
        "One for each step of the recipe that sends gas through the vent, such as charging, heating or "
        "purging. The form shows the result as you type."
    )
    yield _step(Episode, "Episodes", help, vent=vent.newest, recipe=recipe.newest)


def _next(steps: list[Step]) -> Step | None:
    """The first that is not done. An optional one is passed over once a later one is."""
    for index, step in enumerate(steps):
        if not step.records and not (step.optional and any(step.records for step in steps[index + 1 :])):
            return step
    return None


@require_safe
def page(request: MemberRequest) -> HttpResponse:
    site = _step(Site, "Site", "The plant, with its address and time zone.")
    help = "The process units that come under one rule together. Reports are made for each source."
    source = _step(Source, "Affected source", help, site=site.newest)
    steps, context = [site, source], {}
    if source.newest and not source.newest.regulation.has(BatchVents):
        rule = source.newest.rule
        own = [
            listed._replace(about=worded(listed.about, [rule]))
            for listed in sorted(pages([rule]), key=lambda page: len(regulations.having(page.needs)))
            if not listed.is_minor and listed.needs
        ]
        context = {"source": source.newest, "pages": own}
    else:
        steps += _batch_vent_steps(source.newest)
        if vent := next(step.newest for step in steps if step.title == "Vent"):
            context = {"status": vent_statuses([vent])[0]}
    return render(request, "batch_vents/first_steps.html", {"steps": steps, "next": _next(steps), **context})
