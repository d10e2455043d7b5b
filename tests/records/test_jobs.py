import signal
import time
from contextlib import nullcontext
from datetime import timedelta

import pytest

from compliance.jobs import locks, queue, tasks, time_limits
from compliance.jobs.models import Job
from compliance.jobs.queue import wake
from compliance.tenancy.current import org_url

done = []


def note(*, value, fail=False):
    if fail:
        raise OSError("No space left on device")
    done.append(value)


queue.add_handler("tests.note", note)


@pytest.fixture(autouse=True)
def _forget():
    done.clear()


def deliver(org):
    tasks.run(org.pk, queue.subject_of(org))


def test_jobs_of_one_subject_run_in_order_and_once(org):
    for value in range(3):
        queue.enqueue(note, org, "Note", value=value)
    deliver(org)
    deliver(org)
    assert done == [0, 1, 2]
    assert not Job.objects.exists()


def test_a_worker_is_woken_only_after_the_commit(org, monkeypatch, django_capture_on_commit_callbacks):
    woken = []
    monkeypatch.setattr(queue, "wake", lambda *message: woken.append(message))
    with django_capture_on_commit_callbacks(execute=True):
        queue.enqueue(note, org, "Note", value=1)
        assert not woken
    assert woken == [(org.pk, queue.subject_of(org))]


def test_a_broker_that_is_down_does_not_fail_the_write(org, monkeypatch, caplog):
    def refuse(*arguments, **options):
        raise ConnectionError("refused")

    monkeypatch.setattr(queue.app, "send_task", refuse)
    wake(org.pk, "subject")
    assert "the next sweep" in caplog.text


def test_the_sweep_takes_up_a_job_whose_worker_died(org, monkeypatch):
    monkeypatch.setattr(queue, "wake", tasks.run)
    queue.enqueue(note, org, "Note", value=1)
    Job.objects.update(state="running", attempts=1)
    tasks.sweep("calculations")
    assert done == []
    tasks.sweep("documents")
    assert done == [1]


def test_a_job_that_stops_its_worker_each_time_is_given_up(org):
    queue.enqueue(note, org, "Note", value=1)
    Job.objects.update(state="running", attempts=queue.ATTEMPTS)
    deliver(org)
    assert (done, Job.objects.get().state) == ([], "failed")


def overrun(**arguments):
    with time_limits.limited():
        pass
    time.sleep(5)


queue.add_handler("tests.overruns", overrun)


def test_a_job_that_overruns_fails_at_once_though_another_ran_inside_it(org, settings):
    settings.JOB_SECONDS = 0.05
    queue.enqueue(overrun, org, "Work")
    time_limits.enforce()
    try:
        deliver(org)
    finally:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
    assert Job.objects.values_list("state", "attempts").get() == ("failed", 1)
    assert "limit of 0.05 s" in Job.objects.get().error


def test_reports_imports_and_mail_are_kept_from_the_recomputations():
    slow = ["reports.report:1", "imports.upload:1", "obligations.notice:1", "tenancy.organization:1"]
    assert {queue.queue_of(subject) for subject in slow} == {"documents"}
    assert queue.queue_of("batch_vents.batchvent:1") == "calculations"


def test_a_job_that_keeps_failing_is_shown_with_its_cause_and_can_be_retried(org, clock, staff):
    queue.enqueue(note, org, "Write the PDF", value=1, fail=True)
    queue.enqueue(note, org, "Later work", value=2)
    for _ in range(queue.ATTEMPTS):
        assert not Job.objects.filter(state="failed").exists()
        deliver(org)
        clock.shift(timedelta(hours=1))
    failed = Job.objects.get(state="failed")
    assert done == []
    assert "No space left on device" in staff.get(org_url("jobs")).text

    Job.objects.filter(pk=failed.pk).update(arguments={"value": 1})
    staff.post(org_url("job-retry", pk=failed.pk))
    deliver(org)
    assert done == [1, 2]


def note_all(jobs):
    if any(job["value"] == "bad" for job in jobs):
        raise ValueError("Cannot be done")
    done.append([job["value"] for job in jobs])


queue.add_handler("tests.note_all", note_all, in_bulk=True)


def test_jobs_of_a_bulk_handler_go_together_but_keep_each_subjects_order(org):
    one, two, three = (Job(pk=pk) for pk in (1, 2, 3))
    queue.enqueue(note, three, "Note", value="before c")
    for subject, value in ((one, "a"), (two, "b"), (three, "c")):
        queue.enqueue(note_all, subject, "Note", value=value)
    queue.enqueue(note, two, "Note", value="after b")
    queue.run(queue.subject_of(one))
    assert done == [["a", "b"], "after b"]
    queue.run(queue.subject_of(three))
    assert done[2:] == ["before c", ["c"]]


def test_a_job_that_another_worker_holds_is_left_to_it(org):
    for pk in (1, 2):
        queue.enqueue(note_all, Job(pk=pk), "Note", value=pk)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(locks, "attempt", lambda subject: nullcontext(subject != "jobs.job:2"))
        queue.run("jobs.job:1")
    assert (done, Job.objects.get().subject) == ([[1]], "jobs.job:2")


def test_one_bad_job_among_several_fails_alone(org):
    for pk, value in enumerate(("a", "bad", "c"), 1):
        queue.enqueue(note_all, Job(pk=pk), "Note", value=value)
    queue.run("jobs.job:1")
    assert sorted(done) == [["a"], ["c"]]
    assert list(Job.objects.values_list("subject", "error")) == [("jobs.job:2", "Cannot be done")]
