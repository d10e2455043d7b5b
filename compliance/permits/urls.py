from django.urls import path

from compliance.permits import views

urlpatterns = [
    path("permit-status/", views.overview, name="permit-status"),
    path("permit-status/sites/<int:pk>/major-source/", views.major_source_page, name="site-major-source"),
    path("permit-limits/<int:pk>/chart.svg", views.chart, name="permitlimit-chart"),
]
