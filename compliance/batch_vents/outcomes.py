"""What a process change does to each vent, and the duties that follow, §63.1323(i)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from pydantic import BaseModel, Field

from calculations.figures import compare
from calculations.jjj import process_changes as rule
from calculations.units import MASS
from calculations.years import DAY, Span
from compliance.batch_vents import determinations, limitations
from compliance.batch_vents.models import BatchVent, Limitation, ProcessChange
from compliance.batch_vents.models.vents import status_name, status_of
from compliance.batch_vents.status import FIGURES
from compliance.batch_vents.timelines import Timeline, timelines
from compliance.history import documents
from compliance.records import display


class Side(BaseModel):
    """A vent before or after."""

    status: str
    group: int | None
    below_minimum_level: bool | None = None
    annual_emissions_kg: float | None = None
    annual_average_flow_scmm: float | None = None
    cutoff_flow_scmm: float | None = None
    largest_limit: str = ""


class Effect(BaseModel):
    vent_id: int
    vent: str
    source_id: int
    before: Side
    after: Side
    adopted_limit: str
    duties: list[rule.Duty]

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.before, self.after


class Step(BaseModel):
    """The edit of one record, in words."""

    record: str
    action: str
    differences: list[display.Difference]
    record_type: str = ""
    record_id: int | None = None
    """Given once the change is applied: the records of a trial are not kept."""


class Outcome(BaseModel):
    starts_on: date | None = None
    steps: list[Step] = []
    effects: list[Effect] = []
    obstacles: list[str] = []
    """Why it cannot be applied."""
    recalculating: bool = Field(default=False, exclude=True)

    @property
    def duties(self) -> list[tuple[Effect, rule.Duty]]:
        """The earliest first, so that a report due before start-up leads."""
        pairs = [(effect, duty) for effect in self.effects for duty in effect.duties]
        return sorted(pairs, key=lambda pair: pair[1].due or date.max)

    @property
    def digest(self) -> str:
        """Of all that a page shows of it, so that nothing else is applied in its place."""
        return documents.digest(self.model_dump(mode="json"))


def effect_on(
    timeline: Timeline, adopted: Sequence[Limitation], old: dict[str, Any], new: dict[str, Any], on: date
) -> Effect:
    """Of a change from one determination's outputs to another's, on a start-up."""
    vent, limitation = timeline.vent, limitation_before(timeline, adopted, on)
    counts = limitation.counts if limitation else Limitation.Counts.HAP
    was = limitation.limit if limitation else limitations.largest_kg(old, counts)
    allowed = limitations.largest_kg(new, counts)
    duties = rule.duties(
        status_of(old),
        status_of(new),
        vent.provisions_on(on),
        limit_decreases=allowed is not None and (was is None or compare(allowed, was) < 0),
        has_limitation=allowed is not None,
        changed_on=on,
        schedule=vent.source.schedule,
        year_starts=vent.source.year_starts,
        has_time=timeline.has_time_to_comply(on),
    )
    unit = limitation.unit if limitation else MASS.usual(vent.place.units)
    what = Limitation.Counts(counts).label

    def side(outputs: dict[str, Any]) -> Side:
        largest = limitations.proposal(outputs, counts, unit) if outputs["group"] == 2 else None
        return Side(
            status=status_name(outputs),
            largest_limit=f"{display.grouped(largest)} of {what}" if largest else "",
            **{name: outputs.get(name) for name in FIGURES},
        )

    return Effect(
        vent_id=vent.pk,
        vent=vent.name,
        source_id=vent.source.pk,
        before=side(old),
        after=side(new),
        adopted_limit=limitation.in_words if limitation else "",
        duties=duties if old["complete"] and new["complete"] else [],
    )


def limitation_before(timeline: Timeline, adopted: Sequence[Limitation], day: date) -> Limitation | None:
    """The highest of the year so far: lowering a limitation just ahead of a change is still a decrease."""
    eve, applicable = day - DAY, timeline.applicable(adopted)
    if (last := limitations.in_force(applicable, eve)) is None:
        return None
    year = Span(timeline.vent.source.operating_year(eve).start, eve)
    held = filter(None, (limitation for _, limitation in limitations.during(applicable, year)))
    return max(
        (limitation for limitation in held if limitation.counts == last.counts),
        key=lambda limitation: limitation.limit,
    )


def applied_effects(
    applied: Sequence[ProcessChange], vents: Sequence[BatchVent]
) -> dict[ProcessChange, list[Effect]]:
    """What some applied changes did to some vents, by the determinations that are in force now."""
    found: dict[ProcessChange, list[Effect]] = {process_change: [] for process_change in applied}
    adopted, starting = limitations.adopted(vents), defaultdict(list)
    on_applying: dict[int, dict[ProcessChange, Effect]] = defaultdict(dict)
    for process_change in sorted(
        applied, key=lambda process_change: (process_change.applied_at, process_change.pk)
    ):
        starting[process_change.starts_on].append(process_change)
        for effect in Outcome.model_validate(process_change.outcome).effects:
            on_applying[effect.vent_id][process_change] = effect
    for key, timeline in timelines(vents).items():
        for day in {process_change.starts_on for process_change in timeline.made_by}:
            effects = dict(_effects_of_a_day(starting[day], timeline, adopted[key], on_applying[key]))
            _share_duties(effects, on_applying[key])
            for process_change, effect in effects.items():
                found[process_change].append(effect)
    return found


def _effects_of_a_day(
    together: Sequence[ProcessChange],
    timeline: Timeline,
    adopted: Sequence[Limitation],
    on_applying: Mapping[ProcessChange, Effect],
) -> Iterator[tuple[ProcessChange, Effect]]:
    """Changes that start together have one effect on a vent, and its determination names only one of them."""
    days = [
        made.effective_on for process_change in together for made in timeline.made_by.get(process_change, ())
    ]
    for process_change in (
        process_change
        for process_change in together
        if process_change in timeline.made_by or process_change in on_applying
    ):
        day, first = process_change.starts_on, on_applying.get(process_change)
        before = determinations.last_complete(timeline.history, min(days, default=day) - DAY)
        after = determinations.in_force(timeline.history, max(days, default=day))
        if first and first.duties and not (before and after and after.complete):
            yield process_change, first.model_copy()  # A missing input cancels no duty.
        elif before and after:
            yield process_change, effect_on(timeline, adopted, before.outputs, after.outputs, day)


def _share_duties(
    effects: Mapping[ProcessChange, Effect], on_applying: Mapping[ProcessChange, Effect]
) -> None:
    """Changes of one day have each duty once: with the first that brought it, or else with the last."""
    owners: dict[rule.Kind, ProcessChange] = {}
    for process_change in (effect for effect in effects if effect in on_applying):
        for duty in on_applying[process_change].duties:
            owners.setdefault(duty.kind, process_change)
    for process_change, effect in effects.items():
        last = list(effects)[-1]
        effect.duties = [duty for duty in effect.duties if owners.get(duty.kind, last) == process_change]
