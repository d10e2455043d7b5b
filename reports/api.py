"""A report's life, by API."""

from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers, status
from rest_framework.decorators import parser_classes, permission_classes
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.accounts.api_access import IsSignedIn
from compliance.plant.models import Source
from compliance.records.api import actor_of, represent, serializer_for, valid
from compliance.records.changes import change
from compliance.records.rest.endpoints import A_FILE, endpoint
from compliance.records.rest.protocol import JSONParser
from compliance.records.serializers import Strict
from compliance.records.validation import check_year
from compliance.records.views import find
from compliance.records.widgets import UploadField
from reports import audit_package_views, certifying, checklists, drafting, flags, views
from reports.attachments import Pdf, checked
from reports.confidentiality import api as confidentiality
from reports.forms import check_password, offers_of
from reports.models import Attachment, FlagAnswer, Report, Submission
from reports.questions import api as questions
from reports.sending import api as sending

REPORT = serializer_for(Report)


class OfferSerializer(serializers.Serializer):
    offer = serializers.CharField(help_text="What to send to draft it.")
    name = serializers.CharField()


class Draft(Strict):
    offer = serializers.CharField(help_text="From the list of offers.")


class CheckSerializer(serializers.Serializer):
    message = serializers.CharField()
    url = serializers.CharField(allow_blank=True)
    blocks = serializers.BooleanField()
    state = serializers.CharField(
        allow_blank=True,
        help_text="`not_met` for an admission that the report makes, or `undetermined`. Otherwise empty.",
    )


class Certify(Strict):
    version = serializers.IntegerField(help_text="Of the draft that was reviewed.")
    title = serializers.CharField(max_length=150)
    password = serializers.CharField(trim_whitespace=False)
    acknowledged = serializers.ListField(
        child=serializers.CharField(), default=list, help_text="The checklist's messages."
    )


class IncludeCalculations(Strict):
    include = serializers.BooleanField(help_text="False leaves only those that the rule asks for.")


class Revise(Strict):
    reason = serializers.CharField(max_length=2000)


class FlaggedFact(serializers.Serializer):
    fact = serializers.CharField()
    certified = serializers.CharField(allow_blank=True)
    now = serializers.CharField(allow_blank=True)


class FlagSerializer(serializers.Serializer):
    differences = FlaggedFact(many=True)
    seen = serializers.CharField(help_text="What to send with an answer to these differences.")


class Answer(Strict):
    explanation = serializers.CharField(max_length=2000, help_text="Why no correction is needed.")
    seen = serializers.CharField(help_text="From the report's flag.")


class Submit(Strict):
    submitted_on = serializers.DateField(validators=[check_year])
    recipient = serializers.CharField(max_length=300)
    received_on = serializers.DateField(required=False, validators=[check_year])
    receipt = serializers.FileField(required=False, max_length=255, validators=[UploadField().validate])


class Attach(Strict):
    name = serializers.CharField(max_length=150)
    file = serializers.FileField(validators=[UploadField().validate])
    confidential = serializers.BooleanField(default=False)

    def validate_file(self, file: Any) -> Pdf:
        return checked(file.read())


@endpoint("GET", responses=OfferSerializer(many=True))
def offers(request: Request, pk: int) -> Response:
    """The source's reports that could be drafted today."""
    return Response(
        [
            {"offer": name, "name": f"{offer.subject.source}: {offer.subject}"}
            for name, offer in offers_of([find(Source, pk)]).items()
        ]
    )


@endpoint("POST", request=Draft, responses={202: REPORT})
def draft(request: Request) -> Response:
    """Draft a report, or bring its draft up to date. The worker then prepares its files."""
    wanted = valid(Draft, request).validated_data["offer"]
    sources = (
        source for source in Source.objects.select_related("site") if wanted.startswith(f"{source.pk}/")
    )
    if (offer := offers_of(sources).get(wanted)) is None:
        raise serializers.ValidationError({"offer": ["This is not among the offers."]})
    with change(actor_of(request)) as edits:
        report = drafting.draft(edits, offer.subject)
    return represent(report, status.HTTP_202_ACCEPTED)


@endpoint("POST", request=None, responses={202: REPORT})
def refresh(request: Request, pk: int) -> Response:
    """Bring a draft up to date."""
    report = find(Report, pk)
    with change(actor_of(request)) as edits:
        drafting.refresh(edits, report)
    return represent(report, status.HTTP_202_ACCEPTED)


@endpoint("POST", request=IncludeCalculations, responses={202: REPORT})
def include_calculations(request: Request, pk: int) -> Response:
    """Put every calculation in a draft, as appendices."""
    report = find(Report, pk)
    with change(actor_of(request)) as edits:
        wanted = valid(IncludeCalculations, request).validated_data["include"]
        drafting.include_calculations(edits, report, wanted=wanted)
    return represent(report, status.HTTP_202_ACCEPTED)


@endpoint("POST", request=None, responses=REPORT)
def discard(request: Request, pk: int) -> Response:
    """Retire a draft."""
    report = find(Report, pk)
    with change(actor_of(request)) as edits:
        drafting.discard(edits, report)
    return represent(report)


@endpoint("GET", responses=CheckSerializer(many=True))
def checklist(request: Request, pk: int) -> Response:
    """What would make a draft wrong."""
    report = find(Report, pk)
    return Response([] if report.is_final else [asdict(check) for check in checklists.checklist(report)])


@endpoint("POST", request=Certify, responses=REPORT)
@permission_classes([IsSignedIn])
def certify(request: Request, pk: int) -> Response:
    """Certify a draft, as a signed-in responsible official with their password. No token can."""
    actor, report = actor_of(request), find(Report, pk)
    actor.require(certifying.OFFICIALS)
    data = valid(Certify, request).validated_data
    assert actor.user is not None
    try:
        check_password(request, actor.user, data["password"])
    except ValidationError as error:
        raise serializers.ValidationError({"password": error.messages}) from None
    report.version = data["version"]
    return represent(
        certifying.certify(actor, report, title=data["title"], acknowledged=data["acknowledged"])
    )


@endpoint("POST", request=Revise, responses={202: REPORT})
def revise(request: Request, pk: int) -> Response:
    """Draft a correction of a certified report."""
    report = find(Report, pk)
    with change(actor_of(request)) as edits:
        revision = drafting.revise(edits, report, valid(Revise, request).validated_data["reason"])
    return represent(revision, status.HTTP_202_ACCEPTED)


@endpoint("GET", responses=FlagSerializer)
def flag(request: Request, pk: int) -> Response:
    """The differences between a certified report and the records that await a revision or an answer."""
    differences = flags.unanswered(find(Report, pk))
    facts = [{"fact": fact, "certified": certified, "now": now} for fact, certified, now, *_ in differences]
    return Response({"differences": facts, "seen": flags.mark_of(differences)})


@endpoint("POST", request=Answer, responses={201: serializer_for(FlagAnswer)})
def answer(request: Request, pk: int) -> Response:
    """Say why a report's differences call for no revision. A new difference flags it again."""
    report, data = find(Report, pk), valid(Answer, request).validated_data
    with change(actor_of(request)) as edits:
        given = flags.answer(edits, report, **data)
    return represent(given, status.HTTP_201_CREATED)


@endpoint("POST", request=Submit, responses={201: serializer_for(Submission)})
@parser_classes([JSONParser, MultiPartParser])
def submit(request: Request, pk: int) -> Response:
    """Record that a certified report was sent."""
    report, data = find(Report, pk), valid(Submit, request).validated_data
    upload = data.pop("receipt", None)
    with change(actor_of(request)) as edits:
        submission = certifying.submit(
            edits, report, receipt=(upload.name, upload.read()) if upload else None, **data
        )
    return represent(submission, status.HTTP_201_CREATED)


@endpoint("POST", request=Attach, responses={201: serializer_for(Attachment)})
@parser_classes([MultiPartParser])
def attach(request: Request, pk: int) -> Response:
    """Add a PDF to the end of a draft."""
    report, data = find(Report, pk), valid(Attach, request).validated_data
    with change(actor_of(request)) as edits:
        attachment = drafting.attach(edits, report, pdf=data.pop("file"), **data)
    return represent(attachment, status.HTTP_201_CREATED)


@endpoint("POST", request=None, responses=serializer_for(Attachment))
def detach(request: Request, pk: int) -> Response:
    """Take a PDF off a draft."""
    attachment = find(Attachment, pk)
    with change(actor_of(request)) as edits:
        drafting.detach(edits, attachment)
    return represent(attachment)


@endpoint(
    "GET", parameters=[OpenApiParameter("which", location="path", enum=list(views.FILES))], responses=A_FILE
)
def download(request: Request, pk: int, which: str) -> HttpResponse:
    """A report's `pdf` or `public` PDF, its `supporting` or `public-supporting` document, or `workbook`."""
    return views.serve_report(actor_of(request), find(Report, pk), which)


@endpoint("GET", responses=A_FILE)
def receipt(request: Request, pk: int) -> HttpResponse:
    """The receipt of a submission."""
    return views.serve_receipt(actor_of(request), find(Submission, pk))


urlpatterns = [
    path("audit-package/", audit_package_views.api, name="api-audit-package"),
    path("affected-sources/<int:pk>/report-offers/", offers, name="api-source-report-offers"),
    path("reports/draft/", draft, name="api-report-draft"),
    path("reports/<int:pk>/refresh/", refresh, name="api-report-refresh"),
    path("reports/<int:pk>/calculations/", include_calculations, name="api-report-calculations"),
    path("reports/<int:pk>/discard/", discard, name="api-report-discard"),
    path("reports/<int:pk>/checklist/", checklist, name="api-report-checklist"),
    path("reports/<int:pk>/certify/", certify, name="api-report-certify"),
    path("reports/<int:pk>/revise/", revise, name="api-report-revise"),
    path("reports/<int:pk>/submit/", submit, name="api-report-submit"),
    path("reports/<int:pk>/attach/", attach, name="api-report-attach"),
    path("reports/<int:pk>/files/<slug:which>/", download, name="api-report-download"),
    path("reports/<int:pk>/flag/", flag, name="api-report-flag"),
    path("reports/<int:pk>/answer/", answer, name="api-report-answer"),
    *confidentiality.urlpatterns,
    *sending.urlpatterns,
    path("attachments/<int:pk>/remove/", detach, name="api-attachment-remove"),
    path("submissions/<int:pk>/receipt/", receipt, name="api-submission-receipt"),
    *questions.urlpatterns,
]
