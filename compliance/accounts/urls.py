from django.urls import path

from compliance.accounts import token_views, views
from compliance.records.rest import docs

urlpatterns = [
    path("settings/", views.organization_settings, name="settings"),
    path("api-tokens/issue/", token_views.issue_page, name="token-issue"),
    path("api-tokens/<int:pk>/revoke/", token_views.revoke_page, name="token-revoke"),
    path("api-reference/", docs.reference_page, name="api-reference"),
]
