"""The rule that an affected source comes under, which decides what its staff are shown."""

import re
from collections.abc import Callable, Collection
from typing import Generic, TypeVar

from django.apps import apps
from django.db import models
from django.http import HttpRequest

SOURCE_MODEL = "plant.Source"


class Rule(models.TextChoices):
    JJJ = "JJJ", "Subpart JJJ"
    W = "W", "Subpart W"
    PVC = "HHHHHHH", "Subpart HHHHHHH"
    PART_65 = "part 65", "Part 65"


EVERY_RULE = tuple(Rule)
_CITATIONS = {
    Rule.JJJ: re.compile(r"§63\.13[1-3]\d\b"),
    Rule.W: re.compile(r"§63\.52\d\b"),
    Rule.PVC: re.compile(r"§63\.1[12]\d{3}\b"),
    Rule.PART_65: re.compile(r"§65\.\d"),
}
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[A-Z§])")


Function = TypeVar("Function")


class Registry(Generic[Function]):
    """Functions that rule areas add, each to be called only for sources under its rules."""

    def __init__(self) -> None:
        self.entries: list[tuple[Function, tuple[Rule, ...]]] = []

    def register(self, *rules: Rule) -> Callable[[Function], Function]:
        """A decorator. With no rule named, the function serves all."""

        def add(function: Function) -> Function:
            self.entries.append((function, rules or EVERY_RULE))
            return function

        return add

    def under(self, rule: str) -> list[Function]:
        return [function for function, rules in self.entries if rule in rules]


def in_use() -> set[str]:
    """The rules of the organization's affected sources."""
    sources = apps.get_model(SOURCE_MODEL).objects
    return set(sources.order_by().values_list("rule", flat=True).distinct())


def in_use_for(request: HttpRequest) -> set[str]:
    """Read once for a page, whose view and menu both ask."""
    if "rules_in_use" not in vars(request):
        vars(request)["rules_in_use"] = in_use()
    shown: set[str] = vars(request)["rules_in_use"]
    return shown


def concerns(own: Collection[str], shown: Collection[str]) -> bool:
    """Whether something for its `own` rules belongs among the rules `shown`. What is for all always does."""
    return len(own) == len(EVERY_RULE) or any(rule in shown for rule in own)


def worded(text: str, shown: Collection[str]) -> str:
    """Help that several rules share, without the sentences that cite only rules other than those shown."""

    def kept(sentence: str) -> bool:
        cited = [rule for rule, citation in _CITATIONS.items() if citation.search(sentence)]
        return not cited or concerns(cited, shown)

    return " ".join(filter(kept, _BETWEEN_SENTENCES.split(text)))
