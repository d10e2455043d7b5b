"""What the dashboard shows of a source: its open requirements, and the panels that other areas add."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from calculations.days import Days
from calculations.trace import Finding
from compliance.obligations.unreported import assess_now
from compliance.plant.models import Site, Source
from compliance.records.regulations import Registry
from compliance.requirements.model import Remedy, Requirement, State


class Alert(NamedTuple):
    """Work to be done, such as an overdue report. Whether the plant complies is for requirements to say."""

    finding: Finding
    url: str


class Verdict(NamedTuple):
    """A requirement that is not met or undetermined, in plain values that can be stored."""

    state: str
    subject: str
    url: str
    title: str
    citation: str
    days: str
    detail: str
    remedy_label: str
    remedy_url: str
    stands_for: Sequence[str] = ()
    """The titles of its requirements, if it is the line of a group."""

    @property
    def status(self) -> State:
        return State(self.state)

    @property
    def remedy(self) -> Remedy | None:
        return Remedy(self.remedy_label, self.remedy_url) if self.remedy_label else None


def counted(verdicts: Sequence[Verdict], state: State) -> int:
    """A requirement that is in the state for several causes counts once, and each of a group counts."""
    own = (verdict for verdict in verdicts if verdict.state == state)
    return len({(verdict.url, title) for verdict in own for title in verdict.stands_for or [verdict.title]})


def verdicts_of(owner: Source | Site) -> list[Verdict]:
    lines: dict[object, list[Requirement]] = defaultdict(list)
    for requirement in assess_now(owner):
        if requirement.state.is_open:
            lines[requirement.subject, requirement.state, requirement.group or requirement].append(
                requirement
            )
    return list(map(_verdict, lines.values()))


def _verdict(requirements: Sequence[Requirement]) -> Verdict:
    """The dashboard's line for one requirement, or for several of a group."""
    first, titles = requirements[0], [requirement.title for requirement in requirements]
    group = first.group if len(requirements) > 1 else None
    shown = group or first
    remedy = shown.remedy or Remedy("", "")
    return Verdict(
        first.state.value,
        str(first.subject),
        first.subject.get_absolute_url(),
        shown.title,
        shown.citation,
        str(Days.union(requirement.days for requirement in requirements)),
        group.detail.format(len(titles)) if group else first.full_detail,
        remedy.label,
        remedy.url,
        titles if group else (),
    )


@dataclass(frozen=True)
class Panel:
    template: str
    context: Mapping[str, Any]
    alerts: Sequence[Alert]
    points: int
    """How many emission points it speaks for."""
    busy: bool = False


_panels: Registry[Callable[[Sequence[Source]], Panel]] = Registry()
add_panel = _panels.add
"""For a function that is given the sources whose rule has its feature, if any, and speaks of those alone."""


def panels_of(sources: Sequence[Source]) -> list[Panel]:
    return [
        make(own)
        for make, needs in _panels.entries
        if (own := [source for source in sources if source.regulation.has(needs)])
    ]


@dataclass(frozen=True)
class Glance:
    """A small panel of the dashboard's first page."""

    template: str
    context: Mapping[str, Any]
    position: int
    busy: bool = False
    alerts: Sequence[Alert] = ()


_glances: list[Callable[[Sequence[Site]], Glance | None]] = []
add_glance = _glances.append
"""For a function that is given the sites shown, and returns None if it has nothing to show of them."""


def glances_at(sites: Sequence[Site]) -> list[Glance]:
    return sorted(filter(None, (make(sites) for make in _glances)), key=lambda glance: glance.position)
