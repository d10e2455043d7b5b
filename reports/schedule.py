"""Drafting each report when its time has come."""

from datetime import date, datetime
from typing import Any

from calculations.years import long_date
from compliance.obligations import notices
from compliance.obligations.models import Notice, Obligation
from compliance.plant.idling import unless_idle
from compliance.plant.models import Source
from compliance.records.changes import Change, change
from compliance.tenancy.roles import Actor
from reports import drafting, subjects
from reports.models import Report
from reports.subjects import Offer


@unless_idle
def draft_what_is_ready(**signal: Any) -> None:
    """Goes by what is on record, not by when it last ran: so downtime loses nothing, and the lock that
    every change takes keeps two schedulers from drafting twice.
    """
    with change(Actor.system(), reason="On schedule") as edits:
        for source in Source.objects.select_related("site"):
            still_open = set(
                Obligation.objects.filter(source=source, closed_on=None).values_list("key", flat=True)
            )
            begun = Report.everything.filter(source=source).defer("snapshot").order_by("pk")
            latest = {report.key: report for report in begun}
            for offer in subjects.offers(source):
                if offer.ready_on <= source.place.today() and still_open.intersection(offer.obligations):
                    _draft(edits, offer, latest.get(offer.subject.key))


def _draft(edits: Change, offer: Offer, begun: Report | None) -> None:
    """A draft that was discarded stays so, unless it was only a preview from before its time."""
    if begun is None or _was_early(begun.retired_at, offer):
        drafting.draft(edits, offer.subject)
    elif not (begun.retired_at or begun.is_final) and _is_a_preview(begun, offer):
        drafting.refresh(edits, begun)
        body = (
            f"Its draft was made before {long_date(offer.ready_on)}, and has been brought up to date. "
            "Review it, and have a responsible official certify it."
        )
        notices.post(edits, f"ready:{begun.pk}", begun.source, f"Ready for review: {begun}", body, begun)


def _is_a_preview(draft: Report, offer: Offer) -> bool:
    """Whether it was announced before its time, and has not been since."""
    keys = first, again = f"draft:{draft.pk}", f"ready:{draft.pk}"
    given = dict(Notice.objects.filter(key__in=keys).values_list("key", "given_at"))
    return again not in given and _was_early(given.get(first), offer)


def _was_early(moment: datetime | None, offer: Offer) -> bool:
    day = moment.astimezone(offer.subject.source.place.zone).date() if moment else date.max
    return day < offer.ready_on
