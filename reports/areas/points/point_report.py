"""What both routine reports say of a source's vessels, or of its wastewater streams."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from calculations.figures import written
from calculations.jjj.vessel_group import NO_ROOF_FROM_KPA
from calculations.years import common
from compliance.inspections.logbook import Logbook
from compliance.points import averaged
from compliance.points.groups import Group
from compliance.points.models import PointUnit, StreamDetermination, VesselOrStream
from compliance.points.status import Status, inventory
from compliance.records.display import grouped
from reports.areas.inspections import Writing
from reports.builder import ReportBuilder
from reports.facts.stating import field_value
from reports.facts.values import Labeled
from reports.features import Writer
from reports.snapshot import Block, Heading, Section, Table
from reports.subjects import Subject

TOPIC = "vessel_or_stream"


class PointReport:
    """The points of one type that a report covers, each with its last status in the report's days."""

    def __init__(self, builder: ReportBuilder, of_type: VesselOrStream.Type) -> None:
        self.builder, self.span = builder, builder.subject.span
        self.calculations: list[Block] = []
        self.are_vessels = of_type == VesselOrStream.Type.STORAGE_VESSEL
        self.inventory = inventory(builder.subject.source)
        self.writing = Writing(builder, f"{TOPIC}.inspection")
        points = (point for point in self.inventory.points_during(self.span) if point.type == of_type)
        self.own = [self.inventory.statuses(point, self.span)[-1] for point in points]
        alone = {status.point for status in self.own if not status.averaged}
        last = {status.point: status for status in averaged.statuses(self.inventory, self.span)}
        self.averaged = [
            status
            for point, status in last.items()
            if point.type == of_type and self.inventory.own_record_of(point) not in alone
        ]

    @property
    def outside_the_average(self) -> list[Status]:
        return [status for status in self.own if not status.averaged]

    def cover(self) -> None:
        """An average lists its own points."""
        for status in self.outside_the_average:
            point, ended = status.point, not status.point.serves_on(self.span.end)
            self.builder.rely_on([point, status.determination, status.option])
            self.builder.state(
                TOPIC,
                point,
                type=field_value(point, "type"),
                location=point.process_unit,
                out_of_service=ended,
            )
            shown = f"{status}; out of service" if ended else str(status)
            self.builder.cover(point.name, point.get_type_display(), str(point.process_unit), shown)
        for member in self.averaged:
            if member.point.span.end < self.span.end:
                self.builder.ask_to_review(
                    f"{member.point} left the average, so this report says nothing of its later days. If it "
                    "is still in service, add it under vessels and wastewater streams.",
                    member.point.get_absolute_url(),
                )

    def table(self) -> Table:
        rows = [*map(self._row, self.outside_the_average), *map(self._averaged_row, self.averaged)]
        if self.are_vessels:
            caption, headings = "Storage vessels", ["Vessel", "Capacity", "Maximum true vapor pressure"]
        else:
            caption, headings = "Wastewater streams", ["Stream", "Flow", "Organic HAP of Table 9"]
        return Table(caption=caption, headings=[*headings, "Group", "Control"], rows=rows, numbers=[1, 2])

    def _row(self, status: Status) -> list[str]:
        record, outputs = status.determination, status.group.outputs
        size = "flow" if isinstance(record, StreamDetermination) else "capacity"
        key, unit = ("vapor_pressure_kpa", "kPa") if self.are_vessels else ("table_9_ppmw", "ppmw")
        option = status.option if status.held_to else None
        self.builder.state(
            TOPIC,
            status.point,
            group=coded(status.group),
            held_to_group_1=bool(status.held_to) and status.group.number != 1,
            option=option and field_value(option, "option"),
            **{size: record and field_value(record, size), key: outputs.get(key)},
        )
        return [
            status.point.name,
            grouped((record and record.entered(size)) or "–"),
            f"{written(outputs[key], _thresholds(status.group, unit))} {unit}" if key in outputs else "–",
            str(status),
            option.get_option_display() if option else _without_control(status),
        ]

    def _averaged_row(self, member: averaged.AveragedStatus) -> list[str]:
        """An average keeps a vessel's average vapor pressure, so the maximum is not given."""
        record, group = member.record, member.group
        size, ppmw = "capacity" if self.are_vessels else "flow", group.outputs.get("table_9_ppmw")
        stated = self.builder.state(TOPIC, member.point, group=coded(group), averaged=True)
        stated.add(table_9_ppmw=ppmw, **{size: record and field_value(record, size)})
        return [
            member.point.name,
            grouped((record and record.entered(size)) or "–"),
            "–" if ppmw is None else f"{written(ppmw, _thresholds(group, 'ppmw'))} ppmw",
            str(group),
            "Emissions averaging",
        ]

    def logbooks(self, point: VesselOrStream) -> list[Logbook]:
        """For each of a point's units, the last that reaches into the report's days."""
        books = (
            book for unit in self.inventory.of(point, PointUnit) for book in self.inventory.logbooks(unit)
        )
        return [*{book.unit: book for book in books if common(book.recorded, self.span).length > 0}.values()]

    def add_section(self, citation: str, blocks: Iterable[Block], title: str = "") -> None:
        points = "Storage vessels" if self.are_vessels else "Process wastewater"
        self.builder.sections.append(Section(title=title or points, citation=citation, blocks=[*blocks]))
        if self.calculations:
            self.builder.add_calculations(
                Section(title=f"{points}: group calculations", blocks=self.calculations)
            )


def writer(write: Callable[[PointReport], None]) -> Writer:
    """Write once of a source's vessels and once of its wastewater streams, if it has any."""

    def write_each(subject: Subject, builder: ReportBuilder) -> None:
        for of_type in VesselOrStream.Type:
            report = PointReport(builder, of_type)
            if report.own or report.averaged:
                report.cover()
                write(report)

    return write_each


def under_its_name(point: object, blocks: Sequence[Block]) -> Iterator[Block]:
    if blocks:
        yield from (Heading(text=str(point)), *blocks)


def coded(group: Group) -> Labeled:
    return Labeled(value=str(group.number) if group.known else "undetermined", label=str(group))


def _thresholds(group: Group, unit: str) -> list[float]:
    figures = (figure for step in group.trace for figure in step.inputs if figure.unit == unit)
    return [NO_ROOF_FROM_KPA, *(threshold for figure in figures for threshold in figure.thresholds)]


def _without_control(status: Status) -> str:
    return "None on record" if status.held_to or not status.group.known else "Not required"
