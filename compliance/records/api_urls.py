"""An organization's API: each declared kind, and the routes in any app's `api` module."""

from django.urls import path
from rest_framework.routers import SimpleRouter

from compliance.records import api
from compliance.records.guide import api as guide
from compliance.records.kinds import KINDS
from compliance.records.rest import calculations, history, jobs
from compliance.records.urls import from_apps

router = SimpleRouter(use_regex_path=False)
for kind in KINDS.values():
    router.register(kind.slug, api.viewset_class(kind), basename=f"api-{kind.name}")
router.register("jobs", jobs.Jobs, basename="api-job")

urlpatterns = [
    *from_apps("api"),
    *router.urls,
    *guide.urlpatterns,
    *calculations.urlpatterns,
    path("history/", history.History.as_view(), name="api-history"),
]
