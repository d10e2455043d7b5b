"""The menu, which stays short however many kinds of record there are.

It holds the overview pages, the daily tasks and one hub for each section. A kind names its section, or
takes that of the record it belongs to; other pages add themselves with `link`.
"""

from collections.abc import Collection
from functools import cache
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils.text import capfirst

from compliance.history.models import Entry
from compliance.records.kinds import Kind, kind_of, kinds_under
from compliance.records.regulations import Needs, concerns, in_use_for
from compliance.tenancy.current import org_url
from compliance.tenancy.models import target_of

OVERVIEW = "Overview"
SECTIONS = {
    "Plant": "Sites, affected sources and their equipment, and the chemicals in them.",
    "Production": "What the plant makes, how, and how much.",
    "Vents": "Where gas is released, how much, and what that makes each emission point subject to.",
    "Control": "Control devices, their tests and their monitoring.",
    "Emissions": "What each site emitted, and what that rests on.",
    "Averaging": "Emission points that offset each other's debits with credits, §63.1332.",
    "Reporting": "What is due, and what was sent to the agency.",
    "Audit": "Who did what, how the records stood on any day, and proof that they are unaltered.",
    "Organization": "People, access, and moving records in and out.",
}
TITLES = {"Vents": "Emission points"}
"""Where a section would otherwise read the same as one of its lists."""
TASKS = ("batch-log", "monitoring", "processchange-list", "report-list")
"""The routes of the daily work, which the menu shows outside their hubs too."""
TABS = {"Overview": "detail", "History": "history"}


class Link(NamedTuple):
    label: str
    url: str
    current: bool = False


class Page(NamedTuple):
    """A kind's list, or a page that was added with `link`."""

    section: str
    label: str
    route: str
    about: str
    needs: Needs
    kind: Kind | None = None

    @property
    def url(self) -> str:
        return org_url(self.route)

    @property
    def is_minor(self) -> bool:
        """Whether people mostly reach it from the record that it belongs to."""
        return self.kind is not None and not self.kind.section


_links: list[Page] = []
_follow_ups: list[tuple[Collection[str], str, str, Needs]] = []


def link(section: str, label: str, route: str, about: str = "", *, needs: Needs = None) -> None:
    _links.append(Page(section, label, route, about, needs))


def tab(label: str, action: str) -> None:
    """Give every record another tab. Each kind needs a route named `<kind>-<action>` that takes `pk`."""
    TABS[label] = action


def follow_up(record_types: Collection[str], label: str, route: str, *, needs: Needs) -> None:
    """Link each edit of such records, in the history, to a route that takes the entry's `pk`."""
    _follow_ups.append((record_types, label, route, needs))


def follow_ups(entry: Entry, shown: Collection[str]) -> list[Link]:
    return [
        Link(label, org_url(route, pk=entry.pk))
        for record_types, label, route, needs in _follow_ups
        if entry.after is not None and entry.record_type in record_types and concerns(needs, shown)
    ]


def section_of(kind: Kind) -> str:
    if kind.section:
        return kind.section
    if not kind.model.belongs_to:
        return "Organization"
    parent: Any = kind.field(kind.model.belongs_to)
    return section_of(kind_of(target_of(parent)))


def pages(rules: Collection[str]) -> list[Page]:
    return [link for link in _links if concerns(link.needs, rules)] + list(map(_list_of, kinds_under(rules)))


@cache
def _list_of(kind: Kind) -> Page:
    return Page(section_of(kind), capfirst(kind.plural), f"{kind.name}-list", kind.about, kind.needs, kind)


def hub(section: str) -> Link:
    return Link(TITLES.get(section, section), org_url(f"hub-{section.lower()}"))


def page_at(request: HttpRequest, offered: list[Page]) -> Page | None:
    """The page that a request is for, or that it lies beneath."""
    route = (request.resolver_match and request.resolver_match.url_name) or ""
    names = {page.route: page for page in offered}
    if found := names.get(route) or names.get(f"{route.partition('-')[0]}-list"):
        return found
    above = (page for page in offered if not page.kind and request.path.startswith(page.url))
    return next((page for page in above if page.route != "dashboard"), None)


def navigation(request: HttpRequest) -> dict[str, Any]:
    """The context processor."""
    if not hasattr(request, "actor"):
        return {}
    offered = pages(shown := in_use_for(request))
    here, by_route = page_at(request, offered), {page.route: page for page in offered}
    overview = [page for page in offered if page.section == OVERVIEW]
    tasks = [by_route[route] for route in TASKS if route in by_route]
    open_section = here.section if here and here not in (*overview, *tasks) else ""
    hubs = {name: hub(name) for name in SECTIONS if any(page.section == name for page in offered)}
    menu = {
        OVERVIEW: [Link(page.label, page.url, page == here) for page in overview],
        "Tasks": [Link(task.label, task.url, task == here) for task in tasks],
        "Records": [
            hub._replace(current=name == open_section or hub.url == request.path)
            for name, hub in hubs.items()
        ],
    }
    return {"menu": menu, "menu_page": here, "rules_in_use": sorted(shown)}
