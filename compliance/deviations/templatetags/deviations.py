"""Showing, beside what staff write of a deviation, what the other records already say of it."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.forms import BoundField

from compliance.deviations.deviation import Deviation
from compliance.deviations.listing import DeviationList
from compliance.deviations.models import DeviationRecord
from compliance.records import query_cache

register = template.Library()

OF_THE_RECORDS = ("site", "source", "subject", "requirement", "first_day", "last_day", "continuing")


@register.simple_tag
def deviation_of(record: DeviationRecord, initial: Mapping[str, Any] | None = None) -> Deviation | None:
    """The deviation that a record adds to. One that is not yet stored has its form's `initial` values."""
    if not record.pk:
        named = {
            name: (initial or {}).get(name) for name in ("subject", "requirement", "first_day", "last_day")
        }
        if not (record.parent and named["subject"] and named["first_day"]):
            return None
        record = DeviationRecord(site=record.site, source=record.source, **named)
    if record.is_own_finding:
        return None
    with query_cache.sharing():
        listed = DeviationList(record.site, record.span).deviations
    return next((deviation for deviation in listed if deviation.is_named_by(record)), None)


register.filter("estimate_in", Deviation.estimate_in)


@register.filter
def is_asked(field: BoundField, deviation: Deviation | None) -> bool:
    """The form does not ask for what the other records give, unless staff have already written it here."""
    if field.errors or not deviation:
        return bool(field.errors or field.value()) or field.name != "requirement"
    given = {
        "cause": any(account.cause for account in deviation.on_record),
        "corrective_action": any(account.action for account in deviation.on_record),
        "start_time": deviation.events,
        "end_time": deviation.events,
    }
    return field.name not in OF_THE_RECORDS and bool(field.value() or not given.get(field.name))
