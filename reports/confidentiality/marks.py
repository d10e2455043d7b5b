"""What today's confidentiality marks mean for one snapshot, whenever it was made."""

import re

from compliance.batch_vents.models import Episode
from compliance.control.models import Level
from compliance.plant.models import Source
from compliance.production.models import Recipe
from reports.confidentiality import attached, format_1, quotients, withholding, wording
from reports.confidentiality.secrets import Secrets, states, todays_secrets
from reports.snapshot import Marks, Snapshot


def marked(snapshot: Snapshot, *, reading_attachments: bool = False) -> Snapshot:
    """A copy with today's marks. Reading the attachments is slow, so hold no lock for that."""
    secrets = todays_secrets()
    result = (
        _for_recipes(snapshot, secrets) if secrets.names else snapshot.model_copy(update={"marks": Marks()})
    )
    if reading_attachments:
        result.marks.attachments = [
            release.attachment.sha256
            for release in attached.releases(snapshot, secrets)
            if release.is_withheld and not release.attachment.confidential
        ]
    return result


def _for_recipes(snapshot: Snapshot, secrets: Secrets) -> Snapshot:
    sources = [key for label, key in snapshot.content.records if label == Source._meta.label_lower]
    own = Recipe.everything.filter(unit_operation__process_unit__source__in=sources)
    recipes = list(own.select_related("unit_operation"))
    # A grade that is made in two vessels is two recipes of one name, and either gives the other away.
    names = wording.pattern_of(secrets.names)
    confidential = [recipe for recipe in recipes if names.fullmatch(recipe.name)]
    limitations = quotients.limitations_on(confidential)
    sharing = quotients.sharing_batches(recipes, confidential, limitations)
    on_both = quotients.on_both_masses(limitations)
    devices = quotients.devices_timing(sharing)
    counting = list(filter(quotients.lists_most_batches, devices))
    # Each finding keeps its days, which then come near the number of batches. So the dividend must go.
    divisible = limitations if counting else on_both
    vents = quotients.names_of({limitation.vent for limitation in divisible})
    if snapshot.format == 1:
        snapshot = snapshot.model_copy(update={"content": format_1.claimed(snapshot.content, recipes, names)})
    text = "\0".join(wording.texts(withholding.printed(snapshot)))
    marks = Marks(
        recipes=sorted({recipe.pk for recipe in (*confidential, *sharing)}),
        names=wording.names_in(text, secrets.names),
        vents=wording.names_in(text, vents),
        devices=wording.names_in(text, quotients.names_of(devices)),
        counting_devices=wording.names_in(text, quotients.names_of(counting)),
    )
    figures = wording.charges_in(
        text, secrets.charges_kg | quotients.limits_giving_a_share(on_both, confidential)
    )
    if marks.recipes or marks.names:  # A yearly mass over a number of batches is a charge.
        figures |= _batch_counts(snapshot, recipes, names)
    if marks.vents:  # The HAP charged over the material charged is a recipe's HAP share.
        limits_kg = [limitation.limit for limitation in divisible]
        figures |= quotients.masses_charged(snapshot.content, marks.vents, limits_kg)
    marks.figures = sorted(figures)
    if marks.recipes:
        episodes = _secret_episodes(sources, [recipe.pk for recipe in confidential])
        marks.episodes = wording.names_in(text, episodes)
    result = snapshot.model_copy(update={"marks": marks})
    if not any(withholding.withheld_blocks(result)):
        marks.recipes, marks.vents, marks.devices, marks.counting_devices = [], [], [], []
    return result


def _batch_counts(snapshot: Snapshot, recipes: list[Recipe], names: re.Pattern[str]) -> set[str]:
    """The numbers of batches that may be a confidential recipe's.

    A block with a claim says whose figures it has, so it is searched only where it names such a recipe.
    """
    all_claimed = snapshot.model_copy(update={"marks": Marks(recipes=[recipe.pk for recipe in recipes])})
    naming = filter(names.search, wording.texts(withholding.printed(snapshot)))
    return wording.batch_counts_in("\0".join([*wording.texts(withholding.unclaimed(all_claimed)), *naming]))


def _secret_episodes(sources: list[int], confidential: list[int]) -> set[str]:
    """The episodes that operating limits name, unless an open recipe has one of that name.

    Going by what is open also covers an episode that has been renamed since its limit was adopted.
    """
    episodes = Episode.everything.filter(recipe__unit_operation__process_unit__source__in=sources)
    names = episodes.exclude(recipe__in=confidential).values_list("name", flat=True)
    known = {"", *(name.casefold() for name in names)}
    levels = list(Level.everything.filter(parameter__device__source__in=sources))
    named = (state["episode"] for state in states(levels, "episode"))
    return {name for name in named if name.casefold() not in known}
