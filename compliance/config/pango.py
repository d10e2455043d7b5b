"""A plain answer where WeasyPrint cannot find the one library that pip cannot install."""

import contextlib
import io
from types import ModuleType

ADVICE = """Ventbook needs the Pango library to write PDFs, and it was not found. Install it:
  Debian, Ubuntu:  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora:          sudo dnf install pango
  macOS:           brew install pango"""


class PangoMissing(Exception):
    def __init__(self) -> None:
        super().__init__(ADVICE)


def weasyprint() -> ModuleType:
    """Import WeasyPrint, which takes half a second and so waits until it is needed."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # It prints its own advice, less useful.
            import weasyprint
    except OSError:
        raise PangoMissing from None
    module: ModuleType = weasyprint
    return module


def exit_if_missing() -> None:
    try:
        weasyprint()
    except PangoMissing as missing:
        raise SystemExit(str(missing)) from None


if __name__ == "__main__":
    exit_if_missing()
