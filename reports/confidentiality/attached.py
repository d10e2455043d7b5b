"""Which of a report's attachments its public version has today, and deciding on one."""

from typing import NamedTuple

from django.db import models

from compliance.records.changes import Change, reject
from compliance.report_items.models import ReportAnswer
from reports import snapshot as document
from reports.confidentiality import quotients, searching
from reports.confidentiality.secrets import Secrets, todays_secrets
from reports.models import Attachment, AttachmentDecision, Report


class Status(models.TextChoices):
    MARKED = "marked", "withheld, because it is marked confidential"
    FOUND = "found", "withheld, because its text has a confidential name, charge or limitation"
    WITHHELD = "withheld", "withheld by decision"
    UNCHECKED = "unchecked", "withheld until someone has read it"
    RELEASED = "released", "released whole, by decision"


class Release(NamedTuple):
    """Whether one attachment goes out with the public version today, and why."""

    attachment: document.Attachment
    status: Status
    decision: AttachmentDecision | None = None
    """The decision that gives it that status, if one does."""

    @property
    def is_withheld(self) -> bool:
        return self.status is not Status.RELEASED

    @property
    def may_be_released(self) -> bool:
        return self.status in (Status.WITHHELD, Status.UNCHECKED)


def releases(snapshot: document.Snapshot, secrets: Secrets) -> list[Release]:
    """A mark or a decision is on a file, so it holds in every report and revision that has that file."""
    if not (attachments := snapshot.content.attachments):
        return []
    hashes = [attachment.sha256 for attachment in attachments]
    marked = {
        sha256
        for model in (Attachment, ReportAnswer)
        for sha256 in model.objects.filter(file__in=hashes, confidential=True).values_list("file", flat=True)
    }
    latest = {decision.file: decision for decision in AttachmentDecision.objects.filter(file__in=hashes)}
    masses_kg = secrets.charges_kg | quotients.secret_limits(secrets.recipes)
    return [
        Release(attachment, Status.MARKED)
        if attachment.confidential or attachment.sha256 in marked
        else _release(attachment, latest.get(attachment.sha256), secrets, masses_kg)
        for attachment in attachments
    ]


def _release(
    attachment: document.Attachment,
    decision: AttachmentDecision | None,
    secrets: Secrets,
    masses_kg: set[float],
) -> Release:
    """No search can see words that are drawn or pictured, so only a person releases an attachment."""
    if secrets.names and searching.finds(attachment.sha256, secrets.names, masses_kg):
        return Release(attachment, Status.FOUND)
    if decision and not decision.released:
        return Release(attachment, Status.WITHHELD, decision)
    # Whoever released it did not read it for a recipe that has been marked since.
    if decision and set(secrets.recipes) <= set(decision.recipes):
        return Release(attachment, Status.RELEASED, decision)
    return Release(attachment, Status.UNCHECKED)


def decide(edits: Change, report: Report, *, file: str, released: bool) -> AttachmentDecision:
    """Withhold or release an attachment, of a certified report too. No release overrides a mark or a find."""
    attachments = snapshot.content.attachments if (snapshot := report.document) else []
    if not (
        attachment := next((attachment for attachment in attachments if attachment.sha256 == file), None)
    ):
        raise reject(report, "The report has no such attachment. It may have been removed or replaced.")
    decision = AttachmentDecision(
        report=report,
        name=attachment.title,
        file=file,
        released=released,
        recipes=todays_secrets().recipes,
        decided_on=report.place.today(),
        decided_by=edits.actor.name,
    )
    return edits.save(decision)
