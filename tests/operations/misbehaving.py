"""An app for a real installation, with jobs that kill their worker or never end."""

import os
import signal
import time

from django.apps import AppConfig

from tests.operations.servers import until


def misbehave(*, how):
    from compliance.jobs import progress

    progress.report("Halfway")
    if how == "killed":
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "stuck":
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    if how != "fine":
        time.sleep(600)


class Misbehaving(AppConfig):
    name = "tests.operations"
    label = "misbehaving"

    def ready(self):
        from compliance.config import parts
        from compliance.jobs import queue, time_limits

        queue.add_handler("tests.misbehave", misbehave)
        queue.ATTEMPTS = int(os.environ.get("ATTEMPTS", "1"))
        parts.LONGEST_PAUSE_SECONDS, time_limits.GRACE_SECONDS = 1, 2


def report_on(*ways):
    """In the installation's shell: queue some jobs and then a sound one, and print how they failed."""
    from compliance.jobs import queue
    from compliance.jobs.models import Job
    from compliance.tenancy.current import tenant
    from compliance.tenancy.models import Organization

    with tenant(Organization.objects.create(slug="acme", name="Acme")):
        for how in (*ways, "fine"):
            queue.enqueue(misbehave, f"tests.job:{how}", how, how=how)
            until(lambda: not Job.objects.exclude(state="failed").exists(), f"the job that is {how}", 90)
        for job in Job.objects.order_by("pk"):
            print(job.title, job.error)
