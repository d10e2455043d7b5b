"""An organization's pages: those of each declared kind, and those in any app's `urls` module."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from django.apps import apps
from django.urls import URLPattern, path
from django.utils.module_loading import module_has_submodule

from compliance.records import history_views, job_views, over_time_views, views
from compliance.records.guide import urls as guide
from compliance.records.kinds import KINDS, Kind


def from_apps(module: str) -> Iterator[Any]:
    """The URL patterns of that name in each app that declares records."""
    for label in dict.fromkeys(kind.model._meta.app_label for kind in KINDS.values()):
        config = apps.get_app_config(label)
        if config.name != __package__ and config.module and module_has_submodule(config.module, module):
            yield from import_module(f"{config.name}.{module}").urlpatterns


def _routes(kind: Kind) -> Iterator[URLPattern]:
    pages: list[tuple[str, str, Any]] = [
        ("list", "", views.list_page),
        ("choices", "choices/", views.choices_part),
        ("detail", "<int:pk>/", views.detail_page),
        ("history", "<int:pk>/history/", history_views.history_page),
    ]
    if kind.writers:
        pages.append(("edit", "<int:pk>/edit/", views.edit_page))
        if kind.dated:
            pages.append(("redate", "<int:pk>/move-or-withdraw/", over_time_views.redate_page))
        if kind.addable:
            pages.append(("add", "add/", views.edit_page))
        if kind.retirable:
            pages.append(("retire", "<int:pk>/retire/", views.retire_page))
            pages.append(("restore", "<int:pk>/restore/", views.restore_page))
    for action, route, view in pages:
        yield path(f"{kind.slug}/{route}", view, {"kind": kind}, name=f"{kind.name}-{action}")


urlpatterns = [
    *from_apps("urls"),
    *guide.urlpatterns,
    *(route for kind in KINDS.values() for route in _routes(kind)),
    path("history/", history_views.history_page, name="history"),
    path("jobs/", job_views.jobs_page, name="jobs"),
    path("jobs/progress/", job_views.job_progress, name="job-progress"),
    path("downloads/<int:pk>/", job_views.download_page, name="download-detail"),
    path("downloads/<int:pk>/file/", job_views.download_file, name="download-file"),
    path("jobs/<int:pk>/retry/", job_views.retry_job, name="job-retry"),
]
