from django.urls import path

from compliance.audit.api import as_of, evidence, verification
from compliance.records.kinds import KINDS

urlpatterns = [
    path("as-of/<slug:kind>/", as_of.records_as_of, name="api-as-of-list"),
    path("as-of/<slug:kind>/<int:pk>/", as_of.record_as_of, name="api-as-of-detail"),
    path("verifications/", verification.Verifications.as_view(), name="api-verifications"),
    path("evidence-files/<int:pk>/download/", evidence.download, name="api-evidence-download"),
    *(
        path(
            f"{kind.slug}/<int:pk>/evidence/",
            evidence.Attached.as_view(model=kind.model),
            name=f"api-{kind.name}-evidence",
        )
        for kind in KINDS.values()
    ),
]
