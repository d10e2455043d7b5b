"""Every page and API list: its queries and its time, at both sizes, and lists beside Django's admin."""

import math
import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from unittest.mock import patch

from django.core.cache import cache
from django.db import connection
from django.db.models import Count, Max, Min
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.speed.figures import median_ms, state, taken_ms
from benchmarks.speed.plants import SIZES, signed_in
from benchmarks.speed.urls import COMPARED
from compliance.history.models import Entry
from compliance.jobs import queue
from compliance.plant.models import Source
from compliance.production.models import Batch
from compliance.records.views import PAGE_SIZE
from compliance.tenancy.current import current_organization, org_url, tenant
from compliance.tenancy.models import Organization
from compliance.tenancy.roles import Role
from reports.models import Report, Review
from tests import plants
from tests.system.test_isolation import keys, org_routes

BUDGET_MS = 150
QUICK_MS = 60
"""Every page is timed three times. One that takes more than this is timed afresh, nine times."""
FILES = ("csv", "xlsx", "export-file", "workbook", "template", "download", "file", "chart", "schema")
ASKED = {
    "search": ("q=B-0001234", "q=styrene", "q=e"),
    "history": (
        "record_name=b-0001234",
        "record_type=batch_vents.batch&action=added",
        "user=none&action=added",
    ),
    "recipe-choices": ("q=grade+3",),
    "batch-list": ("day_from=2025-01-01&day_to=2025-01-31",),
    "api-batch-list": ("name=b-0001234",),
}
"""What some pages are also asked, since they do other work for it."""
FAR_REACHING = (
    "q=B-0001234",
    "q=1234",
    "q=B-00",
    *(f"sort={column}" for column in ("-record", "recipe", "-unit_operation", "-hap_charged")),
    "day_from={middle}&sort=recipe",
    "day_to={middle}&sort=-record",
    "day_to={middle}&sort=-started",
    "day_to={middle}&sort=-hap_charged",
    "page={last}",
)
"""What reads much of the batch log: searches for one name, for a few throughout it and for most; all or half
of it in another order; and its last page."""
FAR_REACHING_MS = 500


def _addresses(slug: str) -> Iterator[tuple[str, str]]:
    """With the newest record of its kind, for a page about one; and a report's pages with each draft."""
    newest = keys()
    varied = Report.objects.filter(certified_at=None).exclude(pk=newest[Report]).latest("pk")
    particular = {
        "entry-effects": {
            Entry: Entry.objects.filter(record_type="batch_vents.episode").latest("sequence").pk
        },
        "source-resin-compliance": {Source: Source.objects.filter(rule="W").latest("pk").pk},
    }
    for route in org_routes():
        if "pk" in route.parameters and newest.get(route.model) is None:
            continue  # Such as a job, once none is left.
        is_api = route.name.startswith("api-") and route.name != "api-reference"
        if route.name.endswith(("-list", "api-history")) if is_api else not route.name.endswith(FILES):
            yield route.name, route.url(slug, newest | particular.get(route.name, {}))
            for query in ASKED.get(route.name, ()):
                yield f"{route.name}?{query}", f"{route.url(slug, newest)}?{query}"
            if route.model is Report and "pk" in route.parameters:
                yield (
                    f"{route.name}, with every kind of record",
                    route.url(slug, newest | {Report: varied.pk}),
                )


def measure() -> None:
    found: dict[str, dict[str, tuple[int, float]]] = {}
    for slug in SIZES:
        with tenant(Organization.objects.get(slug=slug)), patch.object(queue, "wake"):
            client = signed_in(Role.ADMINISTRATOR)
            found[slug] = _pages(client)
            _overtaken(client, slug)
            _far_reaching(client, slug)
            for kind in COMPARED:
                stock = reverse(f"admin:{kind.label.replace('.', '_')}_changelist")
                assert client.get(stock).status_code == 200
                # In turn, so that the machine's drift falls on both.
                rounds = [
                    [median_ms(partial(client.get, url), 1) for url in (kind.url(), stock)] for _ in range(21)
                ]
                ours, theirs = map(statistics.median, zip(*rounds, strict=True))
                title = f"{slug}: {kind.plural}, {ours:.0f} ms against the admin's {theirs:.0f}"
                state(title, ours / theirs, "times", target=1)
        slowest = sorted(found[slug].items(), key=lambda timing: timing[1][1], reverse=True)
        state(
            f"{slug}: the middle of {len(slowest)} pages and API lists",
            slowest[len(slowest) // 2][1][1],
            "ms",
        )
        for rank, (name, (queries, ms)) in enumerate(slowest):
            if rank < 5 or ms > BUDGET_MS:
                state(f"{slug}: {name}, {queries} queries", ms, "ms", target=BUDGET_MS)
    _compare_queries(*found.values())


def _overtaken(client: Client, slug: str) -> None:
    """The newest draft's page, when it cannot use the worker's checklist, and the verdict it fetches."""
    Review.objects.update(read_on=None)
    page = partial(client.get, Report.objects.latest("pk").get_absolute_url())
    state(f"{slug}: a draft's page just after a change", median_ms(page), "ms", target=BUDGET_MS)
    verdict = median_ms(partial(page, {"check": "now"}))
    state(f"{slug}: the verdict that it then fetches", verdict, "ms", target=BUDGET_MS)


def _far_reaching(client: Client, slug: str) -> None:
    log = Batch.objects.aggregate(first=Min("day"), last=Max("day"), count=Count("pk"))
    middle = log["first"] + (log["last"] - log["first"]) / 2
    for pattern in FAR_REACHING:
        query = pattern.format(middle=middle, last=math.ceil(log["count"] / PAGE_SIZE))
        ms = median_ms(partial(client.get, f"{org_url('batch-list')}?{query}"))
        state(f"{slug}: batch-list?{query}", ms, "ms", target=FAR_REACHING_MS)


def _compare_queries(small: dict[str, tuple[int, float]], large: dict[str, tuple[int, float]]) -> None:
    differing = [name for name in small if small[name][0] != large[name][0]]
    for name in differing:
        print(f"  {name}: {small[name][0]} queries, and {large[name][0]} for the large plant")
    state("pages whose number of queries differs between the sizes", len(differing), "", target=0)


def _pages(administrator: Client) -> dict[str, tuple[int, float]]:
    """The slower pages are timed in rounds, so that a slow minute of the machine's falls on all of them."""
    official = signed_in(Role.OFFICIAL)
    found: dict[str, tuple[int, float]] = {}
    slower: dict[str, Callable[[], object]] = {}

    def prepare() -> None:
        cache.clear()  # The API's rate limit is not being measured.
        queue.tick.send(None)  # What a running server's clock and workers do.
        plants.work()

    for name, url in _addresses(current_organization().slug):
        prepare()
        page = partial((official if name.startswith("report-certify") else administrator).get, url)
        response = page()
        if response.status_code == 200 and response["Content-Type"].startswith(
            ("text/html", "application/json")
        ):
            with CaptureQueriesContext(connection) as queries:
                page()
                count = len(queries)
            found[name] = count, statistics.median(taken_ms(page) for _ in range(3))
            if found[name][1] > QUICK_MS:
                slower[name] = page
    times = defaultdict(list)
    for seed in range(9):
        prepare()
        # In a fixed order, the garbage collector's pause can fall on the same page in every round.
        for name in random.Random(seed).sample(list(slower), len(slower)):
            times[name].append(taken_ms(slower[name]))
    return found | {name: (found[name][0], statistics.median(durations)) for name, durations in times.items()}
