"""The records that a source's requirements rest on, each kind read once and only if it is needed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from calculations.days import Days
from calculations.years import DAY, Span, common
from compliance.control import upsets
from compliance.control.models import ControlDevice, Parameter
from compliance.epoxy import demonstrations, stack_tests
from compliance.epoxy.devices import UNCONTROLLED
from compliance.epoxy.models import ComplianceBasis, ResinPoint, StackTest
from compliance.epoxy.standards import Standards
from compliance.plant.models import Source
from compliance.records import query_cache
from compliance.tenancy.current import org_url


class Stretch(NamedTuple):
    """Days on which neither the demonstration nor the standards change."""

    span: Span
    standards: Standards

    @property
    def days(self) -> Days:
        return Days(self.span)


@dataclass
class SourceRecords:
    source: Source

    @cached_property
    def basis(self) -> ComplianceBasis | None:
        return demonstrations.basis_of(self.source)

    @cached_property
    def history(self) -> list[demonstrations.EffectivePeriod]:
        return demonstrations.effective_periods(self.source) if self.basis else []

    def stretches(self, span: Span) -> Iterator[Stretch]:
        for days, demonstration in self.history:
            if (within := common(days, span)).length < 1:
                continue
            amended_on = demonstration.snapshot.amended_on
            for part in (Span(within.start, amended_on - DAY), Span(amended_on, within.end)):
                if (part := common(part, within)).length > 0:
                    yield Stretch(part, Standards(demonstration, part.end))

    def limited_days(self, span: Span) -> Days:
        """The days on which the emission limit applies, with its monitoring and quarterly report."""
        limited = Days(
            *(stretch.span for stretch in self.stretches(span) if stretch.standards.limits_emissions)
        )
        return limited & Days(Span(self.source.compliance_date, date.max))

    def amended_days(self, span: Span) -> Days:
        """The days on which both the emission limit and the 2024 amendments apply."""
        amended_on = self.basis.amendments_date if self.basis else date.max
        return self.limited_days(span) & Days(Span(amended_on, date.max))

    @cached_property
    def points(self) -> dict[int, ResinPoint]:
        """The source's points by key, with those that have left service."""
        return ResinPoint.everything.filter(source=self.source).select_related("source").in_bulk()

    @cached_property
    def devices(self) -> dict[int, ControlDevice]:
        return ControlDevice.objects.filter(source=self.source).select_related("source__site").in_bulk()

    @cached_property
    def _parameters(self) -> list[Parameter]:
        own = Parameter.objects.filter(device__source=self.source)
        return list(own.select_related("device__source").prefetch_related("levels"))

    def parameters_of(self, device: ControlDevice) -> list[Parameter]:
        return [parameter for parameter in self._parameters if parameter.device_id == device.pk]

    @cached_property
    def tests(self) -> dict[int, StackTest]:
        return StackTest.everything.filter(point__source=self.source).select_related("point").in_bulk()

    @cached_property
    def established(self) -> dict[tuple[int, int], stack_tests.Established]:
        """The operating limit that each test gives each parameter, by the keys of the two."""
        return {
            (level.test.pk, level.parameter.pk): level for level in stack_tests.established(list(self.tests))
        }

    def control_of(self, point_id: int, day: date) -> ControlDevice | None:
        """The device that a point's gas passed through on a day. A bare monitor is none."""
        device = self.devices.get(self.points[point_id].device_on(day) or 0)
        return device if device and device.type != UNCONTROLLED else None

    @cached_property
    def _upsets(self) -> list[upsets.Upset]:
        return upsets.on_record(self.source)

    def upsets_during(self, test: StackTest) -> list[upsets.Upset]:
        """The upsets of its vent's device. §63.525(l) asks for normal operation, and no malfunction."""
        return upsets.during(
            self.source,
            test.days,
            [test.point.device_on(test.starts_on)],
            started=test.sampling_started,
            ended=test.sampling_ended,
            among=self._upsets,
        )


@query_cache.shared
def _read(source: Source) -> list[SourceRecords]:
    return [SourceRecords(source)]


def records_of(source: Source) -> SourceRecords:
    """Every part of a page or a report gets the same object."""
    return _read(source)[0]


def compliance_url(source_id: int) -> str:
    return org_url("source-resin-compliance", pk=source_id)
