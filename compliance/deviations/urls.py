from django.urls import path

from compliance.deviations import term_views, views

urlpatterns = [
    path("deviations/", views.page, name="deviations"),
    path("deviations/export.xlsx", views.export, name="deviations-export"),
    path("deviation-records/<int:pk>/move/", views.move, name="deviationrecord-move"),
    path("permit-terms/", term_views.page, name="permit-terms"),
]
