"""Drafting each report when its time has come."""

from typing import Any

from django.dispatch import receiver

from compliance.jobs.queue import tick
from compliance.obligations.models import Obligation
from compliance.plant.models import Source
from compliance.records.changes import change
from compliance.tenancy.roles import Actor
from reports import drafting, subjects
from reports.models import Report


@receiver(tick)
def draft_what_is_ready(**signal: Any) -> None:
    """Goes by what is on record, not by when it last ran: so downtime loses nothing, and the lock that
    every change takes keeps two schedulers from drafting twice. A draft that was discarded stays so.
    """
    with change(Actor.system(), reason="On schedule") as edits:
        for source in Source.objects.select_related("site"):
            still_open = set(
                Obligation.objects.filter(source=source, closed_on=None).values_list("key", flat=True)
            )
            begun = set(Report.everything.filter(source=source).values_list("key", flat=True))
            for offer in subjects.offers(source):
                wanted = offer.ready_on <= source.place.today() and still_open.intersection(offer.obligations)
                if wanted and offer.subject.key not in begun:
                    drafting.draft(edits, offer.subject)
