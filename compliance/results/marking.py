"""Saying in a list which results are in force, and when. Superseded ones can look just like them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from calculations.years import spans_from
from compliance.records import display, tables
from compliance.records.kinds import kind_of
from compliance.results.stored import REGISTERED


def days_in_force(results: Sequence[Any]) -> dict[int, tables.Mark]:
    stored = REGISTERED[kind_of(results[0]).label]
    in_force = stored.in_force({result.serializable_value(stored.subject) for result in results})
    marks = {result.pk: tables.Mark("Superseded") for result in results}
    if stored.takes_effect != "effective_on" or stored.subject != stored.model.belongs_to:
        # Each is about one month, test or evaluation, whose own record says which days it covers.
        return marks | dict.fromkeys(in_force.values_list("pk", flat=True), tables.Mark("In force", "good"))
    starts: dict[int, dict[int, date]] = defaultdict(dict)
    for subject, key, day in in_force.values_list(stored.subject, "pk", "effective_on"):
        starts[subject][key] = day
    today = results[0].place.today()
    for own in starts.values():
        for key, days in zip(own, spans_from(list(own.values())), strict=True):
            tag, style = ("Today", "good") if days.holds(today) else ("Past", "calm")
            marks[key] = tables.Mark(
                "Planned" if days.start > today else tag, style, display.days_in_words(days)
            )
    return marks
