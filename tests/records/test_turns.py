"""Whose job a worker takes next."""

from datetime import timedelta

import pytest

from compliance.jobs import progress, queue, tasks
from compliance.jobs.models import Job
from compliance.plant import idling
from compliance.plant.models import Source
from compliance.tenancy.current import current_organization, tenant
from tests import plants

done = []


def short(*, name):
    done.append(f"{current_organization().slug} {name}")


def long(*, name, meanwhile=""):
    if meanwhile:
        progress.report("Half way")
        with tenant(plants.organization("late")):
            queue.enqueue(short, "reports.mail", "Mail", name=meanwhile)
            queue.enqueue(long, "reports.other", "Render", name="report")
        progress.give_way()
        done.append(Job.objects.get().step)
    short(name=name)


queue.add_handler("tests.short", short)
queue.add_handler("tests.long", long, long=True)


@pytest.fixture
def worker(org, monkeypatch, clock):
    """Takes one message, and then each that it sends itself."""
    done.clear()
    messages = []
    monkeypatch.setattr(queue, "wake", lambda *message: messages.append(message))

    def work():
        messages.append((org.pk, "reports.any"))
        while messages:
            clock.shift(timedelta(seconds=1))
            tasks.run(*messages.pop())

    return work


def test_short_jobs_go_first_and_organizations_take_turns(worker):
    for number in "123":
        queue.enqueue(long, f"reports.{number}", "Render", name=number)
    with tenant(plants.organization("other")):
        queue.enqueue(long, "reports.1", "Render", name="1")
        queue.enqueue(short, "imports.1", "Preview", name="preview")
    worker()
    assert done == ["other preview", "acme 1", "other 1", "acme 2", "acme 3"]


def test_a_long_job_lets_short_ones_past_and_tells_how_far_it_is(worker):
    queue.enqueue(long, "reports.1", "Render", name="report", meanwhile="mail")
    assert Job.objects.get().step == "Waiting for its turn"
    worker()
    assert done == ["late mail", "Half way", "acme report", "late report"]


def test_a_command_runs_no_other_organizations_jobs(worker):
    queue.enqueue(long, "reports.1", "Render", name="report", meanwhile="mail")
    queue.run("reports.1")
    assert done == ["Half way", "acme report"]


def test_a_check_is_repeated_only_after_an_edit_new_results_or_midnight(plant, clock):
    runs = []
    check = idling.unless_idle(lambda: runs.append(1))

    def runs_once():
        runs.clear()
        check()
        check()
        return runs == [1]

    assert runs_once()
    clock.shift(timedelta(hours=1))
    assert not runs_once()
    plants.save(plants.get(Source), corrects=True, permit="Changed")
    assert runs_once()
    idling.note_new_results()
    assert runs_once()
    clock.shift(timedelta(hours=12))
    assert runs_once()


def test_a_check_that_failed_or_watches_the_hour_is_repeated(plant):
    outcomes = [lambda: 1 / 0, idling.keep_watching, lambda: None]
    check = idling.unless_idle(lambda: outcomes.pop(0)())
    with pytest.raises(ZeroDivisionError):
        check()
    for _ in range(3):
        check()
    assert outcomes == []
