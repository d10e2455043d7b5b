"""What the logs and the judged days hold of some devices of one source, each read once for them all."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import Q

from calculations.days import Days
from calculations.intervals import Interval
from calculations.years import Span
from compliance.control import gas_sources
from compliance.control.models import ControlDevice, Parameter
from compliance.monitoring.models import DeviceDay, Excursion, SealInspection
from compliance.monitoring.models.logs import REGENERATION, Timed
from compliance.monitoring.operating_days import OperatingDays, days_under_the_rule
from compliance.monitoring.venting import T, Venting, overlapping
from compliance.plant.models import UnitOperation
from compliance.production import log_gaps
from compliance.production.models import Recipe
from compliance.records.kinds import kind_of
from compliance.records.states import completed


class DeviceLogs:
    reads_every_average = False
    """Requirements need only the averages of excursions, and a report needs them all."""

    def __init__(self, devices: Sequence[ControlDevice], span: Span, known_through: date = date.max) -> None:
        self.devices, self.span = devices, span
        self.known_through = known_through
        """The last day of a report that ends within a reporting period. Later entries do not count in it."""
        self._entries: dict[type[Timed], list[Any]] = {}
        self._venting: dict[ControlDevice, Venting] = {}

    @cached_property
    def seconds(self) -> Interval:
        """From the start of the span's first operating day to the end of its last."""
        return OperatingDays(self.devices[0].source).seconds(self.span)

    def of(self, device: ControlDevice, model: type[T]) -> list[T]:
        """The entries of one log that reach into the span."""
        if model not in self._entries:
            entries = list(overlapping(model.objects.filter(device__in=self.devices), self.seconds))
            self._entries[model] = completed(kind_of(model), entries)
        return [entry for entry in self._entries[model] if entry.device_id == device.pk]

    def venting(self, device: ControlDevice) -> Venting:
        if device not in self._venting:
            self._venting[device] = Venting(device, self.span, self._routed[device])
        return self._venting[device]

    @cached_property
    def days(self) -> dict[ControlDevice, list[DeviceDay]]:
        """Each device's operating days that have been judged."""
        by_key: dict[int, list[DeviceDay]] = {device.pk: [] for device in self.devices}
        judged = DeviceDay.objects.filter(device__in=self.devices, day__range=self.span)
        whole = Q(pk__isnull=False) if self.reads_every_average else Q(verdict=DeviceDay.Verdict.EXCURSION)
        rows = [*judged.filter(whole), *judged.exclude(whole).defer("results")]
        for row in sorted(rows, key=lambda row: row.day):
            by_key[row.device_id].append(row)
        return {device: by_key[device.pk] for device in self.devices}

    @cached_property
    def excursions(self) -> list[Excursion]:
        own = Excursion.objects.filter(device__in=self.devices, day__range=self.span)
        return completed(kind_of(Excursion), list(own.order_by("day")))

    @cached_property
    def _inspections(self) -> list[SealInspection]:
        """The seal inspections of the whole months that reach into the span."""
        days = self.span.start.replace(day=1), self.span.end + relativedelta(day=31)
        own = SealInspection.objects.filter(device__in=self.devices, inspected_on__range=days)
        return list(own.order_by("inspected_on"))

    @cached_property
    def _regeneration_parameters(self) -> list[Parameter]:
        own = Parameter.objects.filter(device__in=self.devices, measures__in=REGENERATION)
        return list(own.prefetch_related("levels"))

    def inspections_of(self, device: ControlDevice) -> list[SealInspection]:
        return [inspection for inspection in self._inspections if inspection.device_id == device.pk]

    def regeneration_parameters_of(self, device: ControlDevice) -> list[Parameter]:
        return [parameter for parameter in self._regeneration_parameters if parameter.device_id == device.pk]

    @cached_property
    def _routed(self) -> dict[ControlDevice, list[gas_sources.GasSource]]:
        return gas_sources.routed_to(self.devices)

    def under_the_rule(self, device: ControlDevice) -> Days:
        """All the days on which the rule has a device monitored, within the span or not."""
        return days_under_the_rule(device, self._routed[device])

    @cached_property
    def unlogged(self) -> dict[ControlDevice, dict[UnitOperation, Days]]:
        """For each device, the gaps in the batch logs of the unit operations that were venting to it."""
        timings = [
            (device, feed)
            for device, own in self._routed.items()
            for feed in own
            if isinstance(feed, gas_sources.Timing) and not feed.voluntary
        ]
        recipes = Recipe.everything.filter(pk__in={timing.recipe_id for _, timing in timings})
        vessels = dict(recipes.values_list("pk", "unit_operation"))
        keys = {timing: timing.operation_id or vessels[timing.recipe_id] for _, timing in timings}
        operations = kind_of(UnitOperation).queryset().in_bulk(set(keys.values()))
        gaps = log_gaps.unlogged(self.devices[0].source, operations, self.span)
        found: dict[ControlDevice, dict[UnitOperation, Days]] = defaultdict(lambda: defaultdict(Days))
        for device, timing in timings:
            operation = operations[keys[timing]]
            if gap := gaps[operation.pk] & Days(timing.days):
                found[device][operation] |= gap
        return found
