"""Finding a record of any kind by the fields that its list searches.

No index can find part of a name, so each kind is read only as far back as its newest `WINDOW` records. A
kind that can outgrow that, such as the batch log, indexes `Lower("name")`, and is also searched throughout by
the start of the name. One query finds the keys, and one more reads each kind that is shown.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import BooleanField, Case, Func, Q, QuerySet, Value, When
from django.db.models.functions import Concat, Lower
from django.db.models.lookups import GreaterThanOrEqual, LessThanOrEqual

from compliance.records.kinds import KINDS, Kind, kinds_under
from compliance.records.models import Record, documents

WINDOW = 5_000
KINDS_SHOWN = 8
RECORDS_SHOWN = 5
WHOLE, PART, ELSEWHERE, BEYOND = range(4)
"""How a row matched: its whole name, part of it, or another field. The last marks a kind's older records."""


class Seldom(Func):
    """A condition that few rows meet. Untold, SQLite would sooner read all of an organization's rows."""

    template = "%(expressions)s"
    output_field = BooleanField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return self.as_sql(compiler, connection, template="likelihood(%(expressions)s, 0.000001)", **extra)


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
    first, *others = (query for kind in kinds_under(rules) if kind.search for query in _queries(kind, text))
    ranks: dict[Kind, dict[int, int]] = defaultdict(dict)
    large = []
    for pk, label, rank in first.union(*others, all=True):
        if rank == BEYOND:
            large.append(KINDS[label])
        else:
            ranks[KINDS[label]][pk] = rank

    query, declared = urlencode({"q": text}), list(KINDS.values())
    hits: list[Hits] = []
    for kind in sorted(ranks, key=lambda each: (min(ranks[each].values()), declared.index(each))):
        best = sorted(ranks[kind], key=lambda pk: (ranks[kind][pk], -pk))
        shown = best[:RECORDS_SHOWN] if len(hits) < KINDS_SHOWN else []
        hits.append(Hits(kind, _read(kind, shown), f"{kind.url()}?{query}" if len(best) > len(shown) else ""))
    return Results(hits, [Hits(kind, [], f"{kind.url()}?{query}") for kind in large])


def _queries(kind: Kind, text: str) -> Iterator[QuerySet[Any, tuple[int, str, int]]]:
    """Each has its limit in a subquery, since SQLite allows none on the parts of a union."""
    records: QuerySet[Any] = kind.model.everything.order_by()
    newest = records.order_by("-pk").values("pk")
    name = kind.search[0]
    rank: Any = Value(ELSEWHERE)
    best_first: list[Any] = ["-pk"]
    if "__" not in name:
        whole, part = When(**{f"{name}__iexact": text}, then=WHOLE), When(Q(_holds(name, text)), then=PART)
        best_first.insert(0, rank := Case(whole, part, default=ELSEWHERE))

    def rows(keys: QuerySet[Any], rank: Any) -> QuerySet[Any, tuple[int, str, int]]:
        found = records.filter(pk__in=keys).annotate(hit_kind=Value(kind.label), hit_rank=rank)
        return found.values_list("pk", "hit_kind", "hit_rank")

    recent = records.filter(reduce(or_, (_holds(each, text) for each in kind.search)), pk__in=newest[:WINDOW])
    yield rows(recent.order_by(*best_first).values("pk")[: RECORDS_SHOWN + 1], rank)
    yield rows(newest[WINDOW : WINDOW + 1], Value(BEYOND))
    if any(Lower("name") in index.expressions for index in kind.model._meta.indexes):
        folded, start = Lower("name"), Lower(Value(text))
        bounds: Any = (
            GreaterThanOrEqual(folded, start),
            LessThanOrEqual(folded, Concat(start, Value("z" * 9))),
        )
        starting = records.filter(*map(Seldom, bounds), name__istartswith=text).order_by(folded)
        yield rows(starting.values("pk")[: RECORDS_SHOWN + 1], rank)


def _holds(field: str, text: str) -> Q:
    return Q(**{f"{field}__icontains": text})


def _read(kind: Kind, keys: list[int]) -> list[Record]:
    found = kind.queryset().defer(*documents(kind.model)).in_bulk(keys)
    return [found[pk] for pk in keys]
