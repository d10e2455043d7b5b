from typing import Any

from django import forms

from compliance.imports.reading.encodings import CODE_PAGES
from compliance.monitoring.outcomes import Options
from compliance.records.widgets import UploadField
from compliance.tenancy.models import time_zones

FROM_THE_FILE = ("", "As the file shows")


class ExportField(UploadField):
    largest_mb = 200


class UploadForm(forms.Form):
    file = ExportField(help_text="CSV, TSV, xlsx or xls, or a zip of one file for each tag.")
    time_zone = forms.ChoiceField(
        choices=lambda: [("", "The site's"), *time_zones()],
        required=False,
        help_text="Of times that name none. Etc/GMT+6 is Central Standard Time all year.",
    )
    date_order = forms.ChoiceField(
        choices=[FROM_THE_FILE, ("mdy", "Month first"), ("dmy", "Day first")], required=False
    )
    decimal = forms.ChoiceField(
        label="Decimal mark",
        choices=[FROM_THE_FILE, ("point", "1,234.5"), ("comma", "1.234,5")],
        required=False,
    )
    encoding = forms.ChoiceField(choices=[FROM_THE_FILE, *CODE_PAGES.items()], required=False)
    reason = forms.CharField(max_length=500, required=False, help_text="Kept in the history.")
    dry_run = forms.BooleanField(label="Only check the file", required=False)


def options(given: dict[str, Any]) -> Options:
    return Options(**{name: value for name, value in given.items() if name in Options.model_fields})
