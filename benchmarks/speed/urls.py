from typing import Any

from django.contrib import admin
from django.urls import path

from compliance.batch_vents.models import BatchVent, Determination, Episode, Limitation
from compliance.config.urls import urlpatterns as own
from compliance.production.models import Batch, Recipe
from compliance.records.kinds import kind_of

COMPARED = [kind_of(model) for model in (Batch, Episode, Recipe, BatchVent, Limitation, Determination)]


def _allowed(*arguments: Any) -> bool:
    return True


class Site(admin.AdminSite):
    has_permission = _allowed


site = Site()
for kind in COMPARED:
    fields = {field.name for field in kind.model._meta.fields}
    permissions = {
        f"has_{action}_permission": _allowed for action in ("module", "view", "add", "change", "delete")
    }
    site.register(
        kind.model, list_display=["__str__", *(n for n in kind.listing.columns if n in fields)], **permissions
    )

urlpatterns = [path("admin/", site.urls), *own]
