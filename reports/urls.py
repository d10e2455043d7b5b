from django.urls import path

from reports import audit_package_views, change_review, flag_views, views
from reports.confidentiality import views as confidentiality
from reports.following import views as following
from reports.questions import views as questions
from reports.sending import urls as sending

urlpatterns = [
    *change_review.urlpatterns,
    path("audit-package/", audit_package_views.page, name="audit-package"),
    path("reports/draft/", views.draft, name="report-draft"),
    path("reports/<int:pk>/refresh/", views.refresh, name="report-refresh"),
    path("reports/<int:pk>/calculations/", views.include_calculations, name="report-calculations"),
    path("reports/<int:pk>/discard/", views.discard, name="report-discard"),
    path("reports/<int:pk>/attach/", views.attach, name="report-attach"),
    path("reports/<int:pk>/certify/", views.certify, name="report-certify"),
    path("reports/<int:pk>/submit/", views.submit, name="report-submit"),
    path("reports/<int:pk>/revise/", views.revise, name="report-revise"),
    path("reports/<int:pk>/workings/<int:number>/", views.working, name="report-working"),
    path("reports/<int:pk>/files/<slug:which>/", views.download, name="report-download"),
    path("reports/<int:pk>/public-version/", confidentiality.public_version, name="report-public-version"),
    path("reports/<int:pk>/public-version/file/", confidentiality.ask_for_file, name="report-public-file"),
    path(
        "reports/<int:pk>/attached/<int:number>/file/",
        confidentiality.attachment,
        name="report-attached-file",
    ),
    path("reports/<int:pk>/attached/decide/", confidentiality.decide, name="report-attached-decide"),
    path("reports/<int:pk>/answer/", flag_views.answer, name="report-answer"),
    path("reports/<int:pk>/records/", following.records, name="report-records"),
    path("reports/<int:pk>/sheets/<int:number>/", following.sheet, name="report-sheet"),
    path("reports/<int:pk>/sums/<int:number>/", following.batch_sum, name="report-sum"),
    path("reports/<int:pk>/totals/<int:number>/", following.total, name="report-total"),
    *sending.urlpatterns,
    path("attachments/<int:pk>/remove/", views.detach, name="attachment-remove"),
    path("submissions/<int:pk>/receipt/", views.receipt, name="submission-receipt"),
    path("report-questions/", questions.page, name="report-questions"),
    path("report-answers/<int:pk>/file/", questions.download, name="reportanswer-file"),
]
