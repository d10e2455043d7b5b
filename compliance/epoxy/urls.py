from django.urls import path

from compliance.epoxy import views

urlpatterns = [
    path("resin-compliance/", views.overview_page, name="resin-compliance"),
    path("resin-compliance/<int:pk>/", views.compliance_page, name="source-resin-compliance"),
    path("compliance-bases/<int:pk>/confirm/", views.confirm_page, name="compliancebasis-confirm"),
]
