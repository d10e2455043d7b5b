"""Gunicorn's settings: `gunicorn --config python:compliance.config.web_server`."""

from compliance.config import cli, waiting

cli.prepare()

from django.conf import settings as _settings  # noqa: E402

wsgi_app = "compliance.config.wsgi"
threads = waiting.THREADS
timeout = 120
graceful_timeout = 110  # Compose allows two minutes for stopping.
# Gunicorn's access log would hold the secret in an invitation's address. `logs.middleware` writes ours.
logconfig_dict = _settings.LOGGING | {
    "loggers": {"gunicorn.access": {"handlers": [], "propagate": False}, "gunicorn.error": {"handlers": []}}
}


def post_worker_init(worker: object) -> None:
    from compliance.config import schema  # Once the process has set Django up.

    schema.exit_if_too_new()
