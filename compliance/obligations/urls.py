from django.urls import path

from compliance.obligations import dashboard_views, views

urlpatterns = [
    path("", dashboard_views.dashboard, name="dashboard"),
    path("calendar/", views.calendar_page, name="calendar"),
    path("calendar/replace-link/", views.replace_feed, name="calendar-replace-link"),
]
