import os
from typing import Any

from celery import Celery
from celery.signals import setup_logging
from kombu.transport import TRANSPORT_ALIASES

from compliance.config import cli

if "DJANGO_SETTINGS_MODULE" not in os.environ:  # Started by `celery`, not by `ventbook`.
    cli.prepare()

TRANSPORT_ALIASES["folder"] = "compliance.config.folder_broker:Transport"

app = Celery("ventbook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["compliance.jobs"])


@setup_logging.connect
def keep_djangos_logging(**signal: Any) -> None:
    """Celery leaves the logging alone if this signal has a receiver."""
