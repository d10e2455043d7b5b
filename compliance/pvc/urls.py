from django.urls import path

from compliance.production import step_views
from compliance.pvc.models import PvcEpisode
from compliance.pvc.views import profiles

urlpatterns = [
    path(
        "pvc-emission-episodes/preview/", step_views.preview, {"model": PvcEpisode}, name="pvcepisode-preview"
    ),
    path("profile-results/<int:pk>/load.svg", profiles.chart, name="profileresult-chart"),
]
