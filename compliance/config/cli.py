"""The `ventbook` command, which is also `manage.py`."""

import os
import sys

from compliance import __version__
from compliance.config import data_folder, platforms

SETTINGS = "compliance.config.settings"
NEED_NO_DATA = {"calc", "help", "--help", "-h"}


def main() -> None:
    if sys.argv[1:2] == ["version"] or "--version" in sys.argv:  # Django would answer with its own.
        print(f"Ventbook {__version__}")
        return
    if refusal := platforms.of_the_system():
        sys.exit(refusal)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    if sys.argv[1:] and sys.argv[1] not in NEED_NO_DATA:
        prepare()

    from django.core.management import execute_from_command_line

    execute_from_command_line()


def prepare() -> None:
    """What every process that uses the records does first. It exits with a sentence if it cannot go on."""
    from compliance.config import environment

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS)
    try:
        if refusal := platforms.of_an_installation(data_folder.path()):
            sys.exit(refusal)
        data_folder.prepare()
        environment.trust_own_authority(data_folder.path())
    except OSError as error:
        sys.exit(f"Cannot use the data folder {data_folder.path()}: {error.strerror}. Set VENTBOOK_DATA.")
