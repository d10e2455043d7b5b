"""Chemicals and mixtures that are in doubt: no report whose results rest on one can be certified."""

from collections import defaultdict
from itertools import chain
from typing import Any

from calculations.years import Span
from compliance.audit.calculated import Calculated
from compliance.batch_vents.models import Determination
from compliance.obligations import notices
from compliance.plant import mixture_reviews, reviews
from compliance.plant.models import Chemical, Mixture
from compliance.plant.models.mixtures import METHOD_CHOICES
from compliance.pvc.models import PvcEpisode, PvcVent
from compliance.records.changes import change
from compliance.records.dates.days import Shelf
from compliance.records.dates.spans import read_during
from compliance.records.kinds import KINDS
from compliance.records.states import with_parts
from compliance.tenancy.roles import Actor
from reports.builder import ReportBuilder
from reports.subjects import PERIODIC, Subject

MIXTURE = Mixture._meta.label_lower
DATE_IT = "Use “Correct it” on its page, so that the edit reaches every day in doubt."


def check_chemicals(subject: Subject, builder: ReportBuilder) -> None:
    if not (chemicals := reviews.under_review()):
        return
    relied_on = _with_their_inputs(set(builder.records))
    used = {key for label, key in relied_on if label == Chemical._meta.label_lower}
    # A result lists the chemicals that its mixtures held at the time, which may not be those of today.
    used |= {
        chemical
        for model, user, chemical in reviews.users_of(Chemical, [chemical.pk for chemical in chemicals])
        if model is not Mixture and (model._meta.label_lower, user) in relied_on
    }
    if subject.type is PERIODIC:
        used |= _in_emission_profiles(relied_on, subject.span)
    for chemical in (chemical for chemical in chemicals if chemical.pk in used):
        doubts = [str(doubt) for doubt in reviews.doubts_during(chemical, subject.recorded)]
        if doubts:
            message = f"Results in this report rest on the chemical {chemical}, which needs review."
            builder.block(" ".join([message, *doubts]), chemical.get_absolute_url())


def _in_emission_profiles(relied_on: set[tuple[str, int]], span: Span) -> set[int]:
    """A PVC compliance report holds each test to the vents' emission profiles, without printing those."""
    vents = [key for label, key in relied_on if label == PvcVent._meta.label_lower]
    shelf = Shelf()
    stored = shelf.load(PvcEpisode, vent__in=vents)
    episodes = chain.from_iterable(read_during(span, shelf, lambda day: day.serving(stored)))
    return {chemical.pk for episode in episodes for chemical in episode.chemicals}


def _with_their_inputs(references: set[tuple[str, int]]) -> set[tuple[str, int]]:
    """Add the records that each stored result among these was worked out from."""
    results = defaultdict(list)
    for label, key in references:
        if issubclass(model := KINDS[label].model, Calculated):
            results[model].append(key)
    inputs = {
        (label, key)
        for model, keys in results.items()
        for records in model.everything.filter(pk__in=keys).values_list("records", flat=True)
        for label, key in records
    }
    return references | (_with_their_inputs(inputs - references) if inputs - references else set())


def announce_mixtures(**signal: Any) -> None:
    with change(Actor.system()) as edits:
        for mixture, sources in mixture_reviews.unsettled().items():
            body = (
                f"{mixture_reviews.doubt_about(mixture)} Ventbook has changed nothing, but no report that "
                f"rests on this mixture can be certified until it is settled. {METHOD_CHOICES} {DATE_IT}"
            )
            for source in sources:
                key = f"mixture-method:{mixture.pk}:{source.pk}"
                notices.post(edits, key, source, f"Review the mixture {mixture}", body, mixture)


def check_mixtures(subject: Subject, builder: ReportBuilder) -> None:
    for mixture in with_parts(Mixture.everything.filter(pk__in=_mixtures_relied_on(builder))):
        if doubt := mixture_reviews.doubt_about(mixture, subject.recorded):
            message = f"The mixture {mixture} needs review. {doubt} {METHOD_CHOICES} {DATE_IT}"
            builder.block(message, mixture.get_absolute_url())


def _mixtures_relied_on(builder: ReportBuilder) -> set[int]:
    """An emissions average lists its vents' determinations, and not what those read."""
    keys = [key for label, key in builder.records if label == Determination._meta.label_lower]
    read = (
        record
        for result in Determination.objects.filter(pk__in=keys).only("records")
        for record in result.records
    )
    return {key for label, key in (*builder.records, *read) if label == MIXTURE}
