from django.urls import path

from compliance.obligations import views

urlpatterns = [path("calendars/<str:token>.ics", views.feed, name="calendar-feed")]
