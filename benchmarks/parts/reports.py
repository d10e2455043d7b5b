"""Reports and packages of the whole source: as commands, and as the jobs that the pages ask for."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import building
from benchmarks.figures import Figure
from benchmarks.plant import SLUG, SOURCE, Plant, first_day
from benchmarks.processes import Cost, ventbook, worker
from benchmarks.waits import Neighbor
from compliance.jobs.models import Download
from compliance.records.changes import change
from compliance.tenancy.current import org_url
from compliance.tenancy.roles import Actor, Role
from reports import certifying, checklists, drafting, subjects
from reports.models import Report
from tests import plants

MOST_MEGABYTES = 400


def measure(plant: Plant, scratch: Path) -> Iterator[Figure]:
    notification = (
        "report",
        "notification",
        f"--org={SLUG}",
        f"--source={SOURCE}",
        "-o",
        scratch / "report.pdf",
    )
    works: dict[str, Callable[[], Cost]] = {
        "`report notification`": partial(ventbook, *notification),
        "Drafting a Periodic Report, with its supporting document": _draft,
        "Certifying that report": _certify,
        "An audit package of five years": _package,
    }
    neighbor, peaks = Neighbor(), []
    for work, do in works.items():
        with neighbor.during(work):
            cost = do()
        peaks.append((cost.megabytes, work))
        yield cost.figure(work)
    megabytes, work = max(peaks)
    yield Figure("The most memory for a report", megabytes, "MB", MOST_MEGABYTES, note=work)
    yield from neighbor.figures("reports")


def _newest() -> Report:
    return plants.get(Report, pk=Report.objects.latest("pk").pk)


def _draft() -> Cost:
    with change(plants.TESTER) as edits:
        drafting.discard(edits, _newest())
        drafting.draft(edits, subjects.periodic(building.source(), building.last_full_period()))
    cost = worker(SLUG)
    assert _newest().document
    return cost


def _certify() -> Cost:
    official = Actor("Official", Role.OFFICIAL, "web", plants.member("official").user)
    checks = checklists.checklist(report := _newest())
    acknowledged = [check.message for check in checks]
    certifying.ask(official, report, checks, title="Plant Manager", acknowledged=acknowledged)
    cost = worker(SLUG)
    assert _newest().certified_at, certifying.last_refusal(report)
    return cost


def _package() -> Cost:
    source = building.source()
    asked = {"source": source.pk, "first_day": first_day(), "last_day": source.place.today()}
    assert building.signed_in(Role.AUDITOR).post(org_url("audit-package"), asked).status_code == 302
    cost = worker(SLUG)
    assert Download.objects.latest("pk").filename
    return cost
