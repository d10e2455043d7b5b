"""The mass balance behind an engineering assessment, for the report that asks for its approval."""

from collections.abc import Iterator

from calculations.figures import written
from compliance.production.balances import Balances
from compliance.production.models.episodes import EmissionEpisode
from compliance.production.step_results import result_of
from compliance.records.dates.days import Day
from reports.builder import ReportBuilder, claimed
from reports.facts.stating import Stated
from reports.snapshot import Block, Facts, Working


def mass_balance(
    builder: ReportBuilder, stated: Stated, episode: EmissionEpisode, day: Day
) -> Iterator[Block]:
    """Nothing for an episode that the rule's equations cover, or whose mass is only stated."""
    if not (episode.has_no_equation or (episode.process == "assessed" and episode.chemicals)):
        return
    builder.rely_on([episode, episode.recipe, *episode.records_read])
    result, claims = result_of(episode, Balances(day.shelf), day), claimed([episode.recipe_id])
    if not (determined := result.determined):
        message = f"The assessment of {episode.full_name} has no result. {result.fault}"
        builder.block(message, episode.get_absolute_url())
        return
    stated.add(emissions_kg=determined.step.value)
    emitted = f"{written(determined.step.value)} kg of {determined.counts} in one episode"
    yield Facts(rows=[("Uncontrolled emissions by mass balance", emitted)], claims=claims)
    names = [episode.name, *(chemical.name for chemical in episode.chemicals)]
    yield Working(steps=[determined.step.as_json()], names=names, claims=claims)
