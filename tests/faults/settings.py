"""The real settings, with the traps."""

from compliance.config.settings import *  # noqa: F403
from compliance.config.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults.traps.Traps"]
