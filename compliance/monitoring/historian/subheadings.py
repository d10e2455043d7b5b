"""The rows around an export's heading: a second row of it, units, descriptions and titles."""

import re
from collections.abc import Iterator

from compliance.monitoring.historian import conversion
from compliance.monitoring.historian.channels import Layout, Rows
from compliance.monitoring.historian.headings import Role, role_of

MOST_ROWS = 6
NUMBER = re.compile(r"[-+., ]*\d[\d., ]*")
LIKE_A_UNIT = re.compile(r"\S{1,12}|(deg(rees?)?|°|in|mm)\.? \S+", re.IGNORECASE)
LABELED_UNIT = re.compile(r"([^:=]{1,30})[:=](.+)")


def joined(upper: list[str], lower: list[str]) -> list[str]:
    """One row of headings from a row of tags and a row that says what each column holds; or [] if not so.

    >>> joined(["", "A", "", "B", "B"], ["Time", "Value", "Quality", "Value", "Quality"])
    ['Time', 'A Value', 'Quality', 'B Value', 'Quality']
    """
    roles = [role_of(cell) for cell in lower]
    if Role.TAG in roles or not {Role.VALUE, Role.QUALITY} & set(roles) or any(map(NUMBER.match, lower)):
        return []
    width, found, tag = max(len(upper), len(lower)), [], ""
    for above, below in zip(_padded(upper, width), _padded(lower, width), strict=True):
        tag = above or tag
        if role_of(below) == Role.VALUE:
            found.append(f"{tag} {below}".strip())
            tag = ""
        elif role_of(below) or not (above and below) or above == below:
            found.append(below or above)
        else:
            found.append(f"{above} ({below})")
    return found


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _unit(cell: str) -> str:
    return cell.strip("()[]- ")


def read_below(layout: Layout, rows: Rows) -> None:
    """Rows of descriptions and units, between the heading and the first reading."""
    found = list(_subheadings(layout, rows))
    of_units = []
    for number, cells in found:
        layout.last_heading_row = number
        labels = {cells[n] for channel in layout.channels for n in channel.when}
        layout.titles += labels  # One may name a time zone.
        if Role.UNIT in map(role_of, labels) or any(conversion.is_known(_unit(cell)) for cell in cells):
            of_units.append(cells)
    for channel in layout.channels:
        texts = [cells[channel.value] for _, cells in found]
        stated = [_unit(cells[channel.value]) for cells in of_units]
        possible = (_unit(text) for text in texts if LIKE_A_UNIT.fullmatch(_unit(text)))
        channel.units += [unit for unit in (stated or possible) if unit and not role_of(unit)]
        channel.descriptions += texts


def _subheadings(layout: Layout, rows: Rows) -> Iterator[tuple[int, list[str]]]:
    for number, given in rows[:MOST_ROWS] if layout.channels else ():
        cells = _padded(given, len(layout.headings))
        if any(re.search(r"\d", cells[channel.when[0]]) for channel in layout.channels):
            return
        if any(NUMBER.match(cells[channel.value]) for channel in layout.channels):
            return  # A reading that lacks its time is an error, not a heading.
        yield number, cells


def read_above(layout: Layout, rows: Rows) -> None:
    """A row of units above the heading, or a title such as "Units: °C"."""
    for _, given in rows:
        cells = _padded(given, len(layout.headings))
        labeled = LABELED_UNIT.fullmatch(cells[0])
        label, after = (labeled[1], [labeled[2]]) if labeled else (cells[0], cells[1:])
        for channel in layout.channels:
            unit = _unit(cells[channel.value])
            if role_of(label) != Role.UNIT:
                unit = unit if len(unit) > 1 and conversion.is_known(unit) else ""
            elif labeled or len(stated := list(filter(None, after))) == 1:
                unit = _unit(after[0] if labeled else stated[0])
            channel.units += filter(None, [unit])
            channel.descriptions += filter(None, cells)
