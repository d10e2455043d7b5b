"""Telling a batch that is sent or typed a second time from one whose number has only been used before."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC
from typing import NamedTuple

from django.db.models import Max, QuerySet
from django.db.models.functions import Lower
from django.utils import timezone

from compliance.imports.matching.lookalikes import ONE_BATCH, Likeness, Register
from compliance.imports.matching.outlines import Key, Outline, apart, shape_of
from compliance.production.models import Batch
from compliance.records import display
from compliance.records.effects import Comparison, Effect, EffectTopic, Rehearsed
from compliance.records.kinds import Problem, kind_of

MOST_TYPED_AT_ONCE = 100


class Match(NamedTuple):
    pk: int
    likeness: Likeness | None = None
    """Why the logged batch may be the same one, if it has another name or start."""
    doubt: str = ""
    """That reason, as a sentence."""


def among(batches: Sequence[Batch]) -> Iterator[Problem]:
    """The batches that have an earlier one's name, and nearly its start."""
    shape = shape_of(kind_of(Batch))
    earlier: dict[Key, list[tuple[int, Outline]]] = defaultdict(list)
    for position, batch in enumerate(batches):
        namesakes = earlier[shape.loose_key(outline := _outline(batch))]
        close = (first for first, other in namesakes if apart(other.when, outline.when) < ONE_BATCH)
        if (first := next(close, None)) is not None:
            yield Problem(
                batch, "name", f"This has the name of the batch at position {first}, and much the same start."
            )
        namesakes.append((position, outline))


def in_the_log(batches: Sequence[Batch]) -> list[Match | None]:
    """For each of some unsaved batches, the logged one that it is or may be."""
    if not batches:
        return []
    shape, outlines = shape_of(kind_of(Batch)), [_outline(batch) for batch in batches]
    starts = [outline.when for outline in outlines]
    logged = Batch.everything.filter(unit_operation__in={batch.unit_operation_id for batch in batches})
    register = Register(
        shape,
        logged.filter(started__range=(min(starts) - ONE_BATCH, max(starts) + ONE_BATCH)),
        _namesakes(logged.filter(version__gt=1), batches),
    )
    exact = [register.current.get(shape.key(outline)) for outline in outlines]
    register.claimed.update(stored.pk for stored in exact if stored)
    for outline in outlines:
        register.cover(outline)

    def match(batch: Batch, outline: Outline) -> Match | None:
        if retired := register.retired.get(shape.key(outline)):
            return Match(retired.pk)
        found = register.may_have_lookalike(outline) and register.lookalike(outline, batch.place.zone)
        if not found or found.likeness is Likeness.SAME_NAME:
            return None
        register.claimed.add(found.stored.pk)
        described = shape.described(found.stored, batch.place.zone)
        return Match(found.stored.pk, found.likeness, found.likeness.value.format(described))

    return [
        Match(stored.pk) if stored else match(batch, outline)
        for batch, outline, stored in zip(batches, outlines, exact, strict=True)
    ]


def earlier_uses(batches: Sequence[Batch]) -> dict[int, str]:
    """By the `id()` of each unsaved batch whose number is in the log, a sentence that says so."""
    operations = {batch.unit_operation_id for batch in batches}
    logged = _namesakes(Batch.objects.filter(unit_operation__in=operations).order_by(), batches)
    uses = logged.values_list("unit_operation", Lower("name")).annotate(last=Max("started"))
    last_used = {(operation, name): last for operation, name, last in uses}
    return {
        id(batch): f"Another batch {batch} started on {display.moment(last, batch.place.zone)}. Both count."
        for batch in batches
        if (last := last_used.get((batch.unit_operation_id, batch.name.lower())))
    }


def watch_for_repeats(rehearsed: Rehearsed) -> Comparison | None:
    """A form's user confirms a batch that may already be in the log."""
    kind = kind_of(Batch)
    keys = sorted(key for other, key in rehearsed.added if other is kind)
    if not 0 < len(keys) <= MOST_TYPED_AT_ONCE:
        return None
    added = list(kind.queryset().filter(pk__in=keys).order_by("pk"))

    def compare() -> Iterator[Effect]:
        doubts = earlier_uses(added)
        doubts |= {id(problem.row): "Another of these batches has its name." for problem in among(added)}
        for batch, match in zip(added, in_the_log(added), strict=True):
            if match and match.likeness and match.likeness is not Likeness.SAME_TIME:
                doubts[id(batch)] = f"{match.doubt} Both would count."
            if doubt := doubts.get(id(batch)):
                yield Effect(EffectTopic.REPEAT, f"Batch {batch.full_name}", "", doubt)

    return compare


def _namesakes(logged: QuerySet[Batch], batches: Sequence[Batch]) -> QuerySet[Batch]:
    return logged.alias(folded=Lower("name")).filter(folded__in={batch.name.lower() for batch in batches})


def _outline(batch: Batch) -> Outline:
    started = batch.started
    if timezone.is_naive(started):
        started = started.replace(tzinfo=batch.place.zone)
    return Outline((batch.unit_operation_id,), (batch.name,), started.astimezone(UTC), None)
