"""A vent's status on a day: its determination, its limitation and its mass input."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from calculations.days import Days
from calculations.jjj import mass_input
from calculations.jjj.mass_input import Usage
from calculations.jjj.provisions import Thresholds
from calculations.years import DAY, Span, common, spans_from
from compliance.batch_vents import determinations, limitations, mass_inputs, opening_masses
from compliance.batch_vents.mass_inputs import Emission, MassInput
from compliance.batch_vents.models import BatchVent, Determination, Limitation, SuspectedChange
from compliance.batch_vents.stages import Stage, most_allowed_for_kg, needs_limitation, stages
from compliance.batch_vents.timelines import Timeline, timelines
from compliance.jobs import queue
from compliance.jobs.models import Job
from compliance.plant.models import Source
from compliance.production import batch_log, log_gaps
from compliance.production.models import Recipe
from compliance.production.models.recipes import reaching
from compliance.records.query_cache import shared

FIGURES = (
    "annual_emissions_kg",
    "annual_average_flow_scmm",
    "cutoff_flow_scmm",
    "group",
    "below_minimum_level",
)


@dataclass
class Logs:
    """The batch logs of some vents over a span. Each part is read once, and only if it is wanted."""

    vents: Sequence[BatchVent]
    span: Span

    @cached_property
    def operations(self) -> set[int]:
        return {vent.unit_operation_id for vent in self.vents}

    @cached_property
    def charges(self) -> Mapping[int, list[batch_log.Charge]]:
        return batch_log.charges(self.operations, self.span.start)

    @cached_property
    def charged_kg(self) -> dict[int, dict[date, dict[str, float]]]:
        """By unit operation and day."""
        return {key: batch_log.by_day(self.charges[key]) for key in self.operations}

    @cached_property
    def openings(self) -> opening_masses.ByYear:
        return opening_masses.on_record(self.operations)

    @cached_property
    def products(self) -> dict[int, int]:
        """Of each recipe."""
        return dict(Recipe.everything.filter(reaching(self.operations)).values_list("pk", "product"))

    @cached_property
    def gaps(self) -> dict[int, Days]:
        by_source: dict[Source, set[int]] = defaultdict(set)
        for vent in self.vents:
            by_source[vent.source].add(vent.unit_operation_id)
        found: dict[int, Days] = {}
        for source, operations in by_source.items():
            found |= log_gaps.unlogged(
                source, operations, common(self.span, Span(source.records_start, date.max))
            )
        return found


@dataclass
class VentStatus:
    vent: BatchVent
    on: date
    timeline: Timeline
    limitations: list[Limitation]
    """Each ends, at the latest, where the vent leaves Group 2."""
    logs: Logs
    """Shared with the vents that it was made with."""
    job: Job | None

    @property
    def thresholds(self) -> Thresholds:
        return self.vent.provisions_on(self.on).thresholds

    @property
    def history(self) -> list[Determination]:
        return self.timeline.history

    @property
    def suspected_changes(self) -> list[SuspectedChange]:
        return [
            suspected_change
            for suspected_change in self.timeline.suspected_changes
            if suspected_change.is_open
        ]

    @property
    def log(self) -> list[batch_log.Charge]:
        """From the start of the operating year before this one."""
        return self.logs.charges[self.vent.unit_operation_id]

    @cached_property
    def stages(self) -> list[Stage]:
        return list(stages(self.timeline, self.limitations))

    @property
    def days_in_service(self) -> Days:
        return Days(Span(self.vent.first_day, self.vent.shut_down_on or date.max))

    @cached_property
    def determination(self) -> Determination | None:
        return determinations.in_force(self.history, self.on) if self.on >= self.vent.first_day else None

    @property
    def upcoming(self) -> Determination | None:
        """Of the determinations that await their day, the first with another status, or else the first."""
        planned = [determination for determination in self.history if determination.effective_on > self.on]
        now = self.determination.status if self.determination else None
        return next((later for later in planned if later.status != now), planned[0] if planned else None)

    @property
    def outputs(self) -> dict[str, Any]:
        return self.determination.outputs if self.determination else {}

    @property
    def in_service(self) -> bool:
        return self.vent.in_service_during(Span(self.on, self.on))

    @property
    def recalculating(self) -> bool:
        return self.job is not None

    @cached_property
    def limitation(self) -> Limitation | None:
        return limitations.in_force(self.limitations, self.on)

    @property
    def is_limited(self) -> bool:
        """Whether its limitation says how much more it may make, as it cannot outside Group 2."""
        if not (self.limitation and self.determination):
            return False
        return self.determination.is_vent and self.determination.group != 1

    @property
    def needs_limitation(self) -> bool:
        return needs_limitation(self.outputs) and not self.timeline.keeps_group_1_duties(self.on)

    @cached_property
    def year(self) -> Span:
        return self.vent.source.operating_year(self.on)

    @cached_property
    def mass_input(self) -> MassInput | None:
        return self.mass_input_for(self.year)

    @cached_property
    def last_year(self) -> MassInput | None:
        return self.mass_input_for(self.vent.source.operating_year(self.year.start - DAY))

    def mass_input_for(self, year: Span) -> MassInput | None:
        """Up to its day, or to the last one on which the rule called for the limitation."""
        limited = mass_inputs.limited_during(self.stages, Span(year.start, min(year.end, self.on)))
        if not limited:
            return None
        through = ([stage for stage in limited if stage.needs_limitation] or limited)[-1].span.end
        by_limit = {limitation.as_limit(): limitation for limitation in self.limitations}
        usage = mass_input.usage(
            year=year,
            through=through,
            limits=list(by_limit),
            charged_kg=self.logs.charged_kg[self.vent.unit_operation_id],
            opening=opening_masses.opening(self.vent.unit_operation, year, self.log, self.logs.openings),
        )
        if usage is None:
            return None
        recorded = Days(usage.span) & self.days_in_service
        has_log, has_ended = any(usage.span.holds(charge.day) for charge in self.log), self._has_ended(usage)
        silent = recorded if has_ended and not has_log else self.logs.gaps[self.vent.unit_operation_id]
        return MassInput(
            usage,
            by_limit[usage.limit],
            mass_inputs.limited_during(limited, usage.span),
            self.emissions_during(usage.span),
            gaps=silent & recorded,
            has_log=has_log,
            has_ended=has_ended,
        )

    def _has_ended(self, usage: Usage) -> bool:
        """A month's batches may be entered when it has ended, unless a reporting period ends first."""
        last, today = usage.span.end, self.vent.place.today()
        if last == self.on and last not in (usage.year.end, usage.limit.end, self.vent.shut_down_on):
            return False
        return (
            last < today.replace(day=1) or next(self.vent.source.schedule.periods_from(last)).span.end < today
        )

    def emissions_during(self, span: Span) -> list[Emission]:
        charges = [charge for charge in self.log if span.holds(charge.day)]
        return list(mass_inputs.emissions(self.history, charges, self.logs.products)) if charges else []

    @cached_property
    def at_limit(self) -> dict[str, float] | None:
        """§63.1326(a)(3)(i): a Group 2 vent's emissions at its limitation, and the cutoff flow there."""
        planned = (
            self.outputs.get("planned_charge_kg", {}).get(self.limitation.counts) if self.limitation else None
        )
        if not (self.limitation and planned and self.outputs["group"] == 2):
            return None
        emissions_kg = mass_input.emissions_at_limit_kg(
            annual_emissions_kg=self.outputs["annual_emissions_kg"],
            planned_charge_kg=planned,
            limit_kg=self.limitation.limit,
        )
        return {
            "emissions_kg": emissions_kg,
            "cutoff_flow_scmm": self.thresholds.cutoff_flow_scmm(annual_emissions_kg=emissions_kg),
        }

    def as_json(self) -> dict[str, Any]:
        """What `ventbook status` and the API say of the vent. A key that does not apply is left out."""
        said: dict[str, Any] = {"vent": self.vent.name, "group": None}
        said |= {name: self.outputs[name] for name in FIGURES if name in self.outputs}
        if self.determination is None:
            said["incomplete"] = ["No determination is in force on this day."]
        elif not self.determination.complete:
            gaps = (finding for finding in self.determination.found if finding.key == "incomplete")
            said["incomplete"] = [str(gap) for gap in gaps]
        elif not self.determination.is_vent:
            said["batch_process_vent"] = False
        if exemption := self.outputs.get("exemption"):
            said["no_determination"] = exemption
        if self.mass_input:
            usage = self.mass_input.usage
            said |= {
                "mass_input_limit_kg": usage.limit.kg,
                "mass_input_kg": usage.mass_kg,
                "within_limit": self.mass_input.within_limit,
            }
        if self.at_limit:
            said["emissions_at_limit_kg"] = self.at_limit["emissions_kg"]
        if self.recalculating:
            said["recalculating"] = True
        return said


def in_force_during(status: VentStatus, span: Span) -> list[tuple[Span, Determination]]:
    """The determinations that were in force in a span, each with its days."""
    history, vent = status.history, status.vent
    in_service = common(span, Span(vent.first_day, vent.shut_down_on or date.max))
    starts = [date.min, *(determination.effective_on for determination in history[1:])]
    cut = [common(days, in_service) for days in spans_from(starts)]
    return [
        (days, determination) for days, determination in zip(cut, history, strict=False) if days.length > 0
    ]


def first_day_read(source: Source, on: date, since: date = date.max) -> date:
    """That of the operating year before a day's, or of an earlier one that holds `since`."""
    return source.operating_year(min(since, source.operating_year(on).start - DAY)).start


@shared
def vent_statuses(
    vents: Sequence[BatchVent], on: date | None = None, *, since: date = date.max
) -> list[VentStatus]:
    """Each vent's status at the end of a day, by default their site's today, in a fixed number of queries.

    Their logs reach back to `first_day_read`.
    """
    if not vents:
        return []
    days = {vent.pk: on or vent.place.today() for vent in vents}
    own, adopted, jobs = timelines(vents), limitations.adopted(vents), queue.unfinished(vents)
    limited = [
        vent for vent in vents if adopted[vent.pk] or any(map(most_allowed_for_kg, own[vent.pk].history))
    ]
    first_days = (first_day_read(vent.source, days[vent.pk], since) for vent in limited)
    logs = Logs(limited, Span(min(first_days, default=date.max), max(days.values())))
    return [
        VentStatus(
            vent,
            days[vent.pk],
            own[vent.pk],
            own[vent.pk].applicable(adopted[vent.pk]),
            logs,
            jobs.get(queue.subject_of(vent)),
        )
        for vent in vents
    ]
