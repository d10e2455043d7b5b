import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from calculations.figures import written
from compliance.batch_vents.findings import findings
from compliance.batch_vents.models import BatchVent
from compliance.batch_vents.status import VentStatus, vent_statuses
from compliance.batch_vents.status_output import statuses_of
from compliance.jobs.commands import JobsCommand
from compliance.jobs.queue import in_this_process
from compliance.obligations.requirement_views import assessed
from compliance.plant.models import Site, Source
from compliance.records import query_cache
from compliance.records.current import current
from compliance.requirements.model import Requirement
from compliance.tenancy.commands import add_organization_argument, day, organization_named
from compliance.tenancy.current import tenant


class Command(JobsCommand):
    help = "Print each vent's group and its mass input for the operating year, and the open requirements."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_organization_argument(parser)
        parser.add_argument("--on", type=day, metavar="DATE", help="by default, today at each site")
        parser.add_argument("--json", action="store_true", dest="as_json")
        parser.add_argument(
            "--requirements", action="store_true", help="list every requirement of every source instead"
        )

    def handle(self, *, org: str, on: date | None, as_json: bool, requirements: bool, **options: Any) -> None:
        with tenant(organization_named(org)):
            with in_this_process(backlog=True):
                pass  # Entering it finishes the calculations that are waiting.
            with query_cache.sharing():
                show = _requirements if requirements else _vents
                self.stdout.write(show(on, as_json=as_json))


def _assessed(on: date | None) -> dict[Source | Site, list[Requirement]]:
    owners: list[Source | Site] = [*current(Source), *current(Site)]
    return {owner: assessed(owner, last_day=on).requirements for owner in owners}


def _requirements(on: date | None, *, as_json: bool) -> str:
    found = [(owner, requirement) for owner, own in _assessed(on).items() for requirement in own]
    if as_json:
        return json.dumps([_names(owner) | requirement.as_json() for owner, requirement in found], indent=1)
    return (
        "\n".join(f"{owner} › {_told(requirement)}" for owner, requirement in found)
        or "No requirement was judged."
    )


def _names(owner: Source | Site) -> dict[str, str | None]:
    """A permit's requirement belongs to no one source."""
    return {"source": None, "site": owner.name} if isinstance(owner, Site) else {"source": owner.name}


def _vents(on: date | None, *, as_json: bool) -> str:
    vents = current(BatchVent)
    found = [
        status for status in vent_statuses(vents, on) if status.on <= (status.vent.shut_down_on or date.max)
    ]
    if as_json:
        several = len({vent.source for vent in vents}) > 1
        rows = [
            row | ({"source": status.vent.source.name} if several else {})
            for status, row in zip(found, statuses_of(found), strict=True)
        ]
        return json.dumps(rows, indent=1)
    lines = [_text(status) for status in found] or ["There are no batch process vents."]
    for owner, own in _assessed(on).items():
        if still_open := [requirement for requirement in own if requirement.state.is_open]:
            lines += [
                f"Not met or undetermined at {owner}:",
                *(f"  {_told(requirement)}" for requirement in still_open),
            ]
    return "\n".join(lines)


def _told(requirement: Requirement) -> str:
    return f"{requirement} {requirement.remedy.label}." if requirement.remedy else str(requirement)


def _text(status: VentStatus) -> str:
    facts = [status.determination.status if status.determination else "No determination on this day"]
    if (emissions := status.outputs.get("annual_emissions_kg")) is not None:
        facts.append(f"{written(emissions, status.thresholds.annual_kg)} kg/yr")
    if year := status.mass_input:
        facts.append(f"{year.mass} charged of {year.limit} ({year.percent})")
        facts.append(f"mass input: {year.state.label.lower()}")
    lines = [f"{status.vent} ({status.vent.source}): {'; '.join(facts)}"]
    return "\n".join(lines + [f"  {finding.severity}: {finding}" for finding in findings(status)])
