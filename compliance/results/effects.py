"""The verdicts that an edit would change: a vent's group, a test's outcome, a demonstration's compliance."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from calculations.years import Span, spans_from
from compliance.audit.calculated import Calculated, in_force
from compliance.records import display
from compliance.records.effects import Comparison, Effect, EffectTopic, Rehearsed
from compliance.records.kinds import kind_of
from compliance.results.stored import REGISTERED, StoredResult


class Verdict(NamedTuple):
    """A result, less the figures, which change with almost any edit."""

    effective_on: date
    words: tuple[Any, ...]
    complete: bool
    headline: str


def watch_the_verdicts(rehearsed: Rehearsed) -> Comparison | None:
    subjects: dict[StoredResult[Any], set[int]] = defaultdict(set)
    for (kind, _), record in rehearsed.records.items():
        if stored := REGISTERED.get(kind.label):
            subjects[stored].add(record.serializable_value(stored.subject))
    after = {stored: _verdicts(stored, keys) for stored, keys in subjects.items()}
    return (lambda: [e for stored in after for e in _compared(stored, after[stored])]) if after else None


def _verdicts(stored: StoredResult[Any], keys: Collection[int]) -> dict[int, list[Verdict]]:
    found: dict[int, list[Verdict]] = {key: [] for key in keys}
    for result in stored.in_force(keys):
        found[result.serializable_value(stored.subject)].append(_verdict(stored, result))
    return found


def _verdict(stored: StoredResult[Any], result: Calculated) -> Verdict:
    columns = stored.columns(result.outputs).values()
    statuses = [value if isinstance(value, str) else value is None for value in columns]
    complies = [option["complies"] for option in result.outputs.get("options", ())]
    headline = stored.headline(result)
    return Verdict(result.effective_on, (*statuses, *complies), headline != "Incomplete", headline)


def _compared(stored: StoredResult[Any], after: dict[int, list[Verdict]]) -> Iterator[Effect]:
    before, subjects = _verdicts(stored, after), kind_of(stored.subjects).queryset().filter(pk__in=after)
    established = stored.established()
    relied_on = set() if established is None else set(subjects.filter(established).values_list("pk"))
    for subject in subjects.order_by("pk"):
        for days, old, new in _differing(before[subject.pk], after[subject.pk]):
            # A subject that is being set up passes in and out of completeness at each step.
            if (old.complete and new.complete) or (subject.pk,) in relied_on:
                name = f"{subject.full_name}, {display.days_in_words(days)}"
                yield Effect(EffectTopic.RESULT, name, old.headline, new.headline)


def _differing(before: list[Verdict], after: list[Verdict]) -> Iterator[tuple[Span, Verdict, Verdict]]:
    """Each run of days over which one verdict gives way to another, with its first day's results."""
    starts = sorted({verdict.effective_on for verdict in (*before, *after)})
    pairs = [
        (days, old, new)
        for days in spans_from(starts)
        if (old := in_force(before, days.start)) and (new := in_force(after, days.start))
    ]
    for (was, now), run in groupby(pairs, key=lambda pair: (pair[1].words, pair[2].words)):
        if was != now:
            spans = list(run)
            first, old, new = spans[0]
            yield Span(first.start, spans[-1][0].end), old, new
