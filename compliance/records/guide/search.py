"""Finding a record of any kind by the fields that its list searches.

Part of a name is sought among each kind's newest `WINDOW` records, so that a common word does not bring the
whole batch log. A larger kind is also searched throughout by the start of the name. The history tells which
kinds there are and which are large. One query then finds the keys, and one more reads each kind shown.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import QuerySet, Value
from django.db.models.functions import Lower

from compliance.history.models import ADDITION, Entry
from compliance.records import timeline
from compliance.records.kinds import KINDS, Kind, kinds_under
from compliance.records.lists import text_search
from compliance.records.models import Record, documents

WINDOW = 5_000
KINDS_SHOWN = 8
RECORDS_SHOWN = 5
WHOLE, PART, ELSEWHERE = range(3)
"""How a row matched: its whole name, part of it, or another field."""

Rows = QuerySet[Any, tuple[int, str, str]]


class Hits(NamedTuple):
    kind: Kind
    records: list[Record]
    """Empty for a kind past the first `KINDS_SHOWN`."""
    more_url: str
    """The kind's list with the same search, if more match."""


@dataclass(frozen=True)
class Results:
    hits: list[Hits]
    """The kinds that match best come first."""
    partly_searched: list[Hits]
    """The kinds with more records than `WINDOW`."""


def search(text: str, rules: Collection[str]) -> Results:
    kinds = {kind.label: kind for kind in kinds_under(rules) if kind.search}
    beyond = timeline.nth_newest(Entry.objects.filter(ADDITION), WINDOW + 1, kinds, "record_id")
    large, queries = [], list[Rows]()
    for label, kind in kinds.items():
        if key := beyond.get(label):
            large.append(kind)
            queries += _among_many(kind, text, key)
        elif label in beyond:
            queries.append(_rows(kind).filter(text_search(text, kind.search)))
    ranks: dict[Kind, dict[int, int]] = defaultdict(dict)
    sought = text.casefold()
    for pk, label, name in queries[0].union(*queries[1:], all=True) if queries else ():
        folded = name.casefold()
        ranks[kinds[label]][pk] = WHOLE if folded == sought else PART if sought in folded else ELSEWHERE

    query, declared = urlencode({"q": text}), list(KINDS.values())
    hits: list[Hits] = []
    for kind in sorted(ranks, key=lambda page: (min(ranks[page].values()), declared.index(page))):
        best = sorted(ranks[kind], key=lambda pk: (ranks[kind][pk], -pk))
        shown = best[:RECORDS_SHOWN] if len(hits) < KINDS_SHOWN else []
        more_url = f"{kind.url()}?{query}" if len(best) > len(shown) else ""
        hits.append(Hits(kind, _read(kind, shown) if shown else [], more_url))
    return Results(hits, [Hits(kind, [], f"{kind.url()}?{query}") for kind in large])


@cache
def _rows(kind: Kind) -> Rows:
    """Each record's key, kind and name, if it has one of its own. Kept, as there are a hundred to build."""
    name = Value("") if "__" in kind.search[0] else kind.search[0]
    rows: Rows = kind.model.everything.order_by().values_list("pk", Value(kind.label), name)
    return rows


def _among_many(kind: Kind, text: str, after: int) -> Iterator[Rows]:
    """The newest records that hold the text, and the first few of any age whose names start with it."""
    yield _rows(kind).filter(text_search(text, kind.search), pk__gt=after)
    if "name" in kind.search:
        records: QuerySet[Any] = kind.model.everything.all()
        starting = records.filter(name__istartswith=text).order_by(Lower("name"))
        # The limit is in a subquery, since SQLite allows none on the parts of a union.
        yield _rows(kind).filter(pk__in=starting.values("pk")[: RECORDS_SHOWN + 1])


def _read(kind: Kind, keys: list[int]) -> list[Record]:
    found = kind.queryset().defer(*documents(kind.model)).in_bulk(keys)
    return [found[pk] for pk in keys]
