"""Which monitored parameters a name in an export stands for."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePosixPath

from compliance.control.models import Parameter
from compliance.monitoring.historian.interview import Interview, folded

SERVER = re.compile(r"^\\\\[^\\]+\\")
"""PI writes a tag's path as \\\\SERVER\\TAG."""


def name_of(parameter: Parameter) -> str:
    """What an answer calls it."""
    return parameter.tag or parameter.full_name


class Tags:
    def __init__(self, parameters: Iterable[Parameter], interview: Interview) -> None:
        self.interview = interview
        self._parameters: dict[str, list[Parameter]] = defaultdict(list)
        for parameter in parameters:
            self._parameters[folded(name_of(parameter))].append(parameter)
        self.choices = {
            name_of(same[0]): f"Readings of {' and '.join(parameter.full_name for parameter in same)}"
            for same in self._parameters.values()
        }

    def own(self, name: str) -> list[Parameter]:
        """The parameters that have this tag."""
        found = self._parameters.get(folded(name)) or self._parameters.get(folded(SERVER.sub("", name)))
        return found or []

    def meant(self, name: str) -> list[Parameter]:
        """The same, or else those that the user has said it stands for.

        A remembered answer never prevails over a tag, which a parameter may have been given since.
        """
        if not self.interview.given("columns", name) and (own := self.own(name)):
            return own
        if mapped := self.own(self.interview.answer("columns", name)):
            tag = name_of(mapped[0])
            self.interview.follow("columns", name, tag, self.choices[tag])
        return mapped

    def named_in(self, titles: list[str], file: str) -> list[Parameter]:
        """Those of the one tag that the titles name, or else the file's name, which can hold no slash."""
        patterns = {tag: re.escape(tag).replace("/", "[/_-]") for tag in self._parameters}
        for texts in (titles, [PurePosixPath(file).name]):
            found = {
                tag
                for tag, pattern in patterns.items()
                if any(re.search(rf"(?<![a-z0-9]){pattern}(?![a-z0-9])", folded(text)) for text in texts)
            }
            if found := {tag for tag in found if not any(tag != other and tag in other for other in found)}:
                return self._parameters[found.pop()] if len(found) == 1 else []
        return []
