"""The real settings, and a stock Django admin to compare list pages with."""

from compliance.config.settings import *  # noqa: F403
from compliance.config.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "django.contrib.admin.apps.SimpleAdminConfig"]
ROOT_URLCONF = "benchmarks.speed.urls"
