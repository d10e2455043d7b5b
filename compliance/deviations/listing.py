"""A site's deviations, worked out from the requirements when asked, so that none outlasts a correction."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property

from calculations.days import Days
from calculations.years import DAY, Span
from compliance.deviations import limits, lost_control, prompt_reports, requirements
from compliance.deviations.deviation import Deviation, overlaps, runs_of
from compliance.deviations.models import DeviationRecord
from compliance.deviations.prompt_reports import PromptReport
from compliance.obligations.models import Obligation
from compliance.permits.models import Condition, Permit, PermitLimit
from compliance.plant.models import Site, Source
from compliance.records.current import current
from compliance.records.models import Record
from compliance.requirements.assessing import assess
from compliance.requirements.model import Requirement, State, merged
from compliance.requirements.sites import assess_site, sources_at


class DeviationList:
    """The deviations that reach into a span, each from its own first day, under every permit or under one.

    Read it within `query_cache.sharing()`.
    """

    def __init__(self, site: Site, span: Span, permit: Permit | None = None) -> None:
        self.site, self.span, self.permit = site, Span(span.start, min(span.end, site.today())), permit
        self.sources = sources_at(site)
        self.records = current(DeviationRecord, site=site)
        self.permits = [permit] if permit else current(Permit, site=site)

    @cached_property
    def deviations(self) -> list[Deviation]:
        """The earliest first. A prompt report that was late is a deviation too."""
        late = [
            self._deviation(deviation.source, [failure])
            for deviation, report in self.prompt_reports.items()
            if (failure := report.requirement()).state is State.NOT_MET
        ]
        own = [found for found in (*self._found, *late) if overlaps(found.span, self.span)]
        limits.add_the_excess(self.site, own)
        lost_control.add_the_excess(self.site, own)
        return sorted(filter(self.is_covered, own), key=lambda found: (found.span.start, found.name))

    @property
    def under_other_permits(self) -> list[Deviation]:
        return [
            found for found in self._found if overlaps(found.span, self.span) and not self.is_covered(found)
        ]

    @cached_property
    def unmatched(self) -> list[DeviationRecord]:
        """What staff wrote of deviations that the records do not show, or no longer do. It admits nothing."""
        matched = {record for deviation in (*self._found, *self.deviations) for record in deviation.records}
        own = (record for record in self.records if overlaps(record.span, self.span))
        return [record for record in own if not (record.is_own_finding or record in matched)]

    def requirements_of(self, source: Source | None) -> list[Requirement]:
        """In every state, on the days of the span. With no source, those of the permits."""
        return self._clipped(self._assessed[source])

    @property
    def prompt_requirements(self) -> list[Requirement]:
        return self._clipped(report.requirement() for report in self.prompt_reports.values())

    @cached_property
    def prompt_reports(self) -> dict[Deviation, PromptReport]:
        """For each deviation, the soonest that a permit requires. Some deviations are of earlier days."""
        agreed = Obligation.objects.filter(source__site=self.site, key__startswith="prompt_report:")
        dates = dict(agreed.exclude(agreed_due_on=None).values_list("key", "agreed_due_on"))
        soonest = {}
        for deviation in self._found:
            reports = [
                PromptReport(
                    deviation,
                    permit,
                    max(limits.known_from(deviation), permit.effective_on),
                    dates.get(prompt_reports.obligation_key(deviation)),
                )
                for permit in self.with_deadlines
                if overlaps(permit.span, deviation.span) and _is_under(deviation, permit)
            ]
            if reports:
                soonest[deviation] = min(reports, key=lambda report: report.deadline.earliest)
        return soonest

    def is_covered(self, deviation: Deviation) -> bool:
        return not self.permit or _is_under(deviation, self.permit)

    @property
    def with_deadlines(self) -> list[Permit]:
        return [permit for permit in self.permits if permit.prompt_report_within]

    @cached_property
    def _first_day_read(self) -> date:
        """Early enough for every deviation whose prompt report can fall due in the span."""
        if not self.with_deadlines:
            return self.span.start.replace(day=1)
        longest = max(permit.prompt_report_within or 0 for permit in self.with_deadlines)
        since = self.span.start - timedelta(days=2 * longest + 3)  # Working days skip weekends.
        found_late = (
            record.first_day
            for record in self.records
            if since <= max(record.discovered_on or date.min, record.reported_on or date.min)
        )
        return min([since, *found_late]).replace(day=1)

    @cached_property
    def _assessed(self) -> dict[Source | None, list[Requirement]]:
        """Staff's own findings count from their first day, even one before the site's records start."""
        span = Span(self._first_day_read, self.span.end)
        of_permits = map(limits.guarded, assess_site(self.site, span, of=PermitLimit))
        findings = requirements.own_findings(self.site, Span(date.min, span.end))
        return {None: [*of_permits, *findings], **{source: assess(source, span) for source in self.sources}}

    @cached_property
    def _found(self) -> list[Deviation]:
        return [
            self._deviation(source, run)
            for source, assessed in self._assessed.items()
            for run in runs_of(self._from_their_starts(source, assessed) if source else assessed)
            if any(failure.days.last >= self._first_day_read for failure in run)
        ]

    def _from_their_starts(self, source: Source, assessed: list[Requirement]) -> list[Requirement]:
        """The failures, with the earlier days of any that was already under way on the first day read."""
        failures = [requirement for requirement in assessed if requirement.state is State.NOT_MET]
        first, earlier = self._first_day_read, []
        under_way = defaultdict(set)
        for failure in (failure for failure in failures if first in failure.days):
            under_way[failure.subject].add(failure.key)
        for subject, keys in under_way.items():
            before = assess(source, Span(source.records_start, first - DAY), only=subject)
            earlier += [requirement for requirement in before if requirement.key in keys]
        return merged([*earlier, *failures])

    def _deviation(self, source: Source | None, run: list[Requirement]) -> Deviation:
        deviation = Deviation(self.site, source, run)
        if isinstance(subject := deviation.subject, DeviationRecord) and run[0].key == requirements.KEY:
            deviation.records = [subject]
        else:
            named = filter(deviation.is_named_by, reversed(self.records))
            deviation.records = [record for record in named if overlaps(record.span, deviation.span)]
        return deviation

    def _clipped(self, found: Iterable[Requirement]) -> list[Requirement]:
        clipped = (replace(requirement, days=requirement.days & Days(self.span)) for requirement in found)
        return [requirement for requirement in clipped if requirement.days]


def of_the_prompt_reports(site: Site, span: Span, only: Record | None) -> list[Requirement]:
    """The verdict on each prompt report that falls due in a span, for the site's list of requirements."""
    permits = current(Permit, site=site)
    if not any(permit.prompt_report_within for permit in permits):
        return []
    return DeviationList(site, span).prompt_requirements


def _is_under(deviation: Deviation, permit: Permit) -> bool:
    """A rule's requirement, and whatever names no permit, is under each of the site's."""
    subject = deviation.subject
    named = subject.condition if isinstance(subject, DeviationRecord) else subject
    return not isinstance(named, Condition | PermitLimit) or named.permit_id in (None, permit.pk)
