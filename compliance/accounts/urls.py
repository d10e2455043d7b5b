from django.urls import path

from compliance.accounts import views

urlpatterns = [path("settings/", views.organization_settings, name="settings")]
