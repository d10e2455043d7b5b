import os

from celery import Celery

from compliance.config import cli, data_folder

if "DJANGO_SETTINGS_MODULE" not in os.environ:  # Started by `celery`, not by `ventbook`.
    os.environ["DJANGO_SETTINGS_MODULE"] = cli.SETTINGS
    data_folder.prepare()

app = Celery("ventbook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["compliance.jobs"])
