from collections.abc import Iterator
from typing import Any

from django.urls import URLPattern, path

from compliance.audit.views import as_of, evidence, verification
from compliance.records.kinds import KINDS, Kind


def _routes(kind: Kind) -> Iterator[URLPattern]:
    pages: list[tuple[str, str, Any]] = [
        ("evidence", "<int:pk>/evidence/", evidence.evidence_page),
        ("as-of", "<int:pk>/as-of/", as_of.detail_page),
        ("as-of-list", "as-of/", as_of.list_page),
    ]
    for action, route, view in pages:
        yield path(f"{kind.slug}/{route}", view, {"kind": kind}, name=f"{kind.name}-{action}")


urlpatterns = [
    path("as-of/", as_of.overview, name="as-of"),
    path("verify/", verification.verify_page, name="verify"),
    path("evidence-files/<int:pk>/download/", evidence.download, name="evidence-download"),
    *(route for kind in KINDS.values() for route in _routes(kind)),
]
