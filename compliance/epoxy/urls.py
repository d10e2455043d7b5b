from django.urls import path

from compliance.epoxy import views
from compliance.epoxy.models import ResinEpisode
from compliance.production import step_views

urlpatterns = [
    path(
        "batch-emission-episodes/preview/",
        step_views.preview,
        {"model": ResinEpisode},
        name="resinepisode-preview",
    ),
    path("resin-compliance/", views.overview_page, name="resin-compliance"),
    path("resin-compliance/<int:pk>/", views.compliance_page, name="source-resin-compliance"),
    path("compliance-bases/<int:pk>/confirm/", views.confirm_page, name="compliancebasis-confirm"),
]
