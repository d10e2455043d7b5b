"""What one batch of each recipe emits, kept so that a logged batch needs no step calculated again.

Only the site's job reads it, and drops all of it whenever anything but the batch log reaches the ledger.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any

from calculations.years import Span
from compliance.control.models import ControlDevice
from compliance.emissions.batch_log import Key
from compliance.emissions.batches import Months, OneBatch, Way
from compliance.emissions.control import Controls
from compliance.emissions.lines import Gap, Line, Mass, Method, month_of
from compliance.emissions.models import KeptBatch
from compliance.emissions.points import Point
from compliance.emissions.pollutants import Substance
from compliance.plant.models import Site
from compliance.production.models import Recipe


class KeptBatches:
    """Of one run of a site's job."""

    def __init__(self, site: Site, *, still_hold: bool) -> None:
        self.site, self.still_hold = site, still_hold
        self.new: list[KeptBatch] = []

    def lines(self, points: Sequence[Point], span: Span) -> Iterator[Line | Gap]:
        """They have all that the ledger stores, but may lack their sentences and traces."""
        return iter(_Months(points, span, self))

    def rows(self, operations: list[int]) -> list[KeptBatch]:
        if not self.still_hold:
            return []
        return list(KeptBatch.objects.filter(site=self.site, operation__in=operations).order_by("pk"))

    def store(self) -> None:
        """Call this in the transaction that deletes the edits' notes."""
        if not self.still_hold:
            KeptBatch.objects.filter(site=self.site).delete()
        KeptBatch.objects.bulk_create(self.new)


class _Months(Months):
    def __init__(self, points: Sequence[Point], span: Span, kept: KeptBatches) -> None:
        super().__init__(points, span, Controls(kept.site, span))
        self.kept, self._has_lapses = kept, cache(self._lapses_in)
        self._known: dict[tuple[Key, int], list[OneBatch]] = defaultdict(list)
        rows = kept.rows(list(self.vents))
        recipes = Recipe.everything.in_bulk({row.recipe for row in rows})
        keys = {key for row in rows for key in row.figures["devices"]}
        devices = ControlDevice.everything.select_related("source__site").in_bulk(keys)
        for row in rows:
            if row.figures["vents"] == list(vents := self._vents_of(row.operation)):
                found = _unpacked(row, recipes[row.recipe], vents, devices)
                self._known[(row.recipe, row.vessel), row.operation].append(found)

    def _vents_of(self, operation: int) -> dict[str, Point]:
        """A job may work out only some of a unit operation's vents."""
        return {point.key: point for point, _ in self.vents[operation]}

    def one_batch(self, run: Key, operation: int, day: date) -> OneBatch:
        """A lapse of control needs each step with its times, and those are not kept."""
        known = self._known[run, operation]
        for batch in known:
            if batch.days.holds(day):
                if batch.devices and any(self._has_lapses(own, month_of(day)) for own in batch.devices):
                    return super().one_batch(run, operation, day)
                return batch
        known.append(batch := super().one_batch(run, operation, day))
        self.kept.new.append(
            KeptBatch(
                site=self.kept.site,
                operation=operation,
                recipe=run[0],
                vessel=run[1],
                first_day=batch.days.start,
                last_day=batch.days.end,
                figures=_packed(batch, list(self._vents_of(operation))),
            )
        )
        return batch

    def _lapses_in(self, device: ControlDevice, month: Span) -> bool:
        return any(map(any, self.shares([device], month)))


def _packed(batch: OneBatch, vents: list[str]) -> dict[str, Any]:
    return {
        "vents": vents,
        "devices": [device.pk for device in batch.devices],
        "ways": [
            (way.point.key, way.device.pk if way.device else None, way.method, way.masses)
            for way in batch.ways
        ],
        "gaps": batch.gaps,
    }


def _unpacked(
    row: KeptBatch, recipe: Recipe, vents: dict[str, Point], devices: dict[int, ControlDevice]
) -> OneBatch:
    ways = [
        Way(
            vents[point],
            devices[device] if device else None,
            Method(method),
            tuple(Mass(Substance(*substance), *kg) for substance, *kg in masses),
        )
        for point, device, method, masses in row.figures["ways"]
    ]
    passed = [devices[key] for key in row.figures["devices"]]
    return OneBatch(recipe, Span(row.first_day, row.last_day), ways, row.figures["gaps"], passed)
