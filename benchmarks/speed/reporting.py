"""Reports from the records to the PDF, beside WeasyPrint alone; and two commands as whole processes."""

import gc
import os
import statistics
import tempfile
from functools import partial
from pathlib import Path

from django.contrib.staticfiles import finders

from benchmarks.load import ventbook
from benchmarks.speed.figures import median_ms, state
from benchmarks.speed.plants import SIZES
from compliance.config import pango
from compliance.plant.models import Source
from compliance.tenancy.current import tenant
from compliance.tenancy.models import Organization
from reports import drafting, pdf, subjects
from reports.snapshot import Snapshot


def _snapshot(subject: subjects.Subject) -> Snapshot:
    return drafting.snapshot_of(drafting.unsaved(subject), drafting.read(subject).content)


def _whole(subject: subjects.Subject) -> None:
    pdf.render(_snapshot(subject))


def _alone(html: str) -> None:
    weasyprint = pango.weasyprint()
    weasyprint.HTML(string=html).write_pdf(stylesheets=[weasyprint.CSS(finders.find("report.css"))])
    gc.collect()  # Its garbage is its own cost, and must not be left to the next run.


def measure() -> None:
    data = Path(os.environ["VENTBOOK_DATA"])
    for slug, name in ({"sample-0": "SAN resins"} | dict.fromkeys(SIZES, "Source 0")).items():
        with tenant(Organization.objects.get(slug=slug)), tempfile.TemporaryDirectory() as scratch:
            source = Source.objects.get(name=name)
            today = source.place.today()
            running = next(source.schedule.periods_from(today))
            period_end = source.schedule.period(running.number - 1).span.end
            for subject, option in (
                (subjects.periodic(source, period_end), f"--period-ending={period_end}"),
                (subjects.notification(source, today), f"--on={today}"),
            ):
                title = f"{slug}: {subject.named.title}"
                both = partial(_whole, subject), partial(_alone, pdf.html(_snapshot(subject)))
                # In turn, so that the machine's drift falls on both.
                rounds = [[median_ms(draft, 1) for draft in both] for _ in range(3)]
                whole = statistics.median(ours for ours, _ in rounds)
                ratio = statistics.median(ours / theirs for ours, theirs in rounds)
                quick = slug == "sample-0" and subject.type is subjects.PERIODIC
                state(title, whole / 1000, "s", target=3 if quick else None)
                state(f"{title}, against WeasyPrint alone", ratio, "times", target=1.3)
                arguments = (subject.type.name, f"--org={slug}", f"--source={name}", option)
                cost = ventbook(data, "report", *arguments, "-o", Path(scratch, "report.pdf"))
                state(f"{title}, as a command of {cost.wall:.1f} s", cost.megabytes, "MB", target=500)
    runs = [ventbook(data, "status", "--org=sample-0", expect="V-101").wall for _ in range(5)]
    state("ventbook status on the sample plant", statistics.median(runs), "s", target=1.5)
