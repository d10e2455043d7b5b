"""Every kind of page, and every reading of the API that answers in JSON."""

import math
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks import building
from benchmarks.figures import Figure, cpu_seconds
from benchmarks.plant import SITE, SLUG, Plant
from calculations.years import DAY
from compliance.emissions import points
from compliance.emissions.lines import last_complete_month
from compliance.history.models import Entry
from compliance.plant.models import Site, Source
from compliance.records.kinds import KINDS
from compliance.records.views import PAGE_SIZE
from compliance.tenancy.roles import Role
from tests import plants
from tests.system.test_isolation import keys, org_routes

MOST_MS, USUAL_MS, SHARE = 400, 100, 0.95
QUICK_MS, SLOW_MS = 50, 1000
"""A page that is not quick is asked for three times more, and the median counts. A slow one, once more."""
FILES = ("csv", "xlsx", "export", "workbook", "template", "download", "file", "chart", "api-audit-package")
PLANTS_OWN = {
    *("site", "source", "processunit", "unitoperation", "chemical", "mixture", "product", "recipe", "batch"),
    *("batchvent", "episode", "limitation", "determination", "stack", "pointdischarge", "closedmonth"),
    *("permit", "condition", "permitlimit", "obligation", "report"),
}
"""The kinds of record that the plant has. Each other kind has a record or two, at the other site."""
SHARED_BY_KINDS = (
    "add",
    "edit",
    "retire",
    "restore",
    "redate",
    "choices",
    "history",
    "evidence",
    "as-of",
    "as-of-list",
)
ASKED = {
    "dashboard": ("", "source={source}"),
    "dashboard-details": ("source={source}",),
    "requirements": ("source={source}",),
    "emissions": tuple(
        f"site={{site}}&{view}" for view in ("", "by=chemical", "by=stack", "basis=rolling", "basis=year")
    ),
    "emissions-detail": ("site={site}&point={point}&from={month}&to={month}", "site={site}"),
    **dict.fromkeys(
        ("annual-inventory", "monthly-operation", "permit-status", "deviations"), ("site={site}",)
    ),
    "search": ("q=B-0001234", "q=styrene", "q=e"),
    "history": ("", "record_name=b-0001234", "record_type=batch_vents.batch&action=added", "before=5000"),
    "recipe-choices": ("q=grade+3",),
    "api-batch-list": ("", "name=b-0001234"),
    "batch-list": ("", "q=1234", "sort=recipe", "sort=-hap_charged", "day_to={month}-01", "page={last}"),
}
"""For the pages that must be told which site or source, or that do other work when they are asked."""


class Timing(NamedTuple):
    ms: float
    name: str
    queries: int


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    clients = {role: building.signed_in(role) for role in (Role.ADMINISTRATOR, Role.OFFICIAL)}
    building.check()
    timed = [
        (is_own, timing)
        for name, url, is_own in addresses(plant)
        if (timing := time_of(clients[Role.OFFICIAL if "certify" in name else Role.ADMINISTRATOR], name, url))
    ]
    for ms, name, queries in sorted((timing for _, timing in timed), reverse=True):
        if ms > USUAL_MS:
            print(f"  {ms:6.0f} ms, {queries:4} queries: {name}", flush=True)

    for noun, is_api in (("pages", False), ("API readings", True)):
        every = [(is_own, timing) for is_own, timing in timed if timing.name.startswith("api-") is is_api]
        own = sorted(timing.ms for is_own, timing in every if is_own)
        usual, slowest = own[math.ceil(SHARE * len(own)) - 1], max(timing for _, timing in every)
        targets = (None, None) if is_api else (USUAL_MS, MOST_MS)
        yield Figure(f"{SHARE:.0%} of {noun} are within", usual, "ms", targets[0], note=f"of {len(own)}")
        yield Figure(f"The slowest of all {noun}", slowest.ms, "ms", targets[1], note=f"`{slowest.name}`")
    by_name = {timing.name: timing.ms for _, timing in timed}
    for work, name in {
        "The source's dashboard": "dashboard?source={source}",
        "The emissions page": "emissions?site={site}&",
        "The permit's limits": "permit-status?site={site}",
        "The annual inventory": "annual-inventory?site={site}",
        "A recipe, with its timeline": "recipe-detail",
    }.items():
        yield Figure(work, by_name[name], "ms")


def addresses(plant: Plant) -> Iterator[tuple[str, str, bool]]:
    """Each page's name and address, and whether it shows the plant. A record's page has its kind's newest."""
    site, newest = plants.get(Site, SITE), keys()
    values = {
        "site": site.pk,
        "source": building.source().pk,
        "point": points.at(site)[0].key,
        "month": f"{last_complete_month(site.today() - DAY):%Y-%m}",
        "last": plant.batches // PAGE_SIZE,
    }
    particular = {
        "entry-effects": {
            Entry: Entry.objects.filter(record_type="batch_vents.episode").latest("sequence").pk
        },
        "source-resin-compliance": {Source: Source.objects.filter(rule="W").latest("pk").pk},
    }
    others = {kind.model._meta.model_name for kind in KINDS.values()} - PLANTS_OWN
    for route in org_routes():
        subject, _, action = route.name.removeprefix("api-").partition("-")
        is_other = subject in others
        if route.name.endswith(FILES) or subject in ("calculation", "starter"):
            continue
        if is_other and (action in SHARED_BY_KINDS or (route.name.startswith("api-") and action == "detail")):
            continue
        if "pk" in route.parameters and newest.get(route.model) is None:
            continue  # Such as a job, once none is left.
        url = route.url(SLUG, newest | particular.get(route.name, {}))
        for query in ASKED.get(route.name, ("",)):
            yield f"{route.name}?{query}".rstrip("?"), f"{url}?{query.format(**values)}", not is_other


def time_of(client: Client, name: str, url: str) -> Timing | None:
    """None for an address that only takes a post, or gives a file, or has nothing to show for that record."""
    answers = []
    ms = 1000 * cpu_seconds(lambda: answers.append(client.get(url)))
    if answers[0].status_code != 200 or not answers[0]["Content-Type"].startswith(
        ("text/html", "application/json")
    ):
        assert name.partition("?")[0] not in ASKED, f"{url} answered {answers[0].status_code}."
        return None
    if ms <= QUICK_MS:
        return Timing(ms, name, 0)
    repeats = 3 if ms < SLOW_MS else 1
    with CaptureQueriesContext(connection) as queries:
        ms = 1000 * statistics.median(cpu_seconds(lambda: client.get(url)) for _ in range(repeats))
        return Timing(ms, name, len(queries) // repeats)
