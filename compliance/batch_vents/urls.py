from django.urls import include, path

from compliance.batch_vents.models import Episode
from compliance.batch_vents.views import (
    determinations,
    effects,
    first_steps,
    process_changes,
    proposals,
    recipes,
    vents,
)
from compliance.production import step_views
from compliance.production.views import log_page

of_a_process_change = [
    path("propose/", proposals.choose, name="processchange-choose"),
    path("propose/<slug:slug>/", proposals.propose, name="processchange-propose"),
    path("propose/<slug:slug>/<int:record>/", proposals.propose, name="processchange-propose"),
    path("apply/", process_changes.apply, name="processchange-apply"),
    path("withdraw/", process_changes.withdraw, name="processchange-withdraw"),
    path("take-back/<slug:slug>/<int:record>/", process_changes.take_back, name="processchange-take-back"),
]

urlpatterns = [
    path("first-steps/", first_steps.page, name="first-steps"),
    path("log-batches/", log_page, name="batch-log"),
    path("history/<int:pk>/effects/", effects.page, name="entry-effects"),
    path(
        "vents/<int:pk>/more-production/",
        process_changes.try_more_production,
        name="batchvent-more-production",
    ),
    path("vents/<int:pk>/confirm/", vents.confirm, name="batchvent-confirm"),
    path("vents/<int:pk>/<slug:name>.svg", vents.chart, name="batchvent-chart"),
    path("determinations/<int:pk>/compare/", determinations.compare_page, name="determination-compare"),
    path("recipes/<int:pk>/copy/", recipes.copy_page, name="recipe-copy"),
    path(
        "episodes/preview/",
        step_views.preview,
        {"model": Episode, "needs_vent": False},
        name="episode-preview",
    ),
    path("process-changes/<int:pk>/", include(of_a_process_change)),
    path("proposed-edits/<int:pk>/withdraw/", proposals.withdraw, name="proposededit-withdraw"),
    path(
        "suspected-process-changes/<int:pk>/record/",
        process_changes.record_suspected,
        name="suspectedchange-record",
    ),
]
