"""A level for one episode names it. Where that gives a confidential recipe away, the name is withheld."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from compliance.batch_vents.models import Episode, Recipe
from compliance.control.models import Level
from compliance.plant.models import Source
from reports.snapshot import Block

STAND_IN = "[confidential episode]"


class SecretEpisodes:
    """At a source with a confidential recipe, the names in its levels that no open recipe has.

    Going by what is open also covers an episode that has been renamed since its level was adopted.
    """

    def __init__(self, source: Source) -> None:
        recipes = Recipe.everything.filter(unit_operation__process_unit__source=source)
        names: list[str] = []
        if recipes.filter(confidential=True).exists():
            episodes = Episode.everything.filter(recipe__in=recipes.filter(confidential=False))
            public = {name.casefold() for name in episodes.values_list("name", flat=True)}
            levels = Level.objects.filter(parameter__device__source=source).exclude(episode="")
            names = [
                each for each in levels.values_list("episode", flat=True) if each.casefold() not in public
            ]
        either = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
        self._pattern = re.compile(rf"(?<!\w)(?:{either})(?!\w)", re.IGNORECASE) if names else None

    def struck(self, value: Any) -> Any:
        """Text, or rows of it, without the names."""
        if not isinstance(value, str):
            return type(value)(map(self.struck, value))
        return self._pattern.sub(STAND_IN, value) if self._pattern else value

    def versions(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """Each block as it is, or if it has one of the names, as a full version and a public one."""
        for block in blocks:
            wording = {name: value for name, value in block if name in ("text", "rows")}
            public = {name: self.struck(value) for name, value in wording.items()}
            if public == wording or block.audience != "all":
                yield block
            else:
                yield block.model_copy(update={"audience": "full"})
                yield block.model_copy(update={"audience": "public", **public})
