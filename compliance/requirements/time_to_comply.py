"""§63.1310(i)(2): the time that every kind of emission point has after an addition or a process change.

A compliance date is the first day on which a requirement applies, as `Requirement.due_from` takes it. The
rule says "by" of that day and of the source's own date alike, so control from the day after is late.
"""

from datetime import date, timedelta

from compliance.plant.models import Source
from compliance.records.dates import days


def has_time(source: Source, started_on: date) -> bool:
    """Only a source that is an existing one on the day of the start-up has time to comply."""
    then = days.on(source, started_on) if source.dated_values else source
    return then.age == Source.Age.EXISTING


def after_start_up(source: Source, started_on: date) -> date:
    """The compliance date of what an addition or a process change brings under the rule."""
    allowed = source.schedule.days_to_comply if has_time(source, started_on) else 0
    return max(started_on + timedelta(days=allowed), source.schedule.compliance_date)


def reaches_the_records(source: Source, started_on: date) -> bool:
    """Whether a point's time to comply runs past the start of the records, even if it began before."""
    return started_on + timedelta(days=source.schedule.days_to_comply) > source.records_start
