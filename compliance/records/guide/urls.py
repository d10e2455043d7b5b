from django.urls import path

from compliance.records.guide import views
from compliance.records.menu import SECTIONS

urlpatterns = [
    *(
        path(f"sections/{name.lower()}/", views.hub_page, {"name": name}, name=f"hub-{name.lower()}")
        for name in SECTIONS
    ),
    path("search/", views.search_page, name="search"),
    path("glossary/", views.glossary_page, name="glossary"),
    path("glossary/terms.json", views.terms, name="glossary-terms"),
]
