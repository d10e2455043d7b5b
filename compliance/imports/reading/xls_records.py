"""What xlrd passes over in an xls file: which cells are formulas, and conditional formats.

The records and their offsets are those of BIFF8, which Excel has written since 1997.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from struct import unpack_from

from openpyxl.utils import get_column_letter

BOF, EOF, SHEET = 0x809, 0x0A, 0x85
FORMULA, UNCALCULATED, CONDITIONAL_RANGE, CONDITION = 0x06, 0x5E, 0x1B0, 0x1B1
HAS_NUMBER_FORMAT, HAS_FONT, STRUCK = 1 << 25, 1 << 26, 0x80


@dataclass
class Unread:
    """Of one worksheet."""

    awaits_calculation: bool = False
    """Whether it says that it was saved without being calculated."""
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)
    """The row's number and the column's index of each formula whose stored result is zero."""
    struck_by_condition: list[str] = field(default_factory=list)


def worksheets(stream: bytes) -> Iterator[Unread]:
    for code, data in _records(stream, 0):
        if code == SHEET and data[5] == 0:  # The other types are charts and macros.
            yield _worksheet(stream, unpack_from("<I", data)[0])


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins at a position, with any part within it, such as a chart."""
    depth = 0
    while True:
        code, size = unpack_from("<HH", stream, position)
        yield code, stream[position + 4 : (position := position + 4 + size)]
        if not (depth := depth + (code == BOF) - (code == EOF)):
            return


def _worksheet(stream: bytes, position: int) -> Unread:
    found, cells = Unread(), ""
    for code, data in _records(stream, position):
        if code == FORMULA and not any(data[6:14]):
            row, column = unpack_from("<HH", data)
            found.zero_formulas.append((row + 1, column))
        elif code == UNCALCULATED:
            found.awaits_calculation = True
        elif code == CONDITIONAL_RANGE:
            top, bottom, left, right = (n + 1 for n in unpack_from("<4H", data, 4))
            cells = f"{get_column_letter(left)}{top}:{get_column_letter(right)}{bottom}"
        elif code == CONDITION and _strikes(data):
            found.struck_by_condition.append(cells)
    return found


def _strikes(condition: bytes) -> bool:
    parts, has_own_format = unpack_from("<IH", condition, 6)
    if not parts & HAS_FONT:
        return False
    font = 12
    if parts & HAS_NUMBER_FORMAT:
        font += unpack_from("<H", condition, font)[0] if has_own_format & 1 else 2
    style, left_alone = (unpack_from("<I", condition, font + offset)[0] for offset in (68, 88))
    return bool(style & ~left_alone & STRUCK)
