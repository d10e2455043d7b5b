from django.urls import path

from compliance.obligations import dashboard_views, requirement_views, views

urlpatterns = [
    path("", dashboard_views.dashboard, name="dashboard"),
    path("details/", dashboard_views.details, name="dashboard-details"),
    path("requirements/", requirement_views.requirements_page, name="requirements"),
    path("calendar/", views.calendar_page, name="calendar"),
    path("calendar/replace-link/", views.replace_feed, name="calendar-replace-link"),
]
