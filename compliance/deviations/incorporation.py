"""Which of a rule's requirements a permit's condition takes in, as far as its wording tells."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from compliance.plant.models import Source

_SECTION = r"(6[35])\.(\d+)((?:\(\w+\))*)"
CITED = re.compile(rf"(?<![\d.]){_SECTION}(?:\s*(?:through|thru|to|[-–])\s*§?\s*(?:\1\.)?(\d+))?")
SUBPARTS = re.compile(r"(?i:\bsubparts?)\s+((?:[A-Z]+\b[\s,&]*(?:(?:and|or)\s+)?)+)")
ANY_RULE = re.compile(r"\b(?:NESHAPs?|MACT|(?:part|CFR)\s*6[35])\b|national emission standard", re.IGNORECASE)


class Incorporation(Enum):
    TAKES_IT_IN = auto()
    MAY = auto()
    DOES_NOT = auto()


class Cited(NamedTuple):
    """A section, one of its paragraphs, or a run of sections."""

    part: str
    first: int
    last: int
    paragraph: str

    def holds(self, other: "Cited") -> bool:
        is_within = self.part == other.part and self.first <= other.first <= self.last
        return is_within and other.paragraph.startswith(self.paragraph)


def cited_in(text: str) -> list[Cited]:
    return [
        Cited(part, int(first), max(int(first), int(last or 0)), "" if last else paragraph)
        for part, first, paragraph, last in CITED.findall(text)
    ]


class Wording:
    """A condition that names a rule takes in all of it, and one that cites sections takes in those.

    A permit also cites a section only as its authority, and speaks of "the NESHAP". Such words leave the rest
    of a rule open, unless they name only other subparts.
    """

    def __init__(self, text: str, sources: Sequence[Source]) -> None:
        self.cited = cited_in(text)
        subparts = {name for names in SUBPARTS.findall(text) for name in re.findall("[A-Z]+", names)}
        under = [source for source in sources if _is_named(source, text, subparts)]
        self.named = [source for source in under if _has(text, source.name)] or under
        self.others = [source for source in under if source not in self.named]
        self.is_vague = not (subparts or under) and bool(self.cited or ANY_RULE.search(text))

    def reach(self, source: Source, citation: str, *, only_as_cited: bool = False) -> Incorporation:
        """Of one requirement of a source's rule. `only_as_cited` is staff's word that nothing is open."""
        is_cited = any(own.holds(other) for own in self.cited for other in cited_in(citation))
        if is_cited and source not in self.others:
            return Incorporation.TAKES_IT_IN
        if only_as_cited:
            return Incorporation.DOES_NOT
        if source in self.named and not self.cited:
            return Incorporation.TAKES_IT_IN
        is_open = self.is_vague or source in self.named or source in self.others
        return Incorporation.MAY if is_open else Incorporation.DOES_NOT


def _is_named(source: Source, text: str, subparts: set[str]) -> bool:
    """A code of a letter or two is a rule's only after the word "subpart"."""
    code = source.regulation.code
    return code in subparts or (len(code) > 2 and _has(text, code))


def _has(text: str, words: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(words)}(?!\w)", text, re.IGNORECASE))
