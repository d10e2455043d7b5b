from django.urls import path

from compliance.pvc import profile_pages

urlpatterns = [path("profile-results/<int:pk>/load.svg", profile_pages.chart, name="profileresult-chart")]
