"""A route that captures `org` belongs to that organization, and `TenantMiddleware` guards it."""

from django.urls import include, path

urlpatterns = [
    path("", include("compliance.accounts.public_urls")),
    path("", include("compliance.obligations.public_urls")),
    path("o/<slug:org>/", include("compliance.records.urls")),
    path("api/v1/<slug:org>/", include("compliance.records.api_urls")),
    path("api/", include("compliance.records.rest.urls")),
]

handler500 = "compliance.operations.faults.answer"
