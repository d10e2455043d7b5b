"""What every report of a subpart W source says: its points, its standards and its monitored parameters."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from calculations.days import Days
from calculations.years import Span, common, long_date
from compliance.control.models import ControlDevice, Parameter
from compliance.epoxy.models import Demonstration
from compliance.epoxy.source_records import Stretch, compliance_url
from compliance.epoxy.standards import Standard, Standards, amount
from compliance.epoxy.status import SourceStatus, judging
from compliance.monitoring.days import current_devices
from compliance.records.display import Difference
from compliance.requirements.model import State, worst
from reports.areas.control.writer import level_values
from reports.areas.epoxy.listings import Listing
from reports.builder import ReportBuilder, claimed, linked
from reports.facts.values import Labeled, remark
from reports.snapshot import Block, Table, Text, Working
from reports.subjects import PERIODIC, Subject


@dataclass
class Writer:
    subject: Subject
    builder: ReportBuilder

    def __post_init__(self) -> None:
        self.source, self.span = self.subject.source, self.subject.span
        self.status = SourceStatus(self.source, self.subject.day)
        self.url = compliance_url(self.source.pk)

    @property
    def standards(self) -> Standards:
        """On the report's last day."""
        assert self.status.standards
        return self.status.standards

    @cached_property
    def stretches(self) -> list[Stretch]:
        return list(self.status.records.stretches(self.span))

    @cached_property
    def devices(self) -> list[ControlDevice]:
        """The devices reported. One that no point names, as ahead of the last, has excursions too."""
        limited = [standards for _, standards in self.stretches if standards.limits_emissions]
        used = {point.device_id for standards in limited for point in standards.snapshot.points}
        devices = current_devices(source=self.source) if limited else []
        return [
            device
            for device in devices
            if not device.is_outside_the_rule and (device.pk in used or device.serves_during(self.span))
        ]

    @cached_property
    def parameters(self) -> list[Parameter]:
        """One that the rule does not ask for counts from its first level."""
        monitored = Parameter.objects.filter(device__in=self.devices).select_related("device__source")
        return [
            parameter
            for parameter in monitored.prefetch_related("levels")
            if parameter.measures in parameter.device.required_measures or parameter.levels_during(self.span)
        ]

    def describe(self) -> bool:
        """Give the scope, and what forbids certifying. False if there is nothing more to say."""
        builder, status = self.builder, self.status
        if status.recalculating:
            builder.block(f"{self.source} is being recalculated.", self.url)
        if not (status.basis and status.standards):
            builder.block(f"{self.source} has no compliance demonstration.", self.url)
            return False
        if not status.basis.confirmed:
            message = f"The description of {self.source} has not been confirmed as complete."
            builder.block(message, self.url)
        is_incomplete = (
            self.standards.limits_emissions and not self.standards.demonstration.outputs["complete"]
        )
        # A quarterly report is due whatever is known, and says what is not.
        if is_incomplete and self.subject.type is not PERIODIC:
            builder.block(f"The emissions of {self.source} are incomplete.", self.url)
        for row in sorted(self.standards.points, key=lambda row: row.point.name):
            kind = "; ".join(filter(None, (row.point.kind, row.point.description)))
            stated = builder.state(
                "resin.point", row.point.name, type=Labeled(value=row.point.type, label=row.point.kind)
            )
            stated.add(description=row.point.description, location=row.point.location)
            builder.cover(row.point.name, kind, row.point.location or "–", row.status)
        for stretch in self.stretches:
            builder.rely_on_inputs(stretch.standards.demonstration)
        for finding in status.remarks:
            builder.ask_to_review(str(finding), self.url)
        self._since()
        return True

    def _since(self) -> None:
        today = max(self.source.place.today(), self.subject.day)
        then = self.standards.demonstration
        now = next(standards for days, standards in self.status.history if days.holds(today))
        if (before := amount(then.lb_per_year)) != (after := amount(now.lb_per_year)):
            self.builder.since.append(
                Difference(f"HAP emitted, lb/yr, by the {str(now).lower()}", before, after)
            )

    def recorded(self, span: Span) -> Span:
        """The part of a span that the source's records cover."""
        return common(span, Span(self.source.records_start, span.end))

    def state_of(self, standard: Standard, span: Span) -> State:
        """A preview has no requirement for the days that are yet to come."""
        requirements = judging(standard, self.builder.requirements, Days(span))
        return worst(requirements) if requirements else State.NOT_YET_DUE

    def standards_table(self, stretch: Stretch) -> Table:
        span, standards = stretch
        is_periodic, rows = self.subject.type is PERIODIC, []
        for standard in standards.in_force:
            state = self.state_of(standard, span)
            self.builder.state(
                "resin.standard",
                span if is_periodic else None,
                standard.key,
                standard.point_id and standards.points_by_key[standard.point_id].name,
                standing=Labeled(value=state.value, label=state.label),
                result=remark(standard.result),
                margin=remark(standard.margin),
            )
            figures = standard.result or "–", standard.margin or "–"
            rows.append([f"{standard.name}, {standard.citation}", *figures, state.label])
        return Table(
            caption=f"Standards, {self.recorded(span)}" if is_periodic else "Standards in force",
            headings=["Standard", "Result", "Margin", "Status"],
            rows=rows,
            numbers=[1, 2],
            **linked(standards.demonstration),
        )

    def identity(self, demonstration: Demonstration) -> Text:
        text = (
            f"{demonstration}: number {demonstration.pk}, calculation version "
            f"{demonstration.calculation_version}. SHA-256 of its inputs: {demonstration.digest}"
        )
        claims = claimed(self.builder.recipes())
        return Text(text=text, tone="small", supporting_only=True, claims=claims, **linked(demonstration))

    def working(self, demonstration: Demonstration, steps: list[dict[str, Any]]) -> Iterator[Block]:
        """The public version keeps each result, but not a batch vent's episodes nor the recipes' output."""
        batch = {f"point:{point.id}" for point in demonstration.snapshot.points if point.venting}
        titles = (step["title"] for step in steps if step.get("key") in (*batch, "production"))
        claims = claimed(self.builder.recipes(), titles, keeps_results=True)
        yield Working(steps=steps, claims=claims, **linked(demonstration))

    def emissions(self) -> Listing:
        rows = []
        for row in self.standards.points:
            point, figures = row
            before, after, rate = (
                figures[key] for key in ("uncontrolled_lb_per_year", "lb_per_year", "lb_per_million_lb")
            )
            stated = self.builder.state("resin.point", point.name, control=remark(point.control))
            stated.add(uncontrolled_lb_per_year=before, emitted_lb_per_year=after)
            stated.add(emitted_lb_per_million_lb=rate, de_minimis=after is not None and figures["de_minimis"])
            rows.append([point.name, point.control or "None", before, after, rate, row.status])
        amounts = "Uncontrolled (lb/yr)", "Emitted (lb/yr)", "Emitted (lb/million lb)"
        headings = ["Point", "Control", *amounts, "Status"]
        return Listing("Emission points", "§63.525(c)", headings, rows, thresholds={2: 1, 3: 1})

    def levels(self) -> Listing:
        """§63.528(c)."""
        rows: list[list[Any]] = []
        for parameter in self.parameters:
            levels = parameter.levels_during(self.span)
            self.builder.rely_on([parameter, *levels])
            named = [parameter.device.name, parameter.name]
            for level in levels:
                own = self.builder.state("resin.level", *named, level.effective_on, **level_values(level))
                own.add(only_for=level.unit_operation or level.episode, rationale=level.rationale)
                stated = f"{level.stated} {level.only_for}".strip()
                rows.append([*named, stated, long_date(level.effective_on), level.rationale])
            if not levels:
                bound = bool(parameter.bound)
                self.builder.state("resin.level", *named, none_in_force=bound, always_present=not bound)
                rows.append([*named, "None in force" if bound else "Present at all times", None, None])
        headings = ["Device", "Parameter", "Level", "From", "Basis"]
        return Listing("Operating parameter levels", "§63.528(c)", headings, rows)

    def add(self, listing: Listing, otherwise: str = "", *, columns: int | None = None) -> Iterator[Block]:
        """Put a listing in the workbook, and give it, or its first columns, for the PDF."""
        if listing.rows:
            self.builder.sheets.append(listing.sheet())
            yield listing.table(columns)
        elif otherwise:
            yield Text(text=otherwise)
