import subprocess

import pytest

from tests.plants import SAMPLE

pytestmark = pytest.mark.slow

TICK = "from compliance.jobs import queue, tasks; queue.wake = lambda *message: None; tasks.tick_for(1)"
COUNT = """
from collections import Counter
from compliance.obligations.models import Notice
from reports.models import Report
for model in (Report, Notice):
    print(set(Counter(model.objects.across_tenants().values_list("key", flat=True)).values()))
"""


def test_three_schedulers_at_once_draft_and_remind_once(real):
    real.prepare()
    real.run("load", SAMPLE, "--org", "acme", "--create")
    command = [*real.command, "shell", "--no-imports", "-c", TICK]
    schedulers = [
        subprocess.Popen(command, env=real.environment, stderr=subprocess.PIPE, text=True) for _ in range(3)
    ]
    assert [each.communicate()[1] for each in schedulers] == [""] * 3
    assert real.run("shell", "--no-imports", "-c", COUNT).stdout.split() == ["{1}", "{1}"]
