from django.urls import path

from compliance.emissions.site_points import views as site_points

urlpatterns = [
    path("monthly-operation/", site_points.month_page, name="monthly-operation"),
]
