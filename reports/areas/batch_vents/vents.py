"""What every report says of batch process vents: their scope and their calculations."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from calculations.figures import written, written_pair
from calculations.jjj.provisions import Citations, Thresholds
from calculations.trace import Severity
from calculations.years import DAY, Span, long_date
from compliance.batch_vents import requirements
from compliance.batch_vents.features import BatchVents
from compliance.batch_vents.models import BatchVent, Determination
from compliance.batch_vents.models.vents import vents_of
from compliance.batch_vents.status import VentStatus, in_force_during, vent_statuses
from compliance.records.dates import days
from compliance.records.display import Difference
from compliance.requirements.assessing import assess
from reports.builder import ReportBuilder, claimed, linked
from reports.facts.values import found
from reports.snapshot import Block, Claim, Heading, Section, Sheet, Text, Working
from reports.subjects import Subject

NOT_NEEDED = "not needed"


def emissions(kg: float | None, thresholds: Thresholds) -> str:
    return "–" if kg is None else written(kg, thresholds.annual_kg)


def result_cells(outputs: dict[str, Any], thresholds: Thresholds) -> list[str]:
    """The cells under `RESULT_HEADINGS`."""
    if (kg := outputs.get("annual_emissions_kg")) is None:
        return ["–"] * 3
    flow, cutoff = outputs.get("annual_average_flow_scmm"), outputs.get("cutoff_flow_scmm")
    if flow is None or cutoff is None:
        return [emissions(kg, thresholds), NOT_NEEDED if flow is None else written(flow), NOT_NEEDED]
    return [emissions(kg, thresholds), *written_pair(flow, cutoff)]


def group_values(determination: Determination | None) -> dict[str, Any]:
    """What its status says, as a fact's items."""
    return {
        "group": determination and determination.group,
        "incomplete": not (determination and determination.complete),
    }


def result_values(outputs: dict[str, Any]) -> dict[str, Any]:
    """What `result_cells` says, as a fact's items."""
    if (kg := outputs.get("annual_emissions_kg")) is None:
        return {}
    flow = outputs.get("annual_average_flow_scmm")
    return {
        "emissions_kg_per_year": kg,
        "flow_scmm": flow,
        "cutoff_flow_scmm": None if flow is None else outputs.get("cutoff_flow_scmm"),
    }


RESULT_HEADINGS = ["Uncontrolled emissions, kg/yr", "Flow, scmm", "Cutoff flow, scmm"]


@dataclass
class Vents:
    """The vents of one report, as they stood at the end of its day."""

    subject: Subject
    builder: ReportBuilder
    statuses: list[VentStatus]

    @classmethod
    def in_service(
        cls, subject: Subject, builder: ReportBuilder, span: Span, only: Collection[int] | None = None
    ) -> "Vents":
        """The source's vents that were in service during a span, each entered in the report's scope."""
        own = (vent for vent in vents_of(subject.source) if only is None or vent.pk in only)
        vents = [vent for vent in own if vent.in_service_during(span)]
        report = cls(subject, builder, vent_statuses(vents, subject.day))
        report.describe()
        return report

    def write(self, *sections: Section) -> None:
        """Add some sections to the report, with the calculations behind them."""
        self.builder.sections += sections
        self.builder.add_calculations(self.calculations())
        self.builder.sheets.append(self.episode_sheet())

    @property
    def cites(self) -> Citations:
        return self.subject.source.regulation[BatchVents].cites

    def recipes(self, vent: BatchVent) -> list[int]:
        """All that its figures may draw on: those of its unit operation."""
        return self.builder.recipes(vent.unit_operation_id)

    def on_its_day(self, vent: BatchVent) -> BatchVent:
        """With the values of the report's own day."""
        return days.on(vent, self.subject.day)

    def describe(self) -> None:
        for status in self.statuses:
            vent, determination = status.vent, status.determination
            group = determination.status if determination else "Not yet determined"
            location = f"{vent.unit_operation}, {vent.unit_operation.process_unit}"
            description = self.on_its_day(vent).description
            stated = self.builder.state("batch.vent", vent, description=description, location=location)
            if vent.shut_down_on and vent.shut_down_on < status.on:
                group = f"Out of service since {long_date(vent.shut_down_on + DAY)}"
                stated.add(out_of_service_since=vent.shut_down_on + DAY)
            else:
                stated.add(**group_values(determination))
            is_vent = not determination or determination.is_vent
            kind = "Batch process vent" if is_vent else "Stream from a batch unit operation"
            self.builder.cover(vent.name, "; ".join(filter(None, (kind, description))), location, group)
            self._block(status)
            for _, in_force in in_force_during(status, self.subject.span):
                self.builder.rely_on_inputs(in_force)
                self._ask_to_review(vent, in_force)
            self.builder.rely_on(
                limitation for limitation in status.limitations if limitation.effective_on <= status.on
            )
            self._since(status)

    def include_requirements(self) -> None:
        """For a report that does not have all of the source's. Control is not among them."""
        vents = {status.vent for status in self.statuses}
        found = assess(self.subject.source, self.subject.span, continuing=False)
        self.builder.include(
            requirement
            for requirement in found
            if requirement.subject in vents and requirement.key in requirements.KEYS
        )

    def _block(self, status: VentStatus) -> None:
        vent, url = status.vent, status.vent.get_absolute_url()
        if status.recalculating:
            self.builder.block(f"{vent} is being recalculated.", url)
        elif status.determination is None or not status.determination.complete:
            self.builder.block(f"{vent} is incomplete on {long_date(status.on)}: it has no group.", url)
        elif not vent.confirmed:
            self.builder.block(f"The description of {vent} has not been confirmed as complete.", url)

    def _ask_to_review(self, vent: BatchVent, determination: Determination) -> None:
        for finding in determination.found:
            if finding.severity is Severity.WARNING:
                self.builder.ask_to_review(str(finding.at(vent.name)), vent.get_absolute_url())

    def _since(self, status: VentStatus) -> None:
        if not status.determination:
            return
        later = [
            determination
            for determination in status.history
            if determination.effective_on > status.determination.effective_on
        ]
        said = {
            determination: f"{determination.status}, "
            f"{emissions(determination.annual_emissions_kg, determination.thresholds)} kg/yr"
            for determination in (status.determination, *later)
        }
        self.builder.since += [
            Difference(f"{status.vent} from {long_date(new.effective_on)}", said[old], said[new])
            for old, new in pairwise(said)
            if said[old] != said[new]
        ]

    def calculations(self) -> Section:
        """The working of each vent's determination in force on the report's day."""
        blocks: list[Block] = []
        in_force = {status.vent: status.determination for status in self.statuses if status.determination}
        stored = Determination.objects.filter(
            pk__in=[determination.pk for determination in in_force.values()]
        )
        traces = dict(stored.values_list("pk", "trace"))
        for vent, determination in in_force.items():
            blocks.append(Heading(text=f"{vent}: {determination}"))
            self.builder.state("batch.determination", vent, in_force_from=determination.effective_on)
            blocks += self._working(vent, determination, traces[determination.pk])
        return Section(
            title="Calculations for batch process vents", citation=self.cites.determination, blocks=blocks
        )

    def episode_sheet(self) -> Sheet:
        """Every episode of those determinations, unrounded."""
        rows = [
            [status.vent.name, recipe["product"], recipe["name"], recipe["batches_per_year"]]
            + [episode[name] for name in ("name", "citation", "hours", "flow_scmm", "emissions_kg")]
            for status in self.statuses
            for recipe in status.outputs.get("recipes", [])
            for episode in recipe["episodes"]
        ]
        headings = ["Vent", "Product", "Recipe", "Batches a year", "Episode", "Method"]
        sheet = Sheet(
            name="Episodes", headings=[*headings, "Duration (h)", "Flow (scmm)", "Emissions (kg)"], rows=rows
        )
        return self.builder.state_rows("batch.episode_rows", sheet, rows)

    def _working(
        self, vent: BatchVent, determination: Determination, steps: list[dict[str, Any]]
    ) -> Iterator[Block]:
        own = linked(determination)
        identity = (
            f"Determination {determination.pk}, calculation version {determination.calculation_version}. "
            f"SHA-256 of its inputs: {determination.digest}"
        )
        recipes = self.recipes(vent)
        yield Text(text=identity, tone="small", supporting_only=True, claims=claimed(recipes), **own)
        # The largest limitation means nothing for a Group 1 vent, which cannot adopt one.
        idle = ("limit_hap", "limit_material") if determination.group == 1 else ()
        trace = [step for step in steps if step.get("key") not in idle]
        yield Working(steps=trace, claims=list(_claims(trace, determination, recipes)), **own)
        if notes := [
            finding
            for finding in determination.found
            if finding.severity is not Severity.ERROR or finding.key == "incomplete"
        ]:
            rows = [[note.place or "The vent", note.message, note.citation] for note in notes]
            noted = [found(finding, " ".join(row).strip()) for finding, row in zip(notes, rows, strict=True)]
            self.builder.state("batch.determination", vent, note=noted)
            for note in notes:
                self.builder.note(f"{note.at(vent.name)} {note.citation}".strip(), claimed(recipes))


def _claims(trace: list[dict[str, Any]], determination: Determination, recipes: list[int]) -> Iterator[Claim]:
    """An open recipe keeps its working. A step that draws on all of the recipes keeps its result at most.

    The two largest limitations are the same number of batches, so their quotient is a recipe's HAP share.
    """
    owners = {f"Episodes of {recipe['name']}": [recipe["id"]] for recipe in determination.outputs["recipes"]}
    cycles = [step["title"] for step in trace if step.get("key") == "cycle"]
    for title in cycles:
        yield from claimed(owners.get(title, recipes), [title])
    charges = ("recipes", "limit_hap", "limit_material")
    yield from claimed(recipes, (step["title"] for step in trace if step.get("key") in charges))
    others = (step["title"] for step in trace if step["title"] not in cycles)
    yield from claimed(recipes, others, keeps_results=True)
