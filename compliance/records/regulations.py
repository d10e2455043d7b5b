"""The rule that an affected source comes under, as an object that shared code asks for features.

The package `rules` assembles each one, and the setting `REGULATIONS` lists them. Nothing else names a rule.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Generic, TypeVar, cast

from django.apps import apps
from django.conf import settings
from django.http import HttpRequest
from django.utils.module_loading import import_string
from django.utils.text import slugify

SOURCE_MODEL = "plant.Source"


@dataclass(frozen=True, kw_only=True)
class Feature:
    """Something that a rule may have, such as batch process vents.

    The rule area that carries it out defines a subclass, whose fields are the thresholds and citations that
    each such rule must give.
    """


Needs = type[Feature] | None
"""The feature without which something does not concern a source. None if it concerns all."""

F = TypeVar("F", bound=Feature)
Function = TypeVar("Function")


@dataclass(frozen=True, kw_only=True, eq=False)
class Regulation:
    code: str
    """What a source stores, and imports and the API give."""
    label: str
    features: tuple[Feature, ...]

    @property
    def slug(self) -> str:
        return slugify(self.code)

    def __getitem__(self, feature: type[F]) -> F:
        if (found := self.get(feature)) is None:
            raise LookupError(f"{self.label} has no {feature.__name__}.")
        return found

    def get(self, feature: type[F]) -> F | None:
        return cast("F | None", self._by_class.get(feature))

    @cached_property
    def _by_class(self) -> dict[type, Feature]:
        return {cls: own for own in reversed(self.features) for cls in type(own).__mro__}

    def has(self, needs: Needs) -> bool:
        return needs is None or self.get(needs) is not None


class Registry(Generic[Function]):
    """Functions that rule areas add, each to be called only for sources whose rule has its feature."""

    def __init__(self) -> None:
        self.entries: list[tuple[Function, Needs]] = []

    def add(self, function: Function, needs: Needs = None) -> None:
        self.entries.append((function, needs))

    def under(self, regulation: Regulation) -> list[Function]:
        return [function for function, needs in self.entries if regulation.has(needs)]


@cache
def installed() -> dict[str, Regulation]:
    """By code, in the order of the setting."""
    return {regulation.code: regulation for regulation in map(import_string, settings.REGULATIONS)}


def having(needs: Needs) -> list[str]:
    """The codes of the rules that have a feature, for a query."""
    return [code for code, regulation in installed().items() if regulation.has(needs)]


def narrowed(needs: Needs, codes: Collection[str]) -> list[str]:
    """The codes whose rules have a feature. If none does, as at a new organization, all that have it."""
    possible = having(needs)
    return [code for code in possible if code in codes] or possible


def concerns(needs: Needs, codes: Collection[str]) -> bool:
    """Whether something belongs on the pages of an organization whose sources are under these rules."""
    return needs is None or any(installed()[code].has(needs) for code in codes)


def in_use() -> set[str]:
    """The codes of the rules of the organization's affected sources."""
    sources = apps.get_model(SOURCE_MODEL).objects
    return set(sources.order_by().values_list("rule", flat=True).distinct())


def in_use_for(request: HttpRequest) -> set[str]:
    """Read once for a page, whose view and menu both ask."""
    if "rules_in_use" not in vars(request):
        vars(request)["rules_in_use"] = in_use()
    shown: set[str] = vars(request)["rules_in_use"]
    return shown
