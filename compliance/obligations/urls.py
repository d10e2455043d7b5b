from django.urls import path

from compliance.obligations import dashboard, views

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("calendar/", views.calendar_page, name="calendar"),
    path("calendar/replace-link/", views.replace_feed, name="calendar-replace-link"),
]
