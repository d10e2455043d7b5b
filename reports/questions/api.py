"""A report's questions, and the attachment of an answer, by API. The answers are records like any other."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from rest_framework import serializers
from rest_framework.decorators import parser_classes
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.plant.models import Source
from compliance.records.api import actor_of, represent, serializer_for, valid
from compliance.records.changes import change
from compliance.records.rest.endpoints import A_FILE, endpoint
from compliance.records.serializers import Strict
from compliance.records.validation import check_year
from compliance.records.views import find
from compliance.records.widgets import UploadField
from compliance.report_items.models import ReportAnswer
from reports.attachments import Pdf, checked
from reports.questions import answering, views


class QuestionsQuery(serializers.Serializer):
    period_end = serializers.DateField(
        default=None, validators=[check_year], help_text="A period's last day. Without it, the status report."
    )


class QuestionSerializer(serializers.Serializer):
    item = serializers.CharField(source="item.key")
    title = serializers.CharField(source="item.title")
    citation = serializers.CharField(source="item.citation")
    question = serializers.CharField(source="item.question")
    answer = serializers.IntegerField(
        source="answer.pk", allow_null=True, help_text="The report answer's ID."
    )
    is_answered = serializers.BooleanField()
    is_carried_forward = serializers.BooleanField()


class AnswerFile(Strict):
    file = serializers.FileField(validators=[UploadField().validate])

    def validate_file(self, file: Any) -> Pdf:
        return checked(file.read())


@endpoint("GET", parameters=[QuestionsQuery], responses=QuestionSerializer(many=True))
def questions(request: Request, pk: int) -> Response:
    """The items of one report that the records do not give."""
    source, query = find(Source, pk), QuestionsQuery(data=request.query_params)
    query.is_valid(raise_exception=True)
    report = views.questionnaire(source, query.validated_data["period_end"])
    return Response(QuestionSerializer(report.questions(), many=True).data)


@endpoint("POST", request=AnswerFile, responses=serializer_for(ReportAnswer))
@parser_classes([MultiPartParser])
def attach(request: Request, pk: int) -> Response:
    """Give an answer that is an attachment its PDF, or replace it."""
    answer, pdf = find(ReportAnswer, pk), valid(AnswerFile, request).validated_data["file"]
    with change(actor_of(request)) as edits:
        answering.attach(edits, answer, pdf)
        answering.refresh_the_draft(edits, answer.source, answer.period_end)
    return represent(answer)


@endpoint("GET", responses=A_FILE)
def download(request: Request, pk: int) -> HttpResponse:
    """An answer's PDF."""
    return views.serve_attachment(actor_of(request), find(ReportAnswer, pk))


urlpatterns = [
    path("affected-sources/<int:pk>/report-questions/", questions, name="api-source-report-questions"),
    path("report-answers/<int:pk>/attach/", attach, name="api-reportanswer-attach"),
    path("report-answers/<int:pk>/file/", download, name="api-reportanswer-file"),
]
