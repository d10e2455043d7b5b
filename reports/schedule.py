"""Drafting each report when its time has come. Of those that recur, only the latest is drafted unasked."""

from datetime import date, datetime, timedelta
from operator import attrgetter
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

YEAR = timedelta(days=365)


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
            ready = [offer for offer in subjects.offers(source) if offer.ready_on <= source.place.today()]
            unasked = _latest(ready)
            for offer in (offer for offer in ready if still_open.intersection(offer.obligations)):
                if (earlier := latest.get(offer.subject.key)) or offer.subject.key in unasked:
                    _draft(edits, offer, earlier)


def _latest(ready: list[Offer]) -> set[str]:
    """The keys of the reports that have no period, and of the last of each series of periods.

    A series that another has replaced, as at a permit's renewal, has no last once it is a year behind.
    """
    periodic = sorted((offer.subject for offer in ready if offer.subject.has_a_period), key=attrgetter("day"))
    newest = {subject.type.name: subject.day for subject in periodic}
    last = {(subject.type.name, subject.about): subject for subject in periodic}
    return {offer.subject.key for offer in ready if not offer.subject.has_a_period} | {
        subject.key for subject in last.values() if newest[subject.type.name] - subject.day < YEAR
    }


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
