"""Importing and exporting over the API."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import exceptions, generics, mixins, parsers, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from compliance.config import waiting
from compliance.imports import blank_workbooks, exporting, importing, mappings, undoing, uploads
from compliance.imports.answers import Answers
from compliance.imports.cells import NON_DETECTS
from compliance.imports.faults import Unloadable
from compliance.imports.forms import received
from compliance.imports.layouts import layouts, layouts_of
from compliance.imports.models import Import, Mapping, Upload
from compliance.imports.outcomes import ImportOutcome
from compliance.imports.storing import TODAYS_VALUES
from compliance.imports.views import sent
from compliance.records import lists
from compliance.records.api import act, actor_of, represent, serializer_for, valid
from compliance.records.kinds import KINDS, Kind
from compliance.records.regulations import installed
from compliance.records.rest import filters
from compliance.records.rest.endpoints import A_FILE, endpoint
from compliance.records.serializers import Strict, Why
from compliance.records.validation import check_year
from compliance.records.views import find


class Conflict(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT


class UploadReason(Strict):
    reason = serializers.CharField(max_length=500, required=False, allow_blank=True)


class UploadSettings(UploadReason):
    mapping = serializers.CharField(
        max_length=100,
        required=False,
        help_text="The name of the saved mapping to use. Answers are saved under it, even if it is new.",
    )
    date_order = serializers.ChoiceField(["mdy", "dmy"], required=False)
    decimal = serializers.ChoiceField(["point", "comma"], required=False)
    encoding = serializers.CharField(max_length=40, required=False)
    mixed_dates = serializers.ChoiceField(["keep", "swap"], required=False)
    hidden_sheets = serializers.ChoiceField(["read", "skip"], required=False)
    hidden_rows = serializers.ChoiceField(["read", "skip"], required=False)
    struck_rows = serializers.ChoiceField(["read", "skip"], required=False)
    non_detects = serializers.ChoiceField(list(NON_DETECTS), required=False)
    moved_rows = serializers.ChoiceField(["correct", "add", "skip"], required=False)
    similar_rows = serializers.ChoiceField(["correct", "add", "skip"], required=False)
    later_edits = serializers.ChoiceField(["keep", "replace"], required=False)
    todays_values = serializers.ChoiceField(list(TODAYS_VALUES), required=False)
    corrects = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="True if the records were wrong, false if the plant changed.",
    )
    takes_effect_on = serializers.DateField(source="effective_on", required=False, validators=[check_year])


class UploadFile(UploadSettings):
    file = serializers.FileField(max_length=255, help_text="CSV, TSV, xlsx, xls, or a zip of them.")
    table = serializers.ChoiceField(list(layouts()), required=False, help_text="What a single table holds.")
    load = serializers.BooleanField(
        required=False, help_text="Load it too, unless the preview has a question, error, warning or effect."
    )


def _by_subject(help_text: str) -> serializers.DictField:
    return serializers.DictField(
        child=serializers.CharField(max_length=200, allow_blank=True), required=False, help_text=help_text
    )


class UploadAnswers(UploadSettings):
    tables = _by_subject("What each file or sheet holds, or `skip`.")
    heading_rows = _by_subject("The row of each sheet's headings, `4`, or their two rows, `3-4`.")
    columns = _by_subject("The column that each heading stands for, or `skip`.")
    units = _by_subject("The unit of the bare numbers under each heading.")
    constants = _by_subject("For each column that a table lacks: a value, `{sheet}` or `{Another heading}`.")
    sums = _by_subject("For columns that make one amount: `zero`, `filled` or `same`.")
    values = _by_subject("The record or choice that each of the plant's own words stands for.")
    rows = _by_subject("The answer for each row that was asked about, by the question's `subject`.")
    meanings = _by_subject("What each name that was asked about stands for, such as a chemical's CAS number.")


class UploadSerializer(serializers.ModelSerializer):
    rows_done = serializers.SerializerMethodField()
    rows = serializers.SerializerMethodField(
        help_text="While the worker is at it, once it has read the file."
    )
    preview = serializers.SerializerMethodField()

    class Meta:
        model = Upload
        fields = read_only_fields = [
            *("id", "name", "at", "state", "rows_done", "rows", "overtaken", "preview", "loaded_as")
        ]

    def get_rows_done(self, upload: Upload) -> int:
        return uploads.progress_of(upload).rows

    def get_rows(self, upload: Upload) -> int:
        return uploads.progress_of(upload).of

    @extend_schema_field(ImportOutcome)  # type: ignore[arg-type]
    def get_preview(self, upload: Upload) -> dict[str, Any]:
        return (ImportOutcome() if upload.state == Upload.State.CHECKING else upload.preview).model_dump(
            mode="json"
        )


class Uploads(mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    """A file on its way in. Read it until its state is `ready`, `blocked` or `loaded`."""

    queryset = Upload.objects.defer("content")
    serializer_class = UploadSerializer
    lookup_value_converter = "int"

    def handle_exception(self, exc: Exception) -> Response:
        return super().handle_exception(Conflict(str(exc)) if isinstance(exc, uploads.NotNow) else exc)

    def destroy(self, request: Request, pk: int) -> Response:
        """Discard a file that has not been loaded."""
        uploads.discard(actor_of(request), self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=UploadAnswers, responses={202: UploadSerializer})
    @action(detail=True, methods=["post"])
    def answers(self, request: Request, pk: int) -> Response:
        """Answer the preview's questions, by their `topic` and `subject`, and have it made again."""
        upload = self.get_object()
        told = upload.told.model_dump()
        for name, value in valid(UploadAnswers, request).validated_data.items():
            told[name] = told[name] | value if isinstance(value, dict) else value
        uploads.answer(actor_of(request), upload, Answers(**told))
        return _accepted(upload)

    @extend_schema(request=UploadReason, responses={202: UploadSerializer})
    @action(detail=True, methods=["post"])
    def load(self, request: Request, pk: int) -> Response:
        """Load what the preview shows. The answer is 409 unless the state is `ready`."""
        upload, given = self.get_object(), valid(UploadReason, request).validated_data
        uploads.accept(actor_of(request), upload, given.get("reason"))
        return _accepted(upload)


def _accepted(upload: Upload) -> Response:
    return Response(UploadSerializer(upload).data, status.HTTP_202_ACCEPTED)


class NewUpload(generics.GenericAPIView):
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(request=UploadFile, responses={202: UploadSerializer})
    def post(self, request: Request) -> Response:
        """Send a file to be previewed. Nothing changes until it is loaded."""
        given = valid(UploadFile, request).validated_data
        try:
            file = received([given.pop("file")])
        except Unloadable as error:
            raise exceptions.ValidationError({"file": error.faults[0].message}) from None
        tables = {"": table} if (table := given.pop("table", "")) else {}
        at_once = given.pop("load", False)
        try:
            mappings.check_known(answers := Answers(tables=tables, **given))
        except ValidationError as error:
            raise exceptions.ValidationError({"mapping": error.messages}) from None
        return _accepted(uploads.receive(actor_of(request), file, answers, at_once=at_once))


class MappingSerializer(Strict, serializers.ModelSerializer):
    answers = serializers.DictField(read_only=True)

    class Meta:
        model = Mapping
        fields = ["id", "name", "saved_at", "saved_by", "answers"]
        read_only_fields = ["saved_at", "saved_by"]


class Mappings(mixins.UpdateModelMixin, mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    """Saved mappings. An upload's answers make one; here it can be renamed or deleted."""

    queryset = Mapping.objects.all()
    serializer_class = MappingSerializer
    lookup_value_converter = "int"

    def perform_update(self, serializer: Any) -> None:
        mapping = serializer.instance
        try:
            mappings.edit(
                actor_of(self.request), mapping, serializer.validated_data.get("name", mapping.name)
            )
        except ValidationError as error:
            raise exceptions.ValidationError({"name": error.messages}) from None

    def perform_destroy(self, instance: Mapping) -> None:
        mappings.delete(actor_of(self.request), instance)


@endpoint(
    "POST",
    request=Why,
    responses=dict.fromkeys((200, 202), serializer_for(Import)),
    description=f"{undoing.EFFECT} The answer is 202 if the worker will do it: see the import's history.",
)
def undo(request: Request, pk: int) -> Response:
    act(request, loaded := find(Import, pk), undoing.ask_to_undo)
    return represent(loaded, status.HTTP_200_OK if loaded.undone_at else status.HTTP_202_ACCEPTED)


@endpoint("GET", responses=ImportOutcome)
def outcome(request: Request, pk: int) -> Response:
    """What the import did, and how its file was read."""
    return Response(find(Import, pk).result.model_dump(mode="json"))


@endpoint("GET", responses=A_FILE)
def original(request: Request, pk: int) -> HttpResponse:
    """The file as it came. The download is logged. The answer is 409 if the stored file is damaged."""
    return importing.download(actor_of(request), find(Import, pk))


@endpoint("GET", responses=A_FILE)
def workbook(request: Request) -> HttpResponse:
    """All the records that people enter, as a workbook that loads into an empty organization."""
    with waiting.making_a_file():
        return sent(exporting.of_organization(actor_of(request)))


class ListExport(generics.GenericAPIView):
    kind: Kind
    suffix: str
    filter_backends = [filters.Filters, filters.Ordering]
    pagination_class = None

    def get_queryset(self) -> Any:
        return lists.listed(self.kind)

    @extend_schema(responses=A_FILE, filters=True)
    def get(self, request: Request) -> HttpResponse:
        """The whole filtered list as a file. The export is logged."""
        records = self.filter_queryset(self.get_queryset())
        with waiting.making_a_file():
            return sent(exporting.of_list(actor_of(request), self.kind, records, self.suffix))


class Template(generics.GenericAPIView):
    kind: Any = None

    @extend_schema(responses=A_FILE)
    def get(self, request: Request) -> HttpResponse:
        """A workbook with the headings that an import takes."""
        return sent(blank_workbooks.template(self.kind))


class Starter(generics.GenericAPIView):
    rule: Any = None

    @extend_schema(responses=A_FILE)
    def get(self, request: Request) -> HttpResponse:
        """A workbook with the tables that a plant under this rule usually needs."""
        return sent(blank_workbooks.starter(self.rule))


def _routes(kind: Kind) -> Iterator[URLPattern]:
    listing = {
        "filterset_class": filters.filterset_class(kind),
        "ordering_fields": filters.ordering_fields(kind),
    }
    for suffix in exporting.CONTENT_TYPES:
        view: Any = type(
            f"{kind.model.__name__}Export", (ListExport,), {"kind": kind, "suffix": suffix, **listing}
        )
        yield path(f"{kind.slug}/export/{suffix}/", view.as_view(), name=f"api-{kind.name}-{suffix}")
    if layouts_of(kind):
        yield path(f"{kind.slug}/template/", Template.as_view(kind=kind), name=f"api-{kind.name}-template")


router = SimpleRouter(use_regex_path=False)
router.register("uploads", Uploads, basename="api-upload")
router.register("mappings", Mappings, basename="api-mapping")

urlpatterns = [
    path("uploads/", NewUpload.as_view(), name="api-upload-new"),
    *router.urls,
    path("imports/<int:pk>/outcome/", outcome, name="api-import-outcome"),
    path("imports/<int:pk>/file/", original, name="api-import-file"),
    path("imports/<int:pk>/undo/", undo, name="api-import-undo"),
    *(
        path(f"imports/starters/{rule.slug}/", Starter.as_view(rule=rule), name=f"api-starter-{rule.slug}")
        for rule in installed().values()
    ),
    path("export/", workbook, name="api-export"),
    *(route for kind in KINDS.values() for route in _routes(kind)),
]
