"""Tags and filters that every template has without loading them."""

import re
from datetime import date, datetime

from django import forms, template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from calculations import units
from calculations.figures import written
from calculations.trace import Severity
from calculations.years import long_date
from compliance.records import display
from compliance.records.forms import errors_of
from compliance.records.kinds import Kind
from compliance.tenancy import current
from compliance.tenancy.models import Place

register = template.Library()
register.simple_tag(current.org_url)
register.filter(errors_of)
register.filter(display.figure)


@register.simple_tag
def kind_url(kind: Kind, action: str = "list", pk: int | None = None) -> str:
    return kind.url(action, pk=pk) if pk else kind.url(action)


@register.filter
def day(value: date | str | None) -> str:
    return long_date(date.fromisoformat(value) if isinstance(value, str) else value) if value else ""


@register.filter
def moment(value: datetime, place: Place) -> str:
    return display.moment(value, place.zone)


@register.filter
def number(value: float | str | None, threshold: float | None = None) -> str:
    return written(value, [threshold] if threshold else ()) if isinstance(value, int | float) else "–"


@register.filter
def severity_name(severity: str) -> str:
    return "Problem" if severity == Severity.ERROR else severity.capitalize()


@register.filter
def mass(kg: float, place: Place) -> str:
    return display.amount(kg, units.MASS, place.units)


@register.filter
def cite(citation: str) -> SafeString:
    """A citation as a link to its paragraph in the eCFR."""
    match = re.match(r"§(\d+\.\d+)((?:\(\w+\))*)", citation)
    if not match:
        return format_html("{}", citation)
    url = f"https://www.ecfr.gov/current/title-40/section-{match[1]}#p-{match[0][1:]}"
    return format_html('<a class="citation" href="{}" rel="noreferrer">{}</a>', url, citation)


@register.filter
def labelled(field: forms.BoundField, line: object) -> SafeString:
    """A line's input, named for screen readers as its column heading names it for the eye."""
    if isinstance(field.field.widget, forms.MultiWidget):
        field.field.widget.widgets[0].attrs["aria-label"] = f"{field.label}, line {line}"
        return field.as_widget()
    return field.as_widget(attrs={"aria-label": f"{field.label}, line {line}"})
