"""The menu, grouped by task. Kinds name their section; other pages add themselves with `link`."""

from collections.abc import Collection
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils.text import capfirst

from compliance.records.kinds import kinds_under
from compliance.records.rules import EVERY_RULE, Rule, concerns, in_use
from compliance.tenancy.current import org_url

SECTIONS = (
    "Overview",
    "Vents",
    "Averaging",
    "Control",
    "Production",
    "Reporting",
    "Plant",
    "Audit",
    "Organization",
)
TABS = {"Overview": "detail", "History": "history"}

_links: list[tuple[str, str, str, Collection[Rule]]] = []


class Link(NamedTuple):
    label: str
    url: str
    current: bool = False


def link(
    section: str, label: str, route: str, about: str = "", *, rules: Collection[Rule] = EVERY_RULE
) -> None:
    _links.append((section, label, route, rules))


def tab(label: str, action: str) -> None:
    """Give every record another tab. Each kind needs a route named `<kind>-<action>` that takes `pk`."""
    TABS[label] = action


def navigation(request: HttpRequest) -> dict[str, Any]:
    """The context processor."""
    if not hasattr(request, "actor"):
        return {}
    shown = in_use()
    entries = [
        (kind.section, capfirst(kind.plural), kind.url()) for kind in kinds_under(shown) if kind.section
    ]
    links = [
        (where, label, org_url(route)) for where, label, route, rules in _links if concerns(rules, shown)
    ]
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
            if any(where == section for where, *_ in entries)
        }
    }
