from collections.abc import Iterator, Sequence
from typing import Any, cast

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.text import capfirst

from compliance.imports import sums
from compliance.imports.answers import LEAVE_OUT, SKIP, Answers
from compliance.imports.faults import Unloadable, quoted
from compliance.imports.layouts import layouts, layouts_offered, rules_offered
from compliance.imports.mappings import DEFAULT
from compliance.imports.models import Mapping
from compliance.imports.reading import files, limits
from compliance.records import regulations

PASTED = "Pasted rows.txt"


def table_choices() -> list[tuple[str, str]]:
    shown = rules_offered()
    own = (layout for layout in layouts().values() if regulations.concerns(layout.kind.needs, shown))
    return sorted((layout.name, layout.title) for layout in own)


def _grouped_tables() -> list[tuple[str, Any]]:
    usual = {layout.name: layout.title for layout in layouts_offered()}
    others = [choice for choice in table_choices() if choice[0] not in usual]
    return [("", "Tell by its name or headings"), ("Usual", list(usual.items())), ("Other", others)]


def received(uploaded: Sequence[UploadedFile]) -> files.File:
    """What was sent, as one file. Raises `Unloadable` before reading one that is too large."""
    limits.check_size("The upload", sum(file.size or 0 for file in uploaded))
    found = [files.File(files.printable(file.name or "file"), file.read()) for file in uploaded]
    return found[0] if len(found) == 1 else files.bundle(f"{len(found)} files", found)


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadForm(forms.Form):
    chosen = forms.Field(
        label="Files",
        required=False,
        widget=FilesInput,
        help_text=(
            f"CSV, TSV, xlsx, xls, or a zip of them. Up to {limits.FILE_MB} MB and {limits.ROWS:,} rows."
        ),
    )
    pasted = forms.CharField(
        label="Or rows copied from a spreadsheet",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8, "wrap": "off", "spellcheck": "false"}),
        help_text="With their headings. For more than about 20,000 rows, use a file.",
    )
    mapping = forms.ChoiceField(
        label="Saved mapping",
        required=False,
        choices=lambda: [("", "None"), *Mapping.objects.exclude(name=DEFAULT).values_list("name", "name")],
        help_text="For a file like one that you have mapped before.",
    )
    table = forms.ChoiceField(
        label="What it holds",
        required=False,
        choices=_grouped_tables,
        help_text="For a single table. Each sheet or file of several goes by its own name.",
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not Mapping.objects.exclude(name=DEFAULT).exists():
            del self.fields["mapping"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        uploaded, pasted = data.get("chosen"), data.get("pasted", "")
        if bool(uploaded) == bool(pasted.strip()) and not self.errors:
            raise forms.ValidationError("Choose files or paste rows: one or the other.")
        try:
            data["file"] = received(uploaded) if uploaded else files.File(PASTED, pasted.encode())
        except Unloadable as error:
            raise forms.ValidationError({"chosen": error.faults[0].message}) from None
        return data

    def answers(self) -> Answers:
        tables = {"": table} if (table := self.cleaned_data["table"]) else {}
        return Answers(tables=tables, mapping=self.cleaned_data.get("mapping", ""))


class MappingNameField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=Mapping._meta.get_field("name").max_length, **options)

    def to_python(self, value: Any) -> str:
        return files.printable(" ".join(str(value or "").split()))


class MappingForm(forms.Form):
    """A saved mapping's name, and its answers, any of which can be forgotten."""

    name = MappingNameField()
    forget = forms.MultipleChoiceField(
        label="Answers to forget",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="The next import asks again about those that you check.",
    )

    def __init__(self, mapping: Mapping, data: QueryDict | None) -> None:
        super().__init__(data, initial={"name": mapping.name})
        cast(forms.MultipleChoiceField, self.fields["forget"]).choices = list(_described(mapping.told))

    def forgotten(self) -> list[tuple[str, str]]:
        return [(key.partition(":")[0], key.partition(":")[2]) for key in self.cleaned_data["forget"]]


def _described(answers: Answers) -> Iterator[tuple[str, str]]:
    """Each saved answer's topic and subject, with the answer in words."""
    for sheet in answers.known_sheets:
        holds = "is left out" if sheet.holds == SKIP else f"holds {sheet.holds.replace('_', ' ')}"
        yield f"known_sheets:{sheet.title}", f"The sheet {quoted(sheet.title)} {holds}"
    for topic, said in answers.model_dump(exclude_defaults=True, exclude={"known_sheets"}).items():
        label = capfirst(topic.replace("_", " "))
        if not isinstance(said, dict):
            yield f"{topic}:", f"{label}: {said}"
            continue
        words = sums.CHOICES if topic == "sums" else LEAVE_OUT
        for about, answer in said.items():
            place = about.replace(":", " › ", 1)
            yield f"{topic}:{about}", f"{label.removesuffix('s')}: {place} → {words.get(answer, answer)}"


class UndoForm(forms.Form):
    reason = forms.CharField(label="Reason", required=False, max_length=500, help_text="Kept in the history.")
