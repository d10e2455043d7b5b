"""How much one import may hold. Twenty units that each run three batches a day log 110,000 in five years."""

from dataclasses import dataclass

from compliance.imports.faults import unloadable

MB = 2**20
FILE_MB = 50
UNPACKED_MB = 300
ROWS = 500_000
CELLS = 6_000_000
FILES = 500
LINE_BYTES = MB

ADVICE = "Split it, and load the parts one after another."


def check_size(name: str, size: int) -> None:
    if size > FILE_MB * MB:
        raise unloadable(name, f"This is larger than the limit of {FILE_MB} MB. {ADVICE}")


@dataclass
class Budget:
    """What the files of one import have used so far."""

    unpacked: int = 0
    rows: int = 0
    cells: int = 0

    def spend(self, name: str, *, unpacked: int = 0, rows: int = 0, cells: int = 0) -> None:
        self.unpacked += unpacked
        self.rows += rows
        self.cells += cells
        if self.unpacked > UNPACKED_MB * MB:
            raise unloadable(name, f"This unpacks to more than the limit of {UNPACKED_MB} MB. {ADVICE}")
        if self.rows > ROWS:
            raise unloadable(name, f"The import has more than the limit of {ROWS:,} rows. {ADVICE}")
        if self.cells > CELLS:
            raise unloadable(name, f"The import has more than the limit of {CELLS:,} cells. {ADVICE}")
