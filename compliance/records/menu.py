"""The menu, grouped by task. Kinds name their section; other pages add themselves with `link`."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils.text import capfirst

from compliance.records.kinds import KINDS
from compliance.tenancy.current import org_url

SECTIONS = ("Overview", "Vents", "Control", "Production", "Reporting", "Plant", "Audit", "Organization")
TABS = {"Overview": "detail", "History": "history"}

_links: list[tuple[str, str, str]] = []


class Link(NamedTuple):
    label: str
    url: str
    current: bool = False


def link(section: str, label: str, route: str) -> None:
    _links.append((section, label, route))


def tab(label: str, action: str) -> None:
    """Give every record another tab. Each kind needs a route named `<kind>-<action>` that takes `pk`."""
    TABS[label] = action


def navigation(request: HttpRequest) -> dict[str, Any]:
    """The context processor."""
    if not hasattr(request, "actor"):
        return {}
    entries = [(kind.section, capfirst(kind.plural), kind.url()) for kind in KINDS.values() if kind.section]
    links = [(section, label, org_url(route)) for section, label, route in _links]
    entries = (
        [each for each in links if each[0] == SECTIONS[0]]
        + entries
        + [each for each in links if each[0] != SECTIONS[0]]
    )
    here = max((url for *_, url in entries if request.path.startswith(url)), key=len, default="")
    return {
        "menu": {
            section: [Link(label, url, url == here) for where, label, url in entries if where == section]
            for section in SECTIONS
        }
    }
