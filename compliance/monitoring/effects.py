"""The excursions that an edit would add or take away."""

from collections.abc import Collection, Iterator
from datetime import date

from calculations.years import long_date
from compliance.monitoring.models import Excursion
from compliance.records.effects import Comparison, Effect, EffectTopic, Rehearsed


def watch_the_excursions(rehearsed: Rehearsed) -> Comparison | None:
    devices = [record.device_id for record in rehearsed.records.values() if isinstance(record, Excursion)]
    if not devices:
        return None
    after = _found(devices)

    def compare() -> Iterator[Effect]:
        before = _found(devices)
        for key in sorted(before.keys() ^ after.keys()):
            _, device, day = key
            yield Effect(
                EffectTopic.EXCEPTION, f"{device}, {long_date(day)}", before.get(key, ""), after.get(key, "")
            )

    return compare


def _found(devices: Collection[int]) -> dict[tuple[int, str, date], str]:
    excursions = Excursion.objects.filter(device__in=devices).exclude(finding="")
    rows = excursions.values_list("device", "device__name", "day", "finding")
    return {(key, name, day): finding for key, name, day, finding in rows}
