from django.urls import path

from compliance.obligations import dashboard

urlpatterns = [path("", dashboard.dashboard, name="dashboard")]
