"""Shorthand for deviations' records, and one record of each kind."""

from datetime import date

from calculations.years import Span
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import DeviationRecord, ExcessEstimate, TermAnswer
from compliance.permits.models import Condition
from compliance.plant.models import Site
from tests import plants

YEAR = Span(date(2026, 1, 1), date(2026, 12, 31))
FIRST_HALF = Span(date(2026, 1, 1), date(2026, 6, 30))


def listed(span=YEAR):
    return DeviationList(plants.get(Site), span)


def finding(first_day, subject="Boiler 1", description="The stack was not checked.", **values):
    record = DeviationRecord(site=plants.get(Site), subject=subject, first_day=first_day)
    return plants.save(record, description=description, **values)


def written_for(deviation, **values):
    return plants.save(DeviationRecord(site=deviation.site, **deviation.identity), **values)


def answer(permit, condition=None, span=FIRST_HALF, answer="complied", basis="A file review.", **values):
    days = {"first_day": span.start, "last_day": span.end}
    given = TermAnswer(permit=permit, condition=condition, answer=answer, basis=basis, **days)
    return plants.save(given, **values)


def furnish(tag, site):
    condition = plants.get(Condition, f"{tag} 4.1")
    record = DeviationRecord(site=site, condition=condition, subject=tag, description=tag, cause=tag)
    emitted = {"emissions": [ExcessEstimate(pollutant=tag, quantity=1)]}
    plants.save(record, emitted, first_day=date(2026, 12, 1), run_jobs=False)
    answer(condition.permit, condition, basis=tag, run_jobs=False)
