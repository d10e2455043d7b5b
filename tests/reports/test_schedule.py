from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from compliance.batch_vents.models import BatchVent
from compliance.jobs import queue, tasks
from compliance.jobs.models import Job
from compliance.obligations.models import Notice, Obligation
from compliance.production.models import BatchCount, Recipe
from compliance.records.changes import change
from reports import drafting
from reports.models import Report
from tests import plants
from tests.batch_vents.vents import apply, tried, vent
from tests.reports.reporting import certified, drafted, periodic, submitted

pytestmark = pytest.mark.usefixtures("quick_pdfs")

CHICAGO = ZoneInfo("America/Chicago")


def beat():
    """As `tasks.tick_for` does, but letting a receiver's error through."""
    queue.tick.send(None)
    plants.work()


def at(clock, day, hour, minute=0):
    clock.move_to(datetime(day.year, day.month, day.day, hour, minute, tzinfo=CHICAGO).astimezone(UTC))


def count(first, last, batches):
    recipe = plants.get(Recipe, "BA-30")
    plants.save(
        BatchCount(
            unit_operation=recipe.unit_operation,
            recipe=recipe,
            first_day=first,
            last_day=last,
            batches=batches,
        )
    )


@pytest.mark.slow
def test_eighteen_months(org, clock, mailoutbox):
    start = date(2025, 11, 16)
    at(clock, start, 9)
    staff, _ = plants.member("staff"), plants.member("auditor")
    plants.load_sample(batches=False)
    for name in ("V-101", "V-301", "V-401"):
        plants.retire(plants.get(BatchVent, name))
    # Two batches of 19,800 lb a day pass 80% of 13,500,000 lb on day 273, and 100% on day 341.
    count(start, date(2026, 11, 15), 730)
    doings = {
        date(2026, 7, 1): lambda: submitted(certified(plants.get(Report))),
        date(2027, 1, 20): lambda: submitted(certified(plants.get(Report, certified_at=None))),
        date(2027, 2, 10): lambda: apply(tried(date(2027, 5, 1), (vent("V-201"), {"batches_per_year": 744}))),
    }
    for day in (start + timedelta(days) for days in range(549)):
        at(clock, day, 0, 5)
        beat()
        if Notice.objects.filter(given_at__gte=datetime.now(UTC) - timedelta(hours=1)).exists():
            beat()  # A second scheduler.
        if day in doings:
            at(clock, day, 9)
            doings[day]()

    first, second, third = (
        "Periodic Report for November 16, 2025 to May 15, 2026",
        "Periodic Report for May 16, 2026 to November 15, 2026",
        "Periodic Report for November 16, 2026 to May 15, 2027",
    )
    planned = "V-201: Report the planned change"

    def draft(name):
        return f"Draft ready: {name.replace(' for ', ': ')}"

    given = [
        (str(each.given_at.astimezone(CHICAGO).date()), each.name) for each in Notice.objects.order_by("pk")
    ]
    assert sorted(given) == [
        ("2026-05-16", draft(first)),
        ("2026-06-14", f"Due in 30 days: {first}"),
        ("2026-08-15", "V-201 has reached 80% of its mass input limitation"),
        ("2026-10-22", "V-201 has reached 100% of its mass input limitation"),
        ("2026-11-16", draft(second)),
        ("2026-12-15", f"Due in 30 days: {second}"),
        ("2027-01-07", f"Due in 7 days: {second}"),
        ("2027-01-14", f"Due today: {second}"),
        ("2027-01-15", f"Overdue by 1 day: {second}"),
        ("2027-02-10", "V-201 is Group 1 from May 1, 2027"),
        ("2027-02-11", draft("Report of a Planned Change: Expansion")),
        ("2027-02-11", f"Due in 19 days: {planned}"),
        ("2027-02-23", f"Due in 7 days: {planned}"),
        ("2027-03-02", f"Due today: {planned}"),
        ("2027-03-03", f"Overdue by 1 day: {planned}"),
        ("2027-05-01", draft("Report of a Process Change: Expansion")),
        ("2027-05-16", draft(third)),
    ]
    assert sorted(mail.subject for mail in mailoutbox if mail.to == [staff.email]) == sorted(
        f"[Ventbook] SAN resins: {name}" for _, name in given
    )
    assert not any("auditor" in address for mail in mailoutbox for address in mail.to)
    assert Report.objects.count() == 5


def test_a_period_ends_at_the_sites_midnight(plant, clock):
    for hour, minute, day, drafts in ((23, 59, 15, 0), (0, 1, 16, 1)):
        at(clock, date(2027, 5, day), hour, minute)
        beat()
        assert Report.objects.filter(day=date(2027, 5, 15)).count() == drafts


def test_downtime_loses_not_the_latest_draft_and_piles_up_no_reminders(plant, clock, monkeypatch):
    monkeypatch.setattr(tasks.tick_for, "apply_async", lambda arguments, expires: tasks.tick_for(*arguments))
    at(clock, date(2027, 7, 10), 9)
    tasks.tick()
    plants.work()
    assert [str(each.day) for each in Report.objects.all()] == ["2027-05-15"]
    reminders = Notice.objects.filter(key__startswith="deadline")
    assert sorted(reminder.name.partition(":")[0] for reminder in reminders) == [
        "Due in 4 days",
        "Overdue by 177 days",
        "Overdue by 361 days",
    ]


def test_what_was_closed_or_discarded_is_not_drafted(plant):
    plants.save(
        plants.get(Obligation, due_on=date(2026, 7, 14)), closed_on=date(2026, 7, 1), closed_by="On paper"
    )
    beat()
    with change(plants.TESTER) as edits:
        drafting.discard(edits, plants.get(Report))
    beat()
    assert [str(each.day) for each in Report.everything.all()] == ["2026-11-15"]


def test_a_notice_waits_for_mail_to_come_back(plant, staff, clock, settings, mailoutbox, tmp_path):
    working = settings.EMAIL_BACKEND
    (tmp_path / "mail").write_text("A file where the folder should be.")
    settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = (
        "django.core.mail.backends.filebased.EmailBackend",
        tmp_path / "mail",
    )
    with pytest.raises(queue.JobFailed):
        plants.save(vent("V-201"), batches_per_year=744)
    assert (Notice.objects.get().mailed_at, Job.objects.count()) == (None, 1)
    settings.EMAIL_BACKEND = working
    clock.shift(timedelta(minutes=1))
    plants.work()
    assert [mail.subject for mail in mailoutbox] == [
        "[Ventbook] SAN resins: V-201 is Group 1 from December 21, 2026"
    ]


@pytest.mark.long
def test_a_preview_is_brought_up_to_date_and_announced_when_its_period_ends(plant, clock):
    preview = drafted(periodic(date(2027, 5, 15)))
    at(clock, date(2027, 1, 9), 12, 0)
    count(date(2027, 1, 4), date(2027, 1, 8), 5)
    announced = Notice.objects.filter(name=f"Ready for review: {preview}")
    at(clock, date(2027, 5, 15), 23, 55)
    beat()
    assert not announced.exists()
    at(clock, date(2027, 5, 16), 0, 5)
    beat()
    beat()
    assert announced.count() == 1
    assert Notice.objects.filter(name__startswith="Ready for review").count() == 1
    assert certified(plants.get(Report, pk=preview.pk)).is_final


@pytest.mark.long
def test_discarding_a_preview_does_not_cancel_the_report(plant, clock):
    preview = drafted(periodic(date(2027, 5, 15)))
    with change(plants.TESTER) as edits:
        drafting.discard(edits, preview)
    at(clock, date(2027, 5, 16), 0, 5)
    beat()
    assert Report.objects.get(key=preview.key).pk != preview.pk
